"""The tables of a regional comparison."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from recruitment_core import Interval, RegionalModels, SpawnerLimit
from recruitment_core.common import wording
from recruitment_core.models.published import PublishedTargets
from recruitment_core.models.regional.divisions import Divisions
from recruitment_core.models.regional.fit import RegionalFit
from recruitment_core.models.regional.targets import Target
from recruitment_core.models.target.estimate import too_many_for_targets
from recruitment_core.models.target.standing import SHARES
from yearclass.findings.limit import LIMIT_HELP, limit_text, thin_spawners
from yearclass.findings.limit import standing_text as limit_standing
from yearclass.findings.origin import in_terms_of
from yearclass.findings.regional import model_name, recent_years, standing_text, thin_mean
from yearclass.findings.table import (
    BEHIND_BEST,
    WEIGHT,
    Heading,
    Table,
    chance_text,
    ranking_cells,
    ranking_headings,
    weight_cell,
)
from yearclass.findings.target import (
    IF_RICKER_HELP,
    grade_text,
    is_target,
    peak_heading,
    peak_text,
    proviso,
    short_interval,
)
from yearclass.findings.thin import labelled

CRITERION_NAMES = {"aicc": "AICc", "aicc-published": "AICc as published"}

_STANDING_HELP = (
    "Near means within the range of spawners that gives 90% of peak recruitment. It is said only when 90% sure."
)
_NO_INTERVAL = Interval(None, None, None)
_LIMIT_COLUMNS = ("chance_below", "share", "grade", "recent")


def targets_table(models: RegionalModels, targets: Sequence[Target]) -> Table:
    """The peak and the limit, each with the spawners that are judged against it."""
    dataset, limits = models.sample.dataset, [target.limit for target in targets]
    peak_help = f"S_max and its 95% interval. {IF_RICKER_HELP}"
    mean_help = "These are set against the peak, which is an aim for the long run."
    latest_help = "The geometric mean of the last three years, since a limit must catch a sudden fall."
    by_peak: dict[Heading, Iterable[str]] = {
        Heading(peak_heading(dataset), peak_help): (peak_text(target.peak) for target in targets),
        Heading(in_terms_of(dataset, "Mean spawners"), mean_help, for_analysts=True): [
            "–"
            if one.recent is None
            else labelled(f"{wording.number(one.recent)} in {recent_years([one])}", thin_mean(one))
            for one in targets
        ],
        Heading("Against the peak", _STANDING_HELP, numeric=False): map(standing_text, targets),
    }
    if too_many_for_targets(models.sample):
        by_peak = dict(list(by_peak.items())[1:2]) | _least_squares(models, targets)
    by_limit: dict[Heading, Iterable[str]] = {
        Heading(dataset.spawners.titled("Limit"), in_terms_of(dataset, LIMIT_HELP)): map(limit_text, limits),
        Heading(in_terms_of(dataset, "Latest spawners"), latest_help): [
            labelled(f"{wording.number(one.recent)} in {wording.extent(one.recent_years)}", thin_spawners(one))
            if one and one.recent is not None
            else "–"
            for one in limits
        ],
        Heading("Against the limit", numeric=False): map(limit_standing, limits),
    }
    decides = len(targets) > 1 and not too_many_for_targets(models.sample)
    return Table.of(_regions(targets) | by_peak | (by_limit if any(limits) else {}), decides=decides)


def ricker_table(models: RegionalModels, targets: Sequence[Target]) -> Table:
    """The rest of each region's Ricker fit."""
    peaks = [target.peak for target in targets]
    columns = _regions(targets) | {
        Heading("Usable as a target", numeric=False): map(grade_text, peaks),
        Heading(models.sample.dataset.recruits.titled("Peak recruits"), "R_max, as a median in average conditions."): [
            short_interval(peak.r_max) + proviso(peak) if peak else "–" for peak in peaks
        ],
        **_least_squares(models, targets),
    }
    if any(target.span_km for target in targets):
        columns[Heading("Span (km)", "Between the positions of its two furthest units, so the shore is longer.")] = [
            f"about {wording.number(target.span_km, 2)}" if target.span_km else "–" for target in targets
        ]
    return Table.of(columns)


def _regions(targets: Sequence[Target]) -> dict[Heading, Iterable[str]]:
    names = [
        region.name + f" ({wording.listed(region.units, most=6)})" * (region.units not in ((), (region.name,)))
        for region in (target.region for target in targets)
    ]
    return {Heading("Region", numeric=False): names}


def _least_squares(models: RegionalModels, targets: Sequence[Target]) -> dict[Heading, Iterable[str]]:
    meaning = "S_max as Rook et al. 2012 fitted it, taking surveys as exact and years as independent."
    cells = [short_interval(target.region.independent.s_max) for target in targets]
    return {Heading(models.sample.dataset.spawners.titled("Least squares"), meaning): cells}


def targets_numbers(models: RegionalModels, fit: RegionalFit, targets: Sequence[Target]) -> pd.DataFrame:
    """The targets at full precision. A blank end of an interval is open, and `s_max` is by least squares."""
    dataset, records = models.sample.dataset, []
    for target in targets:
        region, limit = target.region, target.limit
        record: dict[str, object] = {"region": region.name, "units": " ".join(region.units), "n": target.n}
        record |= {"alpha": region.independent.alpha, "beta": region.independent.beta.estimate}
        for suffix, curve in (("", region.independent), ("_resampled", region.resampled)):
            for name in ("s_max", "r_max"):
                interval = getattr(curve, name) if curve else _NO_INTERVAL
                record |= {
                    f"{name}{suffix}_{side}": value
                    for side, value in vars(interval).items()
                    if not suffix or side != "estimate"
                }
        peak = vars(target.peak.s_max if target.peak else _NO_INTERVAL)
        record |= {
            "recent_spawners": target.recent,
            "recent_years": wording.spans(target.recent_years),
            "standing": target.standing,
            "span_km": target.span_km,
            "peak_in_doubt": target.peak_in_doubt,
            "extrapolated": target.extrapolated,
            "spawners_unit": dataset.spawners.unit,
            "recruits_unit": dataset.recruits.unit,
            "model": fit.name,
            "origin": dataset.info.origin,
            **{f"target_{side}": value for side, value in peak.items()},
            "target_grade": target.peak.grade if target.peak else "",
            **{f"limit_{side}": value for side, value in vars(limit.limit if limit else _NO_INTERVAL).items()},
            **{f"limit_{name}": limit and getattr(limit, name) for name in _LIMIT_COLUMNS},
            "limit_recent_years": limit and wording.spans(limit.recent_years),
            "limit_lowest_seen": limit and limit.seen[0],
        }
        records.append(record)
    return pd.DataFrame(records)


def chances_table(targets: Sequence[Target], typed: Mapping[str, float]) -> Table:
    """The user's targets, and recent spawners where there is a target to judge them by."""
    rows = []
    for target in targets:
        peak, own = target.peak, typed.get(target.region.name)
        recent = target.recent if is_target(peak) else None
        for label, spawners, given in (("Recent mean", recent, None), ("Your target", own, own)):
            if spawners is not None:
                chances = [
                    chance_text(float(peak.chance_of_share(spawners, share))) + proviso(peak)
                    if peak and peak.grade != "none"
                    else "no peak"
                    for share in SHARES
                ]
                chances += [_chance_under(target.limit, given)] * bool(typed)
                rows.append(
                    [target.region.name, label, wording.number(spawners), standing_text(target, given), *chances]
                )
    headings = [
        Heading("Region", numeric=False),
        Heading("Level", numeric=False),
        Heading("Spawners"),
        Heading("Against the peak", numeric=False),
        *(Heading(f"Chance of {share:.0%} of peak") for share in SHARES),
    ]
    return Table(headings + [Heading("Chance under the limit")] * bool(typed), rows)


def _chance_under(limit: SpawnerLimit | None, spawners: float | None) -> str:
    """A small chance is no comfort where nothing was seen."""
    if limit is None or spawners is None:
        return "–"
    chance = limit.chance_at(spawners)
    if spawners < limit.seen[0] and (chance < 1 / 2 or limit.grade == "narrow"):
        return "below the range tested"
    return "too little range" if limit.grade == "narrow" else chance_text(chance)


def models_table(models: RegionalModels) -> Table:
    help_text = "With a shared alpha, regions are equally productive at low stock and differ only in crowding."
    return Table(
        [
            Heading("Rank"),
            Heading("Model", help_text, numeric=False),
            Heading("Regions"),
            *ranking_headings(CRITERION_NAMES[models.criterion]),
        ],
        [
            [str(rank), model_name(row["name"]), str(row["regions"]), *ranking_cells(row)]
            for rank, row in models.table.iterrows()
        ],
    )


def divisions_table(ranked: Divisions) -> Table:
    groupings = [" | ".join(region.name for region in fit.grouping.regions) for fit in ranked.fits]
    columns: dict[Heading, Iterable[str]] = {
        Heading("Rank"): map(str, ranked.table.index),
        Heading("Regions", numeric=False): groupings,
        Heading("Alpha", numeric=False): ["Shared" if fit.shared_alpha else "Regional" for fit in ranked.fits],
        WEIGHT: map(weight_cell, ranked.table["weight"]),
        BEHIND_BEST: map(wording.decimal, ranked.table["delta"]),
    }
    return Table.of(columns)


def published_tables(paper: PublishedTargets) -> list[Table]:
    regions = {
        Heading("Region", numeric=False): [f"{one.name} ({wording.listed(one.units)})" for one in paper.regions],
        Heading(f"Target ({paper.spawners_unit})"): [str(one.s_max) for one in paper.regions],
        Heading(f"Peak ({paper.recruits_unit})"): [str(one.r_max) for one in paper.regions],
        Heading("Alpha (SE)"): [f"{one.alpha} ({one.alpha_se})" for one in paper.regions],
        Heading("Beta (SE)"): [f"{one.beta} ({one.beta_se})" for one in paper.regions],
        Heading("Span (km)"): [str(one.span_km) for one in paper.regions],
    }
    models = Table(
        [Heading("Model, as published", numeric=False), *map(Heading, ("Parameters", "RSS", "AICc", "Weight"))],
        [
            [model.name, str(model.parameters), f"{model.rss:.3f}", f"{model.aicc:.3f}", f"{model.weight:.2f}"]
            for model in paper.models
        ],
        title="The groupings, as published",
    )
    return [Table.of(regions, title="The regions' targets, as published"), models]
