"""yearclass ricker"""

from dataclasses import asdict
from typing import Annotated, Any

import typer

from recruitment_core import RickerModels
from recruitment_core.models.ricker.comparison import Averaging, RickerSettings
from recruitment_core.models.ricker.models import Criterion
from recruitment_core.models.target.estimate import TargetSettings, too_many_for_targets
from yearclass.analyses import drivers as analyses
from yearclass.analyses.target import spawner_target
from yearclass.cli import target
from yearclass.cli.data import open_data
from yearclass.cli.options import Predictors, SeriesOptions, parsed, spread
from yearclass.cli.output import MODELS_PRINTED, fitted_json, print_json, print_models, print_notes, print_table
from yearclass.findings import drivers as findings
from yearclass.findings import drivers_tables as tables
from yearclass.findings.origin import source_line
from yearclass.findings.target import least_squares_only, survey_notes, target_sentence
from yearclass.view.options import SURVEY_CV


@spread
def ricker(
    given: SeriesOptions,
    predictors: Predictors = None,
    criterion: Annotated[Criterion, typer.Option(help="The score that ranks the models.")] = "aicc",
    averaging: Annotated[Averaging, typer.Option(help="Average all models, or those within 4 of the best.")] = "all",
    checks: Annotated[bool, typer.Option("--checks", help="Also test the residuals and other curve shapes.")] = False,
    survey_cv: target.SurveyCv = "",
) -> None:
    """Fit Ricker models for every subset of the predictors, and rank and average them."""
    dataset, codes, reading_notes = open_data(given, predictors, needs_stock=True)
    settings = RickerSettings(codes, criterion, averaging, given.selection)
    models, evidence = analyses.ricker_models(dataset, settings), analyses.ricker_evidence(dataset, settings)
    chance = analyses.chance(dataset, settings)
    stock = TargetSettings(codes, given.selection, parsed(SURVEY_CV, survey_cv))
    size = too_many_for_targets(models.sample)
    peak = None if size else spawner_target(dataset, stock)
    peaks = [peak] if peak else []
    on_target = least_squares_only(size) if size else target_sentence(peak)
    finding = findings.drivers_finding(models, evidence, chance, on_target)
    notes = [
        *([least_squares_only(size)] if size else []),
        *target.one_unit_offer(models.sample),
        *models.notes,
        *evidence.notes,
        *findings.link_notes(models, evidence),
        *findings.peak_notes(evidence, peak),
        *survey_notes(peaks, target.REMEDY),
        *reading_notes,
    ]
    notes = list(dict.fromkeys(notes))
    if given.as_json:
        sides = ("estimate", "low", "high", "probability", "grade")
        print_json(
            _document(models)
            | {"target": target.target_json(peak), "target_fit": target.sampling_json(peak)}
            | {"links": {code: {side: getattr(link, side) for side in sides} for code, link in evidence.links.items()}}
            | (_checks_document(models, settings) if checks else {})
            | {"chance_level": chance, "finding": finding, "notes": notes}
        )
    else:
        print(source_line(models.sample), "", *finding, "", sep="\n")
        if models.average.predictors:
            print_table(tables.effects_table(models, models.average, evidence.links))
            print()
        if peak:
            print_table(tables.target_table(peak))
            print()
            target.print_survey_error(dataset, {"": stock}, peaks)
        print_table(tables.curve_table(models.average))
        print()
        print_models(tables.models_table(models, MODELS_PRINTED), len(models.table))
        if checks:
            _print_checks(models, settings)
    print_notes(notes)


def _document(models: RickerModels) -> dict[str, Any]:
    fit = models.average
    standardised = models.coefficients.iloc[:, 2:].to_dict("records") or [{}] * len(models.table)
    return {
        **fitted_json(models.sample.dataset, models.n, models.years),
        "criterion": models.criterion,
        "models": [
            row | {"standardised": {code: effects[code] for code in row["predictors"]}}
            for row, effects in zip(models.table.to_dict("records"), standardised, strict=True)
        ],
        "importance": models.importance,
        "s_max": asdict(models.s_max),
        "r_max": asdict(models.r_max),
        "average": {
            "log_alpha": asdict(fit.log_alpha),
            "beta": asdict(fit.beta),
            "sigma": fit.sigma,
            "standardised": {code: asdict(fit.effect(code, standardised=True)) for code in models.predictors},
            "per_unit": {code: asdict(fit.effect(code)) for code in models.predictors},
            "median_recruits": fit.fitted.centre.tolist(),
            "msy": asdict(fit.msy) if fit.msy else None,
        },
    }


def _checks_document(models: RickerModels, settings: RickerSettings) -> dict[str, Any]:
    dataset = models.sample.dataset
    return {
        "residual_p_values": analyses.residual_checks(dataset, settings, None).p_values,
        "shapes": analyses.curve_shapes(dataset, settings, None).to_dict("records"),
    }


def _print_checks(models: RickerModels, settings: RickerSettings) -> None:
    dataset = models.sample.dataset
    shapes = analyses.curve_shapes(dataset, settings, None)
    print(f"\nChecks of the best model ({findings.model_name(models, models.best.predictors)})")
    print(
        *findings.residuals_finding(analyses.residual_checks(dataset, settings, None)),
        findings.shapes_finding(shapes),
        "",
        sep="\n",
    )
    print_table(tables.shapes_table(shapes))
