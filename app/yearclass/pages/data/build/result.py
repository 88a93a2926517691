"""What stands beside the form: the series and its working, or a question."""

from functools import partial
from typing import Any

from dash import html, no_update
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.common.errors import Question
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.building import BuiltSeries
from recruitment_core.data.importing.recipes import STRENGTH
from recruitment_core.data.indices.kinds import KINDS
from recruitment_core.data.records.columns import TIMES
from yearclass.components.chart import chart_frame
from yearclass.components.controls import fill_button, reveal_button
from yearclass.components.grid import grid
from yearclass.figures.index import series_chart
from yearclass.findings import index as findings
from yearclass.findings.data import contents_sentence, counts_sentence
from yearclass.findings.origin import stock_name
from yearclass.pages.data import subject
from yearclass.pages.data.build.answers import BuildAnswers
from yearclass.pages.data.build.form import NEW, NO_COLUMN, column_look, field
from yearclass.pages.data.wizard import preview, question, reading
from yearclass.pages.data.wizard.form import ASKING, FORM

HINTED = ("name", "unit", "lag")
LOOKS = ("placeholder", "className")


def outputs(answers: BuildAnswers) -> dict[str, Any]:
    """The preview, the state of the Save button, and what the empty boxes show."""
    shown = {
        "status": "",
        "disabled": True,
        "look": FORM,
        "hide_stock": not answers.is_new,
        "digest": "",
        "hints": dict.fromkeys(HINTED, no_update),
        "found": {
            "placeholder": [no_update] * len(answers.columns),
            "className": ["" if held else no_update for held in answers.columns.values()],
        },
    }
    try:
        if (stored := answers.stored()) and answers.is_newer:
            proposal = answers.rebuilt(stored)
            drawn = preview.draw(proposal, can_leave_out=False)
            return shown | {"preview": drawn} | _ready(proposal, "Check the changes below, then save.")
        return shown | _series_preview(answers, stored)
    except YearclassError as fault:
        return shown | _refusal(fault, answers)


def _ready(proposal: saving.Proposal, status: str) -> dict[str, Any]:
    return {"status": status, "disabled": False, "digest": proposal.digest}


def _refusal(fault: YearclassError, answers: BuildAnswers) -> dict[str, Any]:
    """Until the sheet is known the form has nothing to offer, so that question comes alone."""
    if (news := subject.overtaken(fault, answers.subject)) is not None:
        return {"preview": news}
    alone = isinstance(fault, Question) and fault.setting == "sheet" and bool(fault.answers)
    return {"preview": _asked(fault, answers), "look": ASKING if alone else FORM}


def _asked(fault: YearclassError, answers: BuildAnswers) -> Component:
    """A question has its answers as buttons, or else one that leads to its box."""
    form = _asking(answers)
    if not isinstance(fault, Question):
        return reading.refusal(fault)
    if (asked := question.draw(fault, form)) is not None:
        return asked
    box = form.boxes.get(fault.setting)
    return reading.refusal(fault, *([reveal_button("Go to its box", box.id)] if box else []))


def _asking(answers: BuildAnswers) -> question.Asking:
    """Where a role and a setting have one name, a question means the role."""
    fixed = ("decimal", "dates", *reading.GATHERING, *["name"] * (not answers.is_newer))
    boxes = {
        "sheet": question.Box("build-sheet"),
        "header_row": question.Box("build-header"),
        **{key: question.Box(field(key), answers.fixed[key]) for key in fixed},
        **{key: question.Box(field(key, "setting"), none="") for key in answers.settings},
        **{role: question.Box(field(role, "column"), held, NO_COLUMN, TIMES) for role, held in answers.columns.items()},
    }
    return question.Asking("build-body", boxes, answers.file, answers.sheet, answers.header_row)


def _series_preview(answers: BuildAnswers, stored: saving.Stored | None) -> dict[str, Any]:
    series = answers.series(stored)
    recipe, notes = series.recipe, series.index.notes
    shown: dict[str, Any] = {"hints": {"name": recipe.name, "unit": recipe.unit, "lag": str(recipe.lag)}}
    looks = [
        column_look(KINDS[recipe.index], role, [name] if (name := recipe.columns.get(role)) else [], held)
        for role, held in answers.columns.items()
    ]
    shown["found"] = {part: [look[part] for look in looks] for part in LOOKS}
    placed: Component
    try:
        proposal = answers.placed(series, stored)
    except YearclassError as fault:
        placed = _asked(fault, answers) if isinstance(fault, Question) else _not_placed(fault, series, answers)
    else:
        draft, changes = proposal.draft, proposal.changes.sentences
        which = f" ({stored.dataset.id})." if stored else ", which is new."
        shown |= _ready(proposal, f"This goes into {stock_name(stored.dataset if stored else draft.dataset)}{which}")
        said = [*changes, contents_sentence(draft.dataset)]
        said = (
            [*said, counts_sentence(draft.dataset)]
            if recipe.index == STRENGTH
            else [findings.lag_sentence(series), *said]
        )
        notes, placed = draft.notes, html.P(" ".join(said), id="build-changes")
    headline, *rest = findings.result_sentences(series)
    take = partial(question.button, form=_asking(answers), class_name="text-button")
    doubts, account = reading.doubts_and_account(notes, series.account, take=take)
    shown["preview"] = [
        html.P([html.B(headline), " ".join(["", *rest])], className="finding"),
        reading.working([series.working]),
        doubts,
        placed,
        account,
        chart_frame(series_chart(series)),
        grid("series", findings.series_table(series), visible_rows=6),
    ]
    return shown


def _not_placed(fault: YearclassError, series: BuiltSeries, answers: BuildAnswers) -> Component:
    """With a way on, if the series has anything to save."""
    if series.index.table["value"].isna().all():
        return reading.refusal(fault)
    if answers.is_new and not (answers.fixed["lake"] and answers.fixed["species"]):
        return reading.refusal(fault, reveal_button("Name them", field("species" if answers.fixed["lake"] else "lake")))
    anew = fill_button("Start a new data set with it", field("part"), NEW, class_name="button")
    return reading.refusal(fault, *[anew] * (not answers.is_new))
