"""How many spawners each region needs, in sentences."""

from collections.abc import Sequence

from recruitment_core import RegionalModels
from recruitment_core.common import wording
from recruitment_core.models.regional.comparison import POOLED, SEPARATE, SHARED_ALPHA
from recruitment_core.models.regional.divisions import Divisions
from recruitment_core.models.regional.fit import RegionalFit
from recruitment_core.models.regional.targets import Target
from recruitment_core.models.target.survey_error import ASSUMED_CV
from yearclass.findings.origin import marked
from yearclass.findings.target import (
    NO_PEAK,
    NOT_SAFE,
    UNFIT,
    instead_of_a_target,
    is_target,
    short_interval,
    target_amount,
    target_sentence,
)

STANDINGS = {"below": "Below", "within": "Within", "above": "Above", "cannot tell": "Cannot tell"}

_BUILT_IN = {
    POOLED: "One curve for the lake",
    SHARED_ALPHA: "Each unit its own region, shared alpha",
    SEPARATE: "Each unit its own region, regional alpha",
}
_REASONS = {
    "if-ricker": "the data do not show how many spawners are needed",
    "lower-limit": "any peak may lie beyond the spawners seen",
    "none": NO_PEAK,
}
_MOST_NAMED = 4
_FAVOURED = 0.8


def regional_finding(models: RegionalModels, fit: RegionalFit, targets: Sequence[Target]) -> list[str]:
    """The targets and where recent spawners stand, or else what the data do show; and how sure the grouping is."""
    if len(targets) > 1:
        sentences = [_targets_sentence(targets), _standing_sentence(targets), *_no_target_sentences(targets)]
    else:
        peak = targets[0].peak
        sentences = [target_sentence(peak), _standing_sentence(targets)]
        sentences += instead_of_a_target(peak) if peak and not is_target(peak) else []
    if any(target.peak and is_target(target.peak) and "assumed" in target.peak.survey_cv_source for target in targets):
        sentences.append(f"A survey error of {ASSUMED_CV:.0%} is assumed.")
    return marked(models.sample.dataset, list(filter(None, [*sentences, _grouping_sentence(models, fit)])))


def standing_text(target: Target, spawners: float | None = None) -> str:
    """Of recent spawners, or of a stock size that the user gave."""
    if target.peak is None or not is_target(target.peak):
        return "–" if target.peak is None else "No target"
    return STANDINGS[target.standing if spawners is None else target.peak.standing(spawners)]


def model_name(name: str) -> str:
    return _BUILT_IN.get(name, name)


def divisions_finding(ranked: Divisions) -> str:
    firm = [f"{first} and {second}" for (first, second), weight in ranked.boundaries.items() if weight >= 0.9]
    boundaries = (
        f"A boundary is firmly supported between {'; '.join(firm)}." if firm else "No boundary is firmly supported."
    )
    return (
        f"Of {ranked.divisions:,} ways to divide the shore, the best has a weight of "
        f"{wording.weight(ranked.table['weight'].iloc[0])}. {boundaries}"
    )


def _targets_sentence(targets: Sequence[Target]) -> str:
    peaks = [(t.region.name, t.peak) for t in targets if t.peak and is_target(t.peak)]
    if not peaks:
        return "These data cannot set a target in any region."
    peaks.sort(key=lambda pair: pair[1].s_max.estimate or 0)
    (first, least), (last, most) = peaks[0], peaks[-1]
    sentence = f"Targets run from {target_amount(least)} in {first} to {short_interval(most.s_max)} in {last}"
    if len(peaks) == 1:
        sentence = f"The target in {first} is {target_amount(least)}"
    others = [target.region.name for target in targets if not is_target(target.peak)]
    return sentence + (f"; none can be set in {wording.listed(others, 'or', most=_MOST_NAMED)}." if others else ".")


def _no_target_sentences(targets: Sequence[Target]) -> list[str]:
    """Where no region has a target: why not, and what would settle it. Otherwise the table gives each one's reason."""
    if any(is_target(target.peak) for target in targets):
        return []
    reasons: dict[str, list[str]] = {}
    for target in targets:
        reasons.setdefault(_REASONS[target.peak.grade] if target.peak else UNFIT, []).append(target.region.name)
    parts = [f"in {wording.listed(names, most=_MOST_NAMED)}, {reason}" for reason, names in reasons.items()]
    why = "; ".join(parts) if len(parts) > 1 else next(iter(reasons))
    return [f"{wording.capitalised(why)}.", NOT_SAFE]


def _standing_sentence(regions: Sequence[Target]) -> str:
    targets = [target for target in regions if is_target(target.peak) and target.recent_years]
    if not targets:
        return ""
    groups = {standing: [t.region.name for t in targets if t.standing == standing] for standing in STANDINGS}
    unknown = groups.pop("cannot tell")
    subject, goal = f"spawners in {recent_years(targets)}", "the range that gives 90% of peak recruitment"
    if len(unknown) == len(targets):
        return f"The data cannot tell whether {subject} were below, within or above {goal}."
    parts: list[str] = []
    for standing, names in groups.items():
        if names:
            where = f" in {wording.listed(names, most=_MOST_NAMED)}" if len(regions) > 1 else ""
            parts.append(f"{standing} {'it' if parts else goal}{where}")
    return (
        f"{wording.capitalised(subject)} were "
        f"{', and '.join(parts)}{'; elsewhere the data cannot tell' if unknown else ''}."
    )


def _grouping_sentence(models: RegionalModels, fit: RegionalFit) -> str:
    alike = [other.grouping.partition == fit.grouping.partition for other in models.fits]
    weight = models.table["weight"][alike].sum()
    return (
        f"This grouping has only {wording.weight(weight)} of the weight, so see the others."
        if weight < _FAVOURED
        else ""
    )


def recent_years(targets: Sequence[Target]) -> str:
    return wording.extent([year for target in targets for year in target.recent_years])
