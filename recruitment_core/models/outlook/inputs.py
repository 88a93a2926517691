"""What the outlook takes from a stock's record, and the part of that which one forecast may use."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.common.notes import Note, Notes
from recruitment_core.data.datasets.age_series import MOST_ZEROS, AgeSeries, age_series, tells_strength
from recruitment_core.data.datasets.dataset import FEWEST_YEARS, STATIONS, Column, Dataset
from recruitment_core.models.outlook.members import Known
from recruitment_core.models.shared.cohorts import counted_by
from recruitment_core.models.shared.guards import refuse_unfit
from recruitment_core.models.shared.record import Record, Selection, one_series
from recruitment_core.models.shared.sample import Sample, select_sample
from recruitment_core.models.shared.zeros import above_zero, chance_of_none, stand_in_text

FURTHEST_AHEAD = 30
MOST_YEARS = 80
"""A forecast uses no more year classes than these, since older ones would count for next to nothing."""

THE_SURVEY = "The survey"
"""The name of a survey that has none."""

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
        ages: The series of catch at age that are among those counts, or are the recruits.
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
    ages: dict[str, AgeSeries]
    last_counted: int
    last_begun: int
    tried: bool
    notes: tuple[Note, ...]

    @property
    def dataset(self) -> Dataset:
        return self.sample.dataset

    @cached_property
    def counts(self) -> pd.DataFrame | None:
        """The catch at age that forecasts may use. A strength rests on all of it, whichever year classes are chosen."""
        if not self.ages:
            return None
        counts, chosen = self.record.ages, self.record.selection
        hatched = counts["year"] - counts["age"]
        unchosen = hatched.isin(chosen.leave_out) | (hatched < (chosen.first_year or -np.inf))
        return counts if self.record.revised else counts[~unchosen]

    def as_known(self, record: Record) -> "Inputs":
        """For a past forecast, from the `record` as it stood then."""
        if not record.revised:
            return replace(self, record=record)
        then = record.counts(self.dataset.info.roles.recruits).reindex(np.arange(len(self.recruits)) + self.first_year)
        return replace(self, record=record, recruits=np.where(np.isnan(self.recruits), np.nan, then))

    def column(self, code: str) -> Column:
        if code in self.dataset.table:
            return self.dataset.column(code)
        return self.ages[code].column if code in self.ages else Column(name="Mean catch of larvae")

    def names(self, codes: Collection[str]) -> str:
        """These terms, listed for the middle of a sentence. Several counts at age go by one name."""
        at_age = [self.ages[code] for code in codes if code in self.ages]
        names = [wording.mid_sentence(self.column(code).name) for code in codes if code not in self.ages]
        if at_age[1:]:
            names.insert(0, f"{len(at_age)} counts at {ages_text([one.age for one in at_age])}")
        elif at_age:
            names.insert(0, f"the count at age {at_age[0].age}" + f" in {at_age[0].survey}" * bool(at_age[0].survey))
        return wording.listed(names, most=5)

    def sightings(self, year: int) -> dict[str, set[int]]:
        """Each survey that has counted this year class, or else the column of its count, with the ages."""
        found = defaultdict(set)
        if (counts := self.counts) is not None:
            own = counts[(counts["year"] - counts["age"] == year) & tells_strength(counts)]
            for survey, age in zip(own["survey"], own["age"], strict=True):
                found[survey or THE_SURVEY].add(age)
        for code in (code for code in self.young if self.has(year, code)):
            survey = self.ages[code].survey or THE_SURVEY if code in self.ages else self.column(code).name
            found[survey].add(self.young[code])
        return dict(found)

    def too_late(self) -> set[str]:
        """The counts that a hindcast withholds: those of the recruits' own age.

        One that is known to come earlier in that year is given, if the next year class has it too.
        """
        recruits, following = self.ages.get(self.dataset.info.roles.recruits), self.last_counted + 1
        alongside = {code for code, one in self.ages.items() if one.age == self.record.recruit_age} & set(self.young)
        earlier = (code for code in alongside if recruits and self.ages[code].month < recruits.month)
        return alongside - {code for code in earlier if self.has(following, code)}

    def usable(self, year: int, counted_to: int) -> tuple[str, ...]:
        """The terms known for this year class, which also varied over enough of those counted."""
        past = self._past(counted_to)

        def varied(code: str) -> bool:
            seen = self.terms[code][past]
            if len(seen := seen[~np.isnan(seen)]) < FEWEST_YEARS or not np.ptp(seen):
                return False
            return code in self.dataset.table or code not in self.ages or np.mean(seen == 0) <= MOST_ZEROS

        return tuple(code for code in self.terms if self.has(year, code) and varied(code))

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
        return not np.isnan(self.value(year, code))

    def value(self, year: int, code: str) -> float:
        return float(self.terms[code][year - self.first_year])

    def beyond(self, year: int, code: str) -> bool:
        seen = self.terms[code][self._past(self.last_counted)]
        return not np.nanmin(seen) <= self.value(year, code) <= np.nanmax(seen)

    def _past(self, counted_to: int) -> np.ndarray:
        return np.flatnonzero(~np.isnan(self.recruits[: counted_to - self.first_year + 1]))[-MOST_YEARS:]


def gather(dataset: Dataset, settings: OutlookSettings) -> Inputs:
    if dataset.info.at_age and (until := settings.selection.last_year) is not None:
        dataset = counted_by(dataset, until + (dataset.info.recruit_age or 0))
    record, notes = one_series(dataset, settings.selection, settings.recruit_age)
    roles, selection, sample = dataset.info.roles, record.selection, _sample(record, notes)
    first, last = int(sample.years[0]), int(record.rows[roles.year][record.rows[roles.recruits] >= 0].max())
    table = record.whole.by_year.reindex(range(first, last + FURTHEST_AHEAD + 1))
    # Each fold of a hindcast finds its own stand-in for zero, from the years that it knows.
    counts = np.where(sample.replaced & (selection.zeros == "exclude"), 0, sample.recruits)
    recruits = pd.Series(counts, sample.years).reindex(table.index)
    if gaps := set(range(first, last + 1)) - set(sample.years.tolist()):
        notes.add(f"The outlook has no recruits for {wording.spans(gaps)}, and treats them as unknown.", "left-out")

    ages = _ages(record, settings)
    if dataset.info.at_age and not ages and settings.larvae != "" and record.recruit_age != dataset.info.recruit_age:
        notes.add("The catch at age is not used, since the recruits' age is not the data set's own.", "caveat")
    young = _young(record, settings, ages, table, notes)
    fish = [*filter(None, [roles.spawners]), *young]
    for code in (roles.recruits, *fish):
        if len(negative := table.index[table[code] < 0]):
            notes.add(
                f"{dataset.column(code).name}: negative in {wording.spans(negative)}, so taken as unknown.", "caveat"
            )
            table.loc[negative, code] = np.nan
    tried = [
        (year, code, value)
        for year, code, value in settings.survey
        if last < year <= table.index[-1] and code in (*young, *settings.predictors)
    ]
    for year, code, value in tried:
        table.loc[year, code] = value
    for code in (code for code, age in young.items() if age > 0 and code not in ages):
        notes.add(_misplaced(dataset.column(code).name, young[code], table[code], recruits), "misplaced")

    begun = table.index[table[fish].notna().any(axis=1) & table[roles.recruits].isna()]
    terms = {code: table[code].to_numpy(dtype=float) for code in (*fish, *settings.predictors)}
    counts, last_begun = np.asarray(recruits, float), max([last, *begun])
    return Inputs(record, sample, first, counts, terms, young, ages, last, last_begun, bool(tried), tuple(notes))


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


def _switched_off(dataset: Dataset, settings: OutlookSettings) -> set[str]:
    return set(dataset.info.roles.predictors) - {*settings.predictors, settings.larvae}


def _ages(record: Record, settings: OutlookSettings) -> dict[str, AgeSeries]:
    """Those not known to follow the recruits: the latest first, and of equals the recruits' own survey."""
    dataset, age = record.dataset, record.recruit_age
    if settings.larvae == "" or age is None or age != dataset.info.recruit_age:
        return {}
    found = age_series(dataset, age)
    own, off = found.get(dataset.info.roles.recruits), _switched_off(dataset, settings)

    def lateness(code: str) -> tuple[int, float, bool]:
        one = found[code]
        return one.age, np.nan_to_num(one.month), own is not None and one.survey == own.survey

    later = {code for code, one in found.items() if own and one.age == age and one.month > own.month}
    return {code: found[code] for code in sorted(found, key=lateness, reverse=True) if code not in later | off}


def _young(
    record: Record, settings: OutlookSettings, ages: dict[str, AgeSeries], table: pd.DataFrame, notes: Notes
) -> dict[str, int]:
    """The counts of young fish to use, the oldest first. It adds those that are no column of `table` yet."""
    dataset, young, switched_off = record.dataset, {}, _switched_off(record.dataset, settings)
    at_age = {code: one.age for code, one in ages.items() if code != dataset.info.roles.recruits}
    for code, age in sorted((at_age | record.young(settings.larvae)).items(), key=lambda item: -item[1]):
        if code not in table and code in ages:
            table[code] = ages[code].counts
        elif code not in table:
            catches = dataset.companions[STATIONS].groupby(["year", "station"])["count"].max()
            table[code] = catches.groupby("year").mean()
        if (table[code] < 0).sum() > _MOST_NEGATIVE * table[code].count():
            name = dataset.column(code).name
            notes.add(f"{name} is often negative, so it is not taken as a count of young fish.", "caveat")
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


def ages_text(ages: Collection[int]) -> str:
    """As in "age 1" and "ages 0 to 2"."""
    youngest, oldest = min(ages), max(ages)
    between = "and" if oldest == youngest + 1 else "to"
    return f"age {oldest}" if youngest == oldest else f"ages {youngest} {between} {oldest}"


def _with_growth(spawners: Floats) -> Floats:
    """Log spawners, joined by a straight line over missing years, and their change from the year before."""
    logs, years = np.log(above_zero(spawners)), np.arange(len(spawners))
    known = ~np.isnan(logs)
    joined = np.interp(years, years[known], logs[known])
    return np.column_stack([joined, np.nan_to_num(np.diff(logs, prepend=np.nan))])
