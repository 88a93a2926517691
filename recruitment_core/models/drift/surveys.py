"""What each file of a flow holds, short of its values. xarray loads slowly, so import this when needed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.netcdf import opened
from recruitment_core.models.drift import names
from recruitment_core.models.drift.variables import FVCOM_TIMES, Contents

_EXAMPLES = 2
_LAYERED, _FLAT, _STATIONS, _LACKING = range(4)
_KINDS = {
    _FLAT: "with one level only",
    _STATIONS: "of single stations",
    _LACKING: "without both currents and water temperature",
}
"""Models write these beside their three-dimensional fields."""


@dataclass(frozen=True, eq=False)
class Survey:
    """A file's kind, its time dimension and times, what files of one series share, and the variables that say so."""

    kind: int
    axis: str = ""
    times: pd.DatetimeIndex = field(default_factory=lambda: pd.DatetimeIndex([]))
    shapes: dict[str, str] = field(default_factory=dict)
    corner: str = ""
    variables: tuple[str, ...] = ()
    presumed: bool = False

    def grid(self, variables: tuple[str, ...]) -> list[str | None]:
        return [self.corner, *map(self.shapes.get, variables)]


def surveys_of(
    paths: Sequence[Path], stamps: Sequence[tuple[int, int]], progress: Callable[[float], None]
) -> dict[Path, Survey]:
    """Where the first files of one size and pattern hold the hours that their names give, the rest are presumed to."""
    surveys: dict[Path, Survey] = {}
    examples: dict[tuple[str, int], list[Survey | None]] = {}
    for number, (path, stamp) in enumerate(zip(paths, stamps, strict=True)):
        progress(number / len(paths))
        hour, alike = names.hour_of(path.name), examples.setdefault((names.pattern(path.stem), stamp[0]), [])
        if hour and len(alike) >= _EXAMPLES and all(alike) and alike[0]:
            surveys[path] = replace(alike[0], times=pd.DatetimeIndex([hour]), presumed=True)
        else:
            surveys[path] = _opened_survey(path, stamp)
            alike.append(surveys[path] if list(surveys[path].times) == [hour] else None)
    return surveys


@lru_cache(maxsize=20_000)
def _opened_survey(path: Path, stamp: tuple[int, int]) -> Survey:
    with opened(path, decode_times=False) as file:
        return survey_of(Contents(file.variables, path.name))


def survey_of(contents: Contents) -> Survey:
    file = contents.file
    u, v, temperature, w = map(contents.find, ("u", "v", "temperature", "w"))
    if not (u and v and temperature):
        return Survey(_LACKING)
    if any(axis.lower().startswith("station") for axis in contents.dimensions(u)):
        return Survey(_STATIONS)
    axis, times = contents.times()
    sizes = {name: {d: n for d, n in file[name].sizes.items() if d != axis} for name in (u, v, temperature, w) if name}
    plan = 1 if "nv" in file else 2
    kind = _LAYERED if sum(size > 1 for size in sizes[u].values()) > plan else _FLAT
    shapes = {name: repr((contents.attribute(name, "units"), size)) for name, size in sizes.items()}
    places = {name: file[name] for role in ("longitude", "latitude") if (name := contents.find(role))}
    corner = repr([np.round(place[(0,) * place.ndim].values, 4) for place in places.values()])
    return Survey(kind, axis, times, shapes, corner, (*shapes, *places, contents.need("time", "time"), *FVCOM_TIMES))


def fullest(surveys: dict[Path, Survey]) -> tuple[list[Path], list[str]]:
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
