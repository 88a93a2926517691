"""yearclass regional"""

from dataclasses import asdict
from typing import Annotated, Any, Literal

import typer

from recruitment_core.data.geography import shore_order
from recruitment_core.models.regional.comparison import POST_HOC, Criterion, RegionalSettings
from recruitment_core.models.regional.divisions import Divisions
from recruitment_core.models.regional.groupings import Grouping
from recruitment_core.models.regional.habitat import HabitatUse
from recruitment_core.models.regional.targets import Target, region_settings, target_notes
from recruitment_core.models.shared.sample import RECENT_YEARS
from recruitment_core.models.target.estimate import too_many_for_targets
from yearclass.analyses import jobs
from yearclass.analyses import regional as analyses
from yearclass.cli.data import open_data
from yearclass.cli.options import AnalysisOptions, Predictors, parsed, spread
from yearclass.cli.output import fitted_json, print_json, print_notes, print_table
from yearclass.cli.target import (
    REMEDY,
    SurveyCv,
    limit_json,
    one_unit_offer,
    print_survey_error,
    sampling_json,
    target_json,
)
from yearclass.findings import regional as findings
from yearclass.findings import regional_tables as tables
from yearclass.findings.origin import source_line
from yearclass.findings.regional_limits import curves_table, limit_notes, limits_of
from yearclass.findings.target import survey_notes
from yearclass.view.options import HABITAT, SURVEY_CV


@spread
def regional(
    given: AnalysisOptions,
    grouping: Annotated[
        list[str] | None, typer.Option(metavar='"West=A,B;East=C,D"', help="A grouping to compare; may be repeated.")
    ] = None,
    search: Annotated[
        Literal["line", "ring"] | None, typer.Option(help="Also rank every division of a shore of this shape.")
    ] = None,
    predictors: Predictors = None,
    criterion: Annotated[Criterion, typer.Option(help="The score that ranks the models.")] = "aicc",
    recent: Annotated[
        int, typer.Option(min=1, metavar="N", help="How many of the latest years count as recent.")
    ] = RECENT_YEARS,
    habitat: Annotated[str, typer.Option(metavar="A=12,B=7", help="Each unit's area of habitat.")] = "",
    habitat_use: Annotated[
        HabitatUse, typer.Option(help="Multiply densities by the area, or divide totals.")
    ] = "multiply",
    survey_cv: SurveyCv = "",
) -> None:
    """Rank groupings of spatial units, and give each region's spawner target and limit."""
    dataset, codes, reading_notes = open_data(given, predictors, needs_stock=True)
    cvs, areas = parsed(SURVEY_CV, survey_cv), tuple(parsed(HABITAT, habitat).items())
    groupings = tuple(map(Grouping.parse, grouping or ()))
    settings = RegionalSettings(codes, groupings, criterion, given.selection, areas, habitat_use)
    models = analyses.regional_models(dataset, settings)

    def targets_of(model: str) -> list[Target]:
        with jobs.in_the_foreground():
            found = analyses.awaited_targets(dataset, settings, model, recent, cvs)
            return analyses.with_limits(found, analyses.limits(dataset, settings, model, cvs))

    targets = targets_of(models.best.name)
    peaks = [target.peak for target in targets if target.peak]
    found = analyses.ranked_divisions(dataset, settings, shore_order(dataset), search == "ring") if search else None
    finding = findings.regional_finding(models, targets)
    notes = [
        *one_unit_offer(models.sample),
        *findings.regional_warnings(models, models.best, targets),
        *models.notes,
        *target_notes(targets),
        *limit_notes(models.sample, targets),
        *survey_notes(peaks, REMEDY, findings.BOTH_ASSUME),
        *([POST_HOC] if found else []),
        *reading_notes,
    ]
    if given.as_json:
        listed = [
            {key: row[key] for key in ("name", "score", "delta", "weight", "rss")}
            | {"regions": list(map(_region, targets_of(row["name"])))}
            for row in models.table.to_dict("records")
        ]
        about = fitted_json(dataset, models.n, models.years) | {"criterion": criterion, "finding": finding}
        print_json(about | {"models": listed, "notes": notes} | ({"search": _divisions(found)} if found else {}))
    else:
        print(source_line(models.sample), "", *finding, "", sep="\n")
        shown = [tables.targets_table(models, targets)]
        shown += [tables.ricker_table(models, targets)] if not too_many_for_targets(models.sample) else []
        for table in shown + ([curves_table(targets)] if limits_of(targets) else []):
            print_table(table)
            print()
        print_survey_error(models.sample.dataset, region_settings(models.best, cvs), peaks)
        print_table(tables.models_table(models))
        if found:
            print("", findings.divisions_finding(found), "", sep="\n")
            print_table(tables.divisions_table(found))
    print_notes(notes)


def _region(target: Target) -> dict[str, Any]:
    region, curve = target.region, target.region.independent
    resampled = region.resampled and {"s_max": asdict(region.resampled.s_max), "r_max": asdict(region.resampled.r_max)}
    return {
        "name": region.name,
        "units": region.units,
        "target": target_json(target.peak),
        "target_fit": sampling_json(target.peak),
        "limit": limit_json(target.limit),
        "alpha": curve.alpha,
        "beta": curve.beta.estimate,
        "s_max": asdict(curve.s_max),
        "r_max": asdict(curve.r_max),
        "resampled": resampled,
        "recent": {"spawners": target.recent, "years": target.recent_years, "standing": target.standing},
        "span_km": target.span_km,
    }


def _divisions(found: Divisions) -> dict[str, Any]:
    return {
        "boundaries": [{"units": pair, "weight": weight} for pair, weight in found.boundaries.items()],
        "models": [
            {"grouping": fit.grouping.text, "shared_alpha": fit.shared_alpha, **row}
            for fit, row in zip(found.fits, found.table.to_dict("records"), strict=True)
        ],
    }
