"""The outlook, and its record on past years."""

from dataclasses import replace

from recruitment_core import Dataset, Outlook, assess_outlook
from recruitment_core.data.importing.typed import with_typed
from recruitment_core.models.outlook.forecast import look_ahead
from recruitment_core.models.outlook.inputs import OutlookSettings
from recruitment_core.models.outlook.new_counts import NewCounts
from recruitment_core.models.shared.record import STATION_MEAN
from recruitment_core.models.skill.verdict import Hindcast
from yearclass.analyses import jobs
from yearclass.analyses.cache import cached


@cached
def outlook(dataset: Dataset, settings: OutlookSettings) -> Outlook:
    return look_ahead(dataset, settings)


@cached
def with_new_counts(dataset: Dataset, settings: OutlookSettings, typed: NewCounts) -> Outlook:
    """As it would be if they were stored. The stations' mean catch cannot be, so it goes among the settings."""
    inputs = outlook(dataset, settings).inputs
    values = typed.placed(inputs)
    loose = [one for one in values if one[1] == STATION_MEAN and STATION_MEAN not in dataset.table]
    tried = with_typed(dataset, inputs.record.selection.unit, [one for one in values if one not in loose])
    return look_ahead(tried, replace(settings, survey=(*settings.survey, *loose)))


@cached
def record(dataset: Dataset, settings: OutlookSettings) -> Hindcast:
    return assess_outlook(outlook(dataset, settings))


def awaited_record(dataset: Dataset, settings: OutlookSettings) -> Hindcast:
    """For a page: raises `jobs.PendingError` while the test is still running."""
    return jobs.result("Testing the outlook on past years", record, dataset, settings)
