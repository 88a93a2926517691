"""Are the effects changing? The dynamic linear models."""

from recruitment_core import Dataset, DlmModels
from recruitment_core.models.dlm.comparison import DlmSettings, compare
from yearclass.analyses import jobs
from yearclass.analyses.cache import cached


@cached
def dlm_models(dataset: Dataset, settings: DlmSettings) -> DlmModels:
    return compare(dataset, settings, jobs.report)


def awaited_dlm_models(dataset: Dataset, settings: DlmSettings) -> DlmModels:
    """For a page: raises `jobs.PendingError` while a large search is still running."""
    return jobs.result("Searching for each model's discounts", dlm_models, dataset, settings)
