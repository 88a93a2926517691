"""The series that a data set has built from records, each with a button for next year's file."""

from dash import html, set_props
from dash.development.base_component import Component

from recruitment_core.common import wording
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.rebuilding import families
from yearclass.components import forms
from yearclass.components.controls import poll
from yearclass.components.page import Reply
from yearclass.pages.data.build.form import NEWER
from yearclass.pages.data.wizard import uploads
from yearclass.view.state import View


def draw(view: View) -> list[Component]:
    stored = saving.open_stored(view.linked_id)
    rows: list[Component] = []
    for family in families(stored.dataset, stored.sources):
        names = wording.listed(stored.dataset.column(code).name for code in family)
        first, built = next(iter(family.items()))
        button = forms.upload_button("Add a newer file", "rebuild", series=first)
        said = html.Span([html.B(names), f", from {built[-1][0].file.name}"])
        rows.append(html.P([said, button], className="actions"))
    return rows or [poll(active=False)]


def hand_to_form(view: View, argument: str) -> Reply:
    """The form previews the file, and asks whatever it must."""
    fill_form(NEWER + forms.texts(argument)["series"], uploads.keep(forms.uploaded(argument)))
    return Reply(refresh=False)


def fill_form(kind: str, upload: uploads.Upload) -> None:
    set_props("build-kind", {"value": kind})
    set_props("import-upload", {"data": upload})
    set_props("import-file-name", {"children": uploads.label(upload["name"])})
