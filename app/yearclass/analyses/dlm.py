"""The dynamic linear models."""

from recruitment_core import Dataset, DlmModels
from recruitment_core.dlm.comparison import DlmSettings, compare
from yearclass.analyses import jobs
from yearclass.analyses.cache import cached, content_key


@cached
def dlm_models(dataset: Dataset, settings: DlmSettings) -> DlmModels:
    return compare(dataset, settings, jobs.report)


def awaited_dlm_models(dataset: Dataset, settings: DlmSettings) -> DlmModels:
    """For a page: raises `jobs.PendingError` while a large search is still running."""
    key = content_key("dlm", dataset, settings)
    return jobs.awaited(key, "Searching for each model's discounts", lambda: dlm_models(dataset, settings))
