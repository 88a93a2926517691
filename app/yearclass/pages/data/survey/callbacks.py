"""The page's callbacks: draw a form for a file, ask its questions, preview the stocks, and save."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from recruitment_core import YearclassError
from recruitment_core.common import wording
from recruitment_core.common.errors import Question
from recruitment_core.data.importing.recipes import Build
from yearclass.components.page import Reply
from yearclass.pages.data import subject
from yearclass.pages.data.records import Form, columns_in, folded
from yearclass.pages.data.survey import questions, result
from yearclass.pages.data.survey.answers import SurveyAnswers, saved_already
from yearclass.pages.data.survey.form import BOXES, KIND, PARTS, TICKED, for_file
from yearclass.pages.data.wizard import question, uploads
from yearclass.view.changes import afresh

_PLAN = {"survey-plan": ALL, "leads": ALL}


def register(app: Dash) -> None:
    def form(of_file: type[Input | State], others: type[Input | State]) -> Form:
        own = {"plan": others(_PLAN, "value"), "names": others({"survey-name": ALL}, "value")}
        return BOXES.states(of_file, of_file) | own | {"asked": others("survey-asked", "data")}

    app.callback(Output("survey-form", "children"), Output("survey-about", "hidden"), Input("import-upload", "data"))(
        _begin
    )
    app.callback(
        output={
            "parts": {part: Output(f"survey-{part}", "children") for part in PARTS},
            "asked": Output("survey-asked", "data"),
        },
        inputs={"form": form(Input, State), "_leads": Input(_PLAN | {"leads": "yes"}, "value")},
    )(_ask)
    app.callback(
        output={
            "preview": Output("survey-preview", "children"),
            "stocks": Output(TICKED, "children"),
            "doubts": Output("survey-doubts", "children"),
            "status": Output("survey-status", "children"),
            "disabled": Output("survey-save", "disabled"),
            "digest": Output("survey-save", "value"),
            "ticked": Output(TICKED, "value"),
            "usual": Output("survey-usual", "data"),
        },
        inputs={
            "form": form(Input, Input),
            "ticked": Input(TICKED, "value"),
            "was_usual": State("survey-usual", "data"),
            "_again": Input(subject.PREVIEW_AGAIN, "data"),
        },
    )(_preview)
    BOXES.register(app)
    subject.on_save(app, "survey", form(State, State) | {"ticked": State(TICKED, "value")}, _save)


def _begin(upload: uploads.Upload | None) -> tuple[list[Component], bool]:
    if upload is None:
        raise PreventUpdate
    return for_file(upload), True


def _answers(form: Form) -> SurveyAnswers:
    plan, names = (
        {item["id"][key]: item.get("value") for item in ctx.args_grouping["form"][group]}
        for group, key in (("plan", "survey-plan"), ("names", "survey-name"))
    )
    return SurveyAnswers(BOXES.answers(form), plan, names)


def _ask(form: Form, _leads: object) -> dict[str, Any]:
    """A part is drawn again only if it would offer other answers, so the user's own stay."""
    answers, asked = _answers(form), dict(form["asked"])
    records, parts = answers.records, dict[str, Any]()
    with suppress(YearclassError):  # the preview meets the same fault, and shows it
        recipe = Build(index="trawl", sheet=records.sheet, header_row=records.header_row)
        names, likely = columns_in(records.file, recipe, records.tows_upload, records.fixed["tows_sheet"])
        if asked.get("columns") != names:
            held = {role: name for role, name in records.columns.items() if name in names}
            pickers = [BOXES.column(KIND, role, names, likely.get(role, ()), held.get(role)) for role in KIND.roles]
            asked["columns"], parts["columns"] = (
                names,
                html.Div(folded("Which column is which?", pickers), className="step"),
            )
        for part, basis in questions.bases(answers.found, answers.plan).items():
            if asked.get(part) != basis:
                asked[part], parts[part] = basis, questions.draw(part, answers.found, answers.plan)
    return {"parts": dict.fromkeys(PARTS, no_update) | parts, "asked": asked if parts else no_update}


def _preview(form: Form, ticked: list[str], was_usual: list[str], _again: object) -> dict[str, Any]:
    """What the user has ticked and unticked outlasts a change in which species are usual."""
    answers = _answers(form)
    shown = {"stocks": [], "doubts": [], "status": "", "disabled": True, "digest": ""}
    shown |= {"ticked": no_update, "usual": no_update}
    try:
        bases = questions.bases(answers.found, answers.plan)
        if any(form["asked"].get(part) != basis for part, basis in bases.items()):
            raise PreventUpdate  # these questions are about to be drawn again
        offered = answers.previewed(None)
        usual = [one.species for one in offered.stocks]
        added = [name for name in ticked if name not in was_usual and name in offered.left_out]
        chosen = [*(name for name in usual if name in ticked or name not in was_usual), *added]
        shown |= {"usual": usual, "ticked": no_update if set(chosen) == set(ticked) else chosen}
        shown["stocks"] = result.stocks(offered.stocks, offered.left_out)
        proposal = offered if chosen == usual else answers.previewed(chosen)
    except YearclassError as fault:
        return shown | {"preview": _asked(fault, answers)}
    lacking = _lacking(answers, chosen)
    extras = [one for one in proposal.stocks if one.species in added]
    return shown | {
        "preview": result.headline(proposal),
        "stocks": result.stocks([*offered.stocks, *extras], offered.left_out),
        "doubts": result.doubts(proposal),
        "status": lacking or f"This adds {wording.counted(len(chosen), 'stock')} to {answers.lake}.",
        "disabled": bool(lacking),
        "digest": proposal.digest,
    }


def _asked(fault: YearclassError, answers: SurveyAnswers) -> Component:
    if not isinstance(fault, Question) or fault.setting not in answers.plan:
        return answers.records.asked(fault)
    return answers.records.asked(fault, question.Box(questions.box(fault.setting), answers.plan[fault.setting]))


def _lacking(answers: SurveyAnswers, chosen: Sequence[str]) -> str:
    wanted = [*["choose the lake"] * (not answers.lake), *["tick a species"] * (not chosen)]
    return f"Before saving, {wording.listed(wanted)}." * bool(wanted)


def _save(form: Form, previewed: str) -> Reply:
    answers = _answers(form)
    if lacking := _lacking(answers, form["ticked"]):
        raise YearclassError(lacking)
    proposal = answers.proposal(form["ticked"])
    if twin := saved_already(proposal):
        return Reply("This survey was saved already, just as it is here.", afresh(twin.stocks[0].id), subject.REPORT)
    saved = proposal.save(previewed)
    notice = f"Saved {wording.counted(len(saved), 'stock')} of {answers.lake}. Give next year’s file to Update."
    return Reply(notice, afresh(saved[0].id), subject.REPORT)
