"""Records of tows and sets: which rows make one tow, what each caught, and the tows that caught nothing."""

import re

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.indices.annual import refuse, remark
from recruitment_core.data.indices.choosing import EFFORTS, KEEP, differs_within, group_numbers, with_tows
from recruitment_core.data.records import magnitudes, warnings
from recruitment_core.data.records.columns import best_named, is_density
from recruitment_core.data.records.fish import one_species
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.calendar import calendar_parts, date_columns, read_calendar
from recruitment_core.data.tables.names import folded, in_full, words
from recruitment_core.data.tables.numbers import Converter

OF_A_TOW = ("year", "tow", "unit", "stratum", "gear", "stratum_area", *EFFORTS)
"""The roles that a list of tows can give."""

_KEYS = ("year", "tow", "unit", "stratum", "gear")
_APART = re.compile(
    r"(?P<what>(?P<vessel>vessel|ship|boat)|cruise|survey|trip|leg|season|agency|lake|port|station|site|location"
    r"|transect|grid)( ?(id|no|num|number|name|code))?"
)
_OF_FISH = re.compile(r"(.* )?(ages?|age ?code|stage|sex|size|length|origin|clip|maturity)( .*)?")
_PREFIX = "\0apart "


def read_catches(sheet: Sheet, listed: Sheet | None) -> tuple[pd.DataFrame, int, frozenset[float]]:
    """The rows, the count of tows, and the years that only the `listed` tows have."""
    rows, empty_years = _catches(sheet), frozenset[float]()
    if listed:
        caught = set(rows["year"]) if "year" in rows else None
        rows = with_tows(rows, _listed(listed))
        caught = caught or set(rows.loc[rows["catch"] > 0, "year"])
        empty_years = frozenset(rows.loc[rows[KEEP], "year"].dropna()) - caught
        sheet.notes += [
            f"There is no catch at all for {wording.spans(map(int, empty_years))}, so each listed tow is a zero."
        ] * bool(empty_years)
        if blind := [
            name
            for name in sheet.recipe.where
            if sheet.whole.match(name)
            and sheet.dropped.get(f"by “{sheet.whole.match(name)}”")
            and not listed.whole.match(name)
        ]:
            sheet.notes.append(f"The list of tows has no {in_full(blind)}, so all its empty tows were kept.")
    rows = pd.DataFrame(rows[rows.pop(KEEP)])
    tows = _tow_numbers(rows)
    if "tow" in rows:
        _name_tows(sheet, rows, tows)
    caught_any = rows["catch"].groupby(tows.to_numpy()).sum(min_count=1)
    if not listed and len(caught_any) > 1 and (caught_any.dropna() > 0).all():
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
    rows = sheet.frame(*(role for role in sheet.named if role not in _KEYS))
    if species is not None:
        refuse(rows["species"].isna() & (rows["catch"] > 0), "a catch has no species. Name it")
    single = bool((rows["catch"].dropna() <= 1).all())
    warnings.warn_of_repeats(sheet, may_be_alike="tow" not in keys or (single and "length" in rows))
    rows["catch"] = _whole_catch(sheet, rows, tows[kept])
    for chosen in of_fish.values():
        rows["catch"] = rows["catch"].where(chosen[kept], 0)
    if "swept" in rows and is_density(sheet.table, sheet.named["catch"]):
        sheet.notes.append(f"{sheet.named['catch']} looks like a density already. If it is, choose no area swept.")
    rows = keys.join(rows.drop(columns=["species", "total_catch", "expansion"], errors="ignore"))
    if "year" in rows:
        magnitudes.check_fish(sheet, rows)
    magnitudes.check_efforts(sheet, rows)
    return rows.assign(**{KEEP: kept})


def _listed(sheet: Sheet) -> pd.DataFrame:
    keys = _keys(sheet)
    kept = sheet.keep(sheet.filters())
    rows = keys.join(sheet.frame(*(role for role in OF_A_TOW if role not in _KEYS)))
    magnitudes.check_efforts(sheet, rows)
    return rows.assign(**{KEEP: kept})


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
            days = read_calendar(Converter(table, sheet.recipe, stored=True), sheet.recipe.dates, *dates).dates
        except YearclassError:  # they need not be understood to be told apart
            keys[_PREFIX + "day"] = group_numbers(pd.DataFrame({name: sheet.labels(name) for name in names})).to_numpy()
        else:
            keys[_PREFIX + ("date" if dates or len(names) > 1 else "month")] = days
        sheet.took["tow"] += names
    # People write the vessel or the date only in a tow's first row.
    for name in (name for name in _apart(keys) if keys[name].isna().any()):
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


def _whole_catch(sheet: Sheet, rows: pd.DataFrame, tows: pd.Series) -> pd.Series:
    """Each row's catch, raised from the fish that were measured to all that were caught."""
    catch, name = rows["catch"], sheet.named["catch"]
    if "expansion" in rows:
        factor, called = rows["expansion"], words(sheet.named["expansion"])
        refuse((factor <= 0) & (catch > 0), "the raising factor is not above zero. Correct it, or leave it blank for 1")
        whole = 100 if re.search("percent|pct|%", f"{called} {sheet.written['expansion']}") else 1
        is_share = whole == 100 or re.search("fraction|proportion", called) or factor.max() <= 1
        sheet.remarks["raising factor"] = "the share that was measured" if is_share else "multiplies the catch"
        return catch * (whole / factor if is_share else factor).where(factor > 0, 1)

    by_species = group_numbers(rows.filter(["species"]).assign(tow=tows))
    if "total_catch" in rows:
        total, measured = rows["total_catch"], catch
    elif by_species.duplicated().any() and best_named([name], "total_catch") and not differs_within(catch, by_species):
        if counts := best_named(sheet.unused, "catch"):
            question = (
                f"“{name}” repeats each tow's total in its rows. Does {in_full(counts, 'or')} count the fish of each?"
            )
            sheet.ask(Question(question, "catch", counts[0]))
        sheet.remarks["catch"] = "each tow's total, shared among its rows"
        total, measured = catch, pd.Series(1.0, rows.index)
    else:
        return catch

    groups = next((groups for groups in (tows, by_species) if not differs_within(total, groups)), None)
    if groups is None:
        question = f"“{sheet.named['total_catch']}” differs within a tow, so is it or “{name}” the catch of each row?"
        sheet.ask(Question(question, "catch", "COLUMN"))
        return catch
    total, counted = total.groupby(groups).transform("first"), measured.fillna(0).groupby(groups).transform("sum")
    if (short := (total < counted) & (total > 0 if "total_catch" not in rows else True)).any():
        sheet.ask(
            YearclassError(
                f"In {sheet.table.place(np.flatnonzero(short))}, more fish were measured than caught. Correct it."
            )
        )
    unmeasured = total.where(~groups.duplicated(), 0)
    return (measured.fillna(0) * total / counted).where(counted > 0, unmeasured).where(total.notna(), catch)
