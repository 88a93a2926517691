"""The first part of the Options page: the fans and the decision table, what they rest on, and their record."""

from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from recruitment_core import Projection, YearclassError
from recruitment_core.models.projection.comparison import project_both_ways
from recruitment_core.models.projection.draws import Draws
from recruitment_core.models.projection.limits import choose_limit
from recruitment_core.models.projection.options import Option
from recruitment_core.models.projection.plans import make_plan
from recruitment_core.models.projection.timeline import NoProjectionError
from recruitment_core.models.shared.record import Record
from yearclass.analyses import jobs
from yearclass.analyses import projection as analyses
from yearclass.analyses.limit import spawner_limit
from yearclass.analyses.target import awaited_target
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import axis_switch, option_text, poll_for, settings_row, survey_cv_input
from yearclass.components.waiting import after
from yearclass.figures.projection import account_chart, option_fans, record_chart
from yearclass.findings import assumptions
from yearclass.findings import projection as findings
from yearclass.findings.table import chance_text
from yearclass.findings.target import supported_target
from yearclass.pages.projection import editor, fishery, sliders
from yearclass.view.options import AGE, CHOICES, LIMIT, PRODUCTIVITY
from yearclass.view.state import View


@dataclass(frozen=True, eq=False)
class Compared:
    """`other` makes the other assumption about productivity. `unusable` gives the reason for each option set aside."""

    chosen: Projection
    other: Projection
    unusable: dict[Option, str]


def draws(view: View) -> Draws:
    return analyses.draws(view.dataset, view.projection_settings)


def compare(view: View) -> Compared:
    """An option that cannot be used, as when its predictor is switched off, waits in the link."""
    drawn, unusable = draws(view), {}
    for option in view.get(CHOICES):
        try:
            for persists in (False, True):
                make_plan(option, drawn.timeline, persists=persists)
        except YearclassError as refusal:
            unusable[option] = str(refusal)
    usable = [option for option in view.get(CHOICES) if option not in unusable]
    limit = choose_limit(drawn.timeline, view.get(LIMIT), spawner_limit)
    chosen, other = project_both_ways(drawn, usable, limit, view.get(PRODUCTIVITY))
    return Compared(chosen, other, unusable)


def answer(view: View) -> list[Component]:
    if view.dataset.info.roles.spawners is None:
        return text.needs_spawners(view, "/what-if")
    if not view.dataset.years:
        return text.needs_years("/what-if", alone=False)
    try:
        compared = compare(view)
    except NoProjectionError as refusal:
        return [text.needs(str(refusal), "/what-if", alone=False), text.cautions(view.dataset.caveats(view.predictors))]
    projection = compared.chosen
    peak, job = jobs.if_ready(lambda: awaited_target(view.dataset, view.target_settings))
    past, test = jobs.if_ready(lambda: analyses.awaited_record(view.dataset, view.projection_settings))
    target = supported_target(peak)
    warnings = assumptions.warnings(projection, compared.other, past, analyses.links_on_drivers(projection))
    return [
        text.finding(findings.projection_finding(projection), lines=1),
        text.warnings(warnings, poll_for(job, test)),
        *(text.message(reason, sliders.remove_button(view, option)) for option, reason in compared.unusable.items()),
        chart_frame(option_fans(projection, target, log=view.log), control=axis_switch(view)),
        html.Div(
            [
                text.table(findings.decision_table(projection, target), "The risks of each option"),
                sliders.draw(view, projection),
            ],
            className="decision",
        ),
    ]


@after(draws)
def form(view: View, drawn: Draws) -> list[Component]:
    """Apart from the answer, whose waits would clear what is being typed."""
    parts = [*editor.form(view, drawn.timeline), *fishery.offer_to_keep(view), editor.terms(view, drawn.timeline)]
    return [html.Div(parts, className="option-form")]


@after(compare)
def basis(view: View, compared: Compared) -> list[Component]:
    return [
        html.H2("What it rests on", className="heading"),
        text.origin(compared.chosen._draws.timeline.sample, "", 0, []),
        text.points(
            assumptions.assumptions(compared.chosen, compared.other, analyses.links_on_drivers(compared.chosen))
        ),
        text.cautions([*compared.chosen.notes, *view.dataset.caveats(view.predictors)]),
    ]


def settings(view: View) -> list[Component]:
    age = view.dataset.info.recruit_age
    boxes = [
        option_text(view, AGE, "Age of the recruits", "In years.", "Not known" if age is None else str(age)),
        survey_cv_input(view, estimated=not Record(view.dataset).basis),
    ]
    return [settings_row(*boxes)]


@after(draws)
def record(view: View, drawn: Draws) -> list[Component]:
    past = analyses.awaited_record(view.dataset, view.projection_settings)
    charts = [account_chart(drawn, log=view.log)]
    charts += [record_chart(drawn.timeline, past, log=view.log)] if past.match else []
    return [
        html.H2("Its record on this stock", className="heading"),
        text.passage(findings.account_finding(drawn)),
        text.passage(findings.record_finding(view.dataset, past)),
        chart_row(list(map(chart_frame, charts)), "halves"),
    ]


def measures(view: View) -> dict[str, str]:
    futures = compare(view).chosen._futures
    return {f"{findings.option_name(one)}: risk in the last year": chance_text(one.final_risk) for one in futures}
