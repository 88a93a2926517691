"""The top of the Change over time page: the finding and the main charts."""

from dash import html
from dash.development.base_component import Component

from recruitment_core import DlmFit, DlmModels, YearclassError
from recruitment_core.common.notes import Note
from yearclass.analyses.change import awaited_dlm_models
from yearclass.analyses.drivers import links_if_any
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import axis_switch, switch
from yearclass.figures.change.forecasts import forecasts_and_fit, summed_weights
from yearclass.figures.change.paths import MOST_BESIDE_LEVEL, effect_paths, growth_path, level_path
from yearclass.figures.chart import Chart
from yearclass.findings.change import change_finding, model_name
from yearclass.findings.disagreement import disagreements
from yearclass.findings.drivers_tables import summed_weight_cells
from yearclass.view.options import PATH_MODEL, PATHS
from yearclass.view.state import View

_MOST_WARNINGS = 2
_HINDSIGHT = Note(
    "The discounts, the weights and the starting level were chosen using all the years, so even the forecasts look a "
    "little better than real ones would.",
    "method",
)


def draw(view: View) -> list[Component]:
    if not view.dataset.years:
        return text.needs_years("/change")
    models = awaited_dlm_models(view.dataset, view.dlm_settings)
    fit, smoothed = drawn_fit(models, view), view.get(PATHS) == "smoothed"

    def frame(chart: Chart, control: Component | None = None) -> Component:
        return chart_frame(labelled(chart, models, fit), control=control)

    timing = switch(view, PATHS, "Paths", {"smoothed": "With hindsight", "filtered": "As known at the time"})
    level = frame(level_path(fit, smoothed=smoothed, log=view.log), axis_switch(view))
    forecasts = frame(forecasts_and_fit(fit, log=view.log))
    growth = frame(growth_path(fit, smoothed=smoothed), None if fit.predictors else timing)
    paths = [frame(effect_paths(models, fit, smoothed=smoothed), timing)] if fit.predictors else []
    several = len(models.importance) > 1
    weights = [chart_frame(labelled(summed_weights(models), models, models.average))] if several else []
    if len(fit.predictors) > MOST_BESIDE_LEVEL:
        rows = [_row(level, *weights), _row(*paths), _row(forecasts, growth)]
    else:
        rows = [chart_row([level, *paths], "halves" if paths else "whole"), _row(forecasts, *weights), _row(growth)]
    differing = disagreements(*links_if_any(view.dataset, view.ricker_settings), models)
    notes = [*differing[_MOST_WARNINGS:], *models.notes, _HINDSIGHT, *view.dataset.caveats(view.predictors)]
    return [
        text.finding(change_finding(models)),
        text.warnings(differing[:_MOST_WARNINGS]),
        _origin(models, fit, view, len(notes)),
        rows[0],
        *([text.in_words(summed_weights(models))] if len(models.importance) == 1 else []),
        text.cautions(notes),
        *rows[1:],
    ]


def _row(*frames: Component) -> Component:
    return chart_row(frames, "wide-first" if frames[1:] else "whole")


def measures(view: View) -> dict[str, str]:
    return summed_weight_cells(view.dataset, awaited_dlm_models(view.dataset, view.dlm_settings).importance)


def drawn_fit(models: DlmModels, view: View) -> DlmFit:
    """The model that the user picked, if it is among those compared, or else the average."""
    picked = view.get(PATH_MODEL)
    try:
        return models.model(picked[1:]) if picked else models.average
    except YearclassError:
        return models.average


def labelled(chart: Chart, models: DlmModels, fit: DlmFit) -> Chart:
    if fit is not models.average:
        return chart.of_model(models.rank(fit.predictors), model_name(models, fit.predictors))
    return chart


def _origin(models: DlmModels, fit: DlmFit, view: View, notes: int) -> Component:
    extras: list[Component] = []
    if models.criterion != "forecast":
        extras.append(html.Mark("Ranked as published, which rewards the model that bends most."))
    if fit is not models.average:
        extras += text.one_model(models.rank(fit.predictors), model_name(models, fit.predictors), PATH_MODEL.key)
    elif view.get(PATH_MODEL):
        extras.append(html.Mark("The model you picked is not among these, so the average is drawn."))
    return text.origin(models.sample, f"{len(models.table):,} models" if len(models.table) > 1 else "", notes, extras)
