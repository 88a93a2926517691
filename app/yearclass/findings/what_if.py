"""What a scenario would bring, in sentences and tables."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from recruitment_core import Column, Interval, RickerFit
from recruitment_core.common import wording
from recruitment_core.common.intervals import Band
from recruitment_core.models.scenarios.outcomes import Outcome, observed_conditions
from recruitment_core.models.shared.sample import RECENT_YEARS
from yearclass.findings.origin import marked
from yearclass.findings.table import Heading, Table, chance_text

BASELINE, CURRENT = "Recent conditions", "Your scenario"


def scenario_finding(fit: RickerFit, outcome: Outcome, baseline: Outcome, level: float) -> list[str]:
    """The recruitment to expect, and the chance of passing the user's level."""
    dataset = fit.sample.dataset
    recruits, changed = dataset.recruits, outcome.conditions != baseline.conditions
    band = outcome.log_recruits.band().exp()
    subject = "In your scenario" if changed else "In recent conditions"
    median = (
        f"{subject}, median recruitment is {recruits.amount(wording.number(band.centre[0]))} (95% of year classes "
        f"from {_range(band)})"
    )
    chance = f"The chance of passing {recruits.amount(wording.number(level))} is {passing(outcome, level)}"
    if not changed:
        return marked(dataset, [f"{median}.", f"{chance}."])
    ratio = math.exp(min(outcome.log_recruits.centre[0] - baseline.log_recruits.centre[0], 50))
    times = f"{wording.number(ratio, 2)} times" if ratio > 0.005 else "a tiny fraction of"
    return marked(
        dataset,
        [f"{median}, {times} the median in recent conditions.", f"{chance}, against {passing(baseline, level)}."],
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
    median = sample.dataset.recruits.amount(wording.number(np.median(recruits)))
    return (
        f"The year classes of {wording.extent(years)} were all {'weaker' if weaker.all() else 'stronger'} than the "
        f"model expects in recent conditions: their median was {median}."
    )


def extrapolation(fit: RickerFit, outcome: Outcome) -> str:
    """Why a scenario lies beyond the data; empty if it does not."""
    observed, dataset = observed_conditions(fit.sample), fit.sample.dataset
    if outcome.outside:
        ranges = (
            f"{wording.mid_sentence(dataset.column(code).name)} ({wording.number(observed[code].min())} to "
            f"{wording.number(observed[code].max())})"
            for code in outcome.outside
        )
        return (
            f"This is outside the observed range of {wording.listed(ranges, most=3)}, so the result is an "
            "extrapolation."
        )
    if outcome.jointly_outside:
        return "Each value has been seen, but never this combination, so the result is an extrapolation."
    return ""


def passing(outcome: Outcome, level: float) -> str:
    return chance_text(float(outcome.log_recruits.chance_above(math.log(level))[0]))


def scenarios_table(fit: RickerFit, outcomes: Mapping[str, Outcome], level: float) -> Table:
    dataset = fit.sample.dataset
    codes = list(outcomes[BASELINE].conditions)
    return Table(
        [
            Heading("Scenario", numeric=False),
            *(Heading(dataset.column(code).label) for code in codes),
            *_outcome_headings(dataset.recruits, level),
        ],
        [
            [name, *(wording.number(outcome.conditions[code]) for code in codes), *_outcome_cells(outcome, level)]
            for name, outcome in outcomes.items()
        ],
    )


def replacement_finding(fit: RickerFit, rate: Band, code: str | None, level: Interval | None) -> list[str]:
    dataset = fit.sample.dataset
    meaning = (
        "the stock can replace itself"
        if rate.low[0] > 1
        else "the stock cannot replace itself"
        if rate.high[0] < 1
        else "the data cannot tell whether the stock can replace itself"
    )
    sentences = [
        f"In the scenario above, the maximum reproductive rate is {wording.number(rate.centre[0])} (95% "
        f"interval {_range(rate)}), so {meaning}."
    ]
    if code and level:
        column, observed = dataset.column(code), observed_conditions(fit.sample)[code]
        name = wording.mid_sentence(column.name)
        if level.estimate is None or level.low is None or level.high is None:
            sentences.append(
                f"The data do not show at what level of {name} the rate is 1, because its effect could be nil."
            )
        else:
            direction = "rises" if fit.effect(code).estimate < 0 else "drops"
            outside = "" if observed.min() <= level.estimate <= observed.max() else ", outside the range observed"
            sentences.append(
                f"It falls to 1 when {name} {direction} to {column.amount(wording.number(level.estimate))} "
                f"(95% interval {wording.number(level.low)} to {wording.number(level.high)}){outside}."
            )
    return marked(dataset, sentences)


def _outcome_headings(recruits: Column, level: float) -> list[Heading]:
    return [
        Heading(recruits.titled("Median recruits")),
        Heading("95% range", "It includes doubt about the model and its estimates, and the scatter from year to year."),
        Heading(f"Chance above {wording.number(level)}"),
        Heading("Within the data?", numeric=False),
    ]


def _outcome_cells(outcome: Outcome, level: float) -> list[str]:
    band = outcome.log_recruits.band().exp()
    within = "No" if outcome.outside else "Not in combination" if outcome.jointly_outside else "Yes"
    return [wording.number(band.centre[0]), _range(band), passing(outcome, level), within]


def _range(band: Band) -> str:
    return f"{wording.number(band.low[0])} to {wording.number(band.high[0])}"
