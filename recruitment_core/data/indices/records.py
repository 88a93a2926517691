"""Read a file of survey records for one kind of index, and work the index out from one file or several."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import Field

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.indices.annual import AnnualIndex, keys_of, refuse
from recruitment_core.data.indices.kinds import ROLES, Kind, find_kind
from recruitment_core.data.tables.cells import as_text, is_missing, quoted
from recruitment_core.data.tables.dated import read_dated, row_dates
from recruitment_core.data.tables.dates import DateOrder, dates_in
from recruitment_core.data.tables.names import folded, respelt, words
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.reading import Reading, choose_table, find_tables
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.data.tables.table import RawTable

_PER_AREA = re.compile(r".*(\bper\b|/|cpue|density|(no|kg|n|g) ?ha\b).*", re.IGNORECASE)
_DEPTH = re.compile(r"(?:t|temp|depth|wtr)?[ _]*(\d+(?:\.\d+)?) ?m?", re.IGNORECASE)
_SEXES = {"f": "F", "female": "F", "♀": "F", "m": "M", "male": "M", "♂": "M"}
_UNSEXED = re.compile(r"u|unk|unsexed|undetermined|indeterminate|i|imm(ature)?|j|juv(enile)?", re.IGNORECASE)


class IndexRecipe(Reading):
    """How a file becomes an index. `columns` names the column for each role: "" for none, and absent for a guess.

    `settings` holds the text of those that differ from the papers'.
    """

    index: str
    columns: dict[str, str] = Field(default_factory=dict)
    settings: dict[str, str] = Field(default_factory=dict)
    dates: DateOrder | None = None


@dataclass(frozen=True, eq=False)
class Records:
    """`rows` has a column for each role, and is indexed by the file's row numbers. `unit` is the values' own."""

    rows: pd.DataFrame
    columns: dict[str, str]
    sheet: str
    unit: str
    notes: tuple[str, ...]


def records_table(file: SourceFile, recipe: IndexRecipe) -> RawTable:
    kind = find_kind(recipe.index)

    def fitness(table: RawTable) -> int:
        named = sum(table.match(name) is not None for name in recipe.columns.values() if name)
        return 3 * named + sum(map(bool, guess_columns(table, kind, {}).values()))

    return choose_table(find_tables(file, recipe.header_row), recipe.sheet, fitness)


def guess_columns(table: RawTable, kind: Kind, given: Mapping[str, str]) -> dict[str, str]:
    """A column or "" for each role. A role that two columns suit equally is left to the user."""
    found = {role: table.find(name) if name else "" for role, name in given.items() if role in kind.roles}
    for role in (role for role in kind.roles if role not in found):
        free = [name for name in table.columns if name not in found.values()]
        tiers = ([name for name in free if re.fullmatch(pattern, words(name))] for pattern in ROLES[role].names)
        likeliest = next(filter(None, tiers), [])
        per_area = role == "swept" and _PER_AREA.fullmatch(found["catch"])
        found[role] = likeliest[0] if len(likeliest) == 1 and not per_area else ""
    return {role: found[role] for role in kind.roles}


def read_records(file: SourceFile, recipe: IndexRecipe) -> Records:
    kind, table = find_kind(recipe.index), records_table(file, recipe)
    converter = Converter(table, recipe)
    columns = guess_columns(table, kind, recipe.columns)
    named = {role: name for role, name in columns.items() if name}
    for role in kind.needs:
        if role not in named:
            names = wording.listed(map(quoted, table.columns), "or")
            label = wording.mid_sentence(ROLES[role].label)
            raise Question(f"Which column of {file.name} is “{label}”? Choose from {names}.", role, "COLUMN")
    for name in named.values():
        if list(named.values()).count(name) > 1 and {named.get("unit"), named.get("stratum")} != {name}:
            raise YearclassError(f"The column {name!r} has two roles. Give each role its own column.")
    if kind.layout == "rows":
        rows = pd.DataFrame({role: _column(converter, role, name, recipe.dates) for role, name in named.items()})
        rows = _one_species(rows.set_axis(_row_numbers(table)), recipe.settings.get("only_species", ""))
        unit = _unit(table, recipe, named)
        if "swept" in named and _PER_AREA.fullmatch(named["catch"]):
            converter.notes.append(f"{named['catch']} looks like a density already. If it is, choose no area swept.")
    else:
        rows, unit = _dated(converter, kind, recipe, named)
    return Records(rows, columns, table.sheet, unit, (*table.notes, *converter.notes))


def work_out(recipe: IndexRecipe, parts: Sequence[Records]) -> AnnualIndex:
    """The index from the records of several files, oldest first. Notes on reading are those of the latest."""
    kind = find_kind(recipe.index)
    rows = pd.concat(still_needed(parts).values()) if len(parts) > 1 else parts[0].rows
    for name in {"unit", "stratum"} & set(rows) if len(parts) > 1 else ():
        rows[name] = respelt(rows[name].astype(str)).where(rows[name].notna())
    index = kind.compute(rows, **kind.parse(recipe.settings))
    return replace(index, notes=(*parts[-1].notes, *index.notes))


def still_needed(parts: Sequence[Records]) -> dict[int, pd.DataFrame]:
    """By position, the rows that no later file replaces: a file replaces each year, or each day, that it has."""
    needed: dict[int, pd.DataFrame] = {}
    later = pd.Series([], dtype=object)
    for position, part in reversed(list(enumerate(parts))):
        keys = part.rows[["date"] if "date" in part.rows else keys_of(part.rows)]
        if "unit" in keys:
            keys = keys.assign(unit=keys["unit"].astype(object).map(folded, na_action="ignore"))
        labels = pd.MultiIndex.from_frame(keys)
        if not (replaced := labels.isin(later) if len(later) else np.zeros(len(labels), bool)).all():
            needed[position] = part.rows[~replaced]
        later = pd.Series([*later, *labels.unique()], dtype=object)
    return dict(sorted(needed.items()))


def _row_numbers(table: RawTable) -> np.ndarray:
    return np.asarray(table.row_numbers)


def _column(converter: Converter, role: str, name: str, order: DateOrder | None) -> ArrayLike:
    table, holds = converter.table, ROLES[role].holds
    if holds == "year":
        years = converter.years(name)
        undated = all(is_missing(table.columns[name][row]) for row in np.flatnonzero(np.isnan(years))[:100])
        # Only the year is wanted, so day and month need not be told apart.
        return years if undated else _years_of_dates(converter, name, order)
    if holds == "number":
        return _in_our_unit(converter, role, name)
    codes, cells = pd.factorize(np.array(table.columns[name], dtype=object))
    texts = pd.Series([" ".join(as_text(cell).split()) for cell in cells], dtype=object)
    if holds == "sex":
        known = texts.str.casefold().map(_SEXES)
        for code in np.flatnonzero(
            known.isna() & ~texts.map(lambda text: is_missing(text) or bool(_UNSEXED.fullmatch(text)))
        ):
            raise YearclassError(
                f"{name}, {table.place(np.flatnonzero(codes == code)[:2000])}: {quoted(texts[code])} is not a sex. "
                "Write F or M, or U for a fish that was not sexed."
            )
        return pd.Categorical(known)[codes]
    return pd.Categorical(respelt(texts).where(texts != ""))[codes]


def _years_of_dates(converter: Converter, name: str, order: DateOrder | None) -> np.ndarray:
    try:
        return np.asarray(dates_in(converter, name, order).year, dtype=float)
    except Question:
        return np.asarray(dates_in(converter, name, "month-first").year, dtype=float)


def _in_our_unit(converter: Converter, role: str, name: str) -> np.ndarray:
    values, written = converter.numbers(name), converter.table.unit_of(name)
    if role == "temperature":
        return _celsius(converter, values, written)
    if factor := ROLES[role].units.get(written.casefold()):
        converter.notes.append(f"{name} was converted to {ROLES[role].label.partition('(')[2].rstrip(')')}.")
        return np.round(values * factor, 9)  # so that 18 cm is not just under 180 mm
    return values


def _celsius(converter: Converter, values: np.ndarray, written: str) -> np.ndarray:
    if folded(written) not in ("f", "degf", "fahrenheit"):
        return values
    converter.notes.append("The temperatures were converted from °F to °C.")
    return np.asarray((values - 32) / 1.8)


def _one_species(rows: pd.DataFrame, wanted: str) -> pd.DataFrame:
    """In catches, the rows of other species still show that a tow was made, so they become zeros."""
    if "species" not in rows:
        if wanted:
            raise Question(f"Which column says which fish are {wanted}?", "species", "COLUMN")
        return rows
    species = rows.pop("species")
    names = {folded(name): name for name in species.cat.categories}
    if not wanted and len(names) < 2:
        return rows
    if folded(wanted) not in names:
        fault = f"The records have no {quoted(wanted)}." if wanted else "The records hold more than one species."
        raise Question(
            f"{fault} {wording.choices(wanted, names.values())}", "only_species", next(iter(names.values()), "")
        )
    chosen = species == names[folded(wanted)]
    if "catch" not in rows:
        return pd.DataFrame(rows[chosen])
    if "tow" not in rows:
        raise Question("With a row for each species, which column names the tow or set?", "tow", "COLUMN")
    refuse(species.isna() & (rows["catch"] > 0), "a catch has no species. Name it")
    return rows.assign(catch=rows["catch"].where(chosen, 0))


def _dated(converter: Converter, kind: Kind, recipe: IndexRecipe, named: Mapping[str, str]) -> tuple[pd.DataFrame, str]:
    table, date = converter.table, named.get("date")
    if kind.layout == "series":
        series = read_dated(converter, named.get("value"), recipe.dates, date)
        return series.values.rename("value").rename_axis("date").reset_index(), series.unit or "%" * (
            recipe.index == "ice"
        )
    levels = {name: float(depth[1]) for name in table.columns if (depth := _DEPTH.fullmatch(name))}
    if "depth" in named:
        if "temperature" not in named:
            raise Question(f"Which column of {table.file_name} holds the temperatures?", "temperature", "COLUMN")
        values = {role: _in_our_unit(converter, role, named[role]) for role in ("depth", "temperature")}
        rows = pd.DataFrame({"date": row_dates(converter, recipe.dates, date)[0], **values}).set_axis(
            _row_numbers(table)
        )
    elif len(levels) > 1 and max(levels.values()) < 1800 and "temperature" not in named:
        dates = row_dates(converter, recipe.dates, date)[0]
        rows = pd.concat(
            pd.DataFrame({"date": dates, "depth": depth, "temperature": converter.numbers(name)}).set_axis(
                _row_numbers(table)
            )
            for name, depth in levels.items()
        )
    else:
        try:
            series = read_dated(converter, named.get("temperature"), recipe.dates, date)
        except Question as question:
            raise Question(str(question), question.setting.replace("value", "temperature"), question.example) from None
        degrees = _celsius(converter, series.values.to_numpy(), series.unit)
        rows = pd.DataFrame({"date": series.values.index, "temperature": degrees})
    statistic = recipe.settings.get("statistic") or kind.default("statistic")
    units = {"days": "days", "degree-days": "°C·day·m" if "depth" in rows else "°C·day"}
    return rows.dropna(subset="temperature"), units.get(statistic, "°C")


def _unit(table: RawTable, recipe: IndexRecipe, named: Mapping[str, str]) -> str:
    """The index's unit, as far as the columns' names give it."""

    def of(role: str) -> str:
        return table.unit_of(named[role]) if role in named else ""

    if recipe.index == "trawl":
        area = of("swept") or ("ha" if "ha" in words(named.get("swept", "")).split() else "")
        if "swept" not in named or recipe.settings.get("total") == "yes":
            return of("catch")
        return f"{of('catch')} per {area}".strip() if area else ""
    units = {
        "gillnet": f"{of('catch')} per km and night".strip(),
        "age": of("total") if "total" in named else "g",
        "eggs": "eggs",
        "sex-ratio": "%",
    }
    return units.get(recipe.index) or of("lakewide") or of("small")
