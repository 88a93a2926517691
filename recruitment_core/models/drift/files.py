"""A model's output in one file or a series, read one time at a time."""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.models.drift.flow import Flow, FlowLabel, Frame

_SUFFIXES = (".nc", ".nc4", ".cdf")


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
    """By name: each subfolder with NetCDF files, and each group of loose files whose names differ only in digits."""
    groups: dict[str, list[Path]] = {}
    try:
        for path in sorted(folder.iterdir()):
            if path.is_dir() and any(_within(path)):
                groups[f"{path.name}/"] = [path]
            elif path.suffix.lower() in _SUFFIXES:
                groups.setdefault(re.sub(r"\d+", "#", path.stem), []).append(path)
    except OSError as error:
        raise YearclassError(f"The folder of flow files cannot be read ({error.strerror}). Check it.") from error
    return {name.rstrip("/"): paths for name, paths in groups.items()}


def read_flow(files: FlowFiles, progress: Callable[[float], None] = lambda _: None) -> Flow:
    """Where two files have the same time, the later name wins."""
    from recruitment_core.data.netcdf import opened
    from recruitment_core.models.drift.layouts import layout_of  # xarray loads slowly
    from recruitment_core.models.drift.variables import Contents

    with opened(files.paths[0], decode_times=False) as first:
        contents = Contents(first, files.paths[0].name)
        layout = layout_of(contents)
    expected = _survey(files.paths[0], files.stamps[0], layout.names)[2]
    found: dict[pd.Timestamp, tuple[Path, dict[str, int]]] = {}
    for number, (path, stamp) in enumerate(zip(files.paths, files.stamps, strict=True)):
        progress(number / len(files.paths))
        axis, times, grid = _survey(path, stamp, layout.names)
        if grid != expected:
            raise YearclassError(
                f"{path.name} does not have the grid, variables and units of {files.paths[0].name}. "
                "Keep each model's files in a folder of their own."
            )
        found |= {time: (path, {axis: index}) for index, time in enumerate(times)}
    if len(found) < 2:
        raise YearclassError(f"{files.name} has values for one time only. Add the files that follow it.")
    moments = pd.DatetimeIndex(sorted(found))

    def frame(index: int) -> Frame:
        path, moment = found[moments[index]]
        with opened(path, decode_times=False) as file:
            return layout.read(file, moment)

    return Flow(
        FlowLabel(files.name, notes=tuple(contents.notes)), layout.mesh, layout.levels, layout.sigma, moments, frame
    )


@lru_cache(maxsize=20_000)
def _survey(path: Path, stamp: tuple[int, int], names: tuple[str, ...]) -> tuple[str, pd.DatetimeIndex, str]:
    """A file's time dimension, its times, and a description that files of one series share."""
    from recruitment_core.data.netcdf import opened
    from recruitment_core.models.drift.variables import Contents

    with opened(path, decode_times=False) as file:
        contents = Contents(file, path.name)
        axis, times = contents.times()
        shapes = [
            (contents.attribute(name, "units"), {d: n for d, n in file.variables[name].sizes.items() if d != axis})
            for name in names
            if name in file.variables
        ]
        places = (file.variables[name] for role in ("longitude", "latitude") if (name := contents.find(role)))
        return axis, times, repr((shapes, [np.round(place[(0,) * place.ndim].values, 4) for place in places]))


def _within(folder: Path) -> Iterable[Path]:
    return (path for path in folder.rglob("*") if path.suffix.lower() in _SUFFIXES and not path.name.startswith("."))
