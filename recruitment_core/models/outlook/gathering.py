"""Take the outlook's inputs from a stock's record, with notes on what is doubtful or left out."""

from dataclasses import replace

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.notes import Notes
from recruitment_core.data.datasets.age_series import AgeSeries, age_series
from recruitment_core.data.datasets.dataset import FEWEST_YEARS, STATIONS, Dataset
from recruitment_core.models.outlook.inputs import FURTHEST_AHEAD, MOST_YEARS, Inputs, OutlookSettings
from recruitment_core.models.shared.cohorts import counted_by
from recruitment_core.models.shared.guards import refuse_unfit
from recruitment_core.models.shared.record import Record, one_series
from recruitment_core.models.shared.sample import Sample, select_sample
from recruitment_core.models.shared.zeros import above_zero, chance_of_none, stand_in_text

_MUCH_CLOSER = 0.25
_MOST_NEGATIVE = 0.1
"""A column with more negative values than this share is an anomaly or a logarithm, and no count."""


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
    unticked = tuple(ages.pop(code) for code in sorted(ages.keys() & _switched_off(dataset, settings)))
    if dataset.info.at_age and not ages and settings.larvae != "" and record.recruit_age != dataset.info.recruit_age:
        notes.add("The catch at age is not used, since the recruits' age is not the data set's own.", "caveat")
    young = _young(record, settings, ages, table, notes)
    fish = [*filter(None, [roles.spawners]), *young]
    for code in (roles.recruits, *fish):
        if len(negative := table.index[table[code] < 0]):
            name = dataset.column(code).name
            notes.add(f"{name}: negative in {wording.spans(negative)}, so taken as unknown.", "caveat")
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
    return Inputs(record, sample, first, counts, terms, young, ages, unticked, last, last_begun, bool(tried), (*notes,))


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
    own = found.get(dataset.info.roles.recruits)

    def lateness(code: str) -> tuple[int, float, bool]:
        one = found[code]
        return one.age, np.nan_to_num(one.month), own is not None and one.survey == own.survey

    later = {code for code, one in found.items() if own and one.age == age and one.month > own.month}
    return {code: found[code] for code in sorted(found, key=lateness, reverse=True) if code not in later}


def _young(
    record: Record, settings: OutlookSettings, ages: dict[str, AgeSeries], table: pd.DataFrame, notes: Notes
) -> dict[str, int]:
    """The counts of young fish to use, the oldest first. It adds those that are no column of `table` yet."""
    dataset, young, switched_off = record.dataset, {}, _switched_off(record.dataset, settings)
    at_age = {code: one.age for code, one in ages.items() if code != dataset.info.roles.recruits}
    for code, age in sorted((at_age | record.young(settings.larvae)).items(), key=lambda item: -item[1]):
        if code in ages:
            table[code] = table[code].fillna(ages[code].counts) if code in table else ages[code].counts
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
