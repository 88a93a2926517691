"""What NOAA's names say of a flow file.

They run as lmhofs.t06z.20250601.fields.n001.nc, and before September 2024 as nos.lmhofs.fields.n001.20240601.t06z.nc.
A nowcast (n001) was driven by observed weather. A forecast has f and its lead in hours, or the word itself.
"""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from recruitment_core.common.intervals import Floats

_FORECAST = re.compile(r"(?<=\.)(?:f(\d{3})|forecast)(?=\.|$)")
_HOUR = re.compile(r"(?=.*\.(\d{8})\.)(?=.*\.t(\d\d)z\.).*\.([nf])(\d{3})\..*")
_NOWCAST_HOURS = 6


def hour_of(name: str) -> pd.Timestamp | None:
    """The time that a file should hold. The nowcasts run up to their cycle's hour, and the forecasts on from it."""
    if found := _HOUR.fullmatch(name):
        day, cycle, kind, count = found.groups()
        with suppress(ValueError):
            return pd.Timestamp(day) + pd.Timedelta(hours=int(cycle) + int(count) - _NOWCAST_HOURS * (kind == "n"))
    return None


def leads(name: str, times: pd.DatetimeIndex) -> Floats:
    """How many hours ahead each of a file's times was forecast. It is -1 where the file is no forecast."""
    if not (forecast := _FORECAST.search(name)):
        return np.full(len(times), -1.0)
    return np.asarray(int(forecast[1] or 1) + (times - times.min()) / pd.Timedelta(hours=1))


def pattern(stem: str) -> str:
    """The same for names that differ only in their digits."""
    return re.sub(r"\d+", "#", stem)


def of_nowcasts(name: str) -> str:
    """The pattern of the nowcasts that go with a pattern of forecasts. Any other stays as it is."""
    return re.sub(r"(?<=\.)forecast(?=\.|$)", "nowcast", re.sub(r"(?<=\.)f(?=#(\.|$))", "n", name))
