"""The ranked table of models, in which a click draws one."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from recruitment_core.common import wording
from yearclass.components.controls import change_button
from yearclass.components.grid import grid
from yearclass.findings.table import Table

MOST_MODELS = 256


def model_picker(table: Table, *, key: str, values: Sequence[str], drawn: int | None, download: str) -> list[Component]:
    """`values` holds, for every model, the text of the URL parameter `key` that draws it. `drawn` is a rank."""
    changes = [{key: None if rank == drawn else value} for rank, value in enumerate(values[: len(table.rows)], 1)]
    count = (f"The best {len(table.rows)} of " if len(values) > len(table.rows) else "") + wording.counted(
        len(values), "model"
    )
    actions = [
        html.Span(f"{count}. Click a row to draw that model, below and in the charts above."),
        html.A("Download all models (CSV)", href=download),
        *([html.Mark(f"Model {drawn} is drawn."), change_button("Draw the average", {key: None})] if drawn else []),
    ]
    return [
        html.P(actions, className="actions"),
        grid("models", table, "The models, ranked", changes=changes, marked=drawn and drawn - 1, visible_rows=6),
    ]
