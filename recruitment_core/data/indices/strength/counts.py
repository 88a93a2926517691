"""The table of catch at age: its checks, and the series on whose scale strength is given."""

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.indices.annual import checked, refuse
from recruitment_core.data.indices.strength.usable import named, reasons
from recruitment_core.data.tables.cells import as_text

COLUMNS = ("survey", "year", "age", "catch", "se", "plus", "month")

_MOST_ROWS, _MOST_SURVEYS = 50_000, 40
_MOST_FITTED, _MOST_CELLS = 4000, 1200  # the fit holds some twenty square matrices, with a row for each year and age
_OLDEST, _LONGEST_RECORD, _LONGEST_GAP = 150, 200, 50
_NO = ("", "0", "no", "n", "false", "f")
_YES = ("1", "yes", "y", "true", "t", "+", "plus", "maybe")
_STILL_RUNNING = 1
"""Years by which a survey may trail the newest, since a year's counts do not all come in at once."""


def tidy_counts(records: pd.DataFrame) -> pd.DataFrame:
    """The counts, checked, with the columns `COLUMNS` and sorted by survey, year and age.

    `records` has `year`, `age` and `catch`, and may have `survey`, `se`, `plus` (true for a plus group) and `month`.
    Rows with a blank catch are dropped. Surveys keep the order in which they first appear.
    """
    if len(records) > _MOST_ROWS:
        raise YearclassError(
            f"There are {len(records):,} rows, and catch at age may have {_MOST_ROWS:,}. Give one row for each "
            "survey, year and age of one stock."
        )
    if repeated := [name for name in COLUMNS if list(records.columns).count(name) > 1]:
        raise YearclassError(f"More than one column is named {wording.listed(repeated)}. Keep one of each.")
    table = records.assign(
        **{name: _numbers(records[name]) for name in ("year", "age", "catch", "se", "month") if name in records}
    )
    if "catch" in table and len(table):
        table = table[table["catch"].notna()]
        if table.empty:
            raise YearclassError("Every catch is blank. Give the catch for each year and age.")
    if "year" in table:
        refuse(table["year"].abs() > 9999, "the year is mistyped. Correct it")
    table = checked(table, ["year", "age", "catch"], COLUMNS[:1] + COLUMNS[4:]).reindex(columns=COLUMNS)
    refuse(table["age"].isna(), "the age is blank. Give it, or remove the fish that were not aged")
    refuse(table["age"] % 1 != 0, "the age is not a whole number. Give it in whole years, as 0 for young of the year")
    refuse(table["age"] > _OLDEST, "the age is too great to be real. Correct it, or remove the fish that were not aged")
    refuse((table["se"] < 0) | np.isinf(table["se"]), "the standard error is negative or infinite. Correct it")
    refuse((table["month"] < 1) | (table["month"] >= 13), "the month is not from 1 to 12. Correct it")
    table = table.assign(survey=_surveys(table["survey"]), age=table["age"].astype("int64"), plus=_plus(table["plus"]))
    _check_years(table["year"])
    refuse(
        table.duplicated(["survey", "year", "age"], keep=False),
        "one survey has more than one catch for the same year and age. Combine them, or name their different surveys "
        "in a column called survey",
    )
    order = np.lexsort((table["age"], table["year"], pd.factorize(table["survey"])[0]))
    table = table.iloc[order].reset_index(drop=True)
    _check_size(table)
    return table


def with_gear(survey: str, gear: str) -> str:
    """The name of a survey's series after a change of gear."""
    return f"{survey} ({gear})" if survey and gear else survey or gear


def in_latest_gear(counts: pd.DataFrame, survey: str | None) -> str | None:
    """The series that someone means by a survey's name, which its first gear keeps."""
    if not survey:
        return survey
    name, ends = _survey_named(counts, survey), counts.groupby("survey", sort=False)["year"].max()
    return str(ends[[one == name or one.startswith(f"{name} (") for one in ends.index]].idxmax())


def reference_series(counts: pd.DataFrame, survey: str | None = None, age: int | None = None) -> tuple[str, int]:
    """The survey and age on whose scale strength is given.

    Left to itself, this takes the survey with the most counts among those that are still running and have the age, and
    that survey's youngest usable age.
    """
    if survey is not None:
        counts = counts[counts["survey"] == _survey_named(counts, survey)]
    surveys, years, ages = counts["survey"].to_numpy(object), counts["year"].to_numpy(), counts["age"].to_numpy()
    plus = counts["plus"].to_numpy() != 0
    possible = ~plus & (counts["catch"].to_numpy() > 0)
    place = f" in {survey}" if survey else ""
    if not possible.any():
        raise YearclassError(
            f"Every catch{place} is zero or in a plus group, so no year class can be measured. Give counts of single "
            "ages in which fish were caught."
        )
    wanted = possible if age is None else possible & (ages == age)
    if not wanted.any():
        there = ages == age
        fault = "has no counts" if not there.any() else "is a plus group" if plus[there].all() else "has only zeros"
        others = wording.listed(map(str, np.unique(ages[possible])), "or", most=30)
        raise YearclassError(f"Age {age} {fault}{place}. Choose from {others}.")
    if (usable := wanted & (reasons(counts) == "")).any():
        wanted = usable
    running = dict.fromkeys(surveys[wanted & (years >= years[wanted].max() - _STILL_RUNNING)])
    best = max(running, key=lambda name: (wanted & (surveys == name)).sum())
    return str(best), int(ages[wanted & (surveys == best)].min())


def not_fitted(counts: pd.DataFrame, survey: str, age: int) -> YearclassError:
    fitted = named(zip(counts["survey"], counts["age"], strict=True))
    return YearclassError(f"The model has no counts of {named([(survey, age)])}. Choose from {fitted}.")


def _survey_named(counts: pd.DataFrame, given: str) -> str:
    names: list[str] = list(dict.fromkeys(counts["survey"]))
    wanted = _text(given)
    if alike := [name for name in names if name == wanted] or [n for n in names if n.casefold() == wanted.casefold()]:
        return alike[0]
    if names == [""]:
        raise YearclassError(f"The counts do not name their survey, so {given!r} cannot be chosen. Leave it out.")
    raise YearclassError(f"There is no survey {given!r}. {wording.choices(wanted, names)}")


def _text(cell: object) -> str:
    return as_text(cell) if isinstance(cell, float) else " ".join(str(cell).split())


def _texts(cells: pd.Series) -> pd.Series:
    codes, found = pd.factorize(cells)
    return pd.Series(np.array([*map(_text, found), ""], dtype=object)[codes], cells.index, dtype=str)


def _numbers(cells: pd.Series) -> pd.Series:
    if pd.api.types.is_numeric_dtype(cells):
        return cells.astype(float)
    texts = _texts(cells)
    numbers = pd.to_numeric(texts, errors="coerce").astype(float)
    remedy = "Give a plus group its youngest age, and mark it in a column called plus"
    refuse(
        numbers.isna() & (texts != ""),
        f"the {cells.name} is not a number. {remedy if cells.name == 'age' else 'Correct it, or leave it blank'}",
    )
    return numbers


def _surveys(cells: pd.Series) -> pd.Series:
    names = _texts(cells)
    if (names != "").any():
        refuse(names == "", "the survey is blank. Name it in every row")
    return names


def _plus(cells: pd.Series) -> pd.Series:
    if pd.api.types.is_numeric_dtype(cells):
        return (cells.astype(float).fillna(0) != 0).astype("int64")
    words = _texts(cells).str.casefold()
    refuse(~words.isin(_NO + _YES), "it is not clear whether this is a plus group. Put yes or no under plus")
    return words.isin(_YES).astype("int64")


def _check_years(years: pd.Series) -> None:
    found = np.unique(years)
    gaps = np.diff(found)
    if len(gaps) and gaps.max() > _LONGEST_GAP:
        early = years <= found[gaps.argmax()]
        refuse(
            early if early.mean() < 0.5 else ~early, f"the year is over {_LONGEST_GAP} years from the rest. Correct it"
        )
    if found[-1] - found[0] > _LONGEST_RECORD:
        raise YearclassError(
            f"The counts run from {found[0]} to {found[-1]}. Correct any year that is mistyped, or give the last "
            f"{_LONGEST_RECORD} years."
        )


def _check_size(counts: pd.DataFrame) -> None:
    if (surveys := counts["survey"].nunique()) > _MOST_SURVEYS:
        raise YearclassError(
            f"There are {surveys:,} surveys, and the model takes {_MOST_SURVEYS}. Check that the survey column names "
            "surveys, and not sites or cruises."
        )
    if len(counts) > _MOST_CELLS:
        fitted = counts[reasons(counts) == ""]
        if len(fitted) > _MOST_FITTED or len(fitted.drop_duplicates(["year", "age"])) > _MOST_CELLS:
            raise YearclassError(
                f"There are {len(fitted):,} counts to fit, and memory allows {_MOST_FITTED:,}, over {_MOST_CELLS:,} "
                "pairs of year and age. Leave out some surveys, or the earliest years."
            )
