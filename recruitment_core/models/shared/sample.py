"""Choose the year classes that a comparison of models uses, and account for the rest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats, Mask, Whole
from recruitment_core.common.notes import Kind, Note, Notes
from recruitment_core.data.datasets.dataset import MOST_ROWS, MOST_UNITS, MOST_YEARS, Dataset, stock_name
from recruitment_core.models.shared.cohorts import disagreement
from recruitment_core.models.shared.record import Record, Selection

RECENT_YEARS = 5
"""How many of the latest years count as recent, unless the user says otherwise."""


@dataclass(frozen=True, eq=False)
class Sample:
    """The complete rows that every model of one comparison shares.

    `rows` are their places in the data set's table. `years` is empty for a table without years. `pooled` says that
    rows come from several spatial units. `replaced` marks recruits of zero that took the user's constant. `unused`
    holds the year and the recruits of the rows, within the chosen years, that have recruits and were left out.
    """

    dataset: Dataset
    selection: Selection
    predictors: tuple[str, ...]
    rows: Whole
    years: Whole
    units: NDArray[np.str_]
    recruits: Floats
    spawners: Floats
    conditions: Floats
    replaced: Mask
    unused: tuple[tuple[int, float], ...]
    pooled: bool
    notes: tuple[Note, ...]

    @property
    def n(self) -> int:
        return len(self.recruits)

    @property
    def record(self) -> Record:
        return Record(self.dataset, self.selection)

    @property
    def counted(self) -> Floats:
        """The recruits as they were counted, with their zeros."""
        return np.where(self.replaced, 0, self.recruits)

    @property
    def in_time(self) -> bool:
        """Whether the rows form one series over time."""
        return len(self.years) > 0 and not self.pooled

    @property
    def size(self) -> str:
        return wording.counted(self.n, "year class" if self.in_time else "observation")

    @cached_property
    def stock(self) -> str:
        return stock_name(self.dataset, pd.unique(self.units).tolist())

    @property
    def title(self) -> str:
        """As in "michigan-alewife, 34 year classes in 1962–1998"."""
        years = f" in {wording.extent(self.years.tolist())}" if len(self.years) else ""
        return f"{self.stock}, {self.size}{years}"

    @cached_property
    def means(self) -> Floats:
        return np.asarray(self.conditions.mean(axis=0))

    @cached_property
    def standard_deviations(self) -> Floats:
        return np.asarray(self.conditions.std(axis=0, ddof=1))

    @cached_property
    def standardised(self) -> Floats:
        return self.standardise(self.conditions)

    def standardise(self, conditions: Floats) -> Floats:
        return (conditions - self.means) / self.standard_deviations

    @property
    def filled(self) -> Mask:
        """The rows in which a value that is used was filled in, and not observed."""
        return self.dataset.filled(*self._codes).to_numpy()[self.rows]

    @property
    def thin(self) -> Mask:
        """The rows in which a count that is used comes from a thin survey."""
        return self.record.thin(*self._codes).to_numpy()[self.rows]

    @property
    def _codes(self) -> tuple[str | None, ...]:
        roles = self.dataset.info.roles
        return roles.recruits, roles.spawners if len(self.spawners) else None, *self.predictors

    def take(self, rows: Whole) -> "Sample":
        """These rows alone, which then have their own means and standard deviations."""
        names = ("rows", "years", "units", "recruits", "spawners", "conditions", "replaced")
        return replace(self, **{name: values[rows] for name in names if len(values := getattr(self, name))})

    def next_year_correlation(self, values: Floats) -> float:
        """Of each row's value with the next year's, averaged over any columns; 0 unless the rows are one series."""
        if not self.in_time:
            return 0.0
        centred, neighbours = values - values.mean(axis=0), np.flatnonzero(np.diff(self.years) == 1)
        return float(np.mean((centred[neighbours] * centred[neighbours + 1]).sum(axis=0) / (centred**2).sum(axis=0)))

    def standardised_only(self, predictors: Sequence[str]) -> Floats:
        return self.standardised[:, [code in predictors for code in self.predictors]]


class Comparison:
    """What every ranked set of models says of the sample that they share."""

    sample: Sample

    @property
    def n(self) -> int:
        return self.sample.n

    @property
    def years(self) -> list[int]:
        """The year class of each row used; empty for a table without years."""
        return list(self.sample.years.tolist())


def select_sample(
    dataset: Dataset,
    predictors: Sequence[str],
    selection: Selection,
    *,
    per_spawner: bool = True,
    logged: Sequence[str] = (),
    keep_zeros: bool = False,
    left_out: str = "Left out",
) -> Sample:
    """Keep the chosen rows that have positive recruits and a value for every predictor.

    For a model of recruits `per_spawner`, they need positive spawners too. Otherwise the sample holds no spawners.
    Predictors that will be `logged` must be positive too. A model that can take recruits of zero may `keep_zeros`.
    The notes on the other rows begin with `left_out`.
    """
    roles = dataset.info.roles
    if per_spawner and roles.spawners is None:
        raise YearclassError(
            f"{dataset.id} has recruits but no spawners, so no stock-recruit curve can be fitted. "
            "Add a column of spawners, or say which column holds them."
        )
    check_selection(dataset, selection)
    record = Record(dataset, selection)
    table = record.rows
    _check_size(dataset, table)
    rows = _Rows(dataset, table, left_out)

    rows.drop(np.isin(rows.labels, selection.leave_out), "you chose to leave {them} out")
    recruits = table[roles.recruits].to_numpy(dtype=float)
    spawners = table[roles.spawners].to_numpy(dtype=float) if per_spawner else np.ones(len(table))
    rows.drop(np.isnan(recruits), "recruits are missing")
    rows.drop(np.isnan(spawners), "spawners are missing")
    rows.drop(recruits < 0, "recruits are negative, which has no logarithm")
    rows.drop(spawners < 0, "spawners are negative, which has no logarithm")
    rows.drop(spawners == 0, "spawners are zero, so recruits per spawner do not exist")
    if selection.zeros == "exclude" and not keep_zeros:
        bias = "Leaving zeros out biases recruitment upward"
        rows.drop(recruits == 0, f"recruits are zero, which has no logarithm. {bias}", kind="zeros-left-out")
    conditions = table[list(predictors)].to_numpy(dtype=float)
    usable = rows.kept.copy()
    for code, values in zip(predictors, conditions.T, strict=True):
        name = wording.mid_sentence(dataset.column(code).name)
        rows.drop(np.isnan(values), f"there is no value for {name}, and all models use the same years", among=usable)
        if code in logged:
            bias = "Leaving zeros out hides the weakest years"
            rows.drop(values <= 0, f"{name} is zero or less, which has no logarithm. {bias}", usable, "zeros-left-out")

    kept = rows.kept
    replaced = kept & (recruits == 0) & (not keep_zeros)
    used_recruits = recruits
    if selection.zeros != "exclude" and replaced.any():
        used_recruits = np.where(replaced, selection.zeros, recruits)
        constant = wording.round_number(selection.zeros)
        rows.notes.add(f"Recruits of zero were replaced by {constant} in {rows.name(replaced)}.", "replaced")
    for code in filter(None, (roles.recruits, roles.spawners if per_spawner else None, *predictors)):
        if dataset.column(code).filled and (filled := dataset.filled(code)[table.index].to_numpy() & kept).any():
            rows.notes.add(f"{dataset.column(code).name}: filled in, not observed, for {rows.name(filled)}.", "filled")
    rows.notes.add(disagreement(dataset) if record.revised else "", "disagreement")
    unused = ~kept & ~np.isnan(recruits) & bool(roles.year)
    return Sample(
        dataset=dataset,
        selection=selection,
        predictors=tuple(predictors),
        rows=table.index.to_numpy()[kept],
        years=rows.labels[kept] if roles.year else rows.labels[:0],
        units=(table[roles.unit].to_numpy(dtype=str) if roles.unit else np.full(len(table), ""))[kept],
        recruits=used_recruits[kept],
        spawners=spawners[kept] if per_spawner else spawners[:0],
        conditions=conditions[kept],
        replaced=replaced[kept],
        unused=tuple(zip(rows.labels[unused].tolist(), recruits[unused].tolist(), strict=True)),
        pooled=rows.units is not None,
        notes=tuple(rows.notes),
    )


def check_selection(dataset: Dataset, selection: Selection) -> None:
    zeros = selection.zeros
    if zeros != "exclude" and (isinstance(zeros, str) or not 0 < zeros < math.inf):
        raise YearclassError(f"Zeros cannot be replaced by {zeros!r}. Give a positive number, or 'exclude'.")
    if selection.unit is not None and selection.unit not in dataset.units:
        raise YearclassError(
            f"{dataset.id} has no spatial unit {selection.unit!r}. " + wording.choices(selection.unit, dataset.units)
        )
    first, last = selection.first_year, selection.last_year
    if not dataset.years and (first is not None or last is not None or selection.leave_out):
        raise YearclassError(f"{dataset.id} has no year column, so years cannot be chosen. Use all its rows.")
    if first is not None and last is not None and first > last:
        raise YearclassError(f"The first year, {first}, is after the last, {last}. Swap them.")
    if unknown := set(selection.leave_out) - set(dataset.years):
        raise YearclassError(
            f"{dataset.id} has no year class {wording.spans(unknown)} to leave out. "
            f"Choose from {wording.spans(dataset.years)}."
        )


def _check_size(dataset: Dataset, table: pd.DataFrame) -> None:
    roles = dataset.info.roles
    units = table[roles.unit].nunique() if roles.unit else 1
    years = int(table[roles.year].max() - table[roles.year].min()) + 1 if roles.year and len(table) else 0
    for size, most, counted, remedy in (
        (units, MOST_UNITS, "spatial units", "Add them up into larger units, or analyse one at a time."),
        (years, MOST_YEARS, "years", "Choose fewer years."),
        (len(table), MOST_ROWS, "rows", "Choose one unit or fewer years, with a row for each year class."),
    ):
        if size > most:
            raise YearclassError(f"{dataset.id} has {size:,} {counted}, and an analysis takes up to {most:,}. {remedy}")


class _Rows:
    """Which rows are still in use, with a note for each reason that removed some."""

    def __init__(self, dataset: Dataset, table: pd.DataFrame, left_out: str) -> None:
        roles = dataset.info.roles
        self.labels = np.asarray(table[roles.year] if roles.year else table.index + 1, dtype=np.int64)
        self.prefix = "" if roles.year else "data row "
        self.units = table[roles.unit].to_numpy() if roles.unit and table[roles.unit].nunique() > 1 else None
        self.kept: Mask = np.ones(len(table), dtype=bool)
        self.notes, self.left_out = Notes(), left_out
        if self.units is None and roles.year and len(table):
            absent = set(range(self.labels.min(), self.labels.max() + 1)) - set(self.labels.tolist())
            if absent:
                self.notes.add(f"{left_out} {wording.spans(absent)}: not in the data.", "left-out")

    def drop(self, faulty: Mask, reason: str, among: Mask | None = None, kind: Kind = "left-out") -> None:
        hit = faulty & (self.kept if among is None else among)
        if hit.any():
            reason = reason.replace("{them}", "it" if hit.sum() == 1 else "them")
            self.notes.add(f"{self.left_out} {self.name(hit)}: {reason}.", kind)
            self.kept &= ~hit

    def name(self, rows: Mask) -> str:
        if self.units is None:
            return self.prefix + wording.spans(self.labels[rows])
        by_unit = pd.Series(self.labels[rows]).groupby(self.units[rows], sort=False)
        return wording.listed(f"{unit} ({self.prefix}{wording.spans(labels)})" for unit, labels in by_unit)
