"""The top of the Drivers page: the finding and the main charts."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from recruitment_core import RickerFit, RickerModels, YearclassError, wording
from yearclass.analyses.ricker import ricker_models
from yearclass.components import text
from yearclass.components.attributes import attributes
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import axis_switch, change_button
from yearclass.figures.chart import Chart
from yearclass.figures.drivers.curve import stock_recruit_curve
from yearclass.figures.drivers.effects import predictor_effects
from yearclass.figures.drivers.fitted import fitted_against_observed, fitted_over_time
from yearclass.figures.drivers.importance import summed_weights
from yearclass.findings.drivers import drivers_finding, model_name
from yearclass.findings.origin import origin_line
from yearclass.view.state import View


def draw(view: View) -> list[Component]:
    models = ricker_models(view.dataset, view.ricker_settings)
    fit = drawn_fit(models, view)
    lead, *others = [named(chart, models, fit) for chart in fit_charts(fit, view)]
    if models.predictors:
        others.insert(0, summed_weights(models))
    frames = [chart_frame(lead, control=axis_switch(view)), *map(chart_frame, others)]
    effects = [chart_frame(named(predictor_effects(models, fit), models, fit))] if fit.predictors else []
    return [
        text.finding(drivers_finding(models)),
        _origin(models, fit, view),
        chart_row(frames[:2], "wide-first" if models.predictors else "halves"),
        text.notes("Keep in mind", [*models.notes, *view.dataset.info.caveats]),
        chart_row(frames[2:], "wide-second" if len(frames) > 3 else "halves"),
        chart_row(effects, "whole"),
    ]


def drawn_fit(models: RickerModels, view: View) -> RickerFit:
    """The model that the user picked, or else the average."""
    try:
        return models.average if view.model is None else models.model(view.model)
    except YearclassError:  # too large for the years now chosen
        return models.average


def fit_charts(fit: RickerFit, view: View) -> list[Chart]:
    """The charts of one fit, the most telling first."""
    one_to_one, curve = fitted_against_observed(fit, log=view.log), stock_recruit_curve(fit, log=view.log)
    if not fit.sample.in_time:
        return [curve, one_to_one]
    over_time = fitted_over_time(fit, log=view.log)
    return [over_time, one_to_one, curve] if fit.sample.predictors else [over_time, curve, one_to_one]


def named(chart: Chart, models: RickerModels, fit: RickerFit) -> Chart:
    """Say in the title when a chart shows one model, so that its picture cannot pass for the average."""
    if fit is models.average:
        return chart
    return replace(chart, title=f"{chart.title}: model {models.rank(fit.predictors)} alone")


def _origin(models: RickerModels, fit: RickerFit, view: View) -> Component:
    count = len(models.table)
    parts: list[str | Component] = [origin_line(models.sample)]
    if fit is not models.average:
        rank = models.rank(fit.predictors)
        parts += [
            html.Mark(
                f"The sentences use all models; the charts show model {rank}: {model_name(models, fit.predictors)}."
            ),
            change_button("Draw the average", {"model": None}),
        ]
    elif view.model is not None:
        parts.append(html.Mark("The model you picked is too large for these years, so the average is drawn."))
    elif count > 1:
        supported = view.ricker_settings.averaging == "supported"
        parts.append(
            f"Average of {'the best-supported of ' if supported else ''}{count:,} models. Links are not proof of cause."
        )
    if caveats := len(models.notes) + len(view.dataset.info.caveats):
        parts.append(
            html.Button(
                f"{wording.counted(caveats, 'note')} to keep in mind",
                className="text-button",
                **attributes(data_scroll="notes"),
            )
        )
    return html.P([html.Span(part) for part in parts], className="origin")
