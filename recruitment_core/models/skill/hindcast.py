"""The one hindcast, which scores any forecaster of recruits beside the simple rules."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from recruitment_core.common import wording
from recruitment_core.common.notes import Notes
from recruitment_core.models.outlook.forecast import Outlook
from recruitment_core.models.shared.record import Record
from recruitment_core.models.shared.sample import Sample
from recruitment_core.models.skill import folds, methods
from recruitment_core.models.skill.scores import run_trial
from recruitment_core.models.skill.verdict import Hindcast, judge


def assess_outlook(outlook: Outlook) -> Hindcast:
    """Refit an outlook for each past year class, from those counted when it hatched, beside the simple rules.

    It needs no spawners, and scores zeros as the outlook counts them. The method's name is "outlook". Where it uses a
    count at age 1 or more, each forecast is made at that age, and the rules know as much as it does.

    Args:
        outlook: From `recruitment_outlook`.

    Returns:
        A `Hindcast`, with the `verdict`, whose `grade` is "better", "unproven", "no better" or "untested"; the `trial`,
        whose `table` has each method's errors in log recruits; and `lead` and `notes`.

    Example:
        >>> from recruitment_core import assess_outlook, load_dataset, recruitment_outlook
        >>> hindcast = assess_outlook(recruitment_outlook(load_dataset("michigan-alewife")))
        >>> hindcast.verdict.grade, len(hindcast.trial.years), round(hindcast.trial.mse("outlook"), 1)
        ('unproven', 17, 1.6)
    """
    inputs, sample = outlook.inputs, outlook.inputs.sample
    forecasters = {methods.OUTLOOK: methods.outlook(inputs, sample)}
    given = [code for code in inputs.terms if code not in inputs.too_late()]
    ages = [age for code, age in inputs.young.items() if code in given]
    made, notes = hindcast(inputs.record, sample, forecasters, at_age=max([0, *ages])), Notes()
    if given:
        said = f"For each year class, the outlook's record is given {inputs.names(given)}."
        notes.add(f"{said} A forecast with less may miss by more.", "method")
    return replace(made, notes=(*made.notes, *notes))


def hindcast(
    record: Record,
    sample: Sample,
    forecasters: Mapping[str, methods.Method],
    progress: Callable[[float], None] = lambda _: None,
    at_age: int = 0,
) -> Hindcast:
    """Forecast each of the sample's year classes from the record as it stood when that one was `at_age`.

    The verdict is on the first of the `forecasters`.
    """
    lead, notes = max((record.recruit_age or 1) - at_age, 1), Notes()
    past = folds.hindcast(record, sample.years, lead)
    trial = run_trial(sample, past, {**forecasters, **methods.simple_rules(sample, lead)}, progress)
    if record.recruit_age is None:
        said = "The age of the recruits is not known, so each hindcast uses the year classes up to the year before."
        notes.add(f"{said} If they are counted later, that flatters it.", "flattered")
    if record.revised:
        notes.add("Each past forecast has the strengths as estimated then, and is scored against today's.", "method")
    if past and (first := len(past[0].train)) < folds.USUAL_TRAINING:
        said = f"The series is short, so the hindcast starts from {first} year classes"
        notes.add(f"{said} instead of {folds.USUAL_TRAINING}.", "weak-evidence")
    if skipped := wording.spans({int(sample.years[fold.test[0]]) for fold in past} - set(trial.years.tolist())):
        why = "because one could not be fitted to the years before"
        notes.add(f"No method is scored on {skipped} in the hindcast, {why}.", "caveat")
    return Hindcast(trial, judge(trial, next(iter(forecasters))), lead, tuple(notes))
