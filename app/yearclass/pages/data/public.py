"""Get public data."""

import os
from functools import partial

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.common import wording
from recruitment_core.data.catalogue.fetch import fetch, is_present
from recruitment_core.data.catalogue.update import on_offer
from recruitment_core.data.datasets.commits import MAY_WRITE
from recruitment_core.data.datasets.fetched import not_fetched, stored_id
from recruitment_core.data.datasets.lakes import GREAT_LAKES, great_lake
from recruitment_core.data.datasets.public import Entry, catalogue
from recruitment_core.data.datasets.store import Place
from yearclass.analyses import jobs
from yearclass.components import text
from yearclass.components.controls import edit_button, poll, progress
from yearclass.components.page import Reply
from yearclass.runtime.settings import address
from yearclass.view.links import opening_page
from yearclass.view.state import View

_JOB = "fetch"
_KEPT = "Some have an update, as listed below. It keeps your own changes, and Earlier versions can undo it."


def draw(view: View) -> list[Component]:
    entries, job = catalogue().entries, jobs.find(_JOB)
    running = job is not None and job.active
    said = job.result if job and job.state == "done" else {}
    absent = [entry_id for entry_id in entries if not is_present(entry_id)]
    offered = [] if running else list(filter(on_offer, entries))
    place = "your agency's mirror" if os.environ.get("YEARCLASS_MIRROR") else "GitHub (about 7.3 MB in all)"
    if job and running:
        status = progress(job)
    elif absent:
        status = html.Div(
            edit_button(
                "Get them all" if len(absent) == len(entries) else "Get the rest", "fetch", class_name="button primary"
            ),
            className="buttons",
        )
    else:
        status = text.message("All the public data are here. Choose a lake above, or open one below.", tone="info")

    def row(entry_id: str, entry: Entry) -> Component:
        state: str | Component
        if entry_id not in absent:
            page = entry.info and opening_page(entry.info)
            state = dcc.Link("Open", href=address(f"{page}?data={stored_id(entry_id)}")) if page else "Here"
        else:
            state = "" if running else edit_button("Get", "fetch", entry_id, aria_label=f"Get {entry.name}")
        credit = catalogue().credit(entry)
        details = [
            html.B(entry.name),
            html.Div(f"{credit['citation']} Licence: {credit['licence']}.", className="help"),
        ]
        if entry_id in offered:
            button = _update_button("Update", [entry_id], aria_label=f"Update {entry.name}")
            details.append(html.Div([f"An update {entry.update}. ", button]))
        if entry_id in (*absent, *offered) and (fault := said.get((entry_id, "failed"))):
            details.append(text.message(fault))
        if entry_id not in offered and (changes := said.get((entry_id, "updated"))):
            details.append(text.message(f"Updated. {changes}", tone="info"))
        return html.Tr([html.Td(state), html.Td(details)])

    return [
        html.P(
            f"These published series are not part of Yearclass. It downloads them from {place}, checks that each "
            "file is exactly the expected one, and keeps them on this computer with their credit and caveats.",
            className="finding",
        ),
        *([text.message(f"{job.label} {job.message}")] if job and job.stopped else []),
        status,
        *([text.message(_KEPT, _update_button("Update all", offered), tone="info")] if offered else []),
        html.Div(html.Table(html.Tbody([row(*item) for item in entries.items()])), className="table"),
    ]


def refresh(view: View) -> list[Component]:
    """For the Update page: where a public data set's newer numbers come from."""
    entries = catalogue().entries
    entry_id = next((one for one in catalogue().datasets if stored_id(one) == view.linked_id), None)
    if entry_id is None or view.missing is not None:
        return [poll(active=False)]
    if on_offer(entry_id):
        said = f"This public data set has an update that {entries[entry_id].update}. It needs no file of yours. "
        return [text.message(said, _update_button("Take the update", [entry_id]), tone="info")]
    said = "This public data set is up to date with the catalogue. A file of your own adds to it. Updates appear under "
    return [text.message(html.Span([said, dcc.Link("Get public data", address("/data/public")), "."]), tone="info")]


def _update_button(label: str, ids: list[str], **look: str) -> Component:
    seen = " ".join(Place(stored_id(entry_id)).stamp() for entry_id in ids)
    return edit_button(label, "fetch", " ".join(ids), seen=seen, **look)


def invitation(view: View) -> list[Component]:
    """For the first page, while there are Great Lakes stocks to get, or updates."""
    if not MAY_WRITE.get():
        return []
    infos = (catalogue().entries[entry_id].info for entry_id in not_fetched())
    found = [lake for info in infos if info and (lake := great_lake(info.lake))]
    lakes = [lake for lake in GREAT_LAKES if lake in found]
    said = f"{wording.counted(len(found), 'more stock')} on {'Lakes' if lakes[1:] else 'Lake'} {wording.listed(lakes)}"
    words: list[str | Component] = [f"{said} {'are' if found[1:] else 'is'} one click away. "] if found else []
    if count := sum(map(on_offer, catalogue().datasets)):
        words.append(dcc.Link(f"See the update to {wording.counted(count, 'public stock')}", address("/data/public")))
    button = [edit_button("Get the public data", "fetch", class_name="button primary")] if found else []
    return [html.P([html.Span(words), *button], className="invitation")] if words else []


def start(view: View, argument: str) -> Reply:
    """Fetch the entries named, or all of them. Only a button that holds their stamps updates them."""
    ids = argument.split() or list(catalogue().entries)
    if set(ids) - set(catalogue().entries):
        raise YearclassError("The catalogue has no such entry. Choose one from the list.")
    jobs.forget(_JOB)
    seen = dict(zip(argument.split(), (view.seen or "").split(), strict=False))
    job = jobs.start(_JOB, "Getting public data", partial(_fetch, ids, seen))
    return Reply(f"{job.label} {job.message}", failed=True) if job.stopped else Reply(path="/data/public")


def _fetch(ids: list[str], seen: dict[str, str]) -> dict[tuple[str, str], str]:
    """What was said of each entry, by its id and status."""
    said: dict[tuple[str, str], str] = {}
    for done, outcome in enumerate(fetch(ids, update=seen), 1):
        said[outcome.id, outcome.status] = outcome.message
        jobs.report(done / len(ids))
    return said
