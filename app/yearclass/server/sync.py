"""Keep the URL, the controls and the sections in step.

One circular callback does it, which gives deep links, Back and Forward without rebuilding the page.
"""

import hashlib
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from recruitment_core.data.datasets.listing import listing
from yearclass.components import bar, text
from yearclass.components.page import Page, drawn_query
from yearclass.pages import PAGES, SECTIONS
from yearclass.runtime.settings import address
from yearclass.server import health, sign_in
from yearclass.view.changes import apply_changes
from yearclass.view.links import linked_version, parse_query, read_view
from yearclass.view.options import OPTIONS
from yearclass.view.state import View, query_string
from yearclass.view.values import join_list, split_list

_REQUESTS = {"section": ALL, "part": "request"}


def register(app: Dash) -> None:
    app.callback(
        output={
            "path": Output("url", "pathname"),
            "search": Output("url", "search"),
            "controls": Output({"view": ALL}, "value"),
            "requests": Output(_REQUESTS, "data"),
            "page": Output("page", "children"),
            "navigation": Output("navigation", "children"),
            "message": Output("link-message", "children"),
            "trouble": Output("server-message", "children"),
            "account": Output("account", "children"),
            "years": Output("years-button", "children"),
            "shown": Output("shown", "data"),
            "choices": bar.CHOICES,
        },
        inputs={
            "path": Input("url", "pathname"),
            "search": Input("url", "search"),
            "controls": Input({"view": ALL}, "value"),
            "change": Input("view-change", "data"),
            "requests": State(_REQUESTS, "data"),
            "shown": State("shown", "data"),
        },
    )(_synchronise)


def _synchronise(
    path: str,
    search: str,
    controls: list[Any],
    change: dict[str, Any] | None,
    requests: list[str | None],
    shown: dict[str, Any],
) -> dict[str, Any]:
    """`change` comes from a button or an action: the fields of an `Reply`, and "refresh" to draw everything again.

    Or it is a "poll", which names the sections that are waiting for a job.
    """
    path = path.removeprefix(address(""))
    by_link = "url" in ctx.triggered_prop_ids.values() or not shown
    change = change if change and "view-change.data" in ctx.triggered_prop_ids else {}
    keys = [item["id"]["view"] for item in ctx.args_grouping["controls"]]
    view, problems = read_view(parse_query(search))

    changes: dict[str, str | None] = dict(change.get("parameters", {}))
    if not by_link and not change.get("notice"):
        # Comparing every control with the URL, not just the trigger, keeps clicks that overtake each other.
        current = _control_values(view)
        changes = {
            key: _as_text(value) for key, value in zip(keys, controls, strict=True) if _differs(value, current[key])
        } | changes
    new_path = changes.pop("lake") if changes.get("lake") in bar.LAKE_OFFERS else change.get("path")
    if changes or new_path:
        view, problems = read_view(apply_changes(view, changes))
    page = next((page for page in PAGES if (new_path or path).rstrip("/").lower() in (page.path, "")), None)
    if page is None:
        page = PAGES[0]
        new_path = page.path if changes else None
    if not new_path and path.rstrip("/").lower() not in (page.path, ""):
        problems.insert(0, f"There is no page at “{path[:60]}”, so this is the {page.label} page.")

    datasets = listing()
    values, query = _control_values(view), drawn_query(view)
    stocks = [[other.id, other.info.lake, other.info.species, other.info.title] for other in datasets]
    catalogue = hashlib.sha256(repr(stocks).encode()).hexdigest()[:16]
    now = {"page": page.name, "data": [view.dataset.id, view.dataset.checksum, catalogue]}
    same_page, same_data = (shown.get(key) == now[key] for key in ("page", "data"))
    stale = change.get("refresh") or not same_data
    sections = [item["id"]["section"] for item in ctx.args_grouping["requests"]]
    message: Any = _link_message(page, view, problems, parse_query(search))
    if change.get("notice"):
        message = text.message(change["notice"], tone="warning" if change["failed"] else "info")
    elif not (by_link or changes or new_path):  # a poll, or controls that have just appeared
        message = no_update
    return {
        "path": address(new_path) if new_path else no_update,
        "search": view.query if changes or new_path else no_update,
        "controls": [
            values[key] if _differs(value, values[key]) else no_update
            for key, value in zip(keys, controls, strict=True)
        ],
        "requests": [
            query
            if same_page
            and SECTIONS[key][1].is_open(view)
            and (query != drawn or stale or key in change.get("poll", ()))
            else no_update
            for key, drawn in zip(sections, requests, strict=True)
        ],
        "page": no_update if same_page else page.layout(view),
        "navigation": [_link(other, page, query) for other in PAGES if "/" not in other.name],
        "message": message,
        "trouble": text.message(" ".join(troubles)) if (troubles := health.troubles()) else None,
        "account": no_update if shown else _sign_out(),
        "years": bar.years_text(view),
        "shown": no_update if now == shown else now,
        "choices": dict.fromkeys(bar.CHOICES, no_update)
        if same_data and same_page
        else bar.choices(view, datasets, page),
    }


def _link_message(page: Page, view: View, problems: list[str], asked: dict[str, str]) -> Component | None:
    """What was wrong with the link, and the way to the other version of its data."""
    if view.version is not None:
        latest = dcc.Link(
            "Open the latest", href=address(page.path) + query_string(apply_changes(view, {"version": None}))
        )
        return text.message(" ".join([*problems, f"This is version {view.version} of these data."]), latest)
    if problems and (number := linked_version(asked)) is not None:
        earlier = dcc.Link(
            "Open the earlier version", href=address(page.path) + query_string(asked | {"version": str(number)})
        )
        return text.message(" ".join(problems), earlier)
    return text.message(" ".join(problems)) if problems else None


def _sign_out() -> Component | None:
    if (role := sign_in.signed_in_as()) is None:
        return None
    button = html.Button([html.Span(f"{role.title()} · "), "Sign out"], className="text-button")
    return html.Form(button, method="post", action=address("/sign-out"))


def _link(page: Page, current: Page, query: str) -> Component:
    classes = {"current": current.name.split("/")[0] == page.name, "presentable": page.has_answer}
    return dcc.Link(
        page.label, href=address(page.path) + query, className=" ".join(name for name in classes if classes[name])
    )


def _control_values(view: View) -> dict[str, Any]:
    texts = {key: view.options.get(key, option.default) for key, option in OPTIONS.items()}
    lists = {key: list(split_list(text)) for key, text in texts.items() if OPTIONS[key].parse is split_list}
    return {**texts, **lists, **bar.values(view)}


def _as_text(value: object) -> str:
    return join_list(value) if isinstance(value, list) else "" if value is None else str(value)


def _differs(first: object, second: object) -> bool:
    """The order of a list does not count, since a control keeps its own."""
    return sorted(_as_text(first).split(",")) != sorted(_as_text(second).split(","))
