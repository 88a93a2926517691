"""Records of tows and sets: which rows make one tow, what each caught, and the tows that caught nothing."""

import re

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.indices.annual import refuse, remark
from recruitment_core.data.indices.choosing import EFFORTS, KEEP, differs_within, group_numbers, with_tows
from recruitment_core.data.indices.roles import ROLES
from recruitment_core.data.records import magnitudes, warnings
from recruitment_core.data.records.columns import best_named, is_density
from recruitment_core.data.records.fish import one_species
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.records.subsamples import whole_catch
from recruitment_core.data.tables.calendar import calendar_parts, date_columns, read_calendar
from recruitment_core.data.tables.names import folded, in_full, words

OF_A_TOW = ("year", "tow", "unit", "stratum", "gear", "survey", "vessel", "month", "stratum_area", *EFFORTS)
"""The roles that a list of tows can give."""

_KEYS = ("year", "tow", "unit", "stratum", "gear", "survey", "vessel", "month")
_APART = re.compile(
    r"(?P<what>(?P<vessel>vessel|ship|boat)|cruise|survey|trip|leg|season|agency|lake|port|station|site|location"
    r"|transect|grid)( ?(id|no|num|number|name|code))?"
)
_OF_FISH = re.compile(r"(.* )?(ages?|age ?code|stage|sex|size|length|origin|clip|maturity)( .*)?")
_PREFIX = "\0apart "


def read_catches(sheet: Sheet, listed: Sheet | None) -> tuple[pd.DataFrame, int, frozenset[float]]:
    """The rows, the count of tows, and the years that only the `listed` tows have."""
    rows, empty_years = _with_list(sheet, listed) if listed else (_catches(sheet), frozenset[float]())
    if sheet.occasion == "newer":
        emptied = ~rows[KEEP].groupby(rows["year"].to_numpy()).any().rename_axis("year")
        sheet.notes += remark("The filter drops every tow of {}, so any value stored for it stays.", emptied)
    rows = pd.DataFrame(rows[rows.pop(KEEP)])
    if "swept" in rows and is_density(sheet.table, sheet.named["catch"]):
        sheet.notes.append(f"{sheet.named['catch']} looks like a density already. If it is, choose no area swept.")
    tows = _tow_numbers(rows)
    if "tow" in rows:
        _name_tows(sheet, rows, tows)
    caught_any = rows["catch"].groupby(tows.to_numpy()).sum(min_count=1)
    if not listed and ("tow" in rows or "age" not in rows) and len(caught_any) > 1 and (caught_any.dropna() > 0).all():
        sheet.notes.append(
            "Every tow caught the species, so the empty tows may be missing, and the index too high. "
            "If so, give the list of all tows with --tows."
        )
    unknown = rows["catch"].isna() | rows.filter(EFFORTS).groupby(tows.to_numpy()).transform("first").isna().any(axis=1)
    sheet.dropped["with no catch or effort"] = int(unknown.sum())
    return rows, len(caught_any), empty_years


def _catches(sheet: Sheet) -> pd.DataFrame:
    """The rows of other fish still show that a tow was made, so they become zeros."""
    keys, filters = _keys(sheet), sheet.filters()
    tows = _tow_numbers(keys)
    of_fish = {
        name: filters.pop(name)
        for name in list(filters)
        if "tow" in keys
        and (
            name == sheet.named.get("species") or _OF_FISH.fullmatch(words(name)) or differs_within(filters[name], tows)
        )
    }
    if of_fish:
        sheet.notes.append(f"{in_full(of_fish)} tells fish apart, not tows, so a tow with only other fish is a zero.")
    if (species := one_species(sheet)) is not None:
        if "tow" not in keys:
            raise Question("With a row for each species, which column names the tow or set?", "tow", "COLUMN")
        of_fish[_PREFIX] = species
    kept = sheet.keep(filters)
    rows = sheet.frame(*(role for role in sheet.named if role not in (*_KEYS, "plus", "se", "cv")))
    if "catch" not in rows:
        rows["catch"] = _one_a_row(sheet, rows, tows[kept])
    elif "age" in rows:  # fish may be numbered within each set, or through the year
        magnitudes.check_serial(sheet, rows.assign(year=tows[kept]), "catch")
    if species is not None:
        unnamed = rows["species"].isna() & ~sheet.converter.said_missing(sheet.named["species"])
        refuse(unnamed & (rows["catch"] > 0), "a catch has no species. Name it")
    single = bool((rows["catch"].dropna() <= 1).all())
    warnings.warn_of_repeats(sheet, may_be_alike="tow" not in keys or (single and bool({"length", "age"} & set(rows))))
    rows["catch"] = whole_catch(sheet, rows, tows[kept]) if "catch" in sheet.named else rows["catch"]
    for chosen in of_fish.values():
        rows["catch"] = rows["catch"].where(chosen[kept], 0)
    rows = keys.join(rows.drop(columns=["species", "total_catch", "expansion"], errors="ignore"))
    if "year" in rows:
        magnitudes.check_fish(sheet, rows)
    magnitudes.check_efforts(sheet, rows)
    return rows.assign(**{KEEP: kept})


def _one_a_row(sheet: Sheet, rows: pd.DataFrame, tows: pd.Series) -> pd.Series:
    """A set's only row, if it has no length and no age, is there to show that the set was empty."""
    empty = rows.filter(["length", "age", "year_class"]).fillna(0).eq(0).all(axis=1) & ~tows.duplicated(keep=False)
    empty &= rows.filter(["age"]).isna().all(axis=1)
    sheet.notes.append(
        "No column counts the fish, so each row is one"
        + f", but for {wording.counted(int(empty.sum()), 'set')} with one row and no length or age, taken as empty"
        * bool(empty.any())
        + "."
    )
    return (~empty).astype(float)


def _with_list(sheet: Sheet, listed: Sheet) -> tuple[pd.DataFrame, frozenset[float]]:
    """With the years that only the list has."""
    catches, keys = _catches(sheet), _keys(listed)
    kept = listed.keep(listed.filters())
    tows = keys.join(listed.frame(*(role for role in OF_A_TOW if role not in _KEYS))).assign(**{KEEP: kept})
    magnitudes.check_efforts(listed, tows)
    rows = with_tows(catches, tows)
    for role in {*EFFORTS, "stratum_area"} & sheet.named.keys() & listed.named.keys():
        del sheet.took[ROLES[role].word]  # the list's holds
    if not catches[KEEP].all() and listed.table is listed.whole:
        sheet.notes.append("The filter drops nothing from the list of tows, so all its empty tows were kept.")
    caught = catches["year"] if "year" in catches else rows.loc[rows["catch"] > 0, "year"]
    if empty_years := frozenset(rows.loc[rows[KEEP], "year"].dropna()) - set(caught):
        stored = ", unless an earlier file has that year" * (sheet.occasion == "newer")
        years = wording.spans(map(int, empty_years))
        sheet.notes.append(f"There is no catch at all for {years}, so each listed tow is a zero{stored}.")
    return rows, empty_years


def _keys(sheet: Sheet) -> pd.DataFrame:
    """What tells tows apart: with their number, such things as the vessel, the station and the date."""
    keys, table = sheet.frame(*_KEYS), sheet.table
    if "tow" not in keys:
        return keys
    for name in (name for name in table.columns if name not in sheet.named.values()):
        apart = _APART.fullmatch(words(name))
        if apart or best_named([name], "tow"):
            called = ("vessel" if apart["vessel"] else apart["what"]) if apart else folded(name)
            keys[_PREFIX + (called if _PREFIX + called not in keys else name)] = sheet.labels(name)
            sheet.took["tow"].append(name)
    dates, parts = date_columns(table)[:1], calendar_parts(table)
    if names := dates or [parts[part] for part in ("month", "day", "ordinal") if part in parts]:
        try:
            days = read_calendar(sheet.converter.aside(), sheet.recipe.dates, *dates).dates
        except YearclassError:  # they need not be understood to be told apart
            keys[_PREFIX + "day"] = group_numbers(pd.DataFrame({name: sheet.labels(name) for name in names})).to_numpy()
        else:
            keys[_PREFIX + ("date" if dates or len(names) > 1 else "month")] = days
        sheet.took["tow"] += [name for name in names if name != sheet.named.get("month")]
    # People write the vessel or the date only in a tow's first row.
    for name in (
        name for name in (*_apart(keys), *keys.filter(["survey", "vessel", "month"])) if keys[name].isna().any()
    ):
        keys[name] = keys[name].groupby(group_numbers(keys.filter(["year", "tow"]))).ffill()
    return keys


def _apart(rows: pd.DataFrame) -> list[str]:
    return [name for name in map(str, rows) if name.startswith(_PREFIX)]


def _tow_numbers(rows: pd.DataFrame) -> pd.Series:
    if "tow" not in rows:
        return pd.Series(np.arange(len(rows)), rows.index)
    return group_numbers(rows.filter([*_KEYS, *_apart(rows)]))


def _name_tows(sheet: Sheet, rows: pd.DataFrame, tows: pd.Series) -> None:
    """Give each tow a name of its own, in place of the columns that told it apart."""
    plain = group_numbers(rows.filter(["year", "tow", "unit", "stratum"]))
    if (extra := tows.nunique() - plain.nunique()) > 0:
        shared = (tows.groupby(plain.to_numpy()).transform("nunique") > 1).groupby(rows["year"].to_numpy()).any()
        sheet.notes += remark(
            f"Tow numbers are used again within {{}}. By their date, vessel or place, that makes {extra:,} more tows.",
            shared.rename_axis("year"),
        )
    rows["tow"] = tows.where(rows["tow"].notna())
    for name in _apart(rows):
        del rows[name]
