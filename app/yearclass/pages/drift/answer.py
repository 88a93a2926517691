"""The top of the Larval drift page: the finding, the choice of currents, the map and the settlement."""

import json

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import DriftRun, YearclassError
from recruitment_core.data.datasets.lakes import great_lake
from recruitment_core.models.drift.flow import IDEALISED
from recruitment_core.models.drift.idealised import CIRCULATIONS
from recruitment_core.models.drift.michigan import fetched_depths
from recruitment_core.models.drift.report import DriftReport
from yearclass.analyses import jobs
from yearclass.components import text
from yearclass.components.attributes import attributes
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import change_button, choice_row, edit_button, poll
from yearclass.components.page import Reply
from yearclass.figures.drift.maps import film, larvae_map
from yearclass.figures.drift.outcomes import sector_bars, settlement_curve
from yearclass.findings import drift as findings
from yearclass.pages.drift import results
from yearclass.view import options
from yearclass.view.description import options_in_words
from yearclass.view.drift import depths_used, offered_flows
from yearclass.view.options import DRIFT_OPTIONS
from yearclass.view.state import View

_OF_ONE_FLOW = dict.fromkeys((options.FLOW_YEAR.key, *options.PERIOD))


def draw(view: View) -> list[Component]:
    run, waters = results.report(view).run, results.waters(view)
    others, job = jobs.if_ready(lambda: results.other_eddies(view)) if run.paths.label.idealised else (None, None)
    origin: list[str | Component] = [findings.origin_line(run), text.cautions_button(len(findings.drift_notes(run)))]
    if run.paths.label.approximate_depths:
        real = change_button("Use real depths", {options.DEPTHS.key: None})
        origin.append(real if fetched_depths() else edit_button("Get real depths", "fetch-depths"))
    return [
        text.finding(findings.drift_finding(run, others)),
        text.small_print(origin),
        html.Div([_currents(view), *_summers(view, run, waters.years)], className="choice-rows"),
        poll(active=job is not None and not job.stopped),
    ]


@results.once_run
def charts(view: View, report: DriftReport) -> list[Component]:
    """Apart from the finding, whose range comes later and would otherwise rewind the map."""
    run = report.run
    larvae = chart_frame(larvae_map(run, results.waters(view)), under=_player(run))
    sectors, timing = sector_bars(run), chart_frame(settlement_curve(run))
    if len(sectors.numbers) == 1:
        return [chart_row([larvae, timing], "halves"), text.in_words(sectors)]
    return [chart_row([larvae, chart_frame(sectors), timing], "map-first")]


@results.once_run
def cautions(view: View, report: DriftReport) -> list[Component]:
    return [
        html.H2("What became of every larva", className="heading"),
        text.table(findings.fates_table(report.run), "The fates of the larvae"),
        text.cautions(findings.drift_notes(report.run)),
    ]


def measures(view: View) -> dict[str, str]:
    run = results.report(view).run
    days, home = run.mean_days_to_size, run.self_recruitment
    return {
        "Settled": findings.percent(run.settled_share),
        "Self-recruitment": "none" if home is None else findings.percent(home),
        "Days to size": "never" if days is None else f"{days:.0f}",
    }


def provenance(view: View) -> dict[str, str]:
    flow = view.get(options.FLOW)
    idealised = f"{IDEALISED}{', approximate depths' * (depths_used(view) == 'approximate')}; no hindcast"
    return {
        "Stock": "Modelled yellow perch larvae" + ("" if flow else " in Lake Michigan"),
        "Data": f"Model output: {flow}" if flow else idealised,
        "Method": "Beletsky et al. 2007",
        **options_in_words(view, (option.key for option in DRIFT_OPTIONS)),
    }


def as_now(view: View) -> dict[str, str]:
    """Fetching the real depths would otherwise change a pinned answer."""
    return {} if view.get(options.FLOW) else {options.DEPTHS.key: depths_used(view)}


def concerns(view: View) -> bool:
    """Lake Michigan's stocks, perch that are of no other Great Lake, and any stock whose link sets the drift up."""
    return not is_background(view) or "michigan" in view.dataset.info.lake.casefold()


def is_background(view: View) -> bool:
    """In a summary of another species, the perch's figures would pass for its own."""
    info = view.dataset.info
    perch = "perch" in info.species.casefold() and (great_lake(info.lake) is None or "michigan" in info.lake.casefold())
    return not (perch or any(option.key in view.parameters for option in DRIFT_OPTIONS))


def fetch_depths(view: View, argument: str) -> Reply:
    from recruitment_core.data.catalogue.fetch import fetch  # its libraries would slow the start

    if (outcome := next(fetch(["michigan-depths"]))).status == "failed":
        raise YearclassError(outcome.message)
    return Reply("GLERL's depths are now in use. Pinned views keep their own.", {options.DEPTHS.key: None})


def _currents(view: View) -> Component:
    flow = view.get(options.FLOW)
    choices: list[tuple[str, dict[str, str | None], bool]] = [
        (name, {options.CIRCULATION.key: kind}, not flow and kind == view.get(options.CIRCULATION))
        for kind, name in CIRCULATIONS.items()
    ]
    if flow:
        choices = [(name, change | _another_flow(None), on) for name, change, on in choices]
    for name, paths in offered_flows().items():
        label = paths[0].stem if len(paths) == 1 and "#" in name else name
        choices.append((label, _another_flow(name), name == flow))
    return choice_row("Currents", choices)


def _another_flow(name: str | None) -> dict[str, str | None]:
    return {**_OF_ONE_FLOW, options.SITES.key: None, options.FLOW.key: name}


def _summers(view: View, run: DriftRun, years: list[int]) -> list[Component]:
    if not view.get(options.FLOW):
        seasons = [(s.title(), {options.SEASON.key: s}, s == view.get(options.SEASON)) for s in ("cool", "warm")]
        return [choice_row("Summer", seasons)]
    choices = [(f"{y}", {**_OF_ONE_FLOW, options.FLOW_YEAR.key: f"{y}"}, y == run.paths.release.year) for y in years]
    return [choice_row("Summer", choices)] if len(years) > 1 else []


def _player(run: DriftRun) -> Component:
    """assets/drift.js moves the larvae, with no call to the server."""
    last = len(run.paths.times) - 1
    slider = dcc.Input(id="drift-day", type="range", min=0, max=last, step=1, value=last)
    return html.Div(
        [html.Button("Play", className="text-button", **attributes(data_play="")), html.Label(["Day", slider])],
        className="player",
        **attributes(data_film=json.dumps(film(run), separators=(",", ":"))),
    )
