"""What the outlook takes from a stock's record, and the part of that which one forecast may use."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.common.notes import Note, Notes
from recruitment_core.data.datasets.dataset import FEWEST_YEARS, STATIONS, Dataset
from recruitment_core.models.outlook.members import Known
from recruitment_core.models.shared.guards import refuse_unfit
from recruitment_core.models.shared.record import Record, Selection, one_series
from recruitment_core.models.shared.sample import Sample, select_sample
from recruitment_core.models.shared.zeros import above_zero, chance_of_none, stand_in_text

FURTHEST_AHEAD = 30
MOST_YEARS = 80
"""A forecast uses no more year classes than these, since older ones would count for next to nothing."""

_MUCH_CLOSER = 0.25
_MOST_NEGATIVE = 0.1
"""A column with more negative values than this share is an anomaly or a logarithm, and no count."""


@dataclass(frozen=True)
class OutlookSettings:
    """`recruit_age` defaults to the data set's. `larvae` is as for `Record.young`.

    `survey` holds values to try for a year class on the way, each as its year, a code and the value.
    """

    predictors: tuple[str, ...] = ()
    selection: Selection = field(default_factory=Selection)
    recruit_age: int | None = None
    larvae: str | None = None
    survey: tuple[tuple[int, str, float], ...] = ()


@dataclass(frozen=True, eq=False)
class Inputs:
    """The arrays have a place for every year from `first_year` to the furthest forecast, with NaN for no value.

    Attributes:
        sample: The chosen year classes that were counted, with zeros `replaced` by what stands for them.
        recruits: Those of the chosen year classes, with their zeros.
        terms: The spawners, the counts of young fish and the predictors, by code.
        young: The age at which each of those counts is made, the oldest first.
        last_counted: The last year class with recruits, even if it was left out.
        last_begun: The last year class that has no recruits yet but has spawners or young, or else the last counted.
        tried: Whether the terms hold values from a survey that the user is trying.
    """

    record: Record
    sample: Sample
    first_year: int
    recruits: Floats
    terms: dict[str, Floats]
    young: dict[str, int]
    last_counted: int
    last_begun: int
    tried: bool
    notes: tuple[Note, ...]

    @property
    def dataset(self) -> Dataset:
        return self.sample.dataset

    def names(self, codes: Collection[str]) -> str:
        """These terms, listed for the middle of a sentence."""
        return wording.listed((wording.mid_sentence(_name(self.dataset, code)) for code in codes), most=5)

    def usable(self, year: int, counted_to: int) -> tuple[str, ...]:
        """The terms known for this year class, which also varied over enough of those counted."""
        past = self._past(counted_to)

        def varied(values: Floats) -> bool:
            seen = values[~np.isnan(values)]
            return len(seen) >= FEWEST_YEARS and bool(np.ptp(seen))

        return tuple(code for code, values in self.terms.items() if self.has(year, code) and varied(values[past]))

    def evidence(self, year: int, counted_to: int, codes: Collection[str]) -> Known:
        """For `year`, from the recruits up to `counted_to` and these usable terms. Nothing after `year` is read."""
        past = self._past(counted_to)
        rows, spawners = np.append(past, year - self.first_year), self.dataset.info.roles.spawners
        columns = {
            code: np.log(above_zero(values[rows])) if code in self.young else values[rows]
            for code, values in self.terms.items()
            if code in codes and code != spawners
        }
        oldest = [columns.pop(code) for code in [code for code in self.young if code in codes][:1]]
        return Known(
            years=rows,
            logs=np.log(above_zero(self.recruits[past])),
            spawners=_with_growth(self.terms[str(spawners)][: rows[-1] + 1])[rows] if spawners in codes else None,
            conditions=np.reshape(list(columns.values()), (-1, len(rows))).T,
            young=np.reshape(oldest, (-1, len(rows))).T,
        )

    def has(self, year: int, code: str) -> bool:
        return not np.isnan(self.terms[code][year - self.first_year])

    def beyond(self, year: int, code: str) -> bool:
        seen = self.terms[code][self._past(self.last_counted)]
        return not np.nanmin(seen) <= self.terms[code][year - self.first_year] <= np.nanmax(seen)

    def _past(self, counted_to: int) -> np.ndarray:
        return np.flatnonzero(~np.isnan(self.recruits[: counted_to - self.first_year + 1]))[-MOST_YEARS:]


def gather(dataset: Dataset, settings: OutlookSettings) -> Inputs:
    record, notes = one_series(dataset, settings.selection, settings.recruit_age)
    roles, selection, sample = dataset.info.roles, record.selection, _sample(record, notes)
    first, last = int(sample.years[0]), int(record.rows[roles.year][record.rows[roles.recruits] >= 0].max())
    table = record.whole.by_year.reindex(range(first, last + FURTHEST_AHEAD + 1))
    # Each fold of a hindcast finds its own stand-in for zero, from the years that it knows.
    counts = np.where(sample.replaced & (selection.zeros == "exclude"), 0, sample.recruits)
    recruits = pd.Series(counts, sample.years).reindex(table.index)
    if gaps := set(range(first, last + 1)) - set(sample.years.tolist()):
        notes.add(f"The outlook has no recruits for {wording.spans(gaps)}, and treats them as unknown.", "left-out")

    young = _young(record, settings, table, notes)
    fish = [*filter(None, [roles.spawners]), *young]
    for code in (roles.recruits, *fish):
        if len(negative := table.index[table[code] < 0]):
            notes.add(f"{_name(dataset, code)}: negative in {wording.spans(negative)}, so taken as unknown.", "caveat")
            table.loc[negative, code] = np.nan
    tried = [
        (year, code, value)
        for year, code, value in settings.survey
        if last < year <= table.index[-1] and code in (*young, *settings.predictors)
    ]
    for year, code, value in tried:
        table.loc[year, code] = value
    for code in (code for code, age in young.items() if age > 0):
        notes.add(_misplaced(_name(dataset, code), young[code], table[code], recruits), "misplaced")

    begun = table.index[table[fish].notna().any(axis=1) & table[roles.recruits].isna()]
    terms = {code: table[code].to_numpy(dtype=float) for code in (*fish, *settings.predictors)}
    counts, last_begun = np.asarray(recruits, float), max([last, *begun])
    return Inputs(record, sample, first, counts, terms, young, last, last_begun, bool(tried), tuple(notes))


def _sample(record: Record, notes: Notes) -> Sample:
    sample = select_sample(record.dataset, (), record.selection, per_spawner=False, keep_zeros=True)
    counts, zeros = sample.recruits, record.selection.zeros
    if (count := np.count_nonzero(counts) if zeros == "exclude" else sample.n) < FEWEST_YEARS:
        raise YearclassError(
            f"An outlook needs at least {FEWEST_YEARS} year classes with recruits above zero, and these data have "
            f"{count}. Choose or add more years."
        )
    sample = replace(sample, recruits=above_zero(counts, zeros), replaced=counts == 0)
    refuse_unfit(sample, "an outlook")
    notes += [note for note in sample.notes if note.kind == "filled"]
    if years := wording.spans(sample.years[sample.replaced]):
        said = f"No recruits were found in {years}. The outlook and its record count that as"
        notes.add(f"{said} {stand_in_text(counts, zeros)}.", "zeros" if chance_of_none(counts, 1) else "replaced")
    notes.add(f"The outlook rests on the latest {MOST_YEARS} year classes." * (sample.n > MOST_YEARS), "left-out")
    return sample


def _young(record: Record, settings: OutlookSettings, table: pd.DataFrame, notes: Notes) -> dict[str, int]:
    """The counts of young fish to use. It adds the stations' mean catch to `table` where that is one."""
    dataset, young = record.dataset, {}
    switched_off = set(dataset.info.roles.predictors) - {*settings.predictors, settings.larvae}
    for code, age in record.young(settings.larvae).items():
        if code not in table:
            catches = dataset.companions[STATIONS].groupby(["year", "station"])["count"].max()
            table[code] = catches.groupby("year").mean()
        if (table[code] < 0).sum() > _MOST_NEGATIVE * table[code].count():
            notes.add(
                f"{_name(dataset, code)} is often negative, so it is not taken as a count of young fish.", "caveat"
            )
        elif code not in switched_off:
            young[code] = age
    return young


def _misplaced(name: str, age: int, counts: pd.Series, recruits: pd.Series) -> str:
    """A count filed under the year of its survey moves with an older year class. Both series have every year."""
    changes, moves = recruits.rank().diff(), counts.rank().diff()
    with np.errstate(invalid="ignore", divide="ignore"):
        own, older = (moves.shift(-lag).corr(changes, min_periods=2 * FEWEST_YEARS) for lag in (0, age))
    years = wording.counted(age, "year")
    return (
        f"{name} follows the year class {years} older more closely than its own. If it is filed under the year of "
        f"the survey, move it {years} earlier, as a join with a lag of {age} does."
    ) * bool(older > max(own, 0) + _MUCH_CLOSER)


def _name(dataset: Dataset, code: str) -> str:
    return dataset.column(code).name if code in dataset.table else "Mean catch of larvae"


def _with_growth(spawners: Floats) -> Floats:
    """Log spawners, joined by a straight line over missing years, and their change from the year before."""
    logs, years = np.log(above_zero(spawners)), np.arange(len(spawners))
    known = ~np.isnan(logs)
    joined = np.interp(years, years[known], logs[known])
    return np.column_stack([joined, np.nan_to_num(np.diff(logs, prepend=np.nan))])
