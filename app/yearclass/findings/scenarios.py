"""What a scenario would bring, in sentences and tables."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from recruitment_core import Interval, RickerFit
from recruitment_core.common import wording
from recruitment_core.common.intervals import Band
from recruitment_core.models.scenarios.outcomes import Outcome, observed_conditions
from recruitment_core.models.shared.sample import RECENT_YEARS
from yearclass.findings.sentences import finding, name_of, rough, rough_amount, short, times
from yearclass.findings.table import Heading, Table, chance_text

BASELINE, CURRENT = "Recent conditions", "Your scenario"


def scenario_finding(fit: RickerFit, outcome: Outcome, baseline: Outcome, level: float) -> list[str]:
    """The recruitment to expect, and the chance of passing the user's level."""
    dataset = fit.sample.dataset
    recruits, changed = dataset.recruits, outcome.conditions != baseline.conditions
    band = outcome.log_recruits.band().exp()
    subject = "In your scenario" if changed else "In recent conditions"
    expect = f"{subject}, expect about {rough_amount(recruits, band.centre[0])}"
    ratio = math.exp(min(outcome.log_recruits.centre[0] - baseline.log_recruits.centre[0], 50))
    against = f", against {passing(baseline, level)} in recent conditions" * changed
    return finding(
        dataset,
        (f"{expect}, and anything from {_rough_range(band)}.", f"{expect} ({_rough_range(band)})."),
        f"The chance of passing {short(recruits.amount(wording.round_number(level)))} is "
        f"{passing(outcome, level)}{against}.",
        f"Your scenario gives {times(ratio)} the recent recruits." * changed,
    )


def recent_run(fit: RickerFit, baseline: Outcome, years: Sequence[int]) -> str:
    """A warning if the recent `years` all fell on one side of what the fit expects in their conditions."""
    sample = fit.sample
    if len(years) < RECENT_YEARS:
        return ""
    recruits = sample.recruits[np.isin(sample.years, years)]
    weaker = np.log(recruits) < baseline.log_recruits.centre[0]
    if weaker.any() != weaker.all():
        return ""
    median = sample.dataset.recruits.amount(rough(np.median(recruits)))
    return (
        f"The year classes of {wording.extent(years)} were all {'weaker' if weaker.all() else 'stronger'} than the "
        f"model expects in recent conditions: their median was {median}."
    )


def observed_ranges(fit: RickerFit, outcome: Outcome) -> str:
    """Of the columns that a scenario lies outside."""
    observed, dataset = observed_conditions(fit.sample), fit.sample.dataset
    ranges = (
        f"{wording.mid_sentence(dataset.column(code).name)} ({wording.number(observed[code].min())} to "
        f"{wording.number(observed[code].max())})"
        for code in outcome.outside
    )
    return wording.listed(ranges, most=3)


def extrapolation(fit: RickerFit, outcome: Outcome) -> str:
    """Why a scenario lies beyond the data; empty if it does not."""
    if outcome.outside:
        return (
            f"This is outside the observed range of {observed_ranges(fit, outcome)}, so the result is an extrapolation."
        )
    if outcome.jointly_outside:
        return "Each value has been seen, but never this combination, so the result is an extrapolation."
    return ""


def passing(outcome: Outcome, level: float) -> str:
    return chance_text(float(outcome.log_recruits.chance_above(math.log(level))[0]))


def scenarios_table(fit: RickerFit, outcomes: Mapping[str, Outcome], level: float) -> Table:
    dataset = fit.sample.dataset
    codes = list(outcomes[BASELINE].conditions)
    headings = [
        Heading("Scenario", numeric=False),
        *(Heading(dataset.column(code).label) for code in codes),
        Heading(dataset.recruits.titled("Median recruits")),
        Heading("95% range", "It includes doubt about the model and its estimates, and the scatter from year to year."),
        Heading(f"Chance above {wording.number(level)}"),
        Heading("Within the data?", numeric=False),
    ]
    rows = []
    for name, outcome in outcomes.items():
        band = outcome.log_recruits.band().exp()
        median, low, high = (wording.number(side[0]) for side in (band.centre, band.low, band.high))
        conditions = [wording.number(outcome.conditions[code]) for code in codes]
        within = "No" if outcome.outside else "Not in combination" if outcome.jointly_outside else "Yes"
        rows.append([name, *conditions, median, f"{low} to {high}", passing(outcome, level), within])
    return Table(headings, rows)


def replacement_finding(fit: RickerFit, rate: Band, code: str | None, level: Interval | None) -> list[str]:
    return finding(
        fit.sample.dataset,
        "In these conditions, the stock can clearly replace itself."
        if rate.low[0] > 1
        else "In these conditions, the stock clearly cannot replace itself."
        if rate.high[0] < 1
        else "In these conditions, these data cannot tell whether the stock can replace itself.",
        f"Its maximum reproductive rate is about {rough(rate.centre[0])} ({_rough_range(rate)}).",
        replacement_message(fit, code, level) if code and level else "",
    )


def replacement_message(fit: RickerFit, code: str, level: Interval) -> str:
    column, observed = fit.sample.dataset.column(code), observed_conditions(fit.sample)[code]
    if level.estimate is None or level.low is None or level.high is None:
        return f"These data cannot tell what level of {name_of(column)} would make the rate 1."
    direction = "rises" if fit.effect(code).estimate < 0 else "drops"
    outside = "" if observed.min() <= level.estimate <= observed.max() else ", beyond any observed"
    # A lake's level, say, needs more than two digits before it says anything.
    digits = 2 + max(math.floor(math.log10(abs(level.estimate) / (level.high - level.low) or 1)), 0)
    estimate, low, high = (wording.number(value, digits) for value in (level.estimate, level.low, level.high))
    return (
        f"The rate falls to 1 when {name_of(column)} {direction} to {short(column.amount(estimate))} "
        f"({low} to {high}){outside}."
    )


def _rough_range(band: Band) -> str:
    return f"{rough(band.low[0])} to {rough(band.high[0])}"
