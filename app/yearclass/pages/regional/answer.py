"""The top of the Regional targets page: the finding, the targets, the map, the curves and the user's own targets."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from recruitment_core import RegionalModels
from recruitment_core.data.datasets.csv_text import csv_text
from recruitment_core.models.regional.fit import RegionalFit
from recruitment_core.models.regional.groupings import SEARCHED
from recruitment_core.models.regional.targets import Target, region_settings, target_notes
from yearclass.analyses import jobs, regional
from yearclass.components import forms, text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import axis_switch, change_button, job_status
from yearclass.components.page import Reply
from yearclass.components.waiting import after
from yearclass.figures.chart import Chart
from yearclass.figures.regional.maps import region_map
from yearclass.figures.regional.panels import MOST_PANELS, chance_curves, regional_curves
from yearclass.figures.regional.targets import targets_and_recent
from yearclass.findings.regional import model_name, regional_finding, regional_warnings
from yearclass.findings.regional_tables import chances_table, targets_numbers, targets_table
from yearclass.findings.target import WORKING, peak_text, survey_notes
from yearclass.pages.regional import survey
from yearclass.runtime.settings import address
from yearclass.view.options import RECENT, REGIONAL_MODEL, SURVEY_CV, TARGETS
from yearclass.view.state import View
from yearclass.view.values import join_amounts


def draw(view: View) -> list[Component]:
    if view.dataset.info.roles.spawners is None:
        return text.needs_spawners(view, "/regional")
    models, fit = drawn(view)
    ready, job = jobs.if_ready(lambda: targets_of(view))
    targets = ready or regional.regions(view.dataset, view.regional_settings, fit.name, view.get(RECENT))
    peaks = [target.peak for target in targets if target.peak]
    typed = {
        name: value for name, value in view.get(TARGETS).items() if name in [target.region.name for target in targets]
    }

    def frame(chart: Chart, control: Component | None = None) -> Component:
        model = f" Model: {model_name(fit.name)}." if len(models.fits) > 1 and chart.name != "map" else ""
        return chart_frame(replace(chart, source=chart.source + model), control=control)

    curves = frame(regional_curves(fit, targets, log=view.log), axis_switch(view))
    chances, lake_map = frame(chance_curves(fit, targets, typed)), region_map(fit)
    beside = [frame(lake_map)] if lake_map else []
    if len(targets) > 1:
        rows = [[frame(targets_and_recent(models, fit, targets, typed)), *beside], [curves], [chances]]
    else:  # the finding and the table say what a chart of one bar would
        rows = [[curves, *beside], [chances]]
    lead, *later = (chart_row(row, "wide-first" if row[1:] else "whole") for row in rows)
    notes = [
        *models.notes,
        *target_notes(targets),
        *survey_notes(peaks, survey.REMEDY),
        *models.sample.dataset.caveats(view.predictors),
    ]
    download = html.A("Download this table (CSV)", href=address(f"/download/regional/targets.csv{view.query}"))
    fields = {target.region.name: typed.get(target.region.name) for target in targets[:MOST_PANELS]}
    return [
        text.finding(regional_finding(models, targets) if ready else [WORKING]),
        text.warnings(regional_warnings(models, fit, targets) if ready else []),
        _origin(models, fit, view, len(notes)),
        lead,
        *job_status(job),
        html.Div([html.H2("Region by region", className="heading"), download], className="actions"),
        text.table(targets_table(models, targets)),
        text.cautions(notes),
        *later,
        html.H2(models.sample.dataset.spawners.titled("Try your own target"), className="heading"),
        forms.fields("targets", fields, "Evaluate", "set-targets"),
        text.table(chances_table(targets[:MOST_PANELS], typed)),
    ]


def drawn(view: View) -> tuple[RegionalModels, RegionalFit]:
    """The model that the user picked, if it is among those compared, or else the best."""
    models = regional.regional_models(view.dataset, view.regional_settings)
    return models, next((fit for fit in models.fits if fit.name == view.get(REGIONAL_MODEL)), models.best)


def targets_of(view: View) -> list[Target]:
    model = drawn(view)[1].name
    return regional.awaited_targets(view.dataset, view.regional_settings, model, view.get(RECENT), view.get(SURVEY_CV))


@after(targets_of)
def survey_error(view: View, targets: list[Target]) -> list[Component]:
    fit, peaks = drawn(view)[1], [target.peak for target in targets if target.peak]
    parts = survey.survey_error(fit.products.sample.dataset, region_settings(fit, view.get(SURVEY_CV)), peaks)
    return [html.H2("Survey error", className="heading"), *parts]


def measures(view: View) -> dict[str, str]:
    return {
        view.dataset.spawners.titled(f"Spawners at the peak: {target.region.name}"): peak_text(target.peak)
        for target in targets_of(view)[:MOST_PANELS]
    }


def set_targets(view: View, argument: str) -> Reply:
    return Reply(parameters={TARGETS.key: join_amounts(forms.amounts(argument))})


def targets_csv(view: View) -> tuple[str, bytes]:
    with jobs.in_the_foreground():
        numbers = targets_numbers(*drawn(view), targets_of(view))
    return f"{view.dataset.id}-targets.csv", csv_text(numbers).encode("utf-8-sig")


def _origin(models: RegionalModels, fit: RegionalFit, view: View, notes: int) -> Component:
    extras: list[Component] = []
    if len(models.fits) > 1:
        rank = models.fits.index(fit) + 1
        extras.append(
            html.Span(
                f"Model: {model_name(fit.name)} ({'the best' if rank == 1 else f'ranked {rank}'} of "
                f"{len(models.fits)})."
            )
        )
    if fit is not models.best:
        extras.append(change_button("Draw the best", {REGIONAL_MODEL.key: None}))
    if fit.name.startswith(SEARCHED):
        extras.append(html.Mark("Post hoc: found by a search."))
    return text.origin(models.sample, "", notes, extras)
