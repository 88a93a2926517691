"""A stock's catch at age, and the choice between one count and every count for its recruits."""

from dash import html
from dash.development.base_component import Component

from recruitment_core import Column
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.dataset import is_by_strength
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.count_files import draft_recruits
from recruitment_core.data.surveys.stocks import CODES
from yearclass.components.controls import edit_button
from yearclass.components.grid import grid
from yearclass.components.page import Reply
from yearclass.findings.data import counts_sentence, counts_table
from yearclass.runtime.settings import address
from yearclass.view.changes import afresh
from yearclass.view.state import View


def draw(view: View) -> list[Component]:
    dataset = view.dataset
    if not (at_age := dataset.info.at_age):
        return []
    download = html.A("Download the counts (CSV)", href=address(f"/download/data/ages.csv{view.query}"))
    shown = [
        html.H2(Column(name="Catch at age", unit=at_age.unit).label, className="heading"),
        html.P([counts_sentence(dataset), " ", download]),
    ]
    if at_age.recruits:
        use = "count" if is_by_strength(dataset) else "strength"
        label = f"the count at age {dataset.info.recruit_age}" if use == "count" else "year-class strength"
        seen = store.Place(dataset.id).stamp()
        button = edit_button(f"Use {label} as the recruits", "use-as-recruits", use, seen=seen, class_name="button")
        shown.append(html.P(button, className="actions"))
    return [*shown, grid("counts", counts_table(dataset), "Catch at age", visible_rows=8)]


def use_as_recruits(view: View, use: str) -> Reply:
    stored, is_count = saving.open_stored(view.linked_id, view.seen), use == "count"
    name = CODES["recruits"] if is_count and stored.dataset.info.survey else ""  # by which its survey updates them
    draft = draft_recruits(stored.dataset, stored.sources, "count" if is_count else "recruits", name)
    summary = f"Made {'one count' if is_count else 'year-class strength'} the recruits"
    saved = saving.propose(draft, stored, summary).save()
    return Reply(" ".join([f"{summary}.", *draft.notes, "To undo this, see Earlier versions."]), afresh(saved.id))
