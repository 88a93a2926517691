"""The form's callbacks: describe the kind, draw its fields for a file, preview, and save."""

from contextlib import suppress
from dataclasses import asdict
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from recruitment_core import YearclassError
from recruitment_core.common.errors import Question
from recruitment_core.data.datasets.changes import compare_versions
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.building import BuiltSeries, build_series, draft_build
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.recipes import Build
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.indices.records import guess_columns, records_table
from recruitment_core.data.tables.reading import find_tables, parse_read_as
from yearclass.components import text
from yearclass.components.chart import chart_frame
from yearclass.components.grid import grid
from yearclass.components.page import Reply
from yearclass.figures.index import series_chart
from yearclass.findings import index as findings
from yearclass.findings.data import contents_sentence
from yearclass.findings.origin import stock_name
from yearclass.pages.data.build.form import NEW, field, kind_fields
from yearclass.pages.data.wizard import preview, uploads
from yearclass.runtime.settings import address
from yearclass.view.changes import afresh
from yearclass.view.links import parse_query, read_view

Form = dict[str, Any]


def register(app: Dash) -> None:
    def form(of_file: type[Input | State], others: type[Input | State]) -> Form:
        return {
            "kind": of_file("build-kind", "value"),
            "upload": of_file("import-upload", "data"),
            "sheet": of_file("build-sheet", "value"),
            "header_row": of_file("build-header", "value"),
            "fields": others({"build": ALL, "group": ALL}, "value"),
            "search": others("url", "search"),
        }

    app.callback(Output("build-about", "children"), Output("build-template", "href"), Input("build-kind", "value"))(
        _describe
    )
    app.callback(
        output={
            "fields": Output("build-fields", "children"),
            "sheets": Output("build-sheet", "data"),
            "sheet": Output("build-sheet", "value"),
            "hide": Output("build-body", "hidden"),
        },
        inputs={"form": form(Input, State)},
    )(_draw_fields)
    app.callback(
        output={
            "preview": Output("build-preview", "children"),
            "status": Output("build-status", "children"),
            "disabled": Output("build-save", "disabled"),
            "ask": Output("build-options", "open"),
            "hide_stock": Output("build-stock", "hidden"),
            "hints": {key: Output(field(key), "placeholder") for key in ("name", "unit", "lag")},
        },
        inputs={"form": form(State, Input)},
    )(_preview)
    app.callback(
        output=[Output("view-change", "data", allow_duplicate=True)],
        inputs={"clicks": Input("build-save", "n_clicks"), "form": form(State, State)},
        prevent_initial_call=True,
    )(_save)


def _describe(kind: str) -> tuple[str, str]:
    return find_kind(kind).about, address(f"/download/data/{kind}-template.csv")


def _values(group: str) -> dict[str, Any]:
    items = ctx.args_grouping["form"]["fields"]
    return {item["id"]["build"]: item.get("value") for item in items if item["id"]["group"] == group}


def _whole(value: object) -> int | None:
    """A number input holds "" while it is empty."""
    return int(value) if isinstance(value, int | float) else None


def _draw_fields(form: Form) -> dict[str, Any]:
    if form["upload"] is None:
        raise PreventUpdate
    kind, changed = find_kind(form["kind"]), set(ctx.triggered_prop_ids.values())
    recipe = Build(
        index=form["kind"],
        sheet=None if "import-upload" in changed else form["sheet"],
        header_row=_whole(form["header_row"]),
    )
    names: list[str] = []
    sheets: list[str] = []
    guesses: dict[str, str] = {}
    with suppress(YearclassError):  # the preview meets the same fault, and shows it
        file = uploads.fetch(form["upload"])
        sheets = [table.sheet for table in find_tables(file, recipe.header_row) if table.sheet]
        table = records_table(file, recipe)
        names, guesses = list(table.columns), guess_columns(table, kind, {})
    typed = {} if "build-kind" in changed else _values("setting")
    return {"fields": kind_fields(kind, names, guesses, typed), "sheets": sheets, "sheet": recipe.sheet, "hide": False}


def _series(form: Form) -> tuple[BuiltSeries, saving.Stored | None]:
    """With the data set that it is for, unless that is new."""
    kind, fixed = find_kind(form["kind"]), _values("fixed")
    if form["upload"] is None or not _values("column"):
        raise PreventUpdate
    typed = {key: (value or "").strip() for key, value in _values("setting").items() if key in kind.settings}
    settings = {key: value for key, value in typed.items() if value not in ("", kind.default(key))}
    lag = _whole(fixed["lag"])
    recipe = Build(
        index=form["kind"],
        columns={role: name or "" for role, name in _values("column").items()},
        settings=settings,
        name=fixed["name"] or "",
        unit=fixed["unit"] or "",
        part="recruits" if fixed["part"] == NEW else fixed["part"],
        lag=kind.usual_lag(settings) if lag is None else lag,
        sheet=form["sheet"] or None,
        header_row=_whole(form["header_row"]),
        decimal=fixed["decimal"] or None,
        dates=fixed["dates"] or None,
        read_as=parse_read_as((fixed["read_as"] or "").split(";")),
    )
    stored = None if fixed["part"] == NEW else saving.open_stored(read_view(parse_query(form["search"]))[0].dataset.id)
    return build_series(uploads.fetch(form["upload"]), recipe, beside=stored), stored


def _draft(series: BuiltSeries, stored: saving.Stored | None) -> Draft:
    if stored:
        return draft_build(stored.dataset, stored.sources, series)
    stock = {key: " ".join((_values("fixed")[key] or "").split()) for key in ("lake", "species")}
    if not all(stock.values()):
        raise YearclassError("Before saving, name the lake and the species.")
    return saving.described(draft_build(None, (), series), stock)


def _preview(form: Form) -> dict[str, Any]:
    shown = {"disabled": True, "ask": no_update, "hide_stock": _values("fixed")["part"] != NEW}
    try:
        series, stored = _series(form)
    except YearclassError as fault:
        about_reading = isinstance(fault, Question) and fault.setting in preview.OPTION_NAMES
        hints = dict.fromkeys(("name", "unit", "lag"), no_update)
        return shown | {
            "preview": preview.refusal(fault),
            "status": "",
            "ask": about_reading or no_update,
            "hints": hints,
        }
    recipe, notes = series.recipe, series.index.notes
    placed: Component
    try:
        draft = _draft(series, stored)
    except YearclassError as fault:
        status, placed = "", text.message(str(fault))
    else:
        changes = compare_versions(stored.dataset, draft.dataset).sentences if stored else []
        status = f"This goes into {stock_name(draft.dataset)}" + (
            f" ({stored.dataset.id})." if stored else ", which is new."
        )
        placed = html.P(
            " ".join([findings.lag_sentence(series), *changes, contents_sentence(draft.dataset)]), id="build-changes"
        )
        notes, shown["disabled"] = draft.notes, False
    parts = [
        html.P(html.B(findings.series_sentence(series)), className="finding"),
        placed,
        chart_frame(series_chart(series)),
        text.notes("To look at", notes),
        grid("series", findings.series_table(series), visible_rows=6),
    ]
    return shown | {
        "preview": parts,
        "status": status,
        "hints": {"name": recipe.name, "unit": recipe.unit, "lag": str(recipe.lag)},
    }


def _save(clicks: int | None, form: Form) -> list[dict[str, Any]]:
    if not clicks:
        raise PreventUpdate
    try:
        series, stored = _series(form)
        draft = _draft(series, stored)
        summary = f"Built {series.recipe.name} from {series.sources[-1].file.name}"
        saved = saving.save_change(draft, stored, summary) if stored else saving.save_new(draft)
    except YearclassError as fault:
        return [asdict(Reply(str(fault), failed=True))]
    notice = f"Saved {series.recipe.name} in {stock_name(saved)} ({saved.id}), with its recipe for next year's file."
    return [asdict(Reply(notice, afresh(saved.id), "/data"))]
