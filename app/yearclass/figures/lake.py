"""A lake's stocks by year, shaded from weak to strong."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.models.status.counted import SIDES
from recruitment_core.models.status.lake import LakeStock
from yearclass.figures import marks
from yearclass.figures.axes import Axis, rows_area, whole_axis
from yearclass.figures.chart import Chart, plain
from yearclass.figures.style import CHARACTER, INK, MUTED, SHADES, WARNING, Spec
from yearclass.findings.lake import Report

_MOST_ROWS = 20
"""What a slide or a presented screen can hold. More stocks go into further grids, on the same years."""

_MOST_YEARS, _YEAR_PIXELS = 50, 17
_ROWS_PIXELS, _LEAST_ROW, _MOST_ROW, _TWO_LINES = 340, 19, 30, 38
_WIDE, _PHONE = 1200, 600
_WEAK, _AVERAGE, _STRONG = SIDES["recruits"]
_UNSEEN, _UNGRADED = "not counted", "too few counts"
_SHADES = {_STRONG: 1, _AVERAGE: 3, _WEAK: 5}
_YEAR_TITLES = {False: "Year class", True: "Year counted"}
_OUTLINE = {"color": WARNING, "width": 1.5}


def year_grids(report: Report, stocks: Sequence[LakeStock], screen: int = 0) -> list[Chart]:
    """Year classes, then whole catches. A narrow `screen` gets only the latest years."""
    width = screen or _WIDE
    letters = min(max(len(report.label(stock)) for stock in stocks), 16 if width < _PHONE else 34)
    left, right = CHARACTER * letters + 10, 8 if width < _PHONE else 118
    last = max(stock.recruits.newest.year for stock in stocks)
    most = min(_MOST_YEARS, max((width - left - right) // _YEAR_PIXELS, 5))
    years = range(max(min(stock.recruits.years[0] for stock in stocks), last - most + 1), last + 1)
    charts = []
    for all_ages in (False, True):
        alike = [stock for stock in stocks if stock.all_ages == all_ages]
        parts, grids = math.ceil(len(alike) / _MOST_ROWS), []
        for part in range(parts):
            own = alike[part * len(alike) // parts : (part + 1) * len(alike) // parts]
            grids.append(_grid(report, own, years, f"{part + 1} of {parts}" * (parts > 1), letters, (left, right)))
        if grids:
            message = _message(pd.concat(grid.numbers for grid in grids), years, all_ages=all_ages)
            charts += [replace(grid, message=message) for grid in grids]
    return charts


def _grid(
    report: Report, stocks: Sequence[LakeStock], years: range, part: str, letters: int, margins: tuple[int, int]
) -> Chart:
    all_ages = stocks[0].all_ages
    ticks = whole_axis("", years, 12)
    title = _YEAR_TITLES[all_ages]
    x = Axis(title, years[0] - 0.5, years[-1] + 0.5, ticks.ticks, ticks.labels)
    every = pd.concat([_cells(report, stock).assign(row=-row) for row, stock in enumerate(stocks)], ignore_index=True)
    cells = every[every["year"] >= years[0]]
    rows = range(1 - len(stocks), 1)
    shades = cells.assign(shade=cells["standing"].map(_SHADES)).pivot(index="row", columns="year", values="shade")
    traces, key = _marks(cells)
    labels, is_phone = [], margins[1] <= CHARACTER
    names = [_name_lines(report.label(stock), letters, wrapped=is_phone) for stock in stocks]
    for row, stock in enumerate(stocks):
        colour = INK if stock.counted_in == report.lake.year else MUTED
        name = "<br>".join(map(plain, names[row]))
        label = marks.label(name, 0, -row, colour=colour, yref="y", xanchor="right", xshift=-6)
        labels.append(label | {"align": "right"})
        if not is_phone:
            labels.append(marks.label(_newest(report, stock), 1, -row, colour=colour, yref="y", xshift=6))
    what = "Whole catches of all ages, by the year counted" if all_ages else "Year classes, from weak to strong"
    row_pixels = int(np.clip(_ROWS_PIXELS / len(report.lake.stocks), _LEAST_ROW, _MOST_ROW))
    row_pixels = _TWO_LINES if any(lines[1:] for lines in names) else row_pixels
    earlier = f" Years before {years[0]} are not drawn." * (len(cells) < len(every))
    return Chart(
        name="-".join(["lake", "catches" if all_ages else "year-classes", *part.split()[:1]]),
        title=what + f" ({part})" * bool(part),
        message="",
        caption=f"Each row is against its own record. {key}{earlier}",
        source=report.credit(stocks),
        traces=[marks.cells(years, rows, shades.reindex(index=rows, columns=years)), *traces],
        layout=rows_area(x, (0.5 - len(stocks), 0.5), labels, left=margins[0], right=margins[1], top=4),
        numbers=every.drop(columns="row").rename(columns={"year": title}),
        height=4 + x.depth + row_pixels * len(stocks),
    )


def _cells(report: Report, stock: LakeStock) -> pd.DataFrame:
    """A row for each year from the stock's first to its last."""
    series = stock.recruits
    standings = np.take(SIDES["recruits"], series.sides(series.values.to_numpy()) + 1) if series.levels else _UNGRADED
    place = np.subtract(series.years, series.years[0])
    columns = {"count": (series.values, np.nan), "standing": (standings, _UNSEEN)}
    columns |= {"thin": (series.thin, False), "filled": (series.filled, False)}
    spread = {}
    for name, (values, blank) in columns.items():
        spread[name] = np.full(place[-1] + 1, blank, dtype=object if name == "standing" else None)
        spread[name][place] = values
    years = np.arange(series.years[0], series.years[-1] + 1)
    return pd.DataFrame({"stock": report.label(stock), "year": years, "measure": series.column.unit, **spread})


def _marks(cells: pd.DataFrame) -> tuple[list[Spec], str]:
    """A shape for whatever a colour says, and the key to those that are used."""
    standing, thin, zero = cells["standing"], cells["thin"], cells["count"] == 0
    kinds: list[tuple[str, pd.Series, Spec]] = [
        ("◇ Thin survey.", thin, {"symbol": "diamond", "size": 12, "colour": "white", "line": _OUTLINE}),
        ("▲ Strong (dark).", (standing == _STRONG) & ~thin, {"symbol": "triangle-up", "size": 9, "colour": "white"}),
        ("▲ Strong (dark).", (standing == _STRONG) & thin, {"symbol": "triangle-up", "size": 8, "colour": SHADES[0]}),
        ("▼ Weak (pale).", (standing == _WEAK) & ~zero, {"symbol": "triangle-down", "size": 7, "colour": MUTED}),
        ("○ None caught.", zero, {"symbol": "circle-open", "size": 7, "colour": INK}),
        ("× Not counted.", standing == _UNSEEN, {"symbol": "x", "size": 7, "colour": MUTED}),
        ("• Too few counts to grade.", (standing == _UNGRADED) & ~zero, {"size": 5, "colour": MUTED}),
    ]
    used = [(words, cells[which], look) for words, which, look in kinds if which.any()]
    traces = [marks.points(own["year"], own["row"], **look) for _, own, look in used]
    key = list(dict.fromkeys(words.replace(" ", "\u00a0", 1) for words, _, _ in used))
    key.sort(key=lambda words: "▲▼○×•◇".index(words[0]))
    key.insert(sum(words[0] in "▲▼" for words in key), "Plain blue is average." * bool((standing == _AVERAGE).any()))
    return [*traces, *marks.flagged(cells["year"], cells["row"], filled=cells["filled"])], " ".join(filter(None, key))


def _newest(report: Report, stock: LakeStock) -> str:
    year = stock.recruits.newest.year
    if stock.counted_in < report.lake.year:
        return f"Ends {year}"
    word = "" if stock.side is None else SIDES["recruits"][stock.side + 1]
    said = f"{year} {word}" + " ◇" * bool(stock.recruits.thin[-1])
    return f"<b>{said}</b>" if stock.side else said


def _name_lines(name: str, letters: int, *, wrapped: bool) -> list[str]:
    """A `wrapped` name may take two lines, and breaks before its brackets if it can."""
    if not wrapped or len(name) <= letters:
        return [_shortened(name, letters)]
    first = textwrap.wrap(name.partition(" (")[0], letters)[0]
    return [first, _shortened(name.removeprefix(first).strip(), letters)]


def _shortened(name: str, letters: int) -> str:
    """The end is kept, since that tells names apart."""
    end = letters // 3
    return name if len(name) <= letters else f"{name[: letters - end - 1]}…{name[-end:]}"


def _message(numbers: pd.DataFrame, years: range, *, all_ages: bool) -> str:
    """The year in which most stocks were strong, on surveys that were not thin. It is of all the grids of a kind."""
    cells = numbers.rename(columns={_YEAR_TITLES[all_ages]: "year"})
    cells = cells[cells["year"] >= years[0]]
    sound = cells[cells["standing"].isin(_SHADES) & ~cells["thin"]]
    strong = sound[sound["standing"] == _STRONG].groupby("year").size()
    what, aside = "catch" if all_ages else "year class", ", thin surveys aside" * bool(cells["thin"].any())
    if strong.empty:
        return f"No {what} here was strong{aside}."
    year = strong[::-1].idxmax()
    if strong.max() == 1:
        return f"The last strong {what} was that of {year}{aside}."
    among = wording.counted(int((sound["year"] == year).sum()), "stock")
    return f"The best {what} was that of {year}{aside}: strong in {strong.max()} of {among}."
