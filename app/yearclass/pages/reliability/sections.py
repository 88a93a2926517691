"""The sections of the Reliability page."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from recruitment_core import SkillReport
from recruitment_core.common import wording
from yearclass.analyses.reliability import awaited_report, report_so_far
from yearclass.components import text
from yearclass.components.chart import chart_frame, chart_row
from yearclass.components.controls import axis_switch, job_status, option_text, zeros_input
from yearclass.figures.reliability.hindcast import hindcast_errors, hindcast_over_time
from yearclass.figures.reliability.retest import effects_retested, peak_retested, weights_retested
from yearclass.findings.drivers_tables import CRITERION_NAMES
from yearclass.findings.reliability import reliability_finding, retest_finding, trial_table
from yearclass.view.options import AGE
from yearclass.view.state import View


def answer(view: View) -> list[Component]:
    if not view.dataset.years or view.dataset.info.roles.spawners is None:
        lacking = "spawners" if view.dataset.years else "years"
        what = f"This page needs years, spawners and recruits, and these data have no {lacking}."
        return [text.needs(what, "/reliability"), *text.followed_on(view)]
    report, job = report_so_far(view.dataset, view.skill_settings)
    notes = [*report.notes, *view.dataset.caveats(view.predictors)]
    criterion = (
        []
        if report.models.criterion == "aicc"
        else [html.Span(f"Models are ranked by {CRITERION_NAMES[report.models.criterion]}.")]
    )
    parts = [text.finding(reliability_finding(report)), text.origin(report.models.sample, "", len(notes), criterion)]
    if len(report.hindcast.years):
        charts = [
            chart_frame(hindcast_over_time(report, log=view.log), control=axis_switch(view)),
            chart_frame(hindcast_errors(report)),
        ]
        parts += [
            chart_row(charts, "wide-first"),
            *job_status(job),
            html.H2("The hindcast in full", className="heading"),
            text.table(trial_table(report, report.hindcast)),
        ]
    return [*parts, text.notes("Keep in mind", notes)]


def growing(view: View) -> list[Component]:
    report = _ricker_report(view)
    if len(report.retest.up_to) < 2:
        return [html.P("The series is too short for this retest, which starts from 10 year classes.")]
    charts = [weights_retested(report, dropping=False), effects_retested(report)] if report.models.predictors else []
    return [
        html.P("A conclusion that has held steady for many years deserves more trust."),
        *(chart_row([chart_frame(chart)], "whole") for chart in [*charts, peak_retested(report, dropping=False)]),
    ]


def dropping(view: View) -> list[Component]:
    report = _ricker_report(view)
    charts = (
        [
            *([weights_retested(report, dropping=True)] if report.models.predictors else []),
            peak_retested(report, dropping=True),
        ]
        if report.retest.without
        else []
    )
    return [text.bullets(retest_finding(report)), *(chart_row([chart_frame(chart)], "whole") for chart in charts)]


def other_tests(view: View) -> list[Component]:
    report, job = report_so_far(view.dataset, view.skill_settings)
    in_sample = wording.number(float((report.models.average.residuals**2).mean()))
    return [
        html.P("These tests let a model learn from later years, which no real forecast can, so they flatter it."),
        *job_status(job),
        html.H3("Each year class left out in turn"),
        html.P(f"On the years that it was fitted to, the model average's error is {in_sample}."),
        text.table(trial_table(report, report.leave_one_out)),
        html.H3("Cross-validation, as Collingsworth et al. 2014 published it"),
        html.P(
            "Five runs each hold out a fifth of the years, evenly from weak to strong. The named models were "
            "picked using all the years."
        ),
        text.table(trial_table(report, report.cross_validation, published=True)),
    ]


def settings(view: View) -> list[Component]:
    reason = "A hindcast may use only year classes this much older, since younger ones had not been counted."
    age = option_text(view, AGE, "Age of recruits", reason, "As the data set says")
    return [html.Div([age, zeros_input(view)], className="settings")]


def _ricker_report(view: View) -> SkillReport:
    return awaited_report(view.dataset, replace(view.skill_settings, dynamic=False))
