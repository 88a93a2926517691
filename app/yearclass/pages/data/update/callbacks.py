"""The page's callbacks: work out what a file is for, and preview and save one that is no table of year classes."""

from dataclasses import asdict
from typing import Any

from dash import Dash, Input, Output, State, ctx, no_update, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from recruitment_core import YearclassError
from recruitment_core.common import wording
from recruitment_core.data.datasets.commits import SavedMeanwhileError
from recruitment_core.data.importing import saving
from recruitment_core.data.surveys.proposing import SurveyProposal
from recruitment_core.data.surveys.stored import SurveyPlace, open_survey
from yearclass.components import forms, text
from yearclass.components.page import Reply
from yearclass.findings.origin import stock_name
from yearclass.findings.survey import notes
from yearclass.findings.update import survey_story
from yearclass.pages.data import stored_surveys, subject
from yearclass.pages.data.records import Form
from yearclass.pages.data.update import answers
from yearclass.pages.data.update.form import BOXES, READ_FOR, records_form, which
from yearclass.pages.data.update.purposes import Purpose, likely, purposes
from yearclass.pages.data.wizard import preview, uploads
from yearclass.pages.data.wizard.form import PURPOSE, TABLE
from yearclass.view.changes import afresh


def register(app: Dash) -> None:
    def form(kind: type[Input | State]) -> Form:
        return BOXES.states(kind, kind) | {"for": kind(READ_FOR, "data"), "subject": kind(subject.SUBJECT, "data")}

    app.callback(
        output={
            "purpose": Output(PURPOSE, "value"),
            "purposes": Output(PURPOSE, "data"),
            "hide_purposes": Output("update-purposes", "hidden"),
            "records": Output("update-records", "children"),
        },
        inputs={
            "upload": Input("import-upload", "data"),
            "chosen": Input(subject.SUBJECT, "data"),
            "key": Input(PURPOSE, "value"),
        },
        prevent_initial_call=True,
    )(_direct)
    app.callback(
        output={
            "preview": Output("update-preview", "children"),
            "status": Output("update-status", "children"),
            "disabled": Output("update-save", "disabled"),
            "digest": Output("update-save", "value"),
        },
        inputs={"form": form(Input), "_again": Input(subject.PREVIEW_AGAIN, "data")},
    )(_preview)
    BOXES.register(app)
    subject.on_save(app, "update", form(State), _save)


def _direct(upload: uploads.Upload | None, chosen: subject.Subject | None, key: str | None) -> dict[str, Any]:
    """The form for tables waits for this, and stays out of it unless the purpose is its own."""
    causes = set(ctx.triggered_prop_ids.values())
    if upload is None or chosen is None or (causes == {subject.SUBJECT} and "before" in chosen):
        raise PreventUpdate
    picked = causes == {PURPOSE}
    try:
        stored, file = saving.open_stored(chosen["id"]), uploads.fetch(upload)
    except YearclassError as fault:
        _show_table_form(shown=False)
        return {"purpose": None, "purposes": [], "hide_purposes": True, "records": text.message(str(fault))}
    found = purposes(stored, file)
    suited = [one for one in found if picked and one.key == key] or likely(found)
    purpose = None if suited[1:] else suited[0]
    records: Any = None
    if purpose is None:
        records = which(file, suited)
    elif purpose.key != TABLE:
        seen = SurveyPlace(purpose.name).stamp() if purpose.way == "survey" else None
        held = {BOXES.file: upload, READ_FOR: {"purpose": asdict(purpose), "id": chosen["id"], "seen": seen}}
        records = records_form(purpose, answers.kind_of(purpose, stored), file, held)
    _show_table_form(shown=records is None)
    return {
        "purpose": no_update if picked else purpose and purpose.key,
        "purposes": forms.choices({one.key: one.label for one in found}),
        "hide_purposes": purpose is None or len(found) == 1,
        "records": records,
    }


def _show_table_form(*, shown: bool) -> None:
    set_props("import-table", {"hidden": not shown})
    if not shown:
        set_props("import-preview", {"children": None})


def _proposal(form: Form) -> saving.Proposal | SurveyProposal:
    if form["for"]["id"] != form["subject"]["id"]:  # these boxes are about to go
        raise PreventUpdate
    purpose, given = Purpose(**form["for"]["purpose"]), BOXES.answers(form)
    if purpose.way == "survey":
        return answers.propose_for_survey(open_survey(purpose.name, form["for"]["seen"]), given)
    return answers.propose(purpose, subject.opened(form["subject"]), given)


def _preview(form: Form, _again: object) -> dict[str, Any]:
    try:
        proposal = _proposal(form)
    except YearclassError as fault:
        return {"preview": _refusal(fault, form), "status": "", "disabled": True, "digest": ""}
    if isinstance(proposal, SurveyProposal):
        assert proposal.stored
        story = survey_story([one.proposal for one in proposal.stocks], notes(proposal), proposal.account)
        drawn, changed = preview.told(story, proposal.working), stored_surveys.called(proposal.stored)
    else:
        drawn, changed = preview.draw(proposal, can_leave_out=False), stock_name(proposal.draft.dataset)
    status = f"This updates {changed}. Check it, then save."
    return {"preview": drawn, "status": status, "disabled": False, "digest": proposal.digest}


def _refusal(fault: YearclassError, form: Form) -> Component:
    read_for = form["for"]
    if isinstance(fault, SavedMeanwhileError) and read_for["seen"]:
        return subject.going_on(fault, READ_FOR, read_for | {"seen": SurveyPlace(read_for["purpose"]["name"]).stamp()})
    news = subject.overtaken(fault, form["subject"])
    return BOXES.answers(form).asked(fault) if news is None else news


def _save(form: Form, previewed: str) -> Reply:
    proposal = _proposal(form)
    if not isinstance(proposal, SurveyProposal):
        saved = proposal.save(previewed)
        return Reply(preview.saved_notice(proposal, saved), afresh(saved.id), "/overview")
    stocks, chosen = [one.id for one in proposal.save(previewed)], form["subject"]["id"]
    notice = f"Updated {wording.counted(len(stocks), 'stock')}. Earlier versions, on the Data page, can undo it."
    notice = preview.NOTHING_CHANGED if proposal.changes_nothing else notice
    return Reply(notice, afresh(chosen if chosen in stocks else stocks[0]), subject.REPORT)
