"""A stock's stocking by year: the stocked part of its spawners, and the fish that were released."""

from dataclasses import replace

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.intervals import Floats
from recruitment_core.common.notes import Notes
from recruitment_core.data.datasets.checks import SHORT_SERIES
from recruitment_core.models.projection.life import Life
from recruitment_core.models.shared.record import Record
from recruitment_core.models.shared.wild import wild_shares
from recruitment_core.models.shared.zeros import above_zero

LATEST_STOCKINGS = 3
"""How many of them "as now" goes on at the mean of."""


def stocked_spawners(
    record: Record, life: Life, table: pd.DataFrame, spawners: Floats, notes: Notes
) -> tuple[Life, Floats, Floats | None]:
    """The wild spawners, and the stocked ones in every year to the last count. With too few wild, neither is used."""
    if life.stocked is None:
        return life, spawners, None
    known, years, surveyed = wild_shares(record, life.stocked), table.index.to_numpy(), ~np.isnan(spawners)
    if np.count_nonzero(known.loc[years[0] :]) < SHORT_SERIES:
        history = life.stocking if life.recruits_per_stocked else None
        said = f"Wild spawners were counted in under {SHORT_SERIES} years, too few to follow them apart."
        said += " To model the stocking, give its history and the recruits from each unit stocked." * (not history)
        notes.add(said, "caveat")
        apart = replace(life, stocked=None, stocked_weight=1.0, stocking=history, unused=(*life.unused, said))
        return apart, spawners, None
    if unknown := wording.spans(np.setdiff1d(years[surveyed], known.index) + record.shift("spawners")):
        notes.add(f"The wild share of the spawners in {unknown} is taken from the nearest years.", "filled")
    shares = np.interp(years, known.index, known)
    stocked = np.interp(years, years[surveyed], (spawners * (1 - shares))[surveyed])
    return life, above_zero(spawners * shares), stocked[: np.flatnonzero(surveyed)[-1] + 1]


def stocking_by_year(record: Record, life: Life, table: pd.DataFrame, notes: Notes) -> Floats:
    """A gap is bridged, and the latest few years go on. Without a history it is 1 for a stocked population, or 0."""
    if life.stocking is None:
        return np.full(len(table), float(life.is_stocked))
    known, years = record.counts(life.stocking), table.index.to_numpy()
    blank = [year for year in range(years[0], int(known.index[-1])) if year not in known.index]
    if blank:
        taken = "and is taken from the nearest years. Write 0 where no fish were stocked"
        notes.add(f"The stocking of {wording.spans(blank)} is blank, {taken}.", "filled")
    return np.asarray(np.interp(years, known.index, known, right=known.iloc[-LATEST_STOCKINGS:].mean()))
