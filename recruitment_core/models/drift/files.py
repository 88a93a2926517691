"""A model's output in one file or a series, read one time at a time."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.models.drift import names
from recruitment_core.models.drift.flow import Flow, FlowLabel, Frame, Patch

_ROUNDING = pd.Timedelta(minutes=1)  # a time in single precision can be this far from its hour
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
    """Currents and temperatures from NetCDF files: a grid on sigma or z levels, or an FVCOM mesh.

    Of two files with the same time, a nowcast is taken, then the shortest forecast, then the later name.

    Args:
        places: Files, or folders that are searched with their subfolders. Together they need at least two times, on one
            grid.

    Returns:
        A `Flow` for `simulate_drift`, with its `times` in UTC. Its values are read as they are needed, so the files
        must stay in place.

    Example:
        >>> from tempfile import TemporaryDirectory
        >>> import pandas as pd
        >>> import xarray as xr
        >>> from recruitment_core import open_flow
        >>> times = pd.date_range("2020-06-01", periods=3)
        >>> axes = {"time": times, "depth": [0.0, 10.0], "lat": [42.0, 42.1], "lon": [-87.1, -87.0]}
        >>> values = {"u": 0.1, "v": 0.0, "temp": 18.0}
        >>> lake = xr.Dataset({name: xr.DataArray(value, axes, list(axes)) for name, value in values.items()})
        >>> with TemporaryDirectory() as folder:
        ...     lake.to_netcdf(f"{folder}/lake.nc")
        ...     open_flow(folder).times.strftime("%Y-%m-%d").tolist()
        ['2020-06-01', '2020-06-02', '2020-06-03']
    """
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
    from recruitment_core.data.netcdf import opened, opened_raw, unpacked
    from recruitment_core.models.drift.layouts import layout_of  # xarray loads slowly
    from recruitment_core.models.drift.surveys import fullest, survey_of, surveys_of
    from recruitment_core.models.drift.variables import Contents

    surveys = surveys_of(files.paths, files.stamps, progress)
    used, notes = fullest(surveys)
    with opened(used[0], decode_times=False) as first:
        contents = Contents(first.variables, used[0].name)
        layout = layout_of(contents)
    found: dict[pd.Timestamp, tuple[float, Path, dict[str, int]]] = {}
    for path in used:
        survey = surveys[path]
        if survey.grid(layout.names) != surveys[used[0]].grid(layout.names):
            raise _another_grid(path, used[0])
        for index, (time, lead) in enumerate(zip(survey.times, names.leads(path.name, survey.times), strict=True)):
            if time not in found or lead <= found[time][0]:
                found[time] = lead, path, {survey.axis: index}
    if len(found) < 2:
        raise YearclassError(f"{files.name} has values for one time only. Add the files that follow it.")
    moments = pd.DatetimeIndex(sorted(found))

    whole = Patch(np.arange(len(layout.mesh.cells.nodes), dtype=np.int32), len(layout.levels))

    def part(index: int, patch: Patch = whole) -> Frame:
        _, path, moment = found[moments[index]]
        expected = surveys[path]
        with opened_raw(path, expected.variables) as raw:
            if expected.presumed:
                survey = survey_of(Contents({name: unpacked(values) for name, values in raw.items()}, path.name))
                if survey.grid(layout.names) != expected.grid(layout.names):
                    raise _another_grid(path, used[0])
                if len(survey.times) != 1 or abs(survey.times[0] - moments[index]) >= _ROUNDING:
                    raise YearclassError(
                        f"By its name, {path.name} should hold {moments[index]:%Y-%m-%d %H:%M}, but it holds "
                        f"{survey.times[0]:%Y-%m-%d %H:%M}. Correct its name, or get a fresh copy."
                    )
            return layout.read(raw, moment, patch)

    label = FlowLabel(files.name, notes=(*notes, *contents.notes))
    forecast = {time: lead for time, (lead, *_) in found.items() if lead > 0}
    return Flow(label, layout.mesh, layout.levels, layout.sigma, moments, part, forecast, part)


def _another_grid(path: Path, first: Path) -> YearclassError:
    return YearclassError(
        f"{path.name} does not have the grid, variables and units of {first.name}. "
        "Keep each model's files, and each of its grids, in a folder of their own."
    )


def _within(folder: Path) -> Iterable[Path]:
    return (path for path in folder.rglob("*") if path.suffix.lower() in _SUFFIXES and not path.name.startswith("."))
