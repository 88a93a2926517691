"""Bars of summed Akaike weights."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.models.shared.sample import Sample
from yearclass.figures import marks
from yearclass.figures.axes import Axis, rows_area
from yearclass.figures.chart import HEIGHT, Chart, plain
from yearclass.figures.style import GRID, INK, MUTED, Spec, predictor_colour
from yearclass.findings.origin import source_line

WEIGHT_AXIS = Axis("Summed Akaike weight", 0, 1, (0, 0.25, 0.5, 0.75, 1), ("0", "0.25", "0.5", "0.75", "1"))

_ROW_PIXELS = 66
_FEWEST_ROWS = 4
_NAME_WIDTH = 44  # characters


@dataclass(frozen=True)
class WeightBar:
    """`remark` goes under the bar, and may hold markup. A `striped` bar contradicts what was expected.

    `chance` is the weight that a useless predictor could reach. `size` follows the name, where there is room.
    """

    code: str
    weight: float
    remark: str
    striped: bool = False
    chance: float | None = None
    size: str = ""


def weight_bars(
    sample: Sample, bars: Sequence[WeightBar], caption: str, message: str, **numbers: Sequence[object]
) -> Chart:
    """`numbers` adds columns to the download."""
    dataset, rows = sample.dataset, max(len(bars), _FEWEST_ROWS)
    names = [dataset.column(bar.code).name for bar in bars]
    labels = []
    for row, (bar, name) in enumerate(zip(bars, names, strict=True)):
        size = f" ({plain(bar.size)})" if bar.size and len(name + bar.size) <= _NAME_WIDTH else ""
        labels += [
            marks.label(f"<b>{plain(name, _NAME_WIDTH, lines=1)}</b>{size}", 0, row - 0.3, yref="y"),
            marks.label(bar.remark, 0, row + 0.28, yref="y", colour=MUTED),
            marks.label(f"<b>{weight_label(bar.weight)}</b>", 1, row, yref="y", xshift=4),
        ]
    marker = {
        "color": [predictor_colour(dataset, bar.code) for bar in bars],
        "pattern": {"shape": ["/" if bar.striped else "" for bar in bars], "solidity": 0.6},
    }
    weights = [bar.weight for bar in bars]
    span = (len(bars) + rows) / 2 - 0.5, (len(bars) - rows) / 2 - 0.5
    return Chart(
        name="summed-weights",
        title="Evidence for each predictor",
        caption=caption,
        message=message,
        source=source_line(sample),
        traces=[*bars_on_tracks(range(len(bars)), weights, marker, 0.26), *_chance_ticks(bars)],
        layout={"barmode": "overlay"} | rows_area(WEIGHT_AXIS, span, labels, left=6, right=52, top=4),
        numbers=pd.DataFrame(
            {"predictor": names, "code": [bar.code for bar in bars], "summed_weight": weights, **numbers}
        ),
        height=HEIGHT + _ROW_PIXELS * (rows - _FEWEST_ROWS),
    )


def bars_on_tracks(
    rows: Sequence[int], weights: Sequence[float], marker: Spec, thickness: float, start: float = 0
) -> list[Spec]:
    """Each weight as a bar on a pale track that runs to 1."""
    bar = {"type": "bar", "orientation": "h", "y": list(rows), "base": start, "width": thickness, "hoverinfo": "skip"}
    return [
        bar | {"x": [1] * len(rows), "marker": {"color": GRID}, "opacity": 0.6},
        bar | {"x": list(weights), "marker": marker},
    ]


def _chance_ticks(bars: Sequence[WeightBar]) -> list[Spec]:
    """Black on white, so that a tick shows on a bar of any colour."""
    x = [value for bar in bars if bar.chance is not None for value in (bar.chance, bar.chance, math.nan)]
    y = [
        value for row, bar in enumerate(bars) if bar.chance is not None for value in (row - 0.19, row + 0.19, math.nan)
    ]
    return [marks.line(x, y, colour=colour, width=width) for colour, width in (("white", 7), (INK, 3)) if x]


def weight_label(weight: float) -> str:
    return wording.weight(weight).replace("over ", "&gt;").replace("under ", "&lt;")
