"""Release sites, chosen on a map or typed, and the coasts that each supplies."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.models.drift.release import Site, check_site
from recruitment_core.models.drift.report import DriftReport
from yearclass.analyses import jobs
from yearclass.analyses.drift import flow_of
from yearclass.components import forms, text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import change_button
from yearclass.components.exhibits import ONWARD
from yearclass.components.page import Reply
from yearclass.figures.drift.maps import pick_points, sites_map
from yearclass.findings.drift import connectivity_table
from yearclass.pages.drift import results
from yearclass.view import drift
from yearclass.view.options import SITES
from yearclass.view.state import View
from yearclass.view.values import MOST_SITES

_LATITUDE, _LONGITUDE, _RADIUS = "Latitude", "Longitude", "Radius (km)"


@results.once_run
def draw(view: View, report: DriftReport) -> list[Component]:
    run, waters = report.run, results.waters(view)
    sites = run.paths.release.sites
    removers = [
        change_button(f"Remove {site.label}", _change([other for other in sites if other != site]))
        for site in sites
        if len(sites) > 1
    ]
    reset = [change_button("Back to the usual site", _change([]))] if view.get(SITES) else []
    beside = [
        text.table(connectivity_table(run), "The coasts that each site supplies"),
        html.P([*removers, *reset], className="actions"),
        html.H3("Or type a site", className=ONWARD),
        forms.fields("site", {_LATITUDE: "", _LONGITUDE: "", _RADIUS: Site.radius_km}, "Add this site", "add-site"),
        html.P("Longitudes west of Greenwich are negative. Each site releases the same number.", className="help"),
    ]
    return [
        chart_row(
            [chart_frame(sites_map(run, waters), unseen=[pick_points(waters)]), html.Div(beside)], "sliders-first"
        )
    ]


def add(view: View, argument: str) -> Reply:
    typed = forms.texts(argument)
    north, east, radius = (forms.number(typed, label) for label in (_LATITUDE, _LONGITUDE, _RADIUS))
    if north is None or east is None:
        raise YearclassError("Type the site's latitude and longitude in degrees, as in 43.1 and -86.4.")
    site = Site(north, east, Site.radius_km if radius is None else radius)
    with jobs.in_the_foreground():
        check_site(flow_of(drift.source(view)).mesh, site)
        sites = view.get(SITES) or results.report(view).run.paths.release.sites
    if len(sites) >= MOST_SITES:
        raise YearclassError(f"The page takes up to {MOST_SITES} sites. Remove one first.")
    return Reply(parameters=_change([*sites, site]))


def _change(sites: Sequence[Site]) -> dict[str, str | None]:
    return {SITES.key: "|".join(dict.fromkeys(site.text for site in sites)) or None}
