"""Larvae and release sites on a map."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from recruitment_core.common.intervals import Floats
from recruitment_core.data.geography import SHORELINE_CREDIT
from recruitment_core.models.drift.michigan import SECTORS
from recruitment_core.models.drift.run import DriftRun
from yearclass.analyses.drift import Waters
from yearclass.figures import marks, shore
from yearclass.figures.chart import Chart, plain
from yearclass.figures.style import FAINT, INK, MUTED, WARNING, Spec
from yearclass.findings.drift import day_name, percent, rest_message, source_line

HEIGHT = 366
_LENGTH_COLOURS = ("#b08a00", "#2f9e77", "#2a78b5", "#2c1a6b")
_KEY_WIDTH = 118
_MOST_EDGES = 4000
# On land beside each sector: its label, and a tick across the shore at its anticlockwise start.
_SECTOR_MARKS = {
    "WI": ((-88.25, 43.12), [(-87.9, 43.85), (-87.55, 43.85)]),
    "IL": ((-88.05, 42.02), [(-88.0, 42.49), (-87.65, 42.49)]),
    "MC": ((-86.72, 41.62), [(-87.52, 41.58), (-87.52, 41.82)]),
    "SH": ((-85.95, 42.42), [(-86.7, 42.05), (-86.35, 42.05)]),
    "GH": ((-86.0, 43.4), [(-86.38, 42.9), (-86.03, 42.9)]),
    "North": (None, [(-86.6, 43.85), (-86.25, 43.85)]),
}
_SOUTHERN_BASIN = np.array([[-88.4, 41.6], [-85.8, 43.9]])


def larvae_map(run: DriftRun, waters: Waters) -> Chart:
    """On the last day. Its last traces hold the larvae, one for each entry of the key, as `film` expects."""
    east, north, kinds = _frames(run)
    points = np.column_stack([east.ravel(), north.ravel()])
    traces, layout, credit = _ground(points, waters)
    key = _key(run)
    layout["margin"]["r"] = _KEY_WIDTH
    date = marks.label(f"<b>{day_name(run, -1)}</b>", 0, 1, yanchor="top", bgcolor="rgba(255,255,255,0.8)")
    layout["annotations"] = [date, *layout["annotations"], *_legend(key)]
    shown = kinds[-1] >= 0
    numbers = pd.DataFrame({"longitude": east[-1], "latitude": north[-1], "length_mm": run.lengths[-1]})
    numbers["fate"] = run.larvae["fate"].to_numpy()[run.kept]
    some = f" {len(run.kept):,} are drawn." if len(run.kept) < run.released else ""
    return Chart(
        "larvae-map",
        "Where the larvae are",
        f"Each mark is a larva.{some}",
        source_line(run.paths.label, run.released) + credit,
        [*traces, *_larvae(east[-1], north[-1], kinds[-1], key)],
        layout,
        numbers[shown].assign(flow=_flow_name(run)),
        HEIGHT - 30,
        rest_message(run),
    )


def film(run: DriftRun) -> dict[str, Any]:
    """Each day's places and kinds of mark, for assets/drift.js."""
    east, north, kinds = _frames(run)
    digits = 3 if np.ptp(north) > 0.5 else 5
    return {
        "dates": [day_name(run, row) for row in range(len(kinds))],
        "x": east.round(digits).tolist(),
        "y": north.round(digits).tolist(),
        "kind": kinds.tolist(),
        "kinds": len(_key(run)),
    }


def outcome_maps(runs: dict[str, DriftRun], waters: Waters) -> list[Chart]:
    """The last day of each run, on the same ground."""
    ends = {name: [part[-1] for part in _frames(run)] for name, run in runs.items()}
    points = np.concatenate([np.column_stack(end[:2]) for end in ends.values()])
    traces, layout, credit = _ground(points, waters)
    charts = []
    for number, (name, run) in enumerate(runs.items()):
        east, north, kinds = ends[name]
        settled = kinds == len(_LENGTH_COLOURS)
        marked = [
            marks.points(east[rows], north[rows], **style)
            for rows, style in ((~settled & (kinds >= 0), {"colour": FAINT, "size": 5}), (settled, _SETTLED))
        ]
        numbers = pd.DataFrame({"longitude": east, "latitude": north, "settled": settled, "flow": _flow_name(run)})
        caption = f"{percent(run.settled_share)} settle (diamonds). Grey dots are still adrift."
        source = source_line(run.paths.label, run.released) + credit
        chart = Chart(f"outcome-{number}", name, caption, source, [*traces, *marked], layout, numbers[kinds >= 0])
        charts.append(replace(chart, message=f"{name}: {percent(run.settled_share)} of the larvae settle."))
    return charts


def sites_map(run: DriftRun, waters: Waters) -> Chart:
    sites = run.paths.release.sites
    traces, layout, credit = _ground(waters.points, waters, whole=True)
    numbers = pd.DataFrame(
        {
            "site": run.larvae["site"].cat.categories,
            "longitude": [
                run.paths.longitude[0, run.paths.site == i].mean() if (run.paths.site == i).any() else s.longitude
                for i, s in enumerate(sites)
            ],
            "latitude": [site.latitude for site in sites],
        }
    )
    traces.append(marks.points(numbers["longitude"], numbers["latitude"], numbers["site"], colour=WARNING, size=13))
    layout["annotations"] += [
        marks.label(plain(name), east, north, xref="x", yref="y", xshift=9, bgcolor="rgba(255,255,255,0.7)")
        for name, east, north in numbers.itertuples(index=False)
    ]
    source = source_line(run.paths.label, run.released) + credit
    return Chart("sites-map", "Release sites", "Click the water to add one.", source, traces, layout, numbers, 460)


def pick_points(waters: Waters) -> Spec:
    """Unseen marks, so that a click anywhere on the water has one to land on."""
    return marks.points(*waters.points.round(4).T, opacity=0, size=14) | {"hoverinfo": "none", "name": "pick"}


_SETTLED: Spec = {"colour": WARNING, "symbol": "diamond", "size": 8}


def _flow_name(run: DriftRun) -> str:
    return ", ".join(filter(None, [run.paths.label.name, run.paths.label.mark]))


def _limits(run: DriftRun) -> list[float]:
    return [float(round(run.biology.settle_length * third / 3)) for third in (1, 2)] + [run.biology.settle_length]


def _key(run: DriftRun) -> dict[str, Spec]:
    small, middle, big = (f"{limit:g}" for limit in _limits(run))
    names = [f"Under {small} mm", f"{small}–{middle} mm", f"{middle}–{big} mm", f"Over {big} mm"]
    styles = [{"colour": colour, "size": 6} for colour in _LENGTH_COLOURS]
    return {**dict(zip(names, styles, strict=True)), "Settled": _SETTLED}


def _legend(key: dict[str, Spec]) -> list[Spec]:
    labels = []
    for row, (name, style) in enumerate(key.items()):
        place: Spec = {"yanchor": "top", "yshift": -20 * row}
        sign = marks.label("◆" if "symbol" in style else "●", 1, 1, colour=style["colour"], xshift=2, **place)
        labels += [sign, marks.label(name, 1, 1, xshift=18, **place)]
    return labels


def _larvae(east: Floats, north: Floats, kinds: np.ndarray, key: dict[str, Spec]) -> list[Spec]:
    return [marks.points(east[kinds == i], north[kinds == i], **style) for i, style in enumerate(key.values())]


def _frames(run: DriftRun) -> tuple[Floats, Floats, np.ndarray]:
    """By day and larva. A kind is a place in the key, or -1 for a larva that is not there."""
    paths, larvae = run.paths, run.larvae.iloc[run.kept]
    rows, last = np.arange(len(paths.times))[:, None], larvae["last_row"].to_numpy()
    east, north = (np.take_along_axis(field, np.minimum(rows, last), 0) for field in (paths.longitude, paths.latitude))
    kinds = np.searchsorted(_limits(run), run.lengths, "right")
    ending = np.select(
        [larvae["fate"] == "settled", larvae["fate"].isin(["offshore", "too_small"])], [4, kinds[-1]], -1
    )
    return east, north, np.where(rows < paths.hatched, -1, np.where(rows >= last, ending, kinds))


def _ground(points: Floats, waters: Waters, *, whole: bool = False) -> tuple[list[Spec], Spec, str]:
    """The shore around `points`, the layout, and a credit."""
    lakes = shore.lakes_around(points)
    in_south = ((points >= _SOUTHERN_BASIN[0]) & (points <= _SOUTHERN_BASIN[1])).all(axis=1).any()
    corners: Sequence[Floats] = [points, _SOUTHERN_BASIN] if in_south else [points]
    extent = np.concatenate(corners)
    room = 0.03 if in_south or whole else 0.6
    pad = np.maximum(room * np.ptp(extent, axis=0), 0 if in_south or whole else 0.1 * np.ptp(waters.points, axis=0))
    low, high = extent.min(axis=0) - pad, extent.max(axis=0) + pad
    layout: Spec = shore.map_axes(low, high, shore.stretch_at(extent[:, 1].mean())) | {"annotations": []}
    if not lakes:
        near = np.hypot(*(waters.edges[:, 0] - (low + high) / 2).T).argsort()[:_MOST_EDGES]
        lifted = np.pad(waters.edges[near], [(0, 0), (0, 1), (0, 0)], constant_values=np.nan).reshape(-1, 2)
        return [marks.line(*lifted.round(5).T, colour=FAINT, width=2)], layout, " The line is the flow's edge."
    traces = shore.lake_traces(lakes)
    if in_south:
        ticks = np.array([point for _, tick in _SECTOR_MARKS.values() for point in (*tick, (np.nan, np.nan))])
        traces.append(marks.line(*ticks.T, colour=MUTED, width=2))
        layout["annotations"] = [
            marks.label(
                f"<b>{code}</b>", *place, colour=INK, xref="x", yref="y", xanchor="center", hovertext=SECTORS[code]
            )
            for code, (place, _) in _SECTOR_MARKS.items()
            if place
        ]
    return traces, layout, f" Shore: {SHORELINE_CREDIT}."
