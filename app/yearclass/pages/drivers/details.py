"""The folded sections of the Drivers page."""

from dash import html
from dash.development.base_component import Component

from recruitment_core.data.datasets.csv_text import csv_text
from recruitment_core.models.published import published_ricker
from yearclass.analyses import drivers as analyses
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.models import MOST_MODELS, model_picker
from yearclass.figures.drivers.residuals import residual_panels
from yearclass.findings import drivers_tables as tables
from yearclass.findings.drivers import model_name, residuals_finding, shapes_finding
from yearclass.findings.origin import marked
from yearclass.pages.drivers.answer import drawn_fit, drawn_links, fit_charts, labelled, target_of
from yearclass.pages.regional import survey
from yearclass.runtime.settings import address
from yearclass.view.state import View
from yearclass.view.values import join_list


def ranked_models(view: View) -> list[Component]:
    models = analyses.ricker_models(view.dataset, view.ricker_settings)
    fit = drawn_fit(models, view)
    picker = model_picker(
        tables.models_table(models, MOST_MODELS),
        key="model",
        values=list(map(join_list, models.table["predictors"])),
        drawn=None if fit is models.average else models.rank(fit.predictors),
        download=address(f"/download/drivers/models.csv{view.query}"),
    )
    return [*picker, chart_frame(labelled(fit_charts(fit, view)[0], models, fit), place="models")]


def estimates(view: View) -> list[Component]:
    models = analyses.ricker_models(view.dataset, view.ricker_settings)
    fit = drawn_fit(models, view)
    single = models.best if fit is models.average else fit
    averaged = fit is models.average and len(models.table) > 1
    parts = [
        html.H3("The model average" if averaged else model_name(models, single.predictors)),
        *(
            [text.table(tables.effects_table(models, fit, drawn_links(models, fit, view)), "Each predictor's effect")]
            if fit.predictors
            else []
        ),
        text.table(tables.curve_table(fit), "The Ricker curve, by least squares"),
    ]
    for predictors in dict.fromkeys([single.predictors, ()]):
        shapes = analyses.curve_shapes(view.dataset, view.ricker_settings, predictors)
        parts += [
            html.H3(f"Curve shapes: {model_name(models, predictors)}"),
            html.P(marked(view.dataset, [shapes_finding(shapes)])),
            text.table(tables.shapes_table(shapes), "Shapes of curve, ranked"),
        ]
    return parts


def survey_error(view: View) -> list[Component]:
    analyses.ricker_models(view.dataset, view.ricker_settings)  # its refusal says most
    peaks = list(filter(None, [target_of(view)]))
    parts = survey.survey_error(view.dataset, {"": view.target_settings}, peaks)
    return [
        *parts,
        *(text.table(tables.target_table(peak), "The curve that allows for survey error") for peak in peaks),
    ]


def residuals(view: View) -> list[Component]:
    models = analyses.ricker_models(view.dataset, view.ricker_settings)
    fit = drawn_fit(models, view)
    checks = analyses.residual_checks(
        view.dataset, view.ricker_settings, None if fit is models.average else fit.predictors
    )
    which = f"model {models.rank(checks.predictors)} ({model_name(models, checks.predictors)})"
    return [
        html.P(f"These check {which}. A miss, or residual, is observed minus fitted recruits on the log scale."),
        text.bullets(marked(view.dataset, residuals_finding(checks))),
        chart_row([chart_frame(chart) for chart in residual_panels(models.sample, checks)], "thirds"),
    ]


def has_paper(view: View) -> bool:
    return published_ricker(view.dataset.id) is not None


def published(view: View) -> list[Component]:
    result = analyses.replication(view.dataset)
    assert result is not None
    return [
        html.P(
            f"{tables.replication_finding(result)} {result.paper.remark} Your choices above do not change this section."
        ),
        text.table(tables.replication_best_table(result), "The best model, ours and as published"),
        text.table(tables.replication_ranks_table(result), "The models' ranks, ours and as published"),
    ]


def models_csv(view: View) -> tuple[str, bytes]:
    numbers = tables.models_numbers(analyses.ricker_models(view.dataset, view.ricker_settings))
    return f"{view.dataset.id}-models.csv", csv_text(numbers).encode("utf-8-sig")
