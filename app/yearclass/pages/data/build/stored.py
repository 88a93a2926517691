"""The series that a data set has built from records, each with a button for next year's file."""

from dash import html
from dash.development.base_component import Component

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.datasets.changes import compare_versions
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.rebuilding import NewerFile, draft_rebuild, families
from yearclass.components import forms
from yearclass.components.controls import poll
from yearclass.components.page import Reply
from yearclass.pages.data.build.form import newer_label
from yearclass.pages.data.wizard.reading import in_page_words
from yearclass.view.changes import afresh
from yearclass.view.state import View


def draw(view: View) -> list[Component]:
    stored = saving.open_stored(view.dataset.id)
    rows: list[Component] = []
    for family in families(stored.dataset, stored.sources):
        names = wording.listed(stored.dataset.column(code).name for code in family)
        first, built = next(iter(family.items()))
        button = forms.upload_button("Add a newer file", "rebuild", series=first)
        said = html.Span([html.B(names), f", from {built[-1][0].file.name}"])
        rows.append(html.P([said, button], className="actions"))
    return rows or [poll(active=False)]


def rebuild(view: View, argument: str) -> Reply:
    stored, file = saving.open_stored(view.dataset.id), forms.uploaded(argument)
    code = forms.texts(argument)["series"]
    where = f"choose “{newer_label(stored.dataset, code)}” under What to build, and add the file there."
    try:
        draft = draft_rebuild(stored.dataset, stored.sources, NewerFile(file), code)
    except Question as question:
        raise YearclassError(f"{question} To answer, {where}") from None
    saved = saving.save_change(draft, stored, f"Rebuilt from {file.name}")
    changes = compare_versions(stored.dataset, saved).sentences
    undo = [] if saved is stored.dataset else ["To undo this, see Earlier versions."]
    notes = in_page_words(draft.notes)
    boxes = [f"For those boxes, {where}"] * (notes != list(draft.notes))
    return Reply(" ".join([*draft.account, *changes, *undo, *notes, *boxes]), afresh(saved.id), "/data")
