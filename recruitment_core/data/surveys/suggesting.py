"""The few questions that a survey's file leaves open, each with its likely answer."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.importing.recipes import Build
from recruitment_core.data.records.catches import OF_FISH
from recruitment_core.data.records.columns import best_named, records_table
from recruitment_core.data.records.every_species import label_key
from recruitment_core.data.records.reading import read_records
from recruitment_core.data.surveys.parts import Labels
from recruitment_core.data.surveys.recipe import SurveyRecipe
from recruitment_core.data.tables.cells import as_text, to_number
from recruitment_core.data.tables.names import words
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.data.tables.table import RawTable

_ADULT = re.compile(r"(adult|mature|spawn\w*|large)s?", re.IGNORECASE)
_YOUNG = re.compile(r"(juvenile|young|small|recruit)s?", re.IGNORECASE)
_DIVIDING = re.compile(r"(.* )?(survey|project|program|season|gear|lake|basin|type|method|valid\w*)( .*)?")
_MOST_LABELS, _MOST_GROUPS = 60, 8
_AGREEING = 0.9
_MIDSUMMER = 7


@dataclass(frozen=True)
class Months:
    """The `years` in which each month was fished. `likely` is empty if every tow should be used.

    With a `column`, such as the month that a tow was meant for, they are chosen by `where`, and otherwise by `months`.
    """

    column: str | None
    years: Mapping[int, int]
    likely: tuple[int, ...]


@dataclass(frozen=True)
class Marking:
    """A column that may tell the young from the adults, with the `rows` of each label, and the likely labels.

    `ages` has those that are ages, and `recruit_age` is that of the young, if their label gives one.
    """

    column: str
    rows: Mapping[str, int]
    ages: Mapping[str, int]
    young: tuple[str, ...]
    adults: tuple[str, ...]
    recruit_age: int | None

    def part(self, labels: tuple[str, ...] | list[str]) -> str:
        """As a plan takes it. Single ages that run to the oldest take in any older ones that a newer file brings."""
        least = min((self.ages[one] for one in labels if one in self.ages), default=None)
        onward = {one for one, age in self.ages.items() if least is not None and age >= least}
        is_run = len(labels) > 1 and set(labels) == onward and sum("+" in one for one in labels) < 2
        return f"{self.column}={f'{least}..' if is_run else ','.join(labels)}" if labels else ""


@dataclass(frozen=True)
class Suggestions:
    """The likeliest comes first. `dividing` has, by column, the tows of each kind that may not belong together."""

    months: tuple[Months, ...]
    markings: tuple[Marking, ...]
    has_lengths: bool
    dividing: Mapping[str, Mapping[str, int]]
    spawner_lag: int


def suggest(file: SourceFile, recipe: SurveyRecipe, tows: SourceFile | None = None) -> Suggestions:
    """From the whole file, unless only the recipe's filters make it readable."""
    try:
        return _suggested(file, recipe.reading.model_copy(update={"where": {}}), tows)
    except YearclassError:
        if not recipe.where:
            raise
    return _suggested(file, recipe.reading, tows)


def _suggested(file: SourceFile, reading: Build, tows: SourceFile | None) -> Suggestions:
    table = records_table(file, reading)
    few = [name for name, cells in table.columns.items() if 1 < len(cells.distinct) <= _MOST_LABELS]
    records = read_records(file, reading, tows, apart=few)
    rows, free = records.rows, [name for name in few if name not in records.columns.values()]
    each = rows[~rows["tow"].duplicated().to_numpy()] if "tow" in rows else rows
    months = _months(table, each, few)
    markings = [_marking(rows, name) for name in free if _may_mark(table, name)]
    dividing = {name: each[label_key(name)].value_counts() for name in few if _DIVIDING.fullmatch(words(name))}
    used = each["month"][each["month"].isin(months[0].likely) | (not months[0].likely)] if months else pd.Series([0])
    return Suggestions(
        months,
        tuple(sorted(markings, key=lambda one: (not one.young, not one.adults, one.column in table.numeric))),
        bool(records.columns.get("length")),
        {
            name: {str(label): int(count) for label, count in tally.items() if count}
            for name, tally in dividing.items()
            if 1 < (tally > 0).sum() <= _MOST_GROUPS and _is_of_tows(rows, name)
        },
        int(used.median() >= _MIDSUMMER),  # adults that are counted after spawning are next year's parents
    )


def _may_mark(table: RawTable, name: str) -> bool:
    named = OF_FISH.fullmatch(words(name)) and not re.search(r"\b(sex|origin|clip)\b", words(name))
    is_length = best_named([name], "length") and name in table.numeric
    return bool(named and not is_length) or any(
        _ADULT.fullmatch(as_text(cell)) for cell in table.columns[name].distinct
    )


def _is_of_tows(rows: pd.DataFrame, name: str) -> bool:
    return "tow" not in rows or not (rows.groupby("tow")[label_key(name)].nunique() > 1).any()


def _marking(rows: pd.DataFrame, column: str) -> Marking:
    labels = Labels(rows, column)
    counts = {str(label): int(count) for label, count in rows[label_key(column)].value_counts().items() if count}
    ages = dict(sorted(labels.ages.items(), key=lambda item: item[1]))
    single = {text: age.age for text, age in ages.items() if not age.plus}
    commonest = max((counts[text] for text in single), default=0)
    age = min((age for text, age in single.items() if counts[text] >= commonest / 10), default=None)
    young = [text for text, its in single.items() if its == age] or list(filter(_YOUNG.fullmatch, counts))
    older = [text for text, its in ages.items() if age is not None and its.age > age + (not its.plus)]
    adults = list(filter(_ADULT.fullmatch, counts)) or older
    in_order = {text: counts[text] for text in (*ages, *counts)}
    return Marking(column, in_order, {text: its.age for text, its in ages.items()}, tuple(young), tuple(adults), age)


def _months(table: RawTable, tows: pd.DataFrame, few: list[str]) -> tuple[Months, ...]:
    """A column that agrees with the calendar in most tows, but not in all, keeps a delayed tow in its own round."""
    if "month" not in tows or tows["month"].nunique() < 2:
        return ()
    found = []
    for name in (name for name in few if name in table.numeric):
        months = tows[label_key(name)].astype(object).map(lambda text: to_number(text, "point"), na_action="ignore")
        if _AGREEING <= (months == tows["month"]).mean() < 1:
            found.append(_of_column(name, tows, months.astype(float)))
    return (*found, _of_column(None, tows, tows["month"].astype(float)))


def _of_column(column: str | None, tows: pd.DataFrame, months: pd.Series) -> Months:
    """Where each month is a round of the same sites, those that were fished most steadily compare best."""
    fished = tows.assign(month=months).dropna(subset="month")
    years = fished.groupby("month")["year"].nunique()
    has_rounds = "site" in fished and fished.groupby(["year", "site"], observed=True)["month"].nunique().median() > 1
    steady = years.index[years >= years.max() - max(1, years.max() // 20)]
    likely = tuple(map(int, steady)) if has_rounds and len(steady) < len(years) else ()
    return Months(column, {int(month): int(count) for month, count in zip(years.index, years, strict=True)}, likely)
