"""A long table that scrolls and sorts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import dash_ag_grid as dag
from dash import html
from dash.development.base_component import Component

from yearclass.components.exhibits import exhibit
from yearclass.components.text import glossary
from yearclass.findings.table import Table

_ROW_PIXELS = 34


def grid(
    name: str,
    content: Table,
    title: str,
    *,
    changes: Sequence[Mapping[str, str | None]] | None = None,
    marked: int | None = None,
    visible_rows: int = 8,
) -> Component:
    """With `changes`, a click or Enter on a row applies that row's change to the view. `marked` is highlighted."""
    longest = [max(len(row[i]) for row in content.rows) if content.rows else 0 for i in range(len(content.headings))]
    columns = [
        {
            "field": f"c{i}",
            "headerName": heading.text,
            "minWidth": max(48 + 8 * min(len(heading.text), 15), 40 + 8 * min(longest[i], 30)),
        }
        | (
            {"type": "rightAligned", "flex": 1, "comparator": {"function": "byNumber"}}
            if heading.numeric
            else {"flex": max(1, longest[i] // 8), "tooltipField": f"c{i}"}
        )
        for i, heading in enumerate(content.headings)
    ]
    rows: list[dict[str, Any]] = [
        {f"c{i}": cell for i, cell in enumerate(row)}
        | {"key": str(index), "marked": index == marked, "change": changes[index] if changes else None}
        for index, row in enumerate(content.rows)
    ]
    header = 38 if all(len(heading.text) <= 15 for heading in content.headings) else 62
    # Half of a last row shows that there are more.
    table = dag.AgGrid(
        id=f"grid-{name}",
        columnDefs=columns,
        rowData=rows,
        getRowId="params.data.key",
        rowClassRules={"marked-row": "params.data.marked", "clickable-row": "params.data.change"},
        eventListeners={"rowClicked": ["chooseRow(params)"], "cellKeyDown": ["chooseRowOnEnter(params)"]},
        defaultColDef={"cellDataType": False, "suppressMovable": True, "wrapHeaderText": True},
        dashGridOptions={
            "rowHeight": _ROW_PIXELS,
            "headerHeight": header,
            "animateRows": False,
            "suppressContentVisibilityAuto": True,
        },
        style={"height": header + 4 + _ROW_PIXELS * max(min(len(rows), visible_rows + 0.5), 2)},
    )
    return exhibit(html.Div([table, glossary(content)], className="grid"), replace(content, title=title))
