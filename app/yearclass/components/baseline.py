"""What the user's changes did to a result that they pinned."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from yearclass.analyses import jobs
from yearclass.components import text
from yearclass.components.controls import change_button, poll, polls
from yearclass.components.exhibits import Words, exhibit, exhibits, words_in
from yearclass.components.page import Page, Reply
from yearclass.components.transcript import Transcript
from yearclass.findings.sentences import Vital
from yearclass.findings.table import Heading, Table
from yearclass.view.description import differences
from yearclass.view.links import parse_query, read_view
from yearclass.view.options import BASELINE
from yearclass.view.state import View, query_string


def set_baseline(page: Page, view: View) -> Reply:
    held = page.as_now(view)
    return Reply(parameters=held | {BASELINE.key: query_string(view.analysis_parameters | held).removeprefix("?")})


def has_baseline(page: Page, view: View) -> bool:
    return page.has_answer and not page.stock_pages and bool(view.get(BASELINE))


def against_baseline(page: Page, view: View) -> Component:
    baseline, problems = read_view(parse_query(view.get(BASELINE)))
    clear = change_button("Clear the baseline", {BASELINE.key: None})
    if not (changes := differences(baseline, view)):
        said = " ".join([*problems, "This is the baseline. Change a predictor or the years to see what that does."])
        return html.Aside([said, " ", clear], id="baseline", className="message baseline")
    words = [
        html.P([html.B("Changed since the baseline: "), " ".join([*changes, *problems]), " ", clear]),
        html.P([html.B("The baseline said: "), *_finding(page, baseline)]),
    ]
    lines = exhibit(html.Div(words), Words("point", [Vital(words_in(line).strip()) for line in words]))
    return html.Aside([lines, *_numbers(page, baseline, view)], id="baseline", className="message baseline")


def with_baseline(part: Transcript) -> Transcript:
    """A pinned view's transcript, followed by its comparison with any baseline."""
    if not has_baseline(part.page, part.view):
        return part
    with jobs.in_the_foreground():
        shown = list(exhibits(against_baseline(part.page, part.view)))
    return replace(part, exhibits=[*part.exhibits, Words("fold", ["Against the baseline"]), *shown])


def _finding(page: Page, baseline: View) -> list[str | Component]:
    """From the answer alone. One that still waits for a test may change its words, so it is drawn again."""
    try:
        answer = page.sections[0].drawn(baseline)
    except YearclassError as refusal:
        return [str(refusal)]
    finding = Transcript(page, baseline, list(exhibits(answer))).sentences("finding")
    return [" ".join(finding), poll(active=polls(answer))]


def _numbers(page: Page, baseline: View, view: View) -> list[Component]:
    try:
        before, now = page.measures(baseline), page.measures(view)
    except YearclassError:
        return []
    rows = [[name, before.get(name, "not used"), now.get(name, "not used")] for name in before | now]
    headings = [Heading("Result", numeric=False), Heading("Baseline"), Heading("Now")]
    return [text.table(Table(headings, rows), "The results, against the baseline's")] if rows else []
