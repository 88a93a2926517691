"""A hindcast's lead and notes, and the outlook's record on its own stock."""

from recruitment_core.common import wording
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.models.outlook.forecast import Outlook
from recruitment_core.models.shared.sample import Sample
from recruitment_core.models.shared.year_classes import age_of_recruits
from recruitment_core.models.skill import folds, methods
from recruitment_core.models.skill.scores import Trial, run_trial
from recruitment_core.models.skill.verdict import Hindcast, judge


def assess_outlook(outlook: Outlook) -> Hindcast:
    """Refit an outlook for each past year class, from those counted when it hatched, beside the simple rules.

    It needs no spawners, and scores zeros as the outlook counts them. The method's name is "outlook". Where it uses a
    count at age 1 or more, each forecast is made at that age, and the rules know as much as it does.
    """
    series, sample, notes = outlook.series, outlook.series.sample, list[str]()
    lead = lead_years(series.dataset, series.recruit_age, notes)
    lead = max(lead - max([0, *series.young.values()]), 1)
    past = folds.hindcast(sample.years, lead)
    tested = {methods.OUTLOOK: methods.outlook(series, sample, lead)} | methods.simple_rules(sample, lead)
    trial = run_trial(sample, past, tested, lambda: None)
    notes += hindcast_notes(sample, past, trial)
    if series.terms:
        given = series.names(series.terms)
        notes.append(f"The outlook's record is given each year class's {given}. A forecast with less may miss by more.")
    return Hindcast(trial, judge(trial, methods.OUTLOOK), lead, tuple(notes))


def hindcast_notes(sample: Sample, past: list[folds.Fold], hindcast: Trial) -> list[str]:
    notes = []
    if past and len(past[0].train) < folds.USUAL_TRAINING:
        notes.append(
            f"The series is short, so the hindcast starts from {len(past[0].train)} year classes instead of "
            f"{folds.USUAL_TRAINING}."
        )
    if skipped := sorted({int(sample.years[fold.test[0]]) for fold in past} - set(hindcast.years.tolist())):
        notes.append(
            f"No method is scored on {wording.spans(skipped)} in the hindcast, because one could not be "
            "fitted to the years before."
        )
    return notes


def lead_years(dataset: Dataset, recruit_age: int | None, notes: list[str]) -> int:
    """How much older a year class must be for its recruits to have been counted."""
    age = age_of_recruits(dataset, recruit_age)
    if age is None:
        notes.append(
            "The age of the recruits is not known, so each hindcast uses the year classes up to the year "
            "before. If they are counted later, that flatters it."
        )
    return max(age or 1, 1)
