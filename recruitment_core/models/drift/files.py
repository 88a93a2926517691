"""A model's output in one file or a series, read one time at a time."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.models.drift import names
from recruitment_core.models.drift.flow import Flow, FlowLabel, Frame

_SUFFIXES = (".nc", ".nc4", ".cdf")
_LAYERED, _FLAT, _STATIONS, _LACKING = range(4)
_KINDS = {
    _FLAT: "with one level only",
    _STATIONS: "of single stations",
    _LACKING: "without both currents and water temperature",
}
"""Models write these beside their three-dimensional fields."""


@dataclass(frozen=True)
class FlowFiles:
    """`stamps` has each file's size and time of change, so that equal values mean the same content."""

    name: str
    paths: tuple[Path, ...]
    stamps: tuple[tuple[int, int], ...]

    @classmethod
    def of(cls, places: Iterable[Path], name: str = "") -> "FlowFiles":
        """Each place is a file, or a folder that is searched with its subfolders."""
        places = list(places)
        paths = sorted({path for place in places for path in (_within(place) if place.is_dir() else [place])})
        if not paths:
            raise YearclassError(f"There are no .nc files in {', '.join(map(str, places))}. Check the folder.")
        try:
            stamps = tuple((status.st_size, status.st_mtime_ns) for status in map(Path.stat, paths))
        except OSError as error:
            raise YearclassError(f"Cannot read {error.filename}: {error.strerror}. Check its name.") from error
        usual = places[0].resolve().name if len(places) == 1 else f"{paths[0].name} and {len(paths) - 1:,} more"
        return cls(name or usual, tuple(paths), stamps)


def open_flow(*places: str | os.PathLike[str]) -> Flow:
    """Currents and temperatures from NetCDF files or folders of them: a grid on sigma or z levels, or an FVCOM mesh."""
    return read_flow(FlowFiles.of(map(Path, places)))


def flows_in(folder: Path) -> dict[str, list[Path]]:
    """By name: each subfolder with NetCDF files, and each series of loose files with its forecasts."""
    groups: dict[str, list[Path]] = {}
    try:
        for path in sorted(folder.iterdir()):
            if path.is_dir() and any(_within(path)):
                groups[f"{path.name}/"] = [path]
            elif path.suffix.lower() in _SUFFIXES:
                groups.setdefault(names.pattern(path.stem), []).append(path)
    except OSError as error:
        raise YearclassError(f"The folder of flow files cannot be read ({error.strerror}). Check it.") from error
    for name in list(groups):
        if (nowcasts := names.of_nowcasts(name)) != name and nowcasts in groups:
            groups[nowcasts] += groups.pop(name)
    return {name.rstrip("/"): paths for name, paths in groups.items()}


def read_flow(files: FlowFiles, progress: Callable[[float], None] = lambda _: None) -> Flow:
    """Of two files with the same time, a nowcast is taken, then the shortest forecast, then the later name."""
    from recruitment_core.data.netcdf import opened
    from recruitment_core.models.drift.layouts import layout_of  # xarray loads slowly
    from recruitment_core.models.drift.variables import Contents

    surveys = {}
    for number, (path, stamp) in enumerate(zip(files.paths, files.stamps, strict=True)):
        progress(number / len(files.paths))
        surveys[path] = _survey(path, stamp)
    used, notes = _fullest(surveys)
    with opened(used[0], decode_times=False) as first:
        contents = Contents(first, used[0].name)
        layout = layout_of(contents)
    found: dict[pd.Timestamp, tuple[float, Path, dict[str, int]]] = {}
    for path in used:
        survey = surveys[path]
        if survey.grid(layout.names) != surveys[used[0]].grid(layout.names):
            raise YearclassError(
                f"{path.name} does not have the grid, variables and units of {used[0].name}. "
                "Keep each model's files, and each of its grids, in a folder of their own."
            )
        for index, (time, lead) in enumerate(zip(survey.times, names.leads(path.name, survey.times), strict=True)):
            if time not in found or lead <= found[time][0]:
                found[time] = lead, path, {survey.axis: index}
    if len(found) < 2:
        raise YearclassError(f"{files.name} has values for one time only. Add the files that follow it.")
    moments = pd.DatetimeIndex(sorted(found))

    def frame(index: int) -> Frame:
        _, path, moment = found[moments[index]]
        with opened(path, decode_times=False) as file:
            return layout.read(file, moment)

    label = FlowLabel(files.name, notes=(*notes, *contents.notes))
    forecast = {time: lead for time, (lead, *_) in found.items() if lead > 0}
    return Flow(label, layout.mesh, layout.levels, layout.sigma, moments, frame, forecast)


@dataclass(frozen=True, eq=False)
class _Survey:
    """A file's kind, its time dimension and times, and what files of one series share."""

    kind: int
    axis: str = ""
    times: pd.DatetimeIndex = field(default_factory=lambda: pd.DatetimeIndex([]))
    shapes: dict[str, str] = field(default_factory=dict)
    corner: str = ""

    def grid(self, variables: tuple[str, ...]) -> list[str | None]:
        return [self.corner, *map(self.shapes.get, variables)]


@lru_cache(maxsize=20_000)
def _survey(path: Path, stamp: tuple[int, int]) -> _Survey:
    from recruitment_core.data.netcdf import opened
    from recruitment_core.models.drift.variables import Contents

    with opened(path, decode_times=False) as file:
        contents = Contents(file, path.name)
        u, v, temperature, w = map(contents.find, ("u", "v", "temperature", "w"))
        if not (u and v and temperature):
            return _Survey(_LACKING)
        if any(axis.lower().startswith("station") for axis in contents.dimensions(u)):
            return _Survey(_STATIONS)
        axis, times = contents.times()
        sizes = {
            name: {d: n for d, n in file.variables[name].sizes.items() if d != axis}
            for name in (u, v, temperature, w)
            if name
        }
        plan = 1 if "nv" in file.variables else 2
        kind = _LAYERED if sum(size > 1 for size in sizes[u].values()) > plan else _FLAT
        shapes = {name: repr((contents.attribute(name, "units"), size)) for name, size in sizes.items()}
        places = (file.variables[name] for role in ("longitude", "latitude") if (name := contents.find(role)))
        corner = repr([np.round(place[(0,) * place.ndim].values, 4) for place in places])
        return _Survey(kind, axis, times, shapes, corner)


def _fullest(surveys: dict[Path, _Survey]) -> tuple[list[Path], list[str]]:
    """The files of the fullest kind among them, and a note on each other kind."""
    by_kind: dict[int, list[Path]] = {}
    for path, survey in surveys.items():
        by_kind.setdefault(survey.kind, []).append(path)
    if (best := min(by_kind)) == _STATIONS:
        raise YearclassError(
            f"{by_kind[best][0].name} has values at single stations, and a drift needs the whole lake's. "
            "Give the model's fields files."
        )
    used = by_kind.pop(best)
    return used, [
        f"Skipped {wording.counted(len(paths), 'file')} {_KINDS[kind]}: "
        f"{wording.listed((path.name for path in paths), most=2)}."
        for kind, paths in sorted(by_kind.items())
    ]


def _within(folder: Path) -> Iterable[Path]:
    return (path for path in folder.rglob("*") if path.suffix.lower() in _SUFFIXES and not path.name.startswith("."))
