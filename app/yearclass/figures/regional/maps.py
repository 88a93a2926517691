"""Spatial units on a map, drawn as plain traces over the bundled shorelines."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.data.geography import SHORELINE_CREDIT, Position, superior_units, unit_positions
from recruitment_core.data.tables.names import folded
from recruitment_core.models.published import PublishedTargets
from recruitment_core.models.regional.fit import RegionalFit
from yearclass.figures import marks, shore
from yearclass.figures.chart import Chart, plain
from yearclass.figures.style import CHARACTER, INK, Spec, region_colour
from yearclass.findings.origin import source_line

_MOST_LABELS = 24
_LINE = 17  # pixels


def region_map(fit: RegionalFit) -> Chart | None:
    """None where no unit has a position."""
    sample = fit.products.sample
    positions = {unit: place for unit, place in unit_positions(sample.dataset).items() if unit in fit.products.units}
    if not positions:
        return None
    regions = {region.name: region.units for region in fit.grouping.regions}
    caption = "Colours are regions." + (
        " Positions are approximate." if any(place.approximate for place in positions.values()) else ""
    )
    if absent := len(fit.products.units) - len(positions):
        caption += f" Not shown, for lack of a position: {absent}."
    traces, layout, numbers = _draw(regions, positions, {}, (420, 326))
    return Chart(
        "map",
        "Where the regions are",
        caption,
        f"{source_line(sample)} Shore: {SHORELINE_CREDIT}.",
        traces,
        layout,
        numbers,
        message=f"The {len(fit.products.units)} units are grouped into {wording.counted(len(regions), 'region')}.",
    )


def published_map(paper: PublishedTargets) -> Chart:
    regions = {region.name: region.units for region in paper.regions}
    positions = {unit: superior_units()[folded(unit)] for units in regions.values() for unit in units}
    targets = {
        region.name: f"<b>{region.name}: {region.s_max}</b><br>{paper.spawners_unit}" for region in paper.regions
    }
    traces, layout, numbers = _draw(regions, positions, targets, (900, 440))
    published = [region.s_max for region in paper.regions]
    return Chart(
        name="published-map",
        message=f"The published targets run from {min(published)} to {max(published)} {paper.spawners_unit}.",
        title=f"{paper.stock} targets, as published",
        caption=f"{paper.caution} Positions are approximate.",
        source=(
            f"As published by {paper.source}, for year classes {paper.years[0]}–{paper.years[1]}; not our fit. "
            f"Shore: {SHORELINE_CREDIT}."
        ),
        traces=traces,
        layout=layout,
        numbers=numbers.assign(
            published_target=numbers["region"].map({region.name: region.s_max for region in paper.regions})
        ),
        height=440,
    )


def _draw(
    regions: Mapping[str, Sequence[str]],
    positions: Mapping[str, Position],
    captions: Mapping[str, str],
    size: tuple[int, int],
) -> tuple[list[Spec], Spec, pd.DataFrame]:
    """`captions` are drawn by their regions, and `size` is the expected pixels, for keeping labels apart."""
    places = {unit: np.array([place.longitude, place.latitude]) for unit, place in positions.items()}
    points = np.array(list(places.values()))
    lakes = shore.lakes_around(points)
    extent = np.concatenate([points, *(rings[0] for rings in lakes)])
    pad = 0.06 * np.ptp(extent, axis=0) + 0.02
    low, high = extent.min(axis=0) - pad, extent.max(axis=0) + pad
    stretch = shore.stretch_at(points[:, 1].mean())
    pixels = min(np.divide(size, (high - low) * [1, stretch])) * np.array([1, stretch])

    traces = shore.lake_traces(lakes)
    taken = [(*(point * pixels), 16.0, 16.0) for point in points]
    labels, records = [], []

    def label(text: str, point: np.ndarray, box: tuple[float, float], **style: Any) -> None:
        shift = _free_spot(point * pixels, box, taken)
        labels.append(
            marks.label(
                text,
                float(point[0]),
                float(point[1]),
                xref="x",
                yref="y",
                xanchor="center",
                xshift=shift[0],
                yshift=shift[1],
                **style,
            )
        )

    for index, (name, units) in enumerate(regions.items()):
        shown = [unit for unit in units if unit in places]
        own = np.array([places[unit] for unit in shown]).reshape(-1, 2)
        traces.append(
            marks.points(
                own[:, 0],
                own[:, 1],
                [f"{unit}: {name}" for unit in shown],
                colour=region_colour(index),
                size=15,
                line={"color": "white", "width": 1.5},
            )
        )
        records += [(unit, name, positions[unit].latitude, positions[unit].longitude) for unit in shown]
    for unit, point in places.items() if len(places) <= _MOST_LABELS else ():
        label(
            plain(unit, 12, lines=1),
            point,
            (CHARACTER * min(len(unit), 12) + 8, _LINE),
            bgcolor="rgba(255,255,255,0.7)",
            borderpad=0,
        )
    for index, (name, units) in enumerate(regions.items()):
        if name in captions:
            middle = np.mean([places[unit] for unit in units], axis=0)
            label(
                captions[name],
                middle,
                (104, 2.6 * _LINE),
                colour=INK,
                bgcolor="white",
                bordercolor=region_colour(index),
                borderwidth=3,
                borderpad=3,
            )
    layout = shore.map_axes(low, high, stretch) | {"annotations": labels}
    return traces, layout, pd.DataFrame(records, columns=["unit", "region", "latitude", "longitude"])


def _free_spot(point: np.ndarray, box: tuple[float, float], taken: list[tuple[float, ...]]) -> tuple[float, float]:
    """The nearest shift at which a box covers nothing in `taken`, which holds centres and sizes. It joins them."""
    width, height = box

    def covered(shift: tuple[float, float]) -> float:
        x, y = point + shift
        return float(
            sum(
                max((width + w) / 2 - abs(x - tx), 0) * max((height + h) / 2 - abs(y - ty), 0) for tx, ty, w, h in taken
            )
        )

    sides = [(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)]
    best = min(((x * (width / 2 + gap), y * (height / 2 + gap)) for gap in (8, 20, 36) for x, y in sides), key=covered)
    taken.append((*(point + best), width, height))
    return best
