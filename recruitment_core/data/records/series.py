"""Records by date: one series, or temperatures by depth."""

import re
from functools import partial

import numpy as np
import pandas as pd

from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.data.records import events, magnitudes, warnings
from recruitment_core.data.records.columns import depth_columns
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.records.water import check_water
from recruitment_core.data.tables.calendar import read_calendar
from recruitment_core.data.tables.dated import DatedValues, RepeatedTimeError, SeveralSeries, read_dated, refuse_undated


def read_series(sheet: Sheet) -> tuple[pd.DataFrame, str]:
    """With the values' unit."""
    sheet.keep(sheet.filters())
    try:
        found = _dated(sheet, sheet.named.get("value"))
    except (SeveralSeries, RepeatedTimeError) as fault:
        raise events.offered(sheet, fault) if events.is_open(sheet) else fault from None
    measure = sheet.remarks["values"] = sheet.answered("value") or found.measure
    if sheet.recipe.index == "ice" and measure in ("", "%"):
        magnitudes.check_cover(sheet, found.values.dropna())
    if found.events:
        return events.rows_of(sheet, found), measure
    events.hint(sheet, found)
    return _rows(found, "value"), measure


def read_temperatures(sheet: Sheet) -> pd.DataFrame:
    sheet.keep(sheet.filters())
    if "depth" in sheet.named:
        if "temperature" not in sheet.named:
            question = f"Which column of {sheet.table.file_name} holds the temperatures?"
            raise Question(
                question, "temperature", "COLUMN", [one for one in sheet.unused if one in sheet.table.numeric]
            )
        rows = _with_dates(sheet, sheet.frame("depth", "temperature"))
        warnings.warn_of_repeats(sheet, may_be_alike=True)
    elif "temperature" not in sheet.named and (levels := depth_columns(sheet.table)):
        rows = _by_level(sheet, levels)
    else:
        rows = _one_depth(sheet)
    check_water(sheet, rows)
    return rows


def _by_level(sheet: Sheet, levels: dict[str, float]) -> pd.DataFrame:
    """A unit given for one depth holds for those that give none."""
    stated = {name: sheet.measure("temperature", name) for name in levels}
    usual = next(filter(None, stated.values()), "")
    sheet.took["temperature"] = list(levels)
    values = np.split(sheet.converter.numbers_of(list(levels), "The temperatures"), len(levels))
    degrees = [
        sheet.converted("temperature", part, stated[name] or usual) for name, part in zip(levels, values, strict=True)
    ]
    days = _with_dates(sheet, sheet.frame().assign(temperature=np.fmax.reduce(degrees)))
    return pd.concat(
        days.assign(depth=depth, temperature=pd.Series(part, sheet.rows))
        for depth, part in zip(levels.values(), degrees, strict=True)
    )


def _with_dates(sheet: Sheet, rows: pd.DataFrame) -> pd.DataFrame:
    calendar = read_calendar(sheet.converter, sheet.recipe.dates, sheet.named.get("date"))
    sheet.took = {"dates": calendar.columns, "times": calendar.clock} | sheet.took
    refuse_undated(sheet.table, rows["temperature"].mask(calendar.undated).set_axis(calendar.dates))
    sheet.dropped["with no date"] = int(calendar.undated.sum())
    sheet.dropped["with no temperature"] = int(rows["temperature"][~calendar.undated].isna().sum())
    return rows.assign(date=calendar.dates).dropna(subset="date")


def _one_depth(sheet: Sheet) -> pd.DataFrame:
    try:
        found = _dated(sheet, sheet.named.get("temperature"))
    except SeveralSeries as several:
        if re.search("dep|^z$|level|press", several.column, re.IGNORECASE):
            depth = Answer("depth", several.column, f"“{several.column}” is the depth")
            raise Question.offering(f"{several} Or is it the depth?", depth) from None
        raise
    except Question as question:
        raise question.renamed({"value": "temperature"}) from None
    sheet.took["temperature"] = sheet.took.pop("values")
    name = sheet.name_of("temperature")
    rows = _rows(found, "temperature")
    measure = sheet.measure("temperature", name)
    if found.column and not measure:  # it may stand in a column of its own
        each, measure = sheet.with_measure("temperature", name, np.zeros(len(sheet.rows)))
        if each.any():
            sheet.ask(YearclassError(f"“{name}” is in more than one unit. Convert it to one, or use only some rows."))
    return rows.assign(temperature=sheet.converted("temperature", rows["temperature"].to_numpy(), measure))


def _dated(sheet: Sheet, name: str | None) -> DatedValues:
    found = read_dated(
        sheet.converter, name, sheet.recipe.dates, sheet.named.get("date"), partial(events.are_events, sheet)
    )
    sheet.took = found.took | {word: names for word, names in sheet.took.items() if word != "temperature"}
    sheet.dropped |= found.dropped(sheet.table)
    return found


def _rows(found: DatedValues, role: str) -> pd.DataFrame:
    """A month is dated by its first day, so that a later file's month takes its place."""
    dates = pd.DatetimeIndex(found.values.index)
    if dates.unique().to_period("M").is_unique:
        dates = dates.to_period("M").to_timestamp()
    return pd.DataFrame({"date": dates.as_unit("s"), role: found.values.to_numpy()})
