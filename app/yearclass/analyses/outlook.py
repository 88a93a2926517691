"""The outlook, and its record on past years."""

from recruitment_core import Dataset, Outlook, assess_outlook
from recruitment_core.models.outlook.forecast import look_ahead
from recruitment_core.models.outlook.inputs import OutlookSettings
from recruitment_core.models.skill.verdict import Hindcast
from yearclass.analyses import jobs
from yearclass.analyses.cache import cached


@cached
def outlook(dataset: Dataset, settings: OutlookSettings) -> Outlook:
    return look_ahead(dataset, settings)


@cached
def record(dataset: Dataset, settings: OutlookSettings) -> Hindcast:
    return assess_outlook(outlook(dataset, settings))


def awaited_record(dataset: Dataset, settings: OutlookSettings) -> Hindcast:
    """For a page: raises `jobs.PendingError` while the test is still running."""
    return jobs.result("Testing the outlook on past years", record, dataset, settings)
