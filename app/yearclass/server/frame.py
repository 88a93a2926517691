"""The frame around every page, and the callbacks that keep the URL, the controls and the sections in step."""

import logging
from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, MATCH, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from recruitment_core import YearclassError, list_datasets
from yearclass.components import bar, text
from yearclass.components.attributes import attributes
from yearclass.components.controls import change_button
from yearclass.components.page import Page, drawn_query
from yearclass.figures.style import ACCENT, FONT
from yearclass.pages import PAGES
from yearclass.view.changes import apply_changes
from yearclass.view.links import parse_query, read_view
from yearclass.view.options import OPEN, OPTIONS, join_list
from yearclass.view.state import View

_THEME = {
    "fontFamily": FONT,
    "primaryColor": "lake",
    "primaryShade": 7,
    "colors": {
        "lake": [
            "#e9f1f8",
            "#d6e5f2",
            "#b3cfe6",
            "#8bb5d8",
            "#629bc9",
            "#3e82b8",
            "#246ba3",
            ACCENT,
            "#0f4672",
            "#0b3659",
        ]
    },
    "fontSizes": {"xs": "14px", "sm": "14px", "md": "16px"},
    "defaultRadius": "sm",
}
_SECTIONS = {page.key(section): section for page in PAGES for section in page.sections}

_log = logging.getLogger(__name__)


def layout() -> Component:
    provider: Component = dmc.MantineProvider(
        [
            dcc.Location(id="url", refresh=False),
            dcc.Store(id="view-change"),
            dcc.Store(id="shown", data={}),
            html.Header(
                [
                    html.Div(
                        [
                            html.Span("Yearclass", className="brand"),
                            html.Nav(id="navigation", **attributes(aria_label="Pages")),
                        ],
                        className="masthead",
                    ),
                    bar.bar(),
                ]
            ),
            html.Main([html.Div(id="link-message"), html.Div(id="page")]),
        ],
        theme=_THEME,
        forceColorScheme="light",
    )
    return provider


def register(app: Dash) -> None:
    # One circular callback gives deep links, Back and Forward without rebuilding the page.
    app.callback(
        output={
            "search": Output("url", "search"),
            "controls": Output({"view": ALL}, "value"),
            "requests": Output({"section": ALL, "part": "request"}, "data"),
            "page": Output("page", "children"),
            "navigation": Output("navigation", "children"),
            "message": Output("link-message", "children"),
            "years": Output("years-button", "children"),
            "shown": Output("shown", "data"),
            "choices": bar.CHOICES,
        },
        inputs={
            "path": Input("url", "pathname"),
            "search": Input("url", "search"),
            "controls": Input({"view": ALL}, "value"),
            "change": Input("view-change", "data"),
            "requests": State({"section": ALL, "part": "request"}, "data"),
            "shown": State("shown", "data"),
        },
    )(_synchronise)
    app.callback(
        Output({"section": MATCH, "part": "content"}, "children"),
        Input({"section": MATCH, "part": "request"}, "data"),
    )(_draw_section)


def _synchronise(
    path: str,
    search: str,
    controls: list[Any],
    change: dict[str, Any] | None,
    requests: list[str | None],
    shown: dict[str, Any],
) -> dict[str, Any]:
    keys = [item["id"]["view"] for item in ctx.args_grouping["controls"]]
    page, problems = _find_page(path)
    view, link_problems = read_view(parse_query(search))
    problems += link_problems

    new_search: Any = no_update
    if shown.get("page") == page.name and "url" not in ctx.triggered_prop_ids.values():
        # Comparing every control with the URL, not just the trigger, keeps clicks that overtake each other.
        current = _control_values(view)
        changes = {
            key: _as_text(value) for key, value in zip(keys, controls, strict=True) if _differs(value, current[key])
        }
        if change and "view-change.data" in ctx.triggered_prop_ids:
            changes |= change["parameters"]
        if changes:
            view, problems = read_view(apply_changes(view, changes))
            new_search = view.query

    datasets = list_datasets()
    values, query = _control_values(view), drawn_query(view)
    now = {"page": page.name, "data": [view.dataset.id, *(dataset.checksum[:12] for dataset in datasets)]}
    same_page, same_data = (shown.get(key) == now[key] for key in ("page", "data"))
    sections = [_SECTIONS[item["id"]["section"]] for item in ctx.args_grouping["requests"]]
    return {
        "search": new_search,
        "controls": [
            values[key] if _differs(value, values[key]) else no_update
            for key, value in zip(keys, controls, strict=True)
        ],
        "requests": [
            query if same_page and section.is_open(view) and (query != drawn or not same_data) else no_update
            for section, drawn in zip(sections, requests, strict=True)
        ],
        "page": no_update if same_page else page.layout(view),
        "navigation": [_link(other, query, current=other is page) for other in PAGES],
        "message": text.message(" ".join(problems)) if problems else None,
        "years": bar.years_text(view),
        "shown": no_update if now == shown else now,
        "choices": dict.fromkeys(bar.CHOICES, no_update) if same_data else bar.choices(view, datasets),
    }


def _draw_section(query: str | None) -> Sequence[Component]:
    section = _SECTIONS[ctx.outputs_list["id"]["section"]]
    if query is None or section.draw is None:
        return []
    view, _ = read_view(parse_query(query))
    try:
        return section.draw(view)
    except YearclassError as refusal:
        reset = dict.fromkeys(("predictors", "from", "to", "without", "model", "zeros"))
        changed = drawn_query(view) != drawn_query(read_view(apply_changes(view, reset))[0])
        return [text.message(str(refusal), *([change_button("Reset predictors and years", reset)] if changed else []))]
    except Exception:
        # Leaving the old charts under the new settings would mislead.
        _log.exception("Could not draw %s for %s", section.name, query)
        return [text.message("Yearclass failed to draw this section. Try other settings, and report this page's link.")]


def _find_page(path: str) -> tuple[Page, list[str]]:
    for page in PAGES:
        if path.rstrip("/").lower() in (page.path, ""):
            return page, []
    return PAGES[0], [f"There is no page at “{path[:60]}”, so this is the {PAGES[0].label} page."]


def _link(page: Page, query: str, *, current: bool) -> Component:
    return dcc.Link(page.label, href=page.path + query, className="current" if current else "")


def _control_values(view: View) -> dict[str, Any]:
    options = {key: view.options.get(key, option.default) for key, option in OPTIONS.items()}
    return {**options, **bar.values(view), OPEN.key: list(view.get(OPEN))}


def _as_text(value: object) -> str:
    return join_list(sorted(value)) if isinstance(value, list) else "" if value is None else str(value)


def _differs(first: object, second: object) -> bool:
    return _as_text(first) != _as_text(second)
