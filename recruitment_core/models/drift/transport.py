"""Carry larvae through a flow, two frames at a time, and keep each one's place and warmth day by day.

Larvae are passive, so their paths do not depend on how they grow or when they settle.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.common.notes import Note
from recruitment_core.models.drift.flow import Flow, FlowLabel
from recruitment_core.models.drift.mesh import Indices
from recruitment_core.models.drift.nearby import frames_of
from recruitment_core.models.drift.release import DAY, Hatch, Release, hatch, resolved

Singles = NDArray[np.float32]

LONGEST_STEP = 3 * 3600.0
_SECONDS = 86_400.0
_MOST_RECORDS = 100_000_000
_LARVAE_PER_THREAD = 500


@dataclass(frozen=True, eq=False)
class Paths:
    """The fields from `longitude` on have a row for each of the `times`, a day apart, and a column for each larva.

    `temperature` is the mean since the row before. `left` is the first row at which a larva had left the flow's area.
    """

    label: FlowLabel
    release: Release
    notes: tuple[Note, ...]
    times: pd.DatetimeIndex
    steps: int
    site: Indices
    hatched: Indices
    left: Indices
    longitude: Floats
    latitude: Floats
    depth: Singles
    bottom: Singles
    temperature: Singles

    @property
    def days(self) -> Floats:
        return np.asarray((self.times - self.times[0]) / DAY)

    def of(self, larvae: NDArray[np.intp]) -> "Paths":
        """The paths of some of the larvae."""
        fewer: dict[str, Any] = {k: v[..., larvae] for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        return replace(self, **fewer)


def track(
    flow: Flow, release: Release, progress: Callable[[float], None] = lambda _: None, most_records: int = _MOST_RECORDS
) -> Paths:
    """A record is one larva's day, and takes 32 bytes."""
    release, notes = resolved(release, flow)
    assert release.start is not None
    assert release.end is not None
    count, days = release.particles * len(release.sites), (release.end - release.start) / DAY
    if count * (days + 1) > most_records:
        raise YearclassError(
            f"{count:,} larvae for {days:,.0f} days would take too much memory. Release up to "
            f"{int(most_records / (days + 1)):,}, or end sooner."
        )
    start = hatch(flow.mesh, release, days)
    paths = carry(flow, release, start, progress)
    return replace(paths, notes=(*map(Note, (*flow.label.notes, *notes)), *paths.notes))


def carry(
    flow: Flow,
    release: Release,
    start: Hatch,
    progress: Callable[[float], None] = lambda _: None,
    longest_step: float = LONGEST_STEP,
) -> Paths:
    """`release` must have its start and its end."""
    from recruitment_core.models.drift import kernel  # numba loads slowly

    assert release.start is not None
    assert release.end is not None
    times = pd.date_range(release.start, release.end).union(pd.DatetimeIndex([release.end]))
    count, mesh = len(start.day), flow.mesh
    records, frames = (np.asarray((moments - times[0]).total_seconds()) for moments in (times, flow.times))
    notes = *_gaps(flow, frames, records[-1]), *_forecasts(flow, times[0], times[-1])
    larvae = kernel.Larvae(
        np.column_stack([start.places.x, start.places.y, start.depth, start.bottom, np.zeros(count)]),
        start.places.cell.copy(),
        np.zeros(count, np.int32),
        np.random.SeedSequence(release.seed).generate_state(count, np.uint64).astype(np.uint64),
    )
    longitude, latitude = np.empty((2, len(times), count))
    depth, bottom, temperature = np.empty((3, len(times), count), np.float32)
    left = np.full(count, len(times), np.int32)

    def record(row: int, seconds: float) -> None:
        x, y, depth[row], bottom[row], warmth = larvae.state.T
        longitude[row], latitude[row] = mesh.degrees(x, y)
        gone = larvae.status == kernel.LEFT
        temperature[row] = np.where((start.day < row) & ~gone, warmth / seconds, np.nan)
        left[gone], warmth[:] = np.minimum(left[gone], row), 0
        if len(lost := np.flatnonzero(larvae.status == kernel.NO_VALUES)):
            raise YearclassError(
                f"{flow.label.name} has no current or no temperature near {latitude[row, lost[0]]:.3f},"
                f"{longitude[row, lost[0]]:.3f} on {times[row - 1]:%Y-%m-%d}. Replace that day's files, or end sooner."
            )

    source, levels, steps = frames_of(flow), np.array(flow.levels, dtype=float), 0
    threads = max(min(os.cpu_count() or 1, count // _LARVAE_PER_THREAD), 1)

    def advance(shares: list[Indices], opens: float, closes: float) -> int:
        """Between two times with no frame between them. Gives the steps taken."""
        i, drifting = int(np.searchsorted(frames, opens, "right")) - 1, larvae.status == kernel.DRIFTING
        if not drifting.any():
            return 0
        changing: tuple[NDArray[Any], ...] = larvae if flow.part else ()
        earlier = [part.copy() for part in changing]
        window = kernel.Patch(*source.pair(i, larvae.state[drifting]), frames[i], frames[i + 1], levels, flow.sigma)
        rest = opens, closes, float(longest_step), float(release.diffusivity)
        calls = [(mesh.cells, window, larvae, share, *rest) for share in shares]
        taken = sum((pool.map if threads > 1 else map)(kernel.advance, *zip(*calls, strict=True)))
        if not (larvae.status[drifting] == kernel.NO_VALUES).any() or not source.widen():
            return taken
        for part, was in zip(changing, earlier, strict=True):
            part[:] = was
        return advance(shares, opens, closes)

    record(0, 1)
    with ThreadPoolExecutor(threads) as pool:
        for row, (dawn, dusk) in enumerate(pairwise(records), 1):
            shares = np.array_split(np.flatnonzero(start.day < row).astype(np.int32), 4 * threads - 3)
            for opens, closes in pairwise([dawn, *frames[(frames > dawn) & (frames < dusk)], dusk]):
                progress(opens / records[-1])
                steps += advance(shares, opens, closes)
            record(row, dusk - dawn)
    fields = longitude, latitude, depth, bottom, temperature
    return Paths(flow.label, release, notes, times, steps, start.site, start.day, left, *fields)


def _gaps(flow: Flow, frames: Floats, end: float) -> tuple[Note, ...]:
    """A missing file or two is bridged and reported. Over a day without values, in a finer series, is refused."""
    spans = np.diff(frames)
    usual = np.quantile(spans, 0.5, method="lower")
    gaps = np.flatnonzero((spans > 1.5 * usual) & (frames[1:] > 0) & (frames[:-1] < end))
    if not len(gaps):
        return ()
    worst = gaps[spans[gaps].argmax()]
    where = f"no values between {flow.times[worst]:%Y-%m-%d %H:%M} and {flow.times[worst + 1]:%Y-%m-%d %H:%M}"
    if spans[worst] > max(_SECONDS, 3 * usual):
        raise YearclassError(f"{flow.label.name} has {where}. Add the missing files, or end the run before then.")
    return (Note(f"Gaps in the flow were bridged by interpolation. The longest of {len(gaps)} has {where}.", "filled"),)


def _forecasts(flow: Flow, start: pd.Timestamp, end: pd.Timestamp) -> tuple[Note, ...]:
    read = flow.times[flow.times.searchsorted(start, "right") - 1 : flow.times.searchsorted(end) + 1]
    if not (forecast := [time for time in read if time in flow.forecast]):
        return ()
    longest = wording.counted(round(max(flow.forecast[time] for time in forecast)), "hour")
    said = (
        f"Forecasts stood in for {len(forecast):,} of the run's {len(read):,} times, which have no nowcast. The first "
        f"is {forecast[0]:%Y-%m-%d %H:%M}, and the longest looks {longest} ahead. Add NOAA's nowcast files for those."
    )
    return (Note(said, "stand-in"),)
