"""The folded sections of the Larval drift page that only show results."""

from dash import html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.data.datasets.csv_text import csv_text
from recruitment_core.models.drift.idealised import SUMMERS
from recruitment_core.models.drift.output import settlement_table
from recruitment_core.models.drift.report import FEEDING_LEVELS, SETTLE_LENGTHS, DriftReport
from yearclass.analyses import jobs
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import choice_row
from yearclass.figures.drift import outcomes
from yearclass.figures.drift.maps import outcome_maps
from yearclass.findings import drift as findings
from yearclass.pages.drift import results
from yearclass.runtime.settings import address
from yearclass.view import drift, options
from yearclass.view.state import View


@results.once_run
def growth(view: View, report: DriftReport) -> list[Component]:
    curves = [outcomes.growth_band(report), outcomes.growth_by_feeding(report.run, results.sensitivity(view))]
    histograms = chart_frame(outcomes.length_histograms(report))
    return [chart_row([chart_frame(chart) for chart in curves], "halves"), chart_row([histograms], "whole")]


@results.once_run
def sensitivity(view: View, report: DriftReport) -> list[Component]:
    run, varied = report.run, results.sensitivity(view)
    rows = [
        choice_row(title, [(f"{v:g}", {option.key: f"{v:g}"}, v == view.get(option)) for v in values])
        for title, option, values in (
            ("Feeding level", options.FEEDING, FEEDING_LEVELS),
            ("Settlement length (mm)", options.SETTLE_LENGTH, SETTLE_LENGTHS),
        )
    ]
    charts = [outcomes.settlement_by_feeding(run, varied), outcomes.settlement_by_length(run, varied)]
    return [
        text.points(findings.sensitivity_sentence(run, varied)),
        html.Div(rows, className="choice-rows"),
        chart_row([chart_frame(chart) for chart in charts], "halves"),
        text.table(findings.sensitivity_table(run.paths.label, varied), "Settlement with other feeding and sizes"),
    ]


@results.once_run
def summers(view: View, report: DriftReport) -> list[Component]:
    if report.run.paths.label.idealised:
        cases = {summer.name: drift.in_summer(drift.case(view), summer) for summer in SUMMERS}
        mapped = [summer.name for summer in SUMMERS if summer.season == view.get(options.SEASON)]
        offer = "Download settlement for 1998–2003, each year as its idealised kind of summer (CSV)"
    else:
        cases = {str(year): case for year, case in results.yearly_cases(view).items()}
        mapped, offer = list(cases)[-6:], "Download settlement by year (CSV), to join to a data set as a predictor"
    if not cases:
        return [html.P("This needs flow files that cover 1 June to 31 August, in one year or several.")]
    runs = results.runs(view, cases)
    maps = outcome_maps({name: runs[name] for name in mapped}, results.waters(view))
    return [
        text.table(findings.comparison_table(runs), "Settlement in each summer"),
        chart_row([chart_frame(chart) for chart in maps], "thirds"),
        html.P(html.A(offer, href=address(f"/download/drift/settlement.csv{view.query}"))),
    ]


def published(view: View) -> list[Component]:
    """Only a run can show which lake the user's own currents are of."""
    return list(_if_in_michigan(view)) if view.get(options.FLOW) else _papers_table()


@results.once_run
def _if_in_michigan(view: View, report: DriftReport) -> list[Component]:
    if (report.run.larvae["home"] == "Elsewhere").all():
        return [html.P("The paper's figures are for Lake Michigan, and these larvae start elsewhere.")]
    return _papers_table()


def _papers_table() -> list[Component]:
    said = "The paper's currents are not available, so these figures cannot be reproduced. Ours were not tuned to them."
    return [html.P(said), text.table(findings.published_table(), "Settlement as published by Beletsky et al. 2007")]


def settlement_csv(view: View) -> tuple[str, bytes]:
    with jobs.in_the_foreground():
        if not (runs := results.runs(view, results.yearly_cases(view))):
            raise YearclassError("These flow files cover no whole summer, from 1 June to 31 August. Add the rest.")
    name = "settlement.csv" if view.get(options.FLOW) else "IDEALISED-settlement.csv"
    return name, csv_text(settlement_table(runs)).encode("utf-8-sig")
