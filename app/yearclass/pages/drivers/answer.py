"""The top of the Drivers page: the finding and the main charts."""

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import RickerFit, RickerModels, YearclassError
from yearclass.analyses import jobs
from yearclass.analyses.drivers import awaited_chance, evidence_against, ricker_evidence, ricker_models
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import axis_switch, poll
from yearclass.figures.chart import Chart
from yearclass.figures.drivers.curve import stock_recruit_curve
from yearclass.figures.drivers.effects import predictor_effects
from yearclass.figures.drivers.fitted import fitted_against_observed, fitted_over_time
from yearclass.figures.drivers.importance import summed_weights
from yearclass.findings.drivers import drivers_finding, model_name, peak_doubt
from yearclass.findings.drivers_tables import CRITERION_NAMES, summed_weight_cells
from yearclass.findings.regional import short_interval
from yearclass.runtime.settings import address
from yearclass.view.state import View


def draw(view: View) -> list[Component]:
    if view.dataset.info.roles.spawners is None:
        return text.needs_spawners(view, "/drivers")
    models = ricker_models(view.dataset, view.ricker_settings)
    chance, _ = jobs.if_ready(lambda: awaited_chance(view.dataset, view.ricker_settings))
    evidence = evidence_against(view.dataset, view.ricker_settings, chance or {})
    fit = drawn_fit(models, view)
    lead, *others = [labelled(chart, models, fit) for chart in fit_charts(fit, view)]
    if compared := len(models.table) > 1:
        others.insert(0, labelled(summed_weights(models, evidence), models, models.average))
    frames = [chart_frame(lead, control=axis_switch(view)), *map(chart_frame, others)]
    effects = [chart_frame(labelled(predictor_effects(models, fit), models, fit))] if fit.predictors else []
    notes = [*models.notes, *evidence.notes, *view.dataset.caveats(models.predictors)]
    return [
        text.finding(drivers_finding(models, evidence)),
        _origin(models, fit, view, len(notes), runs=evidence.runs is not None),
        chart_row(frames[:2], "wide-first" if compared else "halves"),
        text.notes("Keep in mind", notes),
        chart_row(frames[2:], "wide-second" if len(frames) > 3 else "halves"),
        chart_row(effects, "whole" if len(fit.predictors) > 1 else "halves"),
        *([poll()] if chance is None else []),
    ]


def measures(view: View) -> dict[str, str]:
    models = ricker_models(view.dataset, view.ricker_settings)
    return {
        **summed_weight_cells(view.dataset, models.importance),
        view.dataset.spawners.titled("Spawners at the peak"): short_interval(models.s_max),
        "Variation explained": f"{max(models.average.r_squared, 0):.0%}",
    }


def drawn_fit(models: RickerModels, view: View) -> RickerFit:
    """The model that the user picked, or else the average."""
    try:
        return models.average if view.model is None else models.model(view.model)
    except YearclassError:  # too large for the years now chosen
        return models.average


def fit_charts(fit: RickerFit, view: View) -> list[Chart]:
    """The charts of one fit, the most telling first."""
    doubt = peak_doubt(ricker_evidence(view.dataset, view.ricker_settings))
    one_to_one, curve = fitted_against_observed(fit, log=view.log), stock_recruit_curve(fit, log=view.log, doubt=doubt)
    if not fit.sample.in_time:
        return [curve, one_to_one]
    over_time = fitted_over_time(fit, log=view.log)
    return [over_time, one_to_one, curve] if fit.sample.predictors else [over_time, curve, one_to_one]


def labelled(chart: Chart, models: RickerModels, fit: RickerFit) -> Chart:
    if fit is not models.average:
        return chart.of_model(models.rank(fit.predictors), model_name(models, fit.predictors))
    return chart if models.criterion == "aicc" else chart.weighted_by(CRITERION_NAMES[models.criterion])


def _origin(models: RickerModels, fit: RickerFit, view: View, notes: int, *, runs: bool) -> Component:
    extras: list[Component] = []
    if runs:
        link = dcc.Link("Change over time", href=address(f"/change{view.query}"))
        extras.append(html.Mark(["The misses come in runs of years, so ", link, " suits these data better."]))
    if fit is not models.average:
        extras += text.one_model(models.rank(fit.predictors), model_name(models, fit.predictors), "model")
    elif view.model is not None:
        extras.append(html.Mark("The model you picked is too large for these years, so the average is drawn."))
    supported = "the best of " if view.ricker_settings.averaging == "supported" else ""
    criterion = "" if models.criterion == "aicc" else f", by {CRITERION_NAMES[models.criterion]}"
    count = len(models.table)
    return text.origin(models.sample, f"{supported}{count:,} models{criterion}" if count > 1 else "", notes, extras)
