"""The tables of a regional comparison."""

from collections.abc import Mapping, Sequence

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
    spans = any(target.span_km for target in targets)
    headings = [
        Heading("Region", numeric=False),
        Heading("Usable as a target", IF_RICKER_HELP, numeric=False),
        Heading(
            peak_heading(dataset),
            "S_max and its 95% interval, allowing for survey error and for good years that run on or are shared.",
        ),
        Heading(
            dataset.recruits.titled("Peak recruits"), "R_max, as a median in average conditions.", for_analysts=True
        ),
        Heading(in_terms_of(dataset, "Recent spawners")),
        Heading("Standing", _STANDING_HELP, numeric=False),
        Heading(
            dataset.spawners.titled("Least squares"),
            "S_max as Rook et al. 2012 fitted it, taking surveys as exact and years as independent.",
            for_analysts=True,
        ),
        *(
            [
                Heading(
                    "Span (km)",
                    "Between the positions of its two furthest units, so the shore is longer.",
                    for_analysts=True,
                )
            ]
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
                grade_text(target.peak),
                peak_text(target.peak),
                short_interval(target.peak.r_max) + proviso(target.peak) if target.peak else "–",
                "–" if target.recent is None else f"{wording.number(target.recent)} in {recent_years([target])}",
                standing_text(target),
                short_interval(region.independent.s_max),
                *([f"about {wording.number(target.span_km, 2)}" if target.span_km else "–"] if spans else []),
            ]
        )
    if too_many_for_targets(models.sample):
        kept = [place for place in range(len(headings)) if place not in _OF_TARGETS]
        return Table([headings[place] for place in kept], [[row[place] for place in kept] for row in rows])
    return Table(headings, rows, decides=len(targets) > 1)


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
        peak = vars(target.peak.s_max if target.peak else Interval(None, None, None))
        records.append(
            record
            | {
                "spawners_unit": dataset.spawners.unit,
                "recruits_unit": dataset.recruits.unit,
                "model": fit.name,
                "origin": dataset.info.origin,
            }
            | {f"target_{side}": value for side, value in peak.items()}
            | {"target_grade": target.peak.grade if target.peak else ""}
        )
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
            for fit, (rank, row) in zip(ranked.fits, ranked.table.iterrows(), strict=True)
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
