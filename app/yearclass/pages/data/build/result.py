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
from yearclass.components.chart import chart_frame
from yearclass.components.controls import fill_button, reveal_button
from yearclass.components.grid import grid
from yearclass.figures.index import series_chart
from yearclass.findings import index as findings
from yearclass.findings.data import contents_sentence, counts_sentence
from yearclass.findings.origin import stock_name
from yearclass.pages.data import subject
from yearclass.pages.data.build.answers import BuildAnswers
from yearclass.pages.data.build.form import NEW, field
from yearclass.pages.data.records import column_look
from yearclass.pages.data.wizard import question, reading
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
            "placeholder": [no_update] * len(answers.records.columns),
            "className": ["" if held else no_update for held in answers.records.columns.values()],
        },
    }
    try:
        return shown | _series_preview(answers, answers.stored())
    except YearclassError as fault:
        return shown | _refusal(fault, answers)


def _refusal(fault: YearclassError, answers: BuildAnswers) -> dict[str, Any]:
    """Until the sheet is known the form has nothing to offer, so that question comes alone."""
    if (news := subject.overtaken(fault, answers.subject)) is not None:
        return {"preview": news}
    alone = isinstance(fault, Question) and fault.setting == "sheet" and bool(fault.answers)
    return {"preview": answers.records.asked(fault), "look": ASKING if alone else FORM}


def _series_preview(answers: BuildAnswers, stored: saving.Stored | None) -> dict[str, Any]:
    series = answers.series(stored)
    recipe, notes = series.recipe, series.index.notes
    shown: dict[str, Any] = {"hints": {"name": recipe.name, "unit": recipe.unit, "lag": str(recipe.lag)}}
    looks = [
        column_look(KINDS[recipe.index], role, [name] if (name := recipe.columns.get(role)) else [], held)
        for role, held in answers.records.columns.items()
    ]
    shown["found"] = {part: [look[part] for look in looks] for part in LOOKS}
    placed: Component
    try:
        proposal = answers.placed(series, stored)
    except YearclassError as fault:
        placed = answers.records.asked(fault) if isinstance(fault, Question) else _not_placed(fault, series, answers)
    else:
        draft, changes = proposal.draft, proposal.changes.sentences
        which = f" ({stored.dataset.id})." if stored else ", which is new."
        status = f"This goes into {stock_name(stored.dataset if stored else draft.dataset)}{which}"
        shown |= {"status": status, "disabled": False, "digest": proposal.digest}
        said = [*changes, contents_sentence(draft.dataset)]
        said = (
            [*said, counts_sentence(draft.dataset)]
            if recipe.index == STRENGTH
            else [findings.lag_sentence(series), *said]
        )
        notes, placed = draft.notes, html.P(" ".join(said), id="build-changes")
    headline, *rest = findings.result_sentences(series)
    take = partial(question.button, form=answers.records.asking(), class_name="text-button")
    doubts, account = reading.doubts_and_account(notes, series.account, take=take)
    shown["preview"] = [
        html.P([html.B(headline), " ".join(["", *rest])], className="finding"),
        reading.working([series.working]),
        doubts,
        placed,
        account,
        chart_frame(series_chart(series)),
        grid("series", findings.series_table(series), "The series", visible_rows=6),
    ]
    return shown


def _not_placed(fault: YearclassError, series: BuiltSeries, answers: BuildAnswers) -> Component:
    """With a way on, if the series has anything to save."""
    if series.index.table["value"].isna().all():
        return reading.refusal(fault)
    lake, species = (answers.records.fixed[key] for key in ("lake", "species"))
    if answers.is_new and not (lake and species):
        return reading.refusal(fault, reveal_button("Name them", field("species" if lake else "lake")))
    anew = fill_button("Start a new data set with it", field("part"), NEW, class_name="button")
    return reading.refusal(fault, *[anew] * (not answers.is_new))
