"""A table of year classes and what its columns mean."""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from recruitment_core.common import wording
from recruitment_core.common.display import Summarised, named, short, table_of
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Mask
from recruitment_core.common.notes import Note
from recruitment_core.common.schema import Schema
from recruitment_core.data.datasets.assumed import assumed_recruits
from recruitment_core.data.datasets.fishery import Fishery
from recruitment_core.data.datasets.objectives import Comment, Counts, Objective
from recruitment_core.data.datasets.said import Said
from recruitment_core.data.tables.names import rejoined
from recruitment_core.data.tables.vocabulary import suggests

Sign = Literal["positive", "negative"]

MONTHLY, STATIONS = "monthly", "stations"
"""The tables that can go with a data set: year, month and a column for each series; and a larval survey's catches."""

AGES = "ages"
"""The table of a stock's catch at age, with a row for each survey, calendar year and age."""

AGE_COLUMNS = ("survey", "year", "age", "catch", "se", "plus", "month")
"""`plus` is 1 where the row holds the older fish too. `se`, and the `month` of the survey, are NaN if not known."""

AGE_KEY = list(AGE_COLUMNS[:3])

STATION_COLUMNS = ("year", "station", "count", "length", "number", "preserved", "temperature")
"""A row for each length at each station. `count` is the station's whole catch, and `number` the larvae measured."""

MOST_PREDICTORS = 14
"""The most that any method compares."""

MOST_UNITS, MOST_YEARS, MOST_ROWS = 2000, 1000, 200_000
"""The most that an analysis takes at once, which keeps it under 1 GB. A data set may hold more."""

MOST_UNITS_CHECKED = 200

FEWEST_YEARS = 5
"""The fewest that any method fits."""

LARGEST_CV = 2.0
"""A survey's usual CV beyond this is more likely a percentage, or in another unit."""

_MANY_TRIED = 5
"""With this many useless predictors, the odds pass one in five that one of them looks linked with recruitment."""

_LONGEST_GAP = 500


class Column(Schema):
    """How a column is presented. `expected_sign` is a predictor's expected link with recruitment.

    `filled` lists the year classes whose values were filled in and not observed, by spatial unit or under "".
    """

    name: str
    unit: str = ""
    description: str = ""
    expected_sign: Sign | None = None
    caveat: str = ""
    filled: dict[str, tuple[int, ...]] = Field(default_factory=dict)

    @property
    def label(self) -> str:
        return self.titled(self.name)

    def titled(self, title: str) -> str:
        """A title followed by this column's unit in brackets."""
        return f"{title} ({self.unit})" if self.unit else title

    def amount(self, text: str) -> str:
        """A formatted number followed by this column's unit."""
        return f"{text}{self.unit}" if self.unit[:1] in ("", "%") else f"{text} {self.unit}"


class Roles(Schema):
    """The column that plays each part. `unit` holds the spatial unit; `predictors` are the default ones.

    `recruits_se` and `spawners_se` hold the survey's standard errors, in the units of the values that they are of.
    """

    recruits: str
    year: str | None = None
    spawners: str | None = None
    unit: str | None = None
    predictors: tuple[str, ...] = ()
    recruits_se: str | None = None
    spawners_se: str | None = None

    @property
    def errors(self) -> list[str]:
        return [code for code in (self.spawners_se, self.recruits_se) if code]

    @property
    def key(self) -> list[str]:
        """The columns that tell rows apart."""
        return [code for code in (self.unit, self.year) if code]

    @property
    def reserved(self) -> list[str]:
        """The columns that cannot be predictors."""
        return [code for code in (self.unit, self.year, self.recruits, self.spawners, *self.errors) if code]


class ForecastRoles(Schema):
    """The terms of a data set's early forecast, unless the user names others."""

    larvae: str
    predator: str | None = None
    temperature: str | None = None
    linear: tuple[str, ...] = ()


class AtAge(Schema):
    """What a data set's catch at age is measured in, and whether its recruits come from it.

    They are the "count" of this `survey` at the recruit age, or the year classes' "strength" on that count's scale.
    """

    unit: str = ""
    recruits: Literal["strength", "count"] | None = None
    survey: str = ""


class Surveyed(Schema):
    """The stored survey that a stock comes from, and what its records call the species."""

    id: str
    species: str


class DatasetInfo(Schema):
    """Everything about a data set but its numbers.

    `source` is the short credit under each chart. `same_currency` says that one unit of recruits becomes
    one unit of spawners over its life, which harvest reference points need. `shore` says whether the spatial units
    close into a ring, and `groupings` names ways to group them into regions. `series` describes the monthly series.
    `conditions_tried` names every lake condition that was ever added, kept or not. `basis` says whether observed
    numbers are a survey's counts or an assessment's estimates, and `spawner_lag` is the years from the spawners' count
    to hatching. Both are None where nobody has said. `reference_period` is the first and last of the years that
    "weak" and "low" come from, where a committee has fixed them. `thin_surveys` lists the calendar years in
    which the survey took far fewer samples than usual, and `thin_because` says by year what was lacking. A year in
    `thin_only` is thin only for the "recruits" or "spawners" that it names, in any spatial units that they list.
    `all_ages` says that nothing told the young apart, so that the recruits are the whole catch and a row is no year
    class. `said` holds the outlooks and standings that updates replaced, oldest first. `fishery` holds the harvest,
    life history and stocking, by spatial unit or under "" for each.
    """

    lake: str
    species: str
    title: str = ""
    origin: Literal["observed", "simulated"] = "observed"
    source: str = ""
    citation: str = ""
    licence: str = ""
    caveats: tuple[str, ...] = ()
    recruit_age: int | None = Field(default=None, ge=0, le=100)
    same_currency: bool = False
    shore: Literal["line", "ring"] = "line"
    groupings: dict[str, dict[str, tuple[str, ...]]] = Field(default_factory=dict)
    roles: Roles
    columns: dict[str, Column] = Field(default_factory=dict)
    series: dict[str, Column] = Field(default_factory=dict)
    forecast: ForecastRoles | None = None
    conditions_tried: tuple[str, ...] = ()
    basis: Literal["survey", "assessment"] | None = None
    spawner_lag: int | None = Field(default=None, ge=0, le=100)
    thin_surveys: tuple[int, ...] = ()
    objectives: tuple[Objective, ...] = ()
    reference_period: tuple[int, int] | None = None
    comments: tuple[Comment, ...] = ()
    at_age: AtAge | None = None
    thin_because: dict[str, str] = Field(default_factory=dict)
    thin_only: dict[str, dict[Counts, tuple[str, ...]]] = Field(default_factory=dict)
    survey: Surveyed | None = None
    all_ages: bool = False
    said: tuple[Said, ...] = ()
    fishery: dict[str, Fishery] = Field(default_factory=dict)

    @property
    def year_noun(self) -> str:
        """What a row is called."""
        return "year" if self.all_ages else "year class"


YEAR_COUNTED, CATCH_SE = "Year counted", "Catch SE"
"""The headings of a catch of all ages, which an update knows again in its download."""


@dataclass(frozen=True, eq=False, repr=False)
class Dataset(Summarised):
    """One row for each year class (and spatial unit), with recruits already beside their own spawners.

    The table is copied and put in order of unit and year. Missing values are NaN. Treat it as read-only.
    `companions` holds any catch at age as "ages", and the early forecast's "monthly" series and larval "stations".
    """

    id: str
    info: DatasetInfo
    table: pd.DataFrame
    companions: Mapping[str, pd.DataFrame] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "table", _validated(self.table, self.info.roles))

    def summary(self) -> pd.DataFrame:
        """For each column of numbers: its name, role and measure, its `n` values, and their min, median and max."""
        roles = self.info.roles
        parts = {getattr(roles, role): role for role in ("recruits", "spawners", "recruits_se", "spawners_se")}
        parts |= {code: "predictor" if code in roles.predictors else "other" for code in self.predictors}
        values = self.table.rename(columns=str)[[code for code in parts if code]].astype(float)
        described = table_of(
            {"column": code, "name": self.column(code).name, "role": parts[code], "measure": self.column(code).unit}
            for code in values.columns
        )
        return described.assign(n=values.count(), min=values.min(), median=values.median(), max=values.max())

    def _heading(self) -> list[str]:
        info, years = self.info, self.years
        facts = [
            f"{wording.counted(len(years), info.year_noun)} in {wording.extent(years)}" if years else "no years",
            wording.counted(len(self.units), "spatial unit") if self.units else "",
            "" if info.recruit_age is None else f"recruits at age {info.recruit_age}",
            f"{named(self.companions)} in .companions" if self.companions else "",
        ]
        return [
            f"Data set {stock_name(self)}: {short(info.species)}, {short(info.lake)}",
            "; ".join(filter(None, facts)),
        ]

    def _pointer(self) -> str:
        return f"{wording.counted(len(self.info.caveats), 'caveat')} in .info.caveats" if self.info.caveats else ""

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of the numbers and their description."""
        digest = hashlib.sha256(self.info.model_dump_json(exclude_defaults=True).encode())
        for table in (self.table, *(self.companions[name] for name in sorted(self.companions))):
            digest.update(table.to_csv(index=False, lineterminator="\n").encode())
        return digest.hexdigest()

    @cached_property
    def predictors(self) -> tuple[str, ...]:
        """Every column that can serve as a predictor, the default ones first."""
        roles = self.info.roles
        numeric = [str(code) for code in self.table.select_dtypes("number") if code not in roles.reserved]
        return tuple(dict.fromkeys([*roles.predictors, *numeric]))

    @cached_property
    def years(self) -> tuple[int, ...]:
        """The year classes in the table; none when it has no year column."""
        code = self.info.roles.year
        return tuple(sorted(set(self.table[code].tolist()))) if code else ()

    @cached_property
    def units(self) -> tuple[str, ...]:
        """The spatial units; none for a lake-wide series."""
        code = self.info.roles.unit
        return tuple(self.table[code].unique()) if code else ()

    @cached_property
    def assumed(self) -> dict[str, Mask]:
        """The rows whose recruits a model seems to have assumed, by what shows it."""
        roles, table, found = self.info.roles, self.table, dict[str, Mask]()
        if self.info.basis == "survey" and roles.recruits_se:  # counts with their errors, which may tie
            return found
        series = table.groupby(roles.unit, sort=False).indices.values() if roles.unit else [np.arange(len(table))]
        recruits = table[roles.recruits].to_numpy()
        others = [table[code].to_numpy(dtype=float) if code else None for code in (roles.spawners, roles.year)]
        for rows in islice(series, MOST_UNITS_CHECKED):
            for run in assumed_recruits(recruits[rows], *(one if one is None else one[rows] for one in others)):
                found.setdefault(run.reason, np.zeros(len(table), dtype=bool))[rows] = run.rows
        return found

    def name_rows(self, rows: Mask) -> str:
        """As in "2013–2015", or "North (2013–2015) and South (2015)"."""
        roles, table = self.info.roles, self.table[rows]
        labels, word = (table[roles.year], "") if roles.year else (table.index.to_series() + 1, "data row ")
        if len(self.units) < 2:
            return word + wording.spans(labels)
        by_unit = labels.groupby(table[roles.unit], sort=False)
        return wording.listed(f"{unit} ({word}{wording.spans(own)})" for unit, own in by_unit)

    @property
    def recruits(self) -> Column:
        return self.column(self.info.roles.recruits)

    @property
    def spawners(self) -> Column:
        return self.column(self.info.roles.spawners) if self.info.roles.spawners else Column(name="Spawners")

    def column(self, code: str) -> Column:
        if self.info.all_ages and code == self.info.roles.recruits_se:
            return Column(name="Standard error of the catch")
        plain = {self.info.roles.recruits: "Recruits", self.info.roles.spawners: "Spawners"}
        return self.info.columns.get(code) or Column(name=plain.get(code, code))

    def caveats(self, predictors: Iterable[str]) -> list[Note]:
        """The data set's own caveats, and those of these predictors."""
        theirs = [Note(self.column(code).caveat) for code in predictors]
        own = [Note(text, "simulated" if self.info.origin == "simulated" else "caveat") for text in self.info.caveats]
        tried = Note(tried_caution(self) if theirs else "", "many-tried")
        return [*filter(None, [*assumed_cautions(self), tried, *own, *theirs])]

    def filled(self, *codes: str | None) -> pd.Series:
        """For each row, whether one of these columns holds a value that was filled in."""
        roles, found = self.info.roles, pd.Series(False, self.table.index)
        for code in (code for code in codes if code and code in self.table and roles.year):
            for unit, years in self.column(code).filled.items():
                there = self.table[roles.unit] == unit if unit and roles.unit else True
                found |= self.table[roles.year].isin(years) & there & self.table[code].notna()
        return found

    def thin_surveys(self, kind: Counts, unit: str | None = None) -> dict[int, str]:
        """By calendar year, what each thin survey of these fish lacked, in one spatial unit or in any."""
        info, found = self.info, {}
        for year in info.thin_surveys:
            units = info.thin_only.get(str(year), {kind: ()}).get(kind)
            if units is not None and (unit is None or not units or unit in units):
                found[year] = info.thin_because.get(str(year), "")
        return found

    def with_filled(self, code: str, rows: pd.Series) -> "Dataset":
        """With exactly these rows of a column marked as filled in."""
        roles = self.info.roles
        parts = self.table[rows].groupby(roles.unit or (lambda _: ""), sort=False)
        filled = {str(unit): tuple(part[roles.year].tolist()) for unit, part in parts}
        if filled == self.column(code).filled:
            return self
        columns = self.info.columns | {code: self.column(code).model_copy(update={"filled": filled})}
        return with_info(self, columns=columns)

    def keyed(self) -> pd.DataFrame:
        """The values, indexed by unit and year, or by row from 1 where there are no years."""
        roles = self.info.roles
        return self.table.set_index(roles.key) if roles.year else self.table.set_axis(self.table.index + 1)

    def find_predictors(self, names: Iterable[str]) -> tuple[str, ...]:
        """The codes of the named predictors, in the order given, forgiving letter case and spaces."""
        folded = {code.casefold(): code for code in self.predictors}
        codes = []
        for name in (
            [names] if isinstance(names, str) else rejoined(list(names), lambda one: one.strip().casefold() in folded)
        ):
            code = name if name in self.predictors else folded.get(name.strip().casefold())
            if code is None:
                raise YearclassError(
                    f"{self.id} has no numeric predictor called {name!r}. " + wording.choices(name, self.predictors)
                )
            codes.append(code)
        return tuple(dict.fromkeys(codes))


def stock_name(dataset: Dataset, units: Collection[str] = ()) -> str:
    """For the heading of a result. It names any spatial units that were chosen, and says if the data are simulated."""
    some = named(units) if len(units) < len(dataset.units) else ""
    name = ", ".join(filter(None, [short(dataset.id, 80), some]))
    return f"{name} (simulated data)" if dataset.info.origin == "simulated" else name


def with_info(dataset: Dataset, **details: object) -> Dataset:
    """With some fields of its `DatasetInfo` replaced. They are not checked, so none may come straight from a user."""
    return replace(dataset, info=dataset.info.model_copy(update=details))


def is_by_strength(dataset: Dataset) -> bool:
    """Whether the recruits are a strength from catch at age, which each later count of a year class revises."""
    return dataset.info.at_age is not None and dataset.info.at_age.recruits == "strength"


def check_years(years: pd.Series) -> None:
    """Every year between the first and the last gets its place in a fit, so a mistyped one could exhaust memory."""
    known = np.sort(years.unique())
    if len(known) > 1 and np.diff(known).max() > _LONGEST_GAP:
        row = int((years - years.median()).abs().to_numpy().argmax())
        raise YearclassError(
            f"The year {years.iloc[row]:.0f}, in row {row + 1} of the values, is centuries from the rest. Correct it."
        )


def having_tried(dataset: Dataset, names: Iterable[str]) -> Dataset:
    return with_info(dataset, conditions_tried=tuple(dict.fromkeys((*dataset.info.conditions_tried, *names))))


def named_as_condition(dataset: Dataset, code: str) -> bool:
    return dataset.column(code).name in dataset.info.conditions_tried


def suggested(dataset: Dataset, part: str) -> list[str]:
    """The codes of the predictors whose names suggest this one of the vocabulary's FISHERY_NAMES."""
    return [code for code in dataset.predictors if suggests(dataset.column(code).name, part)]


def code_called(dataset: Dataset, text: str) -> str | None:
    """Of the predictor with this code, or else this name, in any letter case."""
    codes = {dataset.column(code).name.casefold(): code for code in dataset.predictors}
    codes |= {code.casefold(): code for code in dataset.predictors}
    return text if text in dataset.predictors else codes.get(text.casefold())


def assumed_cautions(dataset: Dataset) -> list[Note]:
    return [
        Note(
            f"Recruits in {dataset.name_rows(rows)} {reason}, so a model probably assumed them. A result that uses "
            "those years gives back that assumption: leave them out.",
            "stand-in",
        )
        for reason, rows in dataset.assumed.items()
    ]


def tried_caution(dataset: Dataset) -> str:
    """Empty until many lake conditions have been tried."""
    if (count := len(dataset.info.conditions_tried)) < _MANY_TRIED:
        return ""
    return (
        f"{count} lake conditions have been tried on these data. If none of them mattered, the chance that one would "
        f"seem to is still about {min(1 - 0.95**count, 0.99):.0%}. Test any link on new years before relying on it."
    )


def _validated(table: pd.DataFrame, roles: Roles) -> pd.DataFrame:
    named = [*roles.reserved, *roles.predictors]
    for code in named:
        if code not in table:
            raise YearclassError(f"The table has no column {code!r}. " + wording.choices(code, table.columns))
        if named.count(code) > 1:
            raise YearclassError(f"The column {code!r} has two roles. Give each role its own column.")
        if code != roles.unit and not pd.api.types.is_numeric_dtype(table[code]):
            raise YearclassError(f"The column {code!r} holds text. Give numbers, with NaN for missing ones.")
    if table.empty:
        raise YearclassError("The table has no rows. Give one row for each year class.")

    table = table.reset_index(drop=True)
    for code in map(str, table.select_dtypes("number")):
        if table[code].dtype != float:
            table[code] = table[code].astype(float)
        if np.isinf(values := table[code].to_numpy()).any():
            raise YearclassError(f"The column {code!r} holds an infinite value. Correct it or make it NaN.")
        if code in roles.errors and (values < 0).any():
            raise YearclassError(f"The column {code!r} holds a negative standard error. Correct it or make it NaN.")
    if roles.unit:
        if table[roles.unit].isna().any():
            raise YearclassError(f"Some rows have no spatial unit in {roles.unit!r}. Name a unit in each.")
        table[roles.unit] = table[roles.unit].map(lambda unit: f"{unit:g}" if type(unit) is float else str(unit))
    if roles.year is None:
        return table

    if (table[roles.year].to_numpy() % 1 != 0).any():
        raise YearclassError(f"The column {roles.year!r} needs a whole year in every row. Correct it.")
    check_years(table[roles.year])
    table[roles.year] = table[roles.year].astype("int64")
    if not roles.unit and (np.diff(table[roles.year].to_numpy()) > 0).all():
        return table.copy()
    repeated = table.duplicated(roles.key, keep=False)
    if repeated.any():
        raise YearclassError(
            f"Year class {wording.spans(table.loc[repeated, roles.year])} appears more than once, in rows "
            f"{wording.spans(table.index[repeated] + 1)}. Keep one row for each year class in each unit."
        )
    # Units keep the order in which they first appear, which is often their order along the shore.
    unit_order = table[roles.unit].factorize()[0] if roles.unit else np.zeros(len(table))
    return table.iloc[np.lexsort((table[roles.year], unit_order))].reset_index(drop=True)
