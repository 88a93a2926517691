"""Get public data."""

import os
from functools import partial

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.common import wording
from recruitment_core.data.catalogue.fetch import fetch, is_present
from recruitment_core.data.datasets.commits import MAY_WRITE
from recruitment_core.data.datasets.fetched import not_fetched, stored_id
from recruitment_core.data.datasets.lakes import GREAT_LAKES, great_lake
from recruitment_core.data.datasets.public import Entry, catalogue
from yearclass.analyses import jobs
from yearclass.components import text
from yearclass.components.controls import edit_button, progress
from yearclass.components.page import Reply
from yearclass.runtime.settings import address
from yearclass.view.links import opening_page
from yearclass.view.state import View

_JOB = "fetch"


def draw(view: View) -> list[Component]:
    entries, job = catalogue().entries, jobs.find(_JOB)
    running = job is not None and job.active
    failures = job.result if job and job.state == "done" else {}
    absent = [entry_id for entry_id in entries if not is_present(entry_id)]
    place = "your agency's mirror" if os.environ.get("YEARCLASS_MIRROR") else "GitHub (about 5.5 MB in all)"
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
        if entry_id in absent and entry_id in failures:
            details.append(text.message(failures[entry_id]))
        return html.Tr([html.Td(state), html.Td(details)])

    return [
        html.P(
            f"These published series are not part of Yearclass. It downloads them from {place}, checks that each "
            "file is exactly the expected one, and keeps them on this computer with their credit and caveats.",
            className="finding",
        ),
        *([text.message(f"{job.label} {job.message}")] if job and job.stopped else []),
        status,
        html.Div(html.Table(html.Tbody([row(*item) for item in entries.items()])), className="table"),
    ]


def invitation(view: View) -> list[Component]:
    """For the first page, while there are Great Lakes stocks to get."""
    infos = (catalogue().entries[entry_id].info for entry_id in not_fetched())
    found = [lake for info in infos if info and (lake := great_lake(info.lake))]
    if not found or not MAY_WRITE.get():
        return []
    lakes = [lake for lake in GREAT_LAKES if lake in found]
    said = f"{wording.counted(len(found), 'more stock')} on {'Lakes' if lakes[1:] else 'Lake'} {wording.listed(lakes)}"
    button = edit_button("Get the public data", "fetch", class_name="button primary")
    return [
        html.P([html.Span(f"{said} {'are' if found[1:] else 'is'} one click away."), button], className="invitation")
    ]


def start(view: View, entry_id: str) -> Reply:
    """Fetch one entry, or all of them if `entry_id` is empty."""
    if entry_id and entry_id not in catalogue().entries:
        raise YearclassError("The catalogue has no such entry. Choose one from the list.")
    jobs.forget(_JOB)
    job = jobs.start(
        _JOB, "Getting public data", partial(_fetch, [entry_id] if entry_id else list(catalogue().entries))
    )
    return Reply(f"{job.label} {job.message}", failed=True) if job.stopped else Reply(path="/data/public")


def _fetch(ids: list[str]) -> dict[str, str]:
    """Why each entry that failed did so."""
    failures: dict[str, str] = {}
    for done, outcome in enumerate(fetch(ids), 1):
        failures |= {outcome.id: outcome.message} if outcome.status == "failed" else {}
        jobs.report(done / len(ids))
    return failures
