"""Read a file of survey records for one kind of index."""

import re
from collections.abc import Mapping, Sequence
from itertools import chain

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.indices.roles import CLERICAL, LATER_ROLES, ROLES
from recruitment_core.data.records import series, warnings, weighed
from recruitment_core.data.records.age_layouts import read_at_age
from recruitment_core.data.records.catches import OF_A_TOW, read_catches
from recruitment_core.data.records.columns import (
    TIMES,
    factor_names,
    likely_columns,
    records_table,
    records_tables,
    settled_columns,
)
from recruitment_core.data.records.effort import UNKNOWN_UNIT
from recruitment_core.data.records.fish import read_rows
from recruitment_core.data.records.recipe import IndexRecipe, Occasion, Records
from recruitment_core.data.records.sheet import Sheet, named_in
from recruitment_core.data.records.sites import adjusts_for_sites, site_column
from recruitment_core.data.tables import measures
from recruitment_core.data.tables.names import words
from recruitment_core.data.tables.reading import choose_table, find_tables
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.data.tables.table import RawTable

_PER_AREA = re.compile(r"\s*(/|\bper\b).*")


def read_records(
    file: SourceFile,
    recipe: IndexRecipe,
    tows: SourceFile | None = None,
    occasion: Occasion = "first",
    apart: Sequence[str] | None = None,
) -> Records:
    """`tows` is a list of all the tows or sets, with those that caught nothing.

    With `apart`, catches are read for every species at once, and keep their labels in those columns too.
    """
    kind, empty_years = find_kind(recipe.index), frozenset[float]()
    if kind.layout == "ages":
        kind.parse(recipe.settings)
        return read_at_age([_sheets(table, tows, recipe, occasion) for table in records_tables(file, recipe)], recipe)
    table = records_table(file, recipe)
    if table.begins and not tows and (own := _stacked_list(file, table, recipe)):
        tows, recipe = file, recipe.model_copy(update={"tows_sheet": own})
    sheet, *listed = sheets = _sheets(table, tows, recipe, occasion)
    sheet.apart = apart

    working, alike = "", dict[str, float]()
    if kind.layout == "series":
        rows, measure = series.read_series(sheet)
        holds = wording.counted(rows["value"].count(), "event") if "event" in rows else _days(rows.dropna())
        measure = measure or "%" * (recipe.index == "ice")
    elif kind.layout == "profiles":
        rows = series.read_temperatures(sheet)
        statistic = recipe.settings.get("statistic") or kind.default("statistic")
        sums = {"days": "days", "degree-days": "°C·day·m" if "depth" in rows else "°C·day"}
        holds, measure = _days(rows.dropna()), sums.get(statistic, "°C")
    elif "catch" in kind.roles:
        caught = read_catches(sheet, next(iter(listed), None))
        rows, empty_years, working, alike = caught.rows, caught.empty_years, caught.working, caught.alike
        holds = wording.counted(caught.count, "tow" if recipe.index == "trawl" else "set")
        measure = _catch_measure(sheets, rows, caught.unit)
    else:
        rows = read_rows(sheet)
        holds, measure = wording.counted(rows["year"].nunique(), "year"), _other_measure(sheet, rows)
    for one in sheets:
        warnings.warn_of_unused(one)
    if "site" in rows and (site := site_column(sheets)):
        site[0].take("site", site[1])
    return Records(
        file_name=file.name,
        rows=rows,
        columns=_settled(sheets, recipe),
        sheet=sheet.table.sheet,
        measure=measure,
        account=(sheet.account(holds), *(one.account("the list of tows") for one in listed)),
        notes=tuple(dict.fromkeys(note for one in sheets for note in (*one.table.notes, *one.notes))),
        doubts=tuple(doubt for one in sheets for doubt in one.converter.doubts),
        empty_years=empty_years,
        species=sheet.species if apart is None else "",
        working=working,
        alike=alike,
        read_as={text: value for one in sheets for text, value in one.converter.read_as.items()},
    )


def _stacked_list(file: SourceFile, catches: RawTable, recipe: IndexRecipe) -> str | None:
    """The one table above or below the catches that lists their tows, as DATRAS's HH does."""
    kind = find_kind(recipe.index)
    others = (table for table in find_tables(file, None) if table.begins and table.sheet != catches.sheet)
    likely = {table.sheet: likely_columns(table, kind, {}) for table in others if "catch" in kind.roles}
    lists = [
        name
        for name, found in likely.items()
        if found["tow"] and not any(found.get(role) for role in ("catch", "species"))
    ]
    return lists[0] if len(lists) == 1 else None


def _settled(sheets: Sequence[Sheet], recipe: IndexRecipe) -> dict[str, str]:
    """The column of each role, to be stored. A role that older formats lack is stored only where it must be."""
    found = named_in(sheets)
    answered = {*recipe.columns, *("effort" for sheet in sheets if "effort" in sheet.recipe.columns)}
    found_anew = (*weighed.ROLES, *["site"] * (not adjusts_for_sites(recipe)))
    roles = (role for role in find_kind(recipe.index).roles if role in recipe.columns or role not in found_anew)
    settled = {role: found.get(role, "") for role in roles}
    settled |= {"year": ""} if recipe.columns.get("year") == "" else {}
    return {role: name for role, name in settled.items() if name or role in answered or role not in LATER_ROLES}


def _tows_table(file: SourceFile, recipe: IndexRecipe) -> RawTable:
    def fitness(table: RawTable) -> int:
        likely = likely_columns(table, find_kind(recipe.index), {})
        return sum(bool(likely.get(role)) for role in OF_A_TOW) - len(OF_A_TOW) * bool(likely["catch"])

    try:
        return choose_table(find_tables(file, None), recipe.tows_sheet, fitness)
    except Question as question:
        raise Question(str(question), "tows", f"{file.name}#{question.example}") from None


def _sheets(table: RawTable, tows: SourceFile | None, recipe: IndexRecipe, occasion: Occasion) -> list[Sheet]:
    """The records, then any list of tows. A column that the user names may be in either."""
    if tows and "catch" not in find_kind(recipe.index).roles:
        raise YearclassError("A list of tows is for trawl and gill-net catches. Leave it out.")
    tables = [table, *([_tows_table(tows, recipe)] if tows else [])]
    parts = {
        role: [name] if any(one.match(name) for one in tables) else factor_names(table, name, role)
        for role, name in recipe.columns.items()
    }
    for name in (*chain(*parts.values()), *recipe.where, *(name for name in recipe.unit_of if name not in ROLES)):
        if name and not any(one.match(name) for one in tables):
            table.find(name)  # refuses, with the nearest name

    def sheet(one: RawTable, elsewhere: Sequence[str], answers: Mapping[str, str | None] = {}) -> Sheet:
        here = {role: TIMES.join(filter(one.match, names)) for role, names in parts.items()}
        here = {role: name for role, name in here.items() if name or not recipe.columns[role]}
        own = recipe.model_copy(update={"columns": {r: n for r, n in {**here, **answers}.items() if n is not None}})
        return Sheet(one, own, settled_columns(one, own, elsewhere=elsewhere), occasion)

    if not tows:
        return [sheet(table, ())]
    of_fish: dict[str, str | None] = {role: "" for role in ROLES if role not in OF_A_TOW}
    listed = sheet(tables[1], list(ROLES), of_fish | ({"year": None} if recipe.columns.get("year") == "" else {}))
    catches = sheet(table, list(listed.named))
    if "year" in listed.named and re.search(CLERICAL, words(catches.named.get("year", ""))):
        catches.release("year")
    return [catches, listed]


def _days(rows: pd.DataFrame) -> str:
    dates = rows["date"].drop_duplicates()
    return wording.counted(len(dates), "month" if (dates.dt.day == 1).all() else "day")


def _catch_measure(sheets: Sequence[Sheet], rows: pd.DataFrame, per: str) -> str:
    """The index's unit. For a total, the strata's areas are put into the unit of the area swept."""
    sheet = sheets[0]
    catch = sheet.written.get("catch", "")
    if sheet.recipe.settings.get("total") != "yes":
        return f"{catch} per {per}".strip() if per else catch if sheet.is_rate or (rows["effort"] == 1).all() else ""
    stated = f"{sheet.named.get('catch')} {catch}".lower().replace("ha", " ha")
    area = measures.measure_called(per, "area") or (sheet.is_rate and measures.split_measure(stated, "area")[1]) or ""
    if per and not area and "effort" in named_in(sheets) and per != UNKNOWN_UNIT:
        sheet.ask(
            Question(
                f"A catch per {per} cannot be raised to an area. Give the area swept, or no total.", "swept", "COLUMN"
            )
        )
    if "stratum_area" in rows and not sheet.recipe.settings.get("areas"):
        rows["stratum_area"] = _converted(sheets, rows, "stratum_area", area, "the area swept")
    else:
        sheet.notes.append(f"The strata's areas were taken to be in {area or 'the unit of the area swept'}.")
    return _PER_AREA.sub("", catch)


def _other_measure(sheet: Sheet, rows: pd.DataFrame) -> str:
    written = sheet.written
    if "large" in rows and written["large"] != written["small"]:
        if measures.measure_called(written["large"], "mass"):
            sheet.ask_of_tons(sheet.named["small"], written["small"], written["large"])
        rows["large"] = _converted([sheet], rows, "large", written["small"], "the small prey")
    fixed = {"age": written.get("total", "g"), "eggs": "eggs", "sex-ratio": "%"}
    return fixed.get(sheet.recipe.index) or written.get("lakewide") or written.get("small", "")


def _converted(sheets: Sequence[Sheet], rows: pd.DataFrame, role: str, into: str, other: str) -> pd.Series:
    """A column in the unit of an `other` one."""
    sheet = next(one for one in reversed(sheets) if role in one.named)
    name, measure, dimension = sheet.named[role], sheet.written[role], ROLES[role].dimension
    assert dimension
    if not (measure and into):
        sheet.notes.append(f"“{name}” was taken to be in the unit of {other}. If it is not, say so with --unit-of.")
    elif measures.measure_called(measure, dimension) and measures.measure_called(into, dimension):
        sheet.ask_of_tons(name, measure, into)
        sheet.remarks[ROLES[role].word] = measure + f", converted to {into}" * (measure != into)
        return pd.Series(measures.convert(rows[role].to_numpy(), measure, into), rows.index)
    elif measure != into:
        question = f"“{name}” is in {measure} and {other} in {into}, which cannot be converted. Give the unit of each."
        sheet.ask(Question(question, "unit_of", f"{name}=UNIT"))
    return rows[role]
