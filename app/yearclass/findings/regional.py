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
from yearclass.findings.limit import has_standing, thin_spawners
from yearclass.findings.origin import in_terms_of
from yearclass.findings.regional_limits import in_places, limit_sentences, limits_of, limits_sentence
from yearclass.findings.sentences import Vital, Wordings, finding, rough, rough_amount, short
from yearclass.findings.table import PROBABLE, chance_span
from yearclass.findings.target import (
    NO_TARGET,
    NOT_SAFE,
    UNFIT,
    WORKING,
    below_any_peak,
    is_target,
    least_squares_only,
    no_target_sentence,
    target_range,
    target_sentence,
)
from yearclass.findings.thin import Thin, qualified

BOTH_ASSUME = "targets and limits assume"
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
_FAVOURED = 0.8


def regional_finding(models: RegionalModels, targets: Sequence[Target], *, waiting: bool = False) -> list[str]:
    """Any targets, and where spawners stand. While `waiting` for the targets, it is of the limits alone."""
    dataset, first = models.sample.dataset, targets[0]
    limits = [limits_sentence(targets)] if len(targets) > 1 else limit_sentences(first.limit) if first.limit else []
    thin = {year: why for limit in limits_of(targets).values() for year, why in thin_spawners(limit).items()}
    if size := too_many_for_targets(models.sample):
        exact = Vital("Its peaks take the surveys as exact, so they are not targets.")
        return finding(dataset, *limits[:1], least_squares_only(size), exact, thin=thin if any(limits) else {})
    if waiting:
        return finding(dataset, *limits, WORKING, thin=thin if any(limits) else {})
    if len(targets) > 1:
        return finding(dataset, *_several(targets), thin=thin)
    if first.peak and is_target(first.peak):
        verdict = (target_sentence(first.peak), f"The spawner target is about {rough(first.peak.s_max.estimate or 0)}.")
        by_limit = has_standing(first.limit) and (first.standing == "cannot tell" or _is_below(targets))
        standing = Vital(qualified(str(limits[0]), thin)) if by_limit else _standing(targets)
        return finding(dataset, verdict, target_range(first.peak), standing)
    if not (first.peak or first.limit):
        return finding(dataset, NO_TARGET, f"{wording.capitalised(UNFIT)}.")
    return finding(dataset, *limits, no_target_sentence(first.peak, first.recent), thin=thin)


def regional_warnings(models: RegionalModels, fit: RegionalFit, targets: Sequence[Target]) -> list[str]:
    """What should change how the targets are used."""
    peaks = [target.peak for target in targets if target.peak and is_target(target.peak)]
    alike = [other.grouping.partition == fit.grouping.partition for other in models.fits]
    weight = models.table["weight"][alike].sum()
    record = models.sample.record
    assumed = f"A survey error of {record.assumed_cv:.0%} is assumed."
    said = [
        NOT_SAFE * any(not (is_target(target.peak) or target.limit) for target in targets),
        assumed * any("assumed" in peak.survey_cv_source for peak in peaks),
        f"This grouping has only {wording.weight(weight)} of the weight, so see the others." * int(weight < _FAVOURED),
    ]
    return [in_terms_of(record.dataset, one) for one in said if one]


def targets_message(targets: Sequence[Target]) -> str:
    found, limits = sum(is_target(target.peak) for target in targets), len(limits_of(targets))
    return f"Of the {len(targets)} regions, {limits or 'none'} can be given a limit and {found or 'none'} a target."


def chances_message(targets: Sequence[Target]) -> str:
    chances = [
        float(target.peak.chance_of_share([target.recent], NEAR_PEAK)[0])
        for target in targets
        if target.peak and is_target(target.peak) and target.recent
    ]
    if not chances:
        return "Without years, these data cannot tell how near the stock is to peak recruitment."
    return f"The chance that recent spawners give near-peak recruitment is {chance_span(chances)}."


def standing_text(target: Target, spawners: float | None = None) -> str:
    """Of recent spawners, or of a stock size that the user gave."""
    if target.peak is None:
        return "–"
    if not is_target(target.peak):
        return below_any_peak(target.peak, target.recent if spawners is None else spawners).capitalize() or "No target"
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


def _standing(regions: Sequence[Target]) -> Wordings:
    """Against the targets. Of several regions, it names only those with the most pressing standing."""
    targets = [target for target in regions if is_target(target.peak) and target.recent_years]
    for standing in ("below", "within", "above"):
        if names := [target.region.name for target in targets if target.standing == standing]:
            said = f"Spawners in {recent_years(targets)} were {STANDINGS[standing].lower()} the target."
            return in_places(said, names) if len(regions) > 1 else Vital(qualified(said, thin_mean(targets[0])))
    return ""


def _is_below(targets: Sequence[Target]) -> bool:
    return any(limit.grade == "below" for limit in limits_of(targets).values())


def _several(targets: Sequence[Target]) -> list[Wordings]:
    peaks = {target.region.name: target.peak for target in targets if target.peak and is_target(target.peak)}
    under = [target.region.name for target in targets if below_any_peak(target.peak, target.recent)]
    limits, far = limits_sentence(targets), in_places("Spawners are below any peak", under) if under else ""
    if not peaks:
        return [limits, far, "These data cannot set a spawner target in any region."]
    ordered = sorted((peak.s_max.estimate or 0, short(name)) for name, peak in peaks.items())
    (least, first), (most, last) = ordered[0], ordered[-1]
    amount = rough_amount(next(iter(peaks.values())).sample.dataset.spawners, least)
    span, some = f"from {amount} in {first} to {rough(most)} in {last}", f"{len(peaks)} of {len(targets)} regions"
    found: Wordings = f"Spawner targets run {span}.", f"Spawner targets run from {amount} to {rough(most)}."
    if len(peaks) == 1:
        found = f"Only {first} has a spawner target: about {amount}."
    elif len(peaks) < len(targets):
        found = f"Targets can be set in {some}: {span}.", f"Targets can be set in {some}."
    return [limits, found, _standing(targets), far] if _is_below(targets) else [found, _standing(targets), limits, far]


def thin_mean(target: Target) -> Thin:
    """The thin surveys among the spawners that are set against its peak."""
    sample = target.peak and target.peak.sample
    return sample.record.thin_in(sample.dataset.info.roles.spawners, target.recent_years) if sample else {}


def recent_years(targets: Sequence[Target]) -> str:
    return wording.extent([year for target in targets for year in target.counted_in])
