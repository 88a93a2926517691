"""Tell the layouts of catch at age apart, and read any of them."""

from collections.abc import Mapping, Sequence
from typing import Literal

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.records import warnings
from recruitment_core.data.records.age_counts import read_counts
from recruitment_core.data.records.age_series import settled
from recruitment_core.data.records.aged_fish import read_aged_fish
from recruitment_core.data.records.recipe import EVERY_SHEET, IndexRecipe, Records
from recruitment_core.data.records.sheet import Sheet, named_in
from recruitment_core.data.tables import lowestoft
from recruitment_core.data.tables.ages import age_columns
from recruitment_core.data.tables.coded import are_repeats, together
from recruitment_core.data.tables.names import in_full
from recruitment_core.data.tables.table import RawTable

Layout = Literal["long", "wide", "lowestoft", "fish"]

_CALLED = {"long": "a long table of catch at age", "wide": "a table of years by ages", "fish": "aged fish"}


def layout_of(table: RawTable, named: Mapping[str, str]) -> Layout | None:
    if table.provider in (lowestoft.SURVEYS, lowestoft.CATCH):
        return "lowestoft"
    if "age" not in named and not {"year", "year_class"} <= named.keys():
        return "wide" if age_columns(table) else None
    if "age" not in named and age_columns(table):
        return "wide"
    if "tow" in named or ("length" in named and "catch" not in named):
        return "fish"
    cells = (table.columns[named[role]].codes for role in ("year", "age", "survey", "species") if role in named)
    return "fish" if "length" in named and are_repeats(together(cells)).any() else "long"


def read_at_age(tables: Sequence[Sequence[Sheet]], recipe: IndexRecipe) -> Records:
    """Each of the `tables` is a sheet of counts or of fish, and then any list of sets."""
    parts, account, empty_years = [], list[str](), frozenset[float]()
    working = ""
    for sheet, *listed in tables:
        layout = _layout(sheet, listed)
        if layout == "fish":
            found, caught = read_aged_fish(sheet, next(iter(listed), None))
            empty_years, working = caught.empty_years, caught.working
        else:
            found = read_counts(sheet, wide=layout != "long")
        if recipe.sheet == EVERY_SHEET:
            found["survey"] = (f"{sheet.table.sheet}, " + found["survey"]).str.removesuffix(", ")
        parts.append(found)
        account.append(sheet.account(f"as {sheet.table.provider or _CALLED[layout]}, with {_contents(found)}"))
        account += [one.account("the list of sets") for one in listed]
        for one in (sheet, *listed):
            warnings.warn_of_unused(one)
    found, sheets = pd.concat(parts, ignore_index=True), [one for table in tables for one in table]
    first = sheets[0]
    # A newer file may be all blank, and what it leaves to be assumed depends on the earlier ones.
    rows, notes = settled(found, recipe) if found["catch"].notna().any() or first.occasion == "first" else (found, [])
    notes = [note for one in sheets for note in (*one.table.notes, *one.notes)] + notes * (first.occasion == "first")
    return Records(
        file_name=first.table.file_name,
        rows=rows.drop(columns="thin", errors="ignore"),  # which only all the files together can tell
        columns=recipe.columns | named_in(tables[0]),
        sheet=EVERY_SHEET if recipe.sheet == EVERY_SHEET else first.table.sheet,
        measure=_measure(tables[0]),
        account=tuple(account),
        notes=tuple(dict.fromkeys(notes)),
        doubts=tuple(doubt for one in sheets for doubt in one.converter.doubts),
        empty_years=empty_years,
        species=first.species,
        found=found,
        working=working,
        read_as={text: value for one in sheets for text, value in one.converter.read_as.items()},
    )


def _layout(sheet: Sheet, listed: Sequence[Sheet]) -> Layout:
    layout = layout_of(sheet.table, sheet.named)
    if listed and layout in ("wide", "lowestoft"):
        raise YearclassError(
            "A list of sets is for a file with a row for each fish, or each age in a set. Leave it out."
        )
    dated = any("year" in one.named for one in (sheet, *listed))
    if layout and (dated or ("year_class" in sheet.named and layout != "fish" and not listed)):
        return "fish" if listed or (layout == "long" and sheet.recipe.columns.get("catch") == "") else layout
    role, free = "year" if layout else "age", sheet.unused or list(sheet.table.columns)
    wide = "" if layout else " Or give each age a column, named as in Age 1."
    question = f"Which column of {sheet.table.file_name} is “{role}”? Choose from {in_full(free, 'or')}.{wide}"
    raise Question(question, role, "COLUMN", free)


def _contents(found: pd.DataFrame) -> str:
    """As in "2 surveys: Fall (2001–2005, ages 1–6+) and Spring (2002–2005, age 1)"."""
    parts = {}
    for survey, own in found.dropna(subset="catch").groupby("survey", sort=False):
        ages = f"age{'s' * (own['age'].nunique() > 1)} {wording.spans(own['age'])}{'+' * int(own['plus'].max())}"
        parts[str(survey)] = f"{wording.spans(own['year'])}, {ages}"
    each = wording.listed(f"{survey} ({text})" if survey else text for survey, text in parts.items())
    return f"{wording.counted(len(parts), 'survey')}{': ' * bool(each)}{each}"


def _measure(sheets: Sequence[Sheet]) -> str:
    sheet = sheets[0]
    catch = sheet.written.get("catch", "")
    by_set = "tow" in named_in(sheets) and " per " not in f" {catch}" and "/" not in catch
    per = sheet.written.get("effort") or "set" * by_set
    return f"{catch.removesuffix(f' per {per}') or 'fish'} per {per}" if per else catch
