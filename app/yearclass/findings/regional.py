"""How many spawners each region needs, in sentences."""

from collections.abc import Sequence

from recruitment_core import Interval, RegionalModels
from recruitment_core.common import wording
from recruitment_core.models.regional.comparison import POOLED, SEPARATE, SHARED_ALPHA
from recruitment_core.models.regional.divisions import Divisions
from recruitment_core.models.regional.fit import RegionalFit
from recruitment_core.models.regional.targets import Target
from yearclass.findings.origin import marked

STANDINGS = {"below": "Below", "within": "Within", "above": "Above", "cannot tell": "Cannot tell"}

_BUILT_IN = {
    POOLED: "One curve for the lake",
    SHARED_ALPHA: "Each unit its own region, shared alpha",
    SEPARATE: "Each unit its own region, regional alpha",
}
_MOST_NAMED = 4
_FAVOURED = 0.8


def regional_finding(models: RegionalModels, fit: RegionalFit, targets: Sequence[Target]) -> list[str]:
    """The targets; where recent spawners stand; and how sure the grouping and the peaks are."""
    sentences = [_targets_sentence(models, targets), _standing_sentence(targets), _doubt_sentence(models, fit, targets)]
    return marked(models.sample.dataset, list(filter(None, sentences)))


def model_name(name: str) -> str:
    return _BUILT_IN.get(name, name)


def short_interval(interval: Interval) -> str:
    """As in "95.8 (58.6 to 262)". An estimate with no upper limit is not quoted, lest it become a target."""
    if interval.estimate is None or interval.low is None:
        return "no peak"
    if interval.high is None:
        return f"at least {wording.number(interval.low)}"
    return f"{wording.number(interval.estimate)} ({wording.number(interval.low)} to {wording.number(interval.high)})"


def divisions_finding(ranked: Divisions) -> str:
    firm = [f"{first} and {second}" for (first, second), weight in ranked.boundaries.items() if weight >= 0.9]
    boundaries = (
        f"A boundary is firmly supported between {'; '.join(firm)}." if firm else "No boundary is firmly supported."
    )
    return (
        f"Of {ranked.divisions:,} ways to divide the shore, the best has a weight of "
        f"{wording.weight(ranked.table['weight'].iloc[0])}. {boundaries}"
    )


def _targets_sentence(models: RegionalModels, targets: Sequence[Target]) -> str:
    spawners = models.sample.dataset.spawners
    intervals = {target.region.name: target.region.cautious.s_max for target in targets}
    bounded = sorted(
        (interval.estimate, name) for name, interval in intervals.items() if interval.estimate and interval.high
    )

    def amount(value: float | None) -> str:
        return spawners.amount(wording.number(value or 0))

    def limits(name: str) -> str:
        return f"{wording.number(intervals[name].low or 0)} to {wording.number(intervals[name].high or 0)}"

    if len(targets) == 1:
        ((name, interval),) = intervals.items()
        if bounded:
            return f"The target for the whole stock is {amount(interval.estimate)} (95% interval {limits(name)})."
        if interval.estimate:
            return f"No target can be identified: if recruitment has a peak, it needs at least {amount(interval.low)}."
        return "No target can be identified: recruits per spawner did not fall as spawners rose."
    if not bounded:
        return "No target can be identified in any region: the data give each a lower limit at most."
    (least, first), (most, last) = bounded[0], bounded[-1]
    sentence = (
        f"Targets run from {amount(least)} in {first} (95% interval {limits(first)}) to {wording.number(most)} in "
        f"{last} ({limits(last)})"
    )
    if len(bounded) == 1:
        sentence = f"The target in {first} is {amount(least)} (95% interval {limits(first)})"
    others = [name for name, interval in intervals.items() if not (interval.estimate and interval.high)]
    return sentence + (
        f"; none can be identified in {wording.listed(others, 'or', most=_MOST_NAMED)}." if others else "."
    )


def _standing_sentence(targets: Sequence[Target]) -> str:
    if not any(target.recent_years for target in targets):
        return ""
    groups = {standing: [t.region.name for t in targets if t.standing == standing] for standing in STANDINGS}
    unknown = groups.pop("cannot tell")
    subject, goal = f"spawners in {recent_years(targets)}", "the range that gives 90% of peak recruitment"
    if len(unknown) == len(targets):
        return f"The data cannot tell whether {subject} were below, within or above {goal}."
    parts: list[str] = []
    for standing, names in groups.items():
        if names:
            where = f" in {wording.listed(names, most=_MOST_NAMED)}" if len(targets) > 1 else ""
            parts.append(f"{standing} {'it' if parts else goal}{where}")
    return (
        f"{wording.capitalised(subject)} were "
        f"{', and '.join(parts)}{'; elsewhere the data cannot tell' if unknown else ''}."
    )


def _doubt_sentence(models: RegionalModels, fit: RegionalFit, targets: Sequence[Target]) -> str:
    parts = []
    doubted = [t.region.name for t in targets if t.peak_in_doubt and t.region.cautious.s_max.high]
    if doubted:
        where = (
            ""
            if len(targets) == 1
            else f" in {wording.listed(doubted, 'or')}"
            if len(doubted) <= 2
            else f" in {len(doubted)} of the regions"
        )
        parts.append(f"a curve with no peak cannot be ruled out{where}")
    alike = [other.grouping.partition == fit.grouping.partition for other in models.fits]
    if (weight := models.table["weight"][alike].sum()) < _FAVOURED:
        parts.append(f"this grouping has only {wording.weight(weight)} of the weight, so see the others")
    return f"{wording.capitalised('; '.join(parts))}." if parts else ""


def recent_years(targets: Sequence[Target]) -> str:
    return wording.extent([year for target in targets for year in target.recent_years])
