"""The one Plotly template and the one palette."""

from typing import Any

from recruitment_core import Dataset

Spec = dict[str, Any]
"""A Plotly figure, or a part of one. Plain dictionaries are many times quicker to build than graph objects."""

FONT = '-apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, "Liberation Sans", sans-serif'
TEXT_SIZE = 14

CHARACTER = 8
"""The pixels to leave for each character of a label."""

INK = "#1c2530"
MUTED = "#55606e"
FAINT = "#8a939e"
GRID = "#e6e9ed"
ACCENT = "#14578c"
SECOND_ACCENT = "#96620a"
WARNING = "#a3400a"

# Paul Tol's muted scheme, which people with colour blindness can tell apart, darkest first.
PALETTE = ("#882255", "#117733", "#332288", "#999933", "#cc6677", "#44aa99", "#aa4499", "#88ccee", "#ddcc77")

SHADES = ("#0b3659", "#14578c", "#3e82b8", "#8bb5d8", "#c5dbee", "#eef3f8")
"""The accent, from dark to light, for amounts."""

_AXIS: Spec = {
    "gridcolor": GRID,
    "linecolor": FAINT,
    "zeroline": False,
    "fixedrange": True,
    "tickfont": {"size": TEXT_SIZE, "color": MUTED},
    "title": {"font": {"size": TEXT_SIZE, "color": INK}, "standoff": 8},
}
TEMPLATE: Spec = {
    "layout": {
        "font": {"family": FONT, "size": TEXT_SIZE, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "showlegend": False,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "font": {"family": FONT, "size": TEXT_SIZE, "color": INK}},
        "xaxis": _AXIS | {"showgrid": False, "showline": True, "ticks": "outside", "tickcolor": FAINT},
        "yaxis": _AXIS | {"ticklabelstandoff": 4},
        "annotationdefaults": {"showarrow": False, "font": {"size": TEXT_SIZE}},
    }
}


def predictor_colour(dataset: Dataset, code: str) -> str:
    """A predictor's colour, which does not depend on which others are chosen."""
    if code == dataset.info.roles.spawners:
        return MUTED
    return PALETTE[dataset.predictors.index(code) % len(PALETTE)]


def region_colour(index: int) -> str:
    """By the region's place in its grouping."""
    return PALETTE[index % len(PALETTE)]


def translucent(colour: str, opacity: float = 0.15) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
