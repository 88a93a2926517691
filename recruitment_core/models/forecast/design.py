"""Every value that a forecast's models may use, and the year classes that they all share."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.common.notes import Note, Notes
from recruitment_core.data.datasets.dataset import MONTHLY, STATIONS, Dataset, Roles
from recruitment_core.models.forecast.larvae import larval_index
from recruitment_core.models.forecast.terms import (
    RAW,
    WEIGHTED,
    WINDOWS,
    ForecastSettings,
    Terms,
    describe,
    split_window,
)
from recruitment_core.models.shared.guards import refuse_twins, refuse_unfit
from recruitment_core.models.shared.record import Record, Selection, one_series
from recruitment_core.models.shared.sample import Sample, select_sample
from recruitment_core.models.shared.year_classes import strength_limits

MOST_YEARS = 200


@dataclass(frozen=True, eq=False)
class Design:
    """`table` has a row for every year, counted or not, with the recruits and every window of every term.

    `options` lists the codes that each term may take. `filled` holds the years whose larval index is an estimate.
    """

    dataset: Dataset
    settings: ForecastSettings
    sample: Sample
    table: pd.DataFrame
    options: dict[str, tuple[str, ...]]
    survey: pd.DataFrame | None
    filled: tuple[int, ...]
    notes: tuple[Note, ...]

    @cached_property
    def values(self) -> dict[str, Floats]:
        """For the year classes used."""
        used = self.table.loc[self.sample.years]
        return dict(zip(map(str, used.columns), np.ascontiguousarray(used.to_numpy(dtype=float).T), strict=True))

    @property
    def response(self) -> Floats:
        return np.log(self.sample.recruits)

    @property
    def limits(self) -> Floats:
        """The log recruits that divide weak, average and strong. Like the outlook's, they use every chosen count."""
        record = Record(self.dataset, self.sample.selection)
        return strength_limits(record, record.counts(self.dataset.info.roles.recruits).to_numpy(dtype=float))

    def name(self, code: str) -> str:
        """For the middle of a sentence."""
        name = describe(self.dataset, code).name
        return wording.mid_sentence(name).replace("Annual ", "annual ", code.endswith(":Year"))


def prepare(dataset: Dataset, settings: ForecastSettings) -> Design:
    record, notes = one_series(dataset, settings.selection)
    roles, terms, selection = dataset.info.roles, settings.terms, record.selection
    if selection.unit not in (None, *dataset.units):
        select_sample(dataset, (), selection, per_spawner=False)  # refuses, with the choices
    table = record.whole.by_year.select_dtypes("number")
    survey = None
    if terms.larvae not in table:
        survey = larval_index(dataset.companions[STATIONS], settings.weighting)
        table = table.join(survey[["weighted", "raw"]].set_axis([WEIGHTED, RAW], axis=1), how="outer")
        notes += _survey_notes(survey) if terms.larvae == WEIGHTED else []
    options: dict[str, tuple[str, ...]] = {code: (code,) for code in terms.codes}
    for code in terms.codes:
        if parts := split_window(dataset, code):
            windows = window_means(dataset, parts[0])
            table = table.join(windows.drop(columns=table.columns, errors="ignore"), how="outer")
            if not parts[1]:  # the whole year exists only where every window does
                options[code], table[code] = tuple(map(str, windows)), table[f"{code}:Year"]
    table = table.loc[dataset.years[0] :].copy()

    filled = _fill(dataset, table, settings, notes) if settings.fill_from else ()
    if settings.zero_larvae is not None:
        _replace_zeros(table, terms.larvae, settings.zero_larvae, notes)
    sample = _sample(dataset, table, terms, selection)
    refuse_unfit(sample, "a forecast")
    for code in filter(None, (terms.larvae, terms.predator)):
        if len(years := table.index[(table[code] <= 0) & table[roles.recruits].isna()]):
            name = wording.mid_sentence(describe(dataset, code).name)
            notes.add(f"No forecast uses the {name} of {wording.spans(years)}: zero has no logarithm.", "left-out")
        table[code] = table[code].where(table[code] > 0)
    refuse_twins(sample)
    if sample.n > MOST_YEARS:
        raise YearclassError(
            f"A forecast can use up to {MOST_YEARS} year classes, not {sample.n:,}. Choose the latest."
        )
    return Design(dataset, settings, sample, table, options, survey, filled, (*sample.notes, *notes))


def _sample(dataset: Dataset, table: pd.DataFrame, terms: Terms, selection: Selection) -> Sample:
    """The year classes on the way are no fault in the data, so they stay out of the sample and its notes."""
    roles = dataset.info.roles
    last = max([table[roles.recruits].last_valid_index() or table.index[-1], *selection.leave_out])  # type: ignore[type-var]
    rows = table.loc[:last, [roles.recruits, *terms.codes]]
    described = {code: describe(dataset, code) for code in map(str, rows)}
    rows = rows.reset_index(names=roles.year)
    if roles.unit:
        rows[roles.unit] = selection.unit or dataset.units[0]
    own = Roles(recruits=roles.recruits, year=roles.year, unit=roles.unit)
    combined = replace(dataset, info=dataset.info.model_copy(update={"roles": own, "columns": described}), table=rows)
    logged = tuple(filter(None, (terms.larvae, terms.predator)))
    return select_sample(combined, terms.codes, selection, per_spawner=False, logged=logged)


def window_means(dataset: Dataset, series: str) -> pd.DataFrame:
    """By year, with a column such as "wind:May" for each window. A window that lacks a month has no value."""
    months = dataset.companions[MONTHLY].pivot_table(series, "year", "month").reindex(columns=range(1, 13))
    values = months.to_numpy()
    means = {f"{series}:{name}": values[:, np.subtract(used, 1)].mean(axis=1) for name, used in WINDOWS.items()}
    return pd.DataFrame(means, months.index)


def _survey_notes(survey: pd.DataFrame) -> list[Note]:
    reasons = {
        "stations with a catch and no lengths took the sizes of the other stations": survey["unmeasured"] > 0,
        "the survey has no temperature, so average mortality was used": survey["temperature"].isna(),
    }
    return [
        Note(f"In {wording.spans(years)}, {reason}.", "filled")
        for reason, applies in reasons.items()
        if len(years := survey.index[applies & survey["weighted"].notna()])
    ]


def _fill(dataset: Dataset, table: pd.DataFrame, settings: ForecastSettings, notes: Notes) -> tuple[int, ...]:
    """A missed survey's index is a later abundance times the geometric mean ratio of the two."""
    (code,) = dataset.find_predictors([settings.fill_from or ""])
    larvae, later = table[settings.terms.larvae], table[code].where(table[code] > 0)
    ratios = (larvae.where(larvae > 0) / later).dropna()
    name = wording.mid_sentence(dataset.column(code).name)
    if ratios.empty:
        raise YearclassError(
            f"No year has both larvae and {name}, so their ratio is unknown. Fill from another column."
        )
    years = table.index[larvae.isna() & later.notna()]
    table.loc[years, settings.terms.larvae] = later[years] * np.exp(np.log(ratios).mean())
    if len(years):
        notes.add(
            f"The larval index of {wording.spans(years)} was filled in from {name}. That is known later than a larval "
            "survey, so it flatters the fit and the hindcast.",
            "flattered",
        )
    return tuple(years.tolist())


def _replace_zeros(table: pd.DataFrame, code: str, constant: float, notes: Notes) -> None:
    if not 0 < constant < np.inf:
        raise YearclassError(f"A larval index of zero cannot be replaced by {constant:g}. Give a positive number.")
    if len(years := table.index[table[code] == 0]):
        table.loc[years, code] = constant
        notes.add(
            f"A larval index of zero was replaced by {wording.round_number(constant)} in {wording.spans(years)}.",
            "replaced",
        )
