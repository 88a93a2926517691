"""How many spawners each region needs, in sentences and tables."""

from collections.abc import Mapping, Sequence

import pandas as pd

from recruitment_core import Interval, RegionalModels, wording
from recruitment_core.published import PublishedTargets
from recruitment_core.regional.comparison import POOLED, SEPARATE, SHARED_ALPHA
from recruitment_core.regional.curve import SHARES
from recruitment_core.regional.fit import RegionalFit
from recruitment_core.regional.search import Search
from recruitment_core.regional.targets import Target
from yearclass.findings.origin import marked
from yearclass.findings.table import BEHIND_BEST, WEIGHT, Heading, Table, weight_cell

CRITERION_NAMES = {"aicc": "AICc", "aicc-published": "AICc as published"}
STANDINGS = {"below": "Below", "within": "Within", "above": "Above", "cannot tell": "Cannot tell"}

_BUILT_IN = {
    POOLED: "One curve for the lake",
    SHARED_ALPHA: "Each unit its own region, shared alpha",
    SEPARATE: "Each unit its own region, regional alpha",
}
_MOST_NAMED = 4
_FAVOURED = 0.8
_STANDING_HELP = "Against the range of spawners that gives 90% of peak recruitment. It is stated only when 90% sure."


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


def chance(probability: float) -> str:
    return "over 99%" if probability > 0.995 else "under 1%" if probability < 0.005 else f"{probability:.0%}"


def targets_table(models: RegionalModels, targets: Sequence[Target]) -> Table:
    dataset = models.sample.dataset
    spans = any(target.span_km for target in targets)
    headings = [
        Heading("Region", numeric=False),
        Heading(
            dataset.spawners.titled("Target"),
            "S_max, the spawners that give the most recruits, with its 95% t interval.",
        ),
        Heading("With years resampled", "The same, allowing for strong year classes that units share."),
        Heading(
            dataset.recruits.titled("Peak recruits"),
            "R_max, as a median in average conditions, with the more cautious interval.",
        ),
        Heading("Recent spawners"),
        Heading("Standing", _STANDING_HELP, numeric=False),
        *(
            [Heading("Span (km)", "Between the positions of its two furthest units, so the shore is longer.")]
            if spans
            else []
        ),
    ]
    rows = []
    for target in targets:
        region = target.region
        members = f" ({wording.listed(region.units, most=6)})" if region.units not in ((), (region.name,)) else ""
        rows.append(
            [
                region.name + members,
                short_interval(region.independent.s_max),
                short_interval(region.resampled.s_max) if region.resampled else "too few years",
                short_interval(region.cautious.r_max),
                "–" if target.recent is None else f"{wording.number(target.recent)} in {_recent([target])}",
                STANDINGS[target.standing],
                *([f"about {wording.number(target.span_km, 2)}" if target.span_km else "–"] if spans else []),
            ]
        )
    return Table(headings, rows)


def targets_numbers(models: RegionalModels, fit: RegionalFit, targets: Sequence[Target]) -> pd.DataFrame:
    """The targets at full precision. A blank limit is unbounded."""
    dataset, records = models.sample.dataset, []
    for target in targets:
        region = target.region
        record: dict[str, object] = {"region": region.name, "units": " ".join(region.units), "n": target.n}
        record |= {"alpha": region.independent.alpha, "beta": region.independent.beta.estimate}
        for suffix, curve in (("", region.independent), ("_resampled", region.resampled)):
            for name in ("s_max", "r_max"):
                interval = getattr(curve, name) if curve else Interval(None, None, None)
                record |= {
                    f"{name}{suffix}_{side}": value
                    for side, value in vars(interval).items()
                    if not suffix or side != "estimate"
                }
        record |= {
            "recent_spawners": target.recent,
            "recent_years": wording.spans(target.recent_years),
            "standing": target.standing,
        }
        record |= {
            "span_km": target.span_km,
            "peak_in_doubt": target.peak_in_doubt,
            "extrapolated": target.extrapolated,
        }
        records.append(
            record
            | {
                "spawners_unit": dataset.spawners.unit,
                "recruits_unit": dataset.recruits.unit,
                "model": fit.name,
                "origin": dataset.info.origin,
            }
        )
    return pd.DataFrame(records)


def chances_table(targets: Sequence[Target], typed: Mapping[str, float]) -> Table:
    """Recent spawners and the user's targets, judged alike."""
    rows = []
    for target in targets:
        curve = target.region.cautious
        for label, spawners in (("Recent", target.recent), ("Your target", typed.get(target.region.name))):
            if spawners is not None:
                chances = [
                    chance(float(curve.chance_of_share(spawners, share))) if curve.beta.estimate > 0 else "no peak"
                    for share in SHARES
                ]
                rows.append(
                    [target.region.name, label, wording.number(spawners), STANDINGS[curve.standing(spawners)], *chances]
                )
    headings = [
        Heading("Region", numeric=False),
        Heading("Level", numeric=False),
        Heading("Spawners"),
        Heading("Standing", numeric=False),
    ]
    return Table([*headings, *(Heading(f"Chance of {share:.0%} of peak") for share in SHARES)], rows)


def models_table(models: RegionalModels) -> Table:
    help_text = "With a shared alpha, regions are equally productive at low stock and differ only in crowding."
    return Table(
        [
            Heading("Rank"),
            Heading("Model", help_text, numeric=False),
            Heading("Regions"),
            WEIGHT,
            Heading(CRITERION_NAMES[models.criterion]),
            BEHIND_BEST,
        ],
        [
            [
                str(rank),
                model_name(row["name"]),
                str(row["regions"]),
                weight_cell(row["weight"]),
                wording.decimal(row["score"]),
                wording.decimal(row["delta"]),
            ]
            for rank, row in models.table.iterrows()
        ],
    )


def search_finding(search: Search) -> str:
    firm = [f"{first} and {second}" for (first, second), weight in search.boundaries.items() if weight >= 0.9]
    boundaries = (
        f"A boundary is firmly supported between {'; '.join(firm)}." if firm else "No boundary is firmly supported."
    )
    return (
        f"Of {search.divisions:,} ways to divide the shore, the best has a weight of "
        f"{wording.weight(search.table['weight'].iloc[0])}. {boundaries}"
    )


def search_table(search: Search) -> Table:
    return Table(
        [Heading("Rank"), Heading("Regions", numeric=False), Heading("Alpha", numeric=False), WEIGHT, BEHIND_BEST],
        [
            [
                str(rank),
                " | ".join(region.name for region in fit.grouping.regions),
                "Shared" if fit.shared_alpha else "Regional",
                weight_cell(row["weight"]),
                wording.decimal(row["delta"]),
            ]
            for fit, (rank, row) in zip(search.fits, search.table.iterrows(), strict=True)
        ],
    )


def published_tables(paper: PublishedTargets) -> list[Table]:
    regions = Table(
        [
            Heading("Region", numeric=False),
            Heading(f"Target ({paper.spawners_unit})"),
            Heading(f"Peak ({paper.recruits_unit})"),
            *map(Heading, ("Alpha (SE)", "Beta (SE)", "Span (km)")),
        ],
        [
            [
                f"{region.name} ({wording.listed(region.units)})",
                str(region.s_max),
                str(region.r_max),
                f"{region.alpha} ({region.alpha_se})",
                f"{region.beta} ({region.beta_se})",
                str(region.span_km),
            ]
            for region in paper.regions
        ],
    )
    models = Table(
        [Heading("Model, as published", numeric=False), *map(Heading, ("Parameters", "RSS", "AICc", "Weight"))],
        [
            [model.name, str(model.parameters), f"{model.rss:.3f}", f"{model.aicc:.3f}", f"{model.weight:.2f}"]
            for model in paper.models
        ],
    )
    return [regions, models]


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
    subject, goal = f"spawners in {_recent(targets)}", "the range that gives 90% of peak recruitment"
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


def _recent(targets: Sequence[Target]) -> str:
    years = [year for target in targets for year in target.recent_years]
    return wording.spans(range(min(years), max(years) + 1))
