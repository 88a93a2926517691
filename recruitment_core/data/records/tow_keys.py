"""Which rows make one tow."""

import re

import numpy as np
import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.indices.annual import remark
from recruitment_core.data.indices.choosing import group_numbers
from recruitment_core.data.indices.roles import CLERICAL
from recruitment_core.data.records.columns import best_named
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.calendar import calendar_parts, date_columns, read_calendar
from recruitment_core.data.tables.names import folded, words

KEYS = ("year", "tow", "unit", "stratum", "gear", "survey", "vessel", "month")

_APART = re.compile(
    r"(?P<what>(?P<vessel>vessel|ship|boat)|cruise|survey|trip|leg|season|agency|lake|port|station|site|location"
    r"|transect|grid|project|prj)( ?(id|no|num|number|name|code|cd))?"
)
_PREFIX = "\0apart "
_DATE = _PREFIX + "date"


def keys_of(sheet: Sheet) -> pd.DataFrame:
    """What tells tows apart: with their number, such things as the vessel, the station and the date."""
    keys, table = sheet.frame(*KEYS), sheet.table
    if "tow" not in keys:
        return keys
    for name in (name for name in table.columns if name not in sheet.named.values()):
        apart = _APART.fullmatch(words(name))
        if apart or best_named([name], "tow"):
            called = ("vessel" if apart["vessel"] else apart["what"]) if apart else folded(name)
            keys[_PREFIX + (called if _PREFIX + called not in keys else name)] = sheet.labels(name)
            sheet.took["tow"].append(name)
    dates, parts = dates_of_tows(sheet), calendar_parts(table)
    if names := dates or [parts[part] for part in ("month", "day", "ordinal") if part in parts]:
        try:
            days = read_calendar(sheet.converter.aside(), sheet.recipe.dates, *dates).dates
        except YearclassError:  # they need not be understood to be told apart
            keys[_PREFIX + "day"] = group_numbers(pd.DataFrame({name: sheet.labels(name) for name in names})).to_numpy()
        else:
            keys[_DATE if dates or len(names) > 1 else _PREFIX + "month"] = days
        sheet.took["tow"] += [name for name in names if name != sheet.named.get("month")]
    # People write the vessel or the date only in a tow's first row.
    for name in (
        name for name in (*_apart(keys), *keys.filter(["survey", "vessel", "month"])) if keys[name].isna().any()
    ):
        keys[name] = keys[name].groupby(group_numbers(keys.filter(["year", "tow"]))).ffill()
    return keys


def without_another_date(sheet: Sheet, keys: pd.DataFrame, listed: Sheet, listed_keys: pd.DataFrame) -> pd.DataFrame:
    """The catches' date may be of something else, such as the lifting, and then cannot find their tows in the list."""
    if _DATE not in keys or _DATE not in listed_keys or listed_keys.drop(columns=_DATE).duplicated().any():
        return keys
    names = [list(map(folded, dates_of_tows(one))) for one in (sheet, listed)]
    return keys if names[0] == names[1] else keys.drop(columns=_DATE)


def tow_numbers(rows: pd.DataFrame) -> pd.Series:
    if "tow" not in rows:
        return pd.Series(np.arange(len(rows)), rows.index)
    return group_numbers(rows.filter([*KEYS, *_apart(rows)]))


def name_tows(sheet: Sheet, rows: pd.DataFrame, tows: pd.Series) -> None:
    """Give each tow a name of its own, in place of the columns that told it apart."""
    each = rows.filter(["year", "tow", "unit", "stratum"])[~tows.duplicated().to_numpy()]
    if extra := int((again := each.duplicated()).sum()):
        shared = again.groupby(each["year"].to_numpy()).any()
        said = (
            f"Tow numbers are used again within {{}}. By their date, vessel or place, that makes {extra:,} more tows."
        )
        sheet.notes += remark(said, shared.rename_axis("year"), "method")
    rows["tow"] = tows.where(rows["tow"].notna())
    for name in _apart(rows):
        del rows[name]


def dates_of_tows(sheet: Sheet) -> list[str]:
    return [name for name in date_columns(sheet.table) if not re.search(CLERICAL, words(name))][:1]


def _apart(rows: pd.DataFrame) -> list[str]:
    return [name for name in map(str, rows) if name.startswith(_PREFIX)]
