"""The top of the Drivers page: the finding and the main charts."""

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import RickerFit, RickerModels, SpawnerTarget, YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.models.ricker.evidence import Evidence
from recruitment_core.models.ricker.links import Link, estimate_links
from yearclass.analyses import jobs
from yearclass.analyses.change import awaited_dlm_models
from yearclass.analyses.drivers import awaited_chance, ricker_evidence, ricker_models
from yearclass.analyses.target import awaited_target
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import axis_switch, job_status, poll_for
from yearclass.figures.chart import Chart
from yearclass.figures.drivers.curve import stock_recruit_curve
from yearclass.figures.drivers.effects import predictor_effects
from yearclass.figures.drivers.fitted import fitted_against_observed, fitted_over_time
from yearclass.figures.drivers.importance import summed_weights
from yearclass.findings.disagreement import disagreements
from yearclass.findings.drivers import drivers_finding, link_notes, model_name, peak_notes
from yearclass.findings.drivers_tables import CRITERION_NAMES, summed_weight_cells
from yearclass.findings.target import WORKING, peak_heading, peak_text, survey_notes, target_sentence
from yearclass.pages.regional.survey import REMEDY
from yearclass.runtime.settings import address
from yearclass.view.state import View

_MOST_SET_BESIDE_CHANGE = 6
"""With more predictors the dynamic models are slow, and only their own page sets the two side by side."""


def draw(view: View) -> list[Component]:
    if view.dataset.info.roles.spawners is None:
        return text.needs_spawners(view, "/drivers")
    models = ricker_models(view.dataset, view.ricker_settings)
    evidence, fit = ricker_evidence(view.dataset, view.ricker_settings), drawn_fit(models, view)
    effects = (
        [labelled(predictor_effects(models, fit, drawn_links(models, fit, view)), models, fit)]
        if fit.predictors
        else []
    )
    # Slower work is drawn when it is ready, so that none holds up the first chart.
    chance, job = jobs.if_ready(lambda: awaited_chance(view.dataset, view.ricker_settings))
    peak, waiting = jobs.if_ready(lambda: target_of(view))
    differences, last = ([], None) if waiting else jobs.if_ready(lambda: _beside_change(view, models, evidence))
    lead, *others = [labelled(chart, models, fit) for chart in fit_charts(fit, view, peak)]
    weights = (
        [labelled(summed_weights(models, evidence, chance or {}), models, models.average)]
        if len(models.table) > 1
        else []
    )
    if alone := len(models.importance) == 1:  # one bar is a sentence, and the effect takes its place
        others, effects = [*effects, *others], []
    else:
        others = [*weights, *others]
    frames = [chart_frame(lead, control=axis_switch(view)), *map(chart_frame, others)]
    notes = [*(differences or ()), *models.notes, *evidence.notes, *link_notes(models, evidence)]
    notes += peak_notes(evidence, peak)
    notes += [*survey_notes([peak] if peak else [], REMEDY), *view.dataset.caveats(models.predictors)]
    return [
        text.finding(drivers_finding(models, evidence, chance or {}, WORKING if waiting else target_sentence(peak))),
        _origin(models, fit, view, len(notes), runs=evidence.runs is not None),
        chart_row(frames[:2], "wide-first" if weights else "halves"),
        *(text.in_words(chart) for chart in weights if alone),
        text.cautions(notes, remedy=REMEDY),
        chart_row(frames[2:], "wide-second" if len(frames) > 3 else "halves"),
        chart_row(list(map(chart_frame, effects)), "whole" if len(fit.predictors) > 1 else "halves"),
        *(job_status(waiting) if waiting and waiting.stopped else ()),
        poll_for(job, waiting, last),
    ]


def target_of(view: View) -> SpawnerTarget | None:
    return awaited_target(view.dataset, view.target_settings)


def measures(view: View) -> dict[str, str]:
    models = ricker_models(view.dataset, view.ricker_settings)
    return {
        **summed_weight_cells(view.dataset, models.importance),
        peak_heading(view.dataset): peak_text(target_of(view)),
        "Variation explained": f"{max(models.average.r_squared, 0):.0%}",
    }


def drawn_links(models: RickerModels, fit: RickerFit, view: View) -> dict[str, Link]:
    return (
        ricker_evidence(view.dataset, view.ricker_settings).links
        if fit is models.average
        else estimate_links(models, fit)
    )


def drawn_fit(models: RickerModels, view: View) -> RickerFit:
    """The model that the user picked, or else the average."""
    try:
        return models.average if view.model is None else models.model(view.model)
    except YearclassError:  # too large for the years now chosen
        return models.average


def fit_charts(fit: RickerFit, view: View, peak: SpawnerTarget | None = None) -> list[Chart]:
    """The charts of one fit, the most telling first."""
    one_to_one, curve = fitted_against_observed(fit, log=view.log), stock_recruit_curve(fit, peak, log=view.log)
    if not fit.sample.in_time:
        return [curve, one_to_one]
    over_time = fitted_over_time(fit, log=view.log)
    return [over_time, one_to_one, curve] if fit.sample.predictors else [over_time, curve, one_to_one]


def labelled(chart: Chart, models: RickerModels, fit: RickerFit) -> Chart:
    if fit is not models.average:
        return chart.of_model(models.rank(fit.predictors), model_name(models, fit.predictors))
    return chart


def _beside_change(view: View, models: RickerModels, evidence: Evidence) -> list[Note]:
    if not view.dataset.years or not 0 < len(view.predictors) <= _MOST_SET_BESIDE_CHANGE:
        return []
    try:
        return disagreements(evidence.links, models.importance, awaited_dlm_models(view.dataset, view.dlm_settings))
    except YearclassError:
        return []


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
