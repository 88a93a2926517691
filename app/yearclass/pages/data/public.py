"""Get public data."""

import os
from functools import partial

from dash import dcc, html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.data.datasets.public import Entry, catalogue
from recruitment_core.data.datasets.store import require_editor
from yearclass.analyses import jobs
from yearclass.components import text
from yearclass.components.controls import action_button, progress
from yearclass.components.page import Reply
from yearclass.runtime.settings import address
from yearclass.view.state import View

_JOB = "fetch"


def draw(view: View) -> list[Component]:
    from recruitment_core.data.catalogue.fetch import is_present  # its libraries would slow the start

    entries, job = catalogue().entries, jobs.find(_JOB)
    running = job is not None and job.active
    failures = job.result if job and job.state == "done" else {}
    absent = [entry_id for entry_id in entries if not is_present(entry_id)]
    place = "your agency's mirror" if os.environ.get("YEARCLASS_MIRROR") else "GitHub (about 1.3 MB in all)"
    if job and running:
        status = progress(job)
    elif absent:
        status = html.Div(
            action_button(
                "Get them all" if len(absent) == len(entries) else "Get the rest", "fetch", class_name="button primary"
            ),
            className="buttons",
        )
    else:
        status = text.message("All the public data are here. Choose a lake above, or open one below.", tone="info")

    def row(entry_id: str, entry: Entry) -> Component:
        state: str | Component
        if entry_id not in absent:
            page = "/drivers" if entry.info and entry.info.roles.spawners else "/change"
            state = dcc.Link("Open", href=address(f"{page}?data={entry_id}")) if entry.info else "Here"
        else:
            state = "" if running else action_button("Get", "fetch", entry_id, aria_label=f"Get {entry.name}")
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


def start(view: View, entry_id: str) -> Reply:
    """Fetch one entry, or all of them if `entry_id` is empty."""
    require_editor()  # here, since a job is nobody's request
    if entry_id and entry_id not in catalogue().entries:
        raise YearclassError("The catalogue has no such entry. Choose one from the list.")
    jobs.forget(_JOB)
    job = jobs.start(
        _JOB, "Getting public data", partial(_fetch, [entry_id] if entry_id else list(catalogue().entries))
    )
    return Reply(f"{job.label} {job.message}", failed=True) if job.stopped else Reply()


def _fetch(ids: list[str]) -> dict[str, str]:
    """Why each entry that failed did so."""
    from recruitment_core.data.catalogue.fetch import fetch

    failures: dict[str, str] = {}
    for done, outcome in enumerate(fetch(ids), 1):
        failures |= {outcome.id: outcome.message} if outcome.status == "failed" else {}
        jobs.report(done / len(ids))
    return failures
