"""The top of the Regional targets page: the finding, the targets, the map and the curves."""

from dataclasses import replace

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import RegionalModels
from recruitment_core.data.datasets.csv_text import csv_text
from recruitment_core.models.regional.fit import RegionalFit
from recruitment_core.models.regional.groupings import SEARCHED
from recruitment_core.models.regional.targets import Target, region_settings, target_notes
from recruitment_core.models.target.estimate import too_many_for_targets
from yearclass.analyses import jobs, regional
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import axis_switch, change_button, job_status, poll
from yearclass.components.exhibits import ONWARD, exhibit
from yearclass.components.grid import grid
from yearclass.components.waiting import after
from yearclass.figures.chart import Chart
from yearclass.figures.regional.maps import region_map
from yearclass.figures.regional.panels import MOST_PANELS, chance_curves, regional_curves
from yearclass.figures.regional.targets import targets_and_recent
from yearclass.findings.regional import model_name, regional_finding, regional_warnings
from yearclass.findings.regional_tables import targets_numbers, targets_table
from yearclass.findings.target import WORKING, peak_text, survey_notes
from yearclass.pages.regional import survey
from yearclass.runtime.settings import address
from yearclass.view.options import RECENT, REGIONAL_MODEL, SURVEY_CV
from yearclass.view.state import View
from yearclass.view.targets import by_region, drawn, typed_targets


def draw(view: View) -> list[Component]:
    if view.dataset.info.roles.spawners is None:
        return text.needs_spawners(view, "/regional")
    models, fit = drawn(view)
    if too_many_for_targets(models.sample):
        return _least_squares(view, models, fit)
    ready, job = jobs.if_ready(lambda: targets_of(view))
    targets = ready or regional.regions(view.dataset, view.regional_settings, fit.name, view.get(RECENT))
    peaks = [target.peak for target in targets if target.peak]
    typed = by_region(typed_targets(view, fit), fit)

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
    return [
        text.finding(regional_finding(models, targets) if ready else [WORKING]),
        text.warnings(regional_warnings(models, fit, targets) if ready else []),
        _origin(models, fit, view, len(notes)),
        lead,
        *job_status(job),
        _table_heading(view),
        text.table(targets_table(models, targets)),
        text.cautions(notes),
        *later,
    ]


def _least_squares(view: View, models: RegionalModels, fit: RegionalFit) -> list[Component]:
    """Hundreds of regions are too many to chart, too."""
    regions = targets_of(view)
    notes = [*models.notes, *target_notes(regions), *view.dataset.caveats(view.predictors)]
    offer = f"See the target for {view.unit} alone, on the Overview"
    alone = [dcc.Link(offer, href=address(f"/overview{view.query}"), className=ONWARD)] if view.unit else []
    return [
        text.finding(regional_finding(models, regions), lines=1),
        text.warnings(regional_warnings(models, fit, regions), *alone),
        _origin(models, fit, view, len(notes)),
        _table_heading(view),
        exhibit(grid("regions", table := targets_table(models, regions)), table),
        text.cautions(notes),
    ]


def _table_heading(view: View) -> Component:
    download = html.A("Download this table (CSV)", href=address(f"/download/regional/targets.csv{view.query}"))
    return html.Div([html.H2("Region by region", className="heading"), download], className="actions")


def targets_of(view: View) -> list[Target]:
    model = drawn(view)[1].name
    return regional.awaited_targets(view.dataset, view.regional_settings, model, view.get(RECENT), view.get(SURVEY_CV))


@after(targets_of)
def survey_error(view: View, targets: list[Target]) -> list[Component]:
    fit, peaks = drawn(view)[1], [target.peak for target in targets if target.peak]
    if too_many_for_targets(fit.products.sample):
        return [poll(active=False)]
    parts = survey.survey_error(fit.products.sample.dataset, region_settings(fit, view.get(SURVEY_CV)), peaks)
    return [html.H2("Survey error", className="heading"), *parts]


def measures(view: View) -> dict[str, str]:
    return {
        view.dataset.spawners.titled(f"Spawners at the peak: {target.region.name}"): peak_text(target.peak)
        for target in targets_of(view)[:MOST_PANELS]
    }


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
