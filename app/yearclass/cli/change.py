"""yearclass dlm"""

from dataclasses import asdict
from typing import Annotated, Any

import typer

from recruitment_core import DlmModels, YearclassError
from recruitment_core.models.dlm.comparison import Criterion, DlmSettings
from recruitment_core.models.dlm.discounts import Discounts
from recruitment_core.models.dlm.level import level_swings
from recruitment_core.models.ricker.comparison import RickerSettings
from yearclass.analyses.change import dlm_models
from yearclass.analyses.drivers import links_if_any
from yearclass.cli.data import open_data
from yearclass.cli.options import Predictors, SeriesOptions, spread
from yearclass.cli.output import MODELS_PRINTED, fitted_json, print_json, print_models, print_notes, print_table
from yearclass.findings.change import change_finding, models_table, weights_table
from yearclass.findings.disagreement import disagreements
from yearclass.findings.origin import source_line


@spread
def dlm(
    given: SeriesOptions,
    predictors: Predictors = None,
    discounts: Annotated[
        str, typer.Option(metavar="TREND,REGRESSION,VARIANCE", help="Each from 0.5 to 1, or auto to search for it.")
    ] = "auto,auto,auto",
    criterion: Annotated[Criterion, typer.Option(help="The score that ranks the models.")] = "forecast",
) -> None:
    """Fit dynamic linear models, whose level and effects change over time, and rank and average them."""
    dataset, codes, reading_notes = open_data(given, predictors, stock_counts=True)
    settings = DlmSettings(codes, criterion, _discounts(discounts), given.selection)
    models = dlm_models(dataset, settings)
    links, weights = links_if_any(dataset, RickerSettings(codes, selection=models.sample.selection))
    notes = [*disagreements(links, weights, models), *models.notes, *reading_notes]
    if given.as_json:
        print_json(_document(models) | {"notes": notes})
    else:
        print(source_line(models.sample), "", *change_finding(models), "", sep="\n")
        if models.importance:
            print_table(weights_table(models))
            print()
        print_models(models_table(models, MODELS_PRINTED), len(models.table))
    print_notes(notes)


def _discounts(text: str) -> Discounts:
    try:
        trend, regression, variance = (None if part.strip() == "auto" else float(part) for part in text.split(","))
    except ValueError:
        raise YearclassError(
            f"--discounts cannot be {text!r}. Give three numbers or auto, as in 0.85,0.95,auto."
        ) from None
    return Discounts(trend, regression, variance)


def _document(models: DlmModels) -> dict[str, Any]:
    best = models.best
    paths = {"level": best.level(), "growth": best.growth()}
    paths |= {f"{code} (predictor)" if code in paths else code: best.effect(code) for code in best.predictors}
    names = ("trend", "regression", "variance")
    return {
        **fitted_json(models.sample.dataset, models.n, models.years),
        "criterion": models.criterion,
        "finding": change_finding(models),
        "models": [
            {key: value for key, value in row.items() if key not in names}
            | {"discounts": {name: row[name] for name in names}}
            for row in models.table.to_dict("records")
        ],
        "importance": models.importance,
        "change_evidence": models.change_evidence,
        "level_swings": list(map(asdict, level_swings(models.average))),
        "path_years": best.years,
        "paths": {
            term: {"mean": band.centre.tolist(), "low": band.low.tolist(), "high": band.high.tolist()}
            for term, band in paths.items()
        },
        "average": {
            "level": models.average.level().exp().centre.tolist(),
            "smoothed_recruits": models.average.fitted.centre.tolist(),
            "forecast_recruits": models.average.forecast.centre.tolist(),
        },
    }
