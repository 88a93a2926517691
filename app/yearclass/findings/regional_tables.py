"""The tables of a regional comparison."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from recruitment_core import Interval, RegionalModels
from recruitment_core.common import wording
from recruitment_core.models.published import PublishedTargets
from recruitment_core.models.regional.divisions import Divisions
from recruitment_core.models.regional.fit import RegionalFit
from recruitment_core.models.regional.targets import Target
from recruitment_core.models.target.estimate import too_many_for_targets
from recruitment_core.models.target.standing import SHARES
from yearclass.findings.origin import in_terms_of
from yearclass.findings.regional import model_name, recent_years, standing_text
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
from yearclass.findings.target import IF_RICKER_HELP, grade_text, peak_heading, peak_text, proviso, short_interval

CRITERION_NAMES = {"aicc": "AICc", "aicc-published": "AICc as published"}

_OF_TARGETS = (1, 2, 3, 5)
"""The places of the columns that are empty without a target."""

_STANDING_HELP = (
    "Near means within the range of spawners that gives 90% of peak recruitment. It is said only when 90% sure."
)


def targets_table(models: RegionalModels, targets: Sequence[Target]) -> Table:
    dataset = models.sample.dataset
    regions, peaks = [target.region for target in targets], [target.peak for target in targets]
    peak_help = "S_max and its 95% interval, allowing for survey error and for good years that run on or are shared."
    recruits_help = "R_max, as a median in average conditions."
    plain_help = "S_max as Rook et al. 2012 fitted it, taking surveys as exact and years as independent."
    span_help = "Between the positions of its two furthest units, so the shore is longer."
    columns: dict[Heading, Iterable[str]] = {
        Heading("Region", numeric=False): [
            region.name + f" ({wording.listed(region.units, most=6)})" * (region.units not in ((), (region.name,)))
            for region in regions
        ],
        Heading("Usable as a target", IF_RICKER_HELP, numeric=False): map(grade_text, peaks),
        Heading(peak_heading(dataset), peak_help): map(peak_text, peaks),
        Heading(dataset.recruits.titled("Peak recruits"), recruits_help, for_analysts=True): [
            short_interval(peak.r_max) + proviso(peak) if peak else "–" for peak in peaks
        ],
        Heading(in_terms_of(dataset, "Recent spawners")): [
            "–" if one.recent is None else f"{wording.number(one.recent)} in {recent_years([one])}" for one in targets
        ],
        Heading("Standing", _STANDING_HELP, numeric=False): map(standing_text, targets),
        Heading(dataset.spawners.titled("Least squares"), plain_help, for_analysts=True): [
            short_interval(region.independent.s_max) for region in regions
        ],
    }
    if any(target.span_km for target in targets):
        columns[Heading("Span (km)", span_help, for_analysts=True)] = [
            f"about {wording.number(target.span_km, 2)}" if target.span_km else "–" for target in targets
        ]
    if too_many_for_targets(models.sample):
        return Table.of({head: columns[head] for place, head in enumerate(columns) if place not in _OF_TARGETS})
    return Table.of(columns, decides=len(targets) > 1)


def targets_numbers(models: RegionalModels, fit: RegionalFit, targets: Sequence[Target]) -> pd.DataFrame:
    """The targets at full precision. A blank limit is unbounded, and `s_max` is by least squares."""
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
        peak = vars(target.peak.s_max if target.peak else Interval(None, None, None))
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
        }
        records.append(record)
    return pd.DataFrame(records)


def chances_table(targets: Sequence[Target], typed: Mapping[str, float]) -> Table:
    """Recent spawners and the user's targets, judged alike."""
    rows = []
    for target in targets:
        peak, own = target.peak, typed.get(target.region.name)
        for label, spawners, given in (("Recent", target.recent, None), ("Your target", own, own)):
            if peak and spawners is not None:
                chances = [
                    "no peak"
                    if peak.grade == "none"
                    else chance_text(float(peak.chance_of_share(spawners, share))) + proviso(peak)
                    for share in SHARES
                ]
                rows.append(
                    [target.region.name, label, wording.number(spawners), standing_text(target, given), *chances]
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
    )
    return [Table.of(regions), models]
