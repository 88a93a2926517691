"""How many spawners each region needs, in sentences."""

from collections.abc import Sequence

from recruitment_core import RegionalModels
from recruitment_core.common import wording
from recruitment_core.models.regional.comparison import POOLED, SEPARATE, SHARED_ALPHA
from recruitment_core.models.regional.divisions import Divisions
from recruitment_core.models.regional.fit import RegionalFit
from recruitment_core.models.regional.targets import Target
from recruitment_core.models.target.estimate import too_many_for_targets
from recruitment_core.models.target.standing import NEAR_PEAK
from yearclass.findings.origin import in_terms_of
from yearclass.findings.sentences import Vital, Wordings, finding, rough, rough_amount, short
from yearclass.findings.table import PROBABLE, chance_span
from yearclass.findings.target import (
    NO_PEAK,
    NOT_SAFE,
    UNFIT,
    instead_of_a_target,
    is_target,
    least_squares_only,
    target_range,
    target_sentence,
)

STANDINGS = {
    "below": "Probably below",
    "within": "Probably near",
    "above": "Probably above",
    "cannot tell": "Cannot tell",
}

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


def regional_finding(models: RegionalModels, targets: Sequence[Target]) -> list[str]:
    """The targets and where recent spawners stand, or else what the data do show."""
    dataset, peak = models.sample.dataset, targets[0].peak
    if size := too_many_for_targets(models.sample):
        return finding(
            dataset, least_squares_only(size), Vital("Its peaks take the surveys as exact, so they are not targets.")
        )
    if len(targets) > 1:
        return finding(dataset, *_several(targets))
    if peak and is_target(peak):
        verdict = (target_sentence(peak), f"The spawner target is about {rough(peak.s_max.estimate or 0)}.")
        return finding(dataset, verdict, target_range(peak), standing_sentence(targets))
    return finding(dataset, target_sentence(peak), *instead_of_a_target(peak))


def regional_warnings(models: RegionalModels, fit: RegionalFit, targets: Sequence[Target]) -> list[str]:
    """What should change how the targets are used."""
    peaks = [target.peak for target in targets if target.peak and is_target(target.peak)]
    alike = [other.grouping.partition == fit.grouping.partition for other in models.fits]
    weight = models.table["weight"][alike].sum()
    record = models.sample.record
    assumed = f"A survey error of {record.assumed_cv:.0%} is assumed."
    said = [
        NOT_SAFE * (len(peaks) < len(targets)),
        assumed * any("assumed" in peak.survey_cv_source for peak in peaks),
        f"This grouping has only {wording.weight(weight)} of the weight, so see the others." * int(weight < _FAVOURED),
    ]
    return [in_terms_of(record.dataset, one) for one in said if one]


def targets_message(targets: Sequence[Target]) -> str:
    found = sum(is_target(target.peak) for target in targets)
    return f"A target can be set in {found or 'none'} of the {len(targets)} regions."


def chances_message(targets: Sequence[Target]) -> str:
    chances = [
        float(target.peak.chance_of_share([target.recent], NEAR_PEAK)[0])
        for target in targets
        if target.peak and is_target(target.peak) and target.recent
    ]
    if not chances:
        return "These data cannot tell how near the stock is to peak recruitment."
    return f"The chance that recent spawners give near-peak recruitment is {chance_span(chances)}."


def standing_text(target: Target, spawners: float | None = None) -> str:
    """Of recent spawners, or of a stock size that the user gave."""
    if target.peak is None or not is_target(target.peak):
        return "–" if target.peak is None else "No target"
    return STANDINGS[target.standing if spawners is None else target.peak.standing(spawners)]


def model_name(name: str) -> str:
    return _BUILT_IN.get(name, name)


def divisions_finding(ranked: Divisions) -> str:
    best = wording.weight(ranked.table["weight"].iloc[0])
    ways = f"Of {ranked.divisions:,} ways to divide the shore, the best has a weight of {best}."
    return f"{boundaries_message(ranked)} {ways}"


def boundaries_message(ranked: Divisions) -> str:
    firm = [f"{first} | {second}" for (first, second), weight in ranked.boundaries.items() if weight >= PROBABLE]
    if not firm:
        return "These data cannot tell where the boundaries lie."
    return f"There is probably a boundary at {wording.listed(firm, most=3)}."


def standing_sentence(regions: Sequence[Target]) -> Wordings:
    """Of several regions, it names only those with the most pressing standing. The chart gives the rest."""
    targets = [target for target in regions if is_target(target.peak) and target.recent_years]
    if not targets:
        return ""
    subject = f"spawners in {recent_years(targets)}"
    for standing in ("below", "within", "above"):
        if names := [short(target.region.name) for target in targets if target.standing == standing]:
            said = f"{wording.capitalised(subject)} were {STANDINGS[standing].lower()} the target"
            places = wording.listed(names, most=_MOST_NAMED), wording.counted(len(names), "region")
            return tuple(Vital(f"{said} in {place}.") for place in places) if len(regions) > 1 else Vital(f"{said}.")
    return f"These data cannot tell whether {subject} were below or above the target."


def _several(targets: Sequence[Target]) -> list[Wordings]:
    peaks = {target.region.name: target.peak for target in targets if target.peak and is_target(target.peak)}
    if not peaks:
        reasons = {_REASONS[target.peak.grade] if target.peak else UNFIT for target in targets}
        return [
            "These data cannot set a spawner target in any region.",
            f"{wording.capitalised(reasons.pop())}." if len(reasons) == 1 else "",
            "More years at high and low stock sizes would help settle it.",
        ]
    ordered = sorted((peak.s_max.estimate or 0, short(name)) for name, peak in peaks.items())
    (least, first), (most, last) = ordered[0], ordered[-1]
    amount, others = rough_amount(next(iter(peaks.values())).sample.dataset.spawners, least), len(targets) - len(peaks)
    names = [short(target.region.name) for target in targets if not is_target(target.peak)]
    places = wording.listed(names, "or", most=_MOST_NAMED), wording.counted(others, "other region")
    span, only = f"from {amount} in {first} to {rough(most)} in {last}", f"Only {len(peaks)} of {len(targets)} regions"
    headline: Wordings = f"Spawner targets run {span}.", f"Spawner targets run from {amount} to {rough(most)}."
    if others:
        headline = f"{only} have a spawner target: {span}.", f"{only} have a spawner target."
    return [
        headline if len(peaks) > 1 else f"Only {first} has a spawner target: about {amount}.",
        standing_sentence(targets),
        tuple(f"These data cannot set one in {place}." for place in places if others),
    ]


def recent_years(targets: Sequence[Target]) -> str:
    return wording.extent([year for target in targets for year in target.counted_in])
