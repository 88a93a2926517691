"""The user's age-0 catches against modelled settlement. They go into the link, and nothing is stored."""

from dash import html
from dash.development.base_component import Component

from recruitment_core.common import wording
from recruitment_core.models.drift.catches import CATCHES_TEMPLATE, agreements, read_catches
from recruitment_core.models.drift.idealised import SUMMERS
from recruitment_core.models.drift.report import DriftReport
from yearclass.components import forms, text
from yearclass.components.chart import chart_frame
from yearclass.components.controls import change_button, choice_row
from yearclass.components.page import Reply
from yearclass.figures.drift.outcomes import catch_panels
from yearclass.findings.drift import agreement_sentences
from yearclass.pages.drift import results
from yearclass.runtime.settings import address
from yearclass.view import options, values
from yearclass.view.drift import kinds_of_summer
from yearclass.view.state import View


@results.once_run
def draw(view: View, report: DriftReport) -> list[Component]:
    catches, label = view.get(options.CATCHES), report.run.paths.label
    tools = [
        forms.upload_button("Choose a file of catches", "add-catches"),
        html.A("Download a template", href=address("/download/drift/catches-template.csv")),
        *([change_button("Remove the catches", {options.CATCHES.key: None})] if catches else []),
    ]
    about = "A row for each year, and a column for each sector in its own unit. The numbers go into this page's link."
    head: list[Component] = [html.P(tools, className="actions"), html.P(about, className="help")]
    if not catches:
        return head
    years = sorted({year for by_year in catches.values() for year in by_year})
    cases = {year: case for year, case in results.yearly_cases(view).items() if year in years}
    found = agreements(catches, results.runs(view, cases))
    said = agreement_sentences(label, found)
    if lacking := set(years) - cases.keys():
        remedy = "choose their kinds of summer below" if label.idealised else "the flow files lack those summers"
        said.append(f"{wording.spans(lacking)} could not be used: {remedy}.")
    if label.idealised:
        said.append("Each year stands in as an idealised summer, so this tests an idea and not a hindcast.")
    kinds = [html.H3("The kind of summer in each year"), *(_kind_row(view, year) for year in years)]
    return [*head, text.points(said), chart_frame(catch_panels(report.run, found)), *kinds * label.idealised]


def add(view: View, argument: str) -> Reply:
    file = forms.uploaded(argument)
    catches, notes = read_catches(file)
    return Reply(" ".join([f"Read {file.name}.", *notes]), {options.CATCHES.key: values.join_catches(catches)})


def template(view: View) -> tuple[str, bytes]:
    return "catches-template.csv", CATCHES_TEMPLATE.encode("utf-8-sig")


def _kind_row(view: View, year: int) -> Component:
    given = view.get(options.SUMMERS)
    choices = [
        (
            summer.name.replace(" gyre", "").removesuffix(" summer"),
            {options.SUMMERS.key: values.join_summers(given | {year: summer})},
            summer == kinds_of_summer(given).get(year),
        )
        for summer in SUMMERS
    ]
    return html.Div(choice_row(str(year), choices), className="choice-rows")
