"""Effort as a product of columns, which gives the catch rate its unit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question
from recruitment_core.common.intervals import Floats
from recruitment_core.data.indices.choosing import EFFORTS, group_numbers
from recruitment_core.data.indices.roles import ROLES
from recruitment_core.data.records import soak
from recruitment_core.data.records.columns import factor_names
from recruitment_core.data.records.effort_names import (
    DIMENSIONS,
    Look,
    Sort,
    counted,
    look_of,
    measured_sort,
    speed_unit,
    standard_measure,
)
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables import measures
from recruitment_core.data.tables.cells import as_text

NIGHTS, UNKNOWN_UNIT = "nights", "unit of effort"

_OF_ROLES: dict[str, Sort] = {"swept": "area", "net": "length", "nights": "time", "effort": "other"}
_MOST_USUAL = {"km": (20, "km of net", ("m", "ft")), NIGHTS: (8, "nights", ("h", "min"))}
_MINUTES_OF_A_TOW = (5, 180)
_OVERNIGHT = 8  # hours


@dataclass(frozen=True, eq=False)
class Factor:
    """One term of the product. `values` are in `measure`, by the file's row numbers.

    `source` says, for a row, what the file has where that is not the value itself.
    """

    sheet: Sheet
    role: str
    names: tuple[str, ...]
    sort: Sort
    measure: str
    values: pd.Series
    source: Callable[[int], str] = lambda _: ""

    @property
    def key(self) -> str:
        """Its column among the records."""
        return f"\0effort {self.role} {self.names[0]}"

    def amount(self, value: float) -> str:
        """As in "3 nets" and "0.5 ha"."""
        unit = self.measure or f"in “{self.names[0]}”"
        if self.sort in ("count", "gear-time") or unit == NIGHTS:
            unit = unit.removesuffix("s") + ("" if value == 1 else "es" if unit.endswith("x") else "s")
        return f"{wording.round_number(value, 4)} {unit}"


def look_in_role(sheet: Sheet, role: str, name: str) -> Look:
    """A count of nets may stand where a length was asked for, and net-nights for nights. A unit outranks a name."""
    answer, usual = sheet.answered(role, name), Look(_OF_ROLES[role])
    look, measured = look_of(sheet.whole, name), measured_sort(sheet.whole, name, answer)
    if said := counted(answer):
        return said
    if look and look.noun and not (answer and measured):
        return look
    if role == "swept" and look and look.sort == measured == "time":
        return look
    if role != "effort":
        return usual
    if look and (look.sort in ("width", "speed") or soak.durations(sheet.whole, name) is not None):
        return look
    return Look(measured) if measured else look or usual


def factors_of(sheet: Sheet, tows: pd.Series | None = None) -> list[Factor]:
    """The efforts that one table holds. `tows` numbers the tow of each row."""
    roles = {
        name: role
        for role in sorted(EFFORTS, key=lambda role: role != "effort")  # a column in two roles counts once
        if role in sheet.named
        for name in factor_names(sheet.whole, sheet.named[role])
    }
    factors = [_factor(sheet, role, name) for name, role in roles.items()]
    if sheet.named.keys() & soak.ENDS:
        factors.append(_between(sheet))
    factors = in_order(factors)
    return _over_panels(sheet, factors, tows) if "panel" in sheet.named and tows is not None else factors


def in_order(factors: Sequence[Factor]) -> list[Factor]:
    """As they are said: the gear's size, its count, and then the time."""
    return sorted(factors, key=lambda factor: get_args(Sort).index(factor.sort))


def unit_of(factors: Sequence[Factor]) -> str:
    """As in "ha", "net-night" and "km and night". A count beside a length or an area only says how much of it."""
    if _is_distance(factors):
        factors = [_as_length(factor) for factor in factors if factor.sort != "time"]
    sized = any(factor.sort in ("area", "length") for factor in factors)
    parts = [
        factor.measure for factor in factors if factor.sort in ("area", "length", "speed", "width", "other", "effort")
    ]
    if _is_area(factors):
        parts = ["ha", *(part for part in parts if part not in ("km", "m"))]
    counts = [factor.measure.partition("-")[0] for factor in factors if factor.sort in ("count", "gear-time")]
    times = [factor.measure.rpartition("-")[2] for factor in factors if factor.sort in ("time", "gear-time")]
    times = [{"h": "hour", NIGHTS: "night"}.get(time, time) for time in times]
    if not all(parts):
        return UNKNOWN_UNIT if any(factor.sort in ("other", "effort") for factor in factors) else ""
    # Of nets and their panels, the panels are the unit.
    parts += sorted(counts, key=lambda noun: noun not in ("panel", "hook"))[: not sized]
    return "-".join([*parts, *times]) if counts and not sized else " and ".join([*parts, *times])


def product(factors: Sequence[Factor], rows: pd.DataFrame) -> pd.Series:
    """In the unit of `unit_of`, from the factors' columns in `rows`."""
    effort = pd.Series(0.1 if _is_area(factors) else 1.0, rows.index)  # a km by a metre is a tenth of a hectare
    for factor in factors:
        effort *= rows[factor.key].to_numpy()
    return effort


def _is_area(factors: Sequence[Factor]) -> bool:
    sorts = sorted(factor.sort for factor in factors if factor.sort in ("length", "width"))
    return sorts == ["length", "width"] or (sorts == ["width"] and _is_distance(factors))


def _is_distance(factors: Sequence[Factor]) -> bool:
    return [factor.measure for factor in factors if factor.sort in ("speed", "time")] == ["km/h", "h"]


def _as_length(factor: Factor) -> Factor:
    return replace(factor, sort="length", measure="km") if factor.sort == "speed" else factor


def _factor(sheet: Sheet, role: str, name: str) -> Factor:
    look, word = look_in_role(sheet, role, name), ROLES[role].word
    hours = soak.durations(sheet.table, name) if look.sort == "time" else None
    if hours is not None and role != "nights" and np.nanmedian(hours) > soak.LONGEST_TOW:
        hours = hours / 60  # 10:00 is minutes and seconds
    values = sheet.converter.numbers(name, "even" if look.sort == "time" else "skewed") if hours is None else hours
    if look.sort == "speed" and (speed := speed_unit(sheet.whole, name)):
        cells = pd.Series(values, sheet.rows)
        return Factor(sheet, role, (name,), "speed", "km/h", cells * speed[1], _shown(cells, speed[0], "km/h"))
    if look.sort not in DIMENSIONS:
        measure = look.noun or sheet.answered(role, name) or sheet.table.measure_of(name)
        return Factor(sheet, role, (name,), look.sort, measure, pd.Series(values, sheet.rows))
    values, written = sheet.with_measure(role, name, values, DIMENSIONS[look.sort]) if hours is None else (hours, "h")
    given = written or standard_measure(name)
    if look.sort == "area":
        ours = "ha" if role == "effort" and given in ("m²", "ft²") else given
    else:
        in_nights = role == "nights" or given == NIGHTS
        ours = {"length": "km", "width": "m"}.get(look.sort, NIGHTS if in_nights else "h")
        given = given or _assumed(sheet, name, ours, values)
    remark = given if given == ours else f"{given}, converted to {ours}{' of 24 h' * (ours == NIGHTS)}"
    remark = remark if written or not given else f"taken to be in {remark}"
    sheet.remarks[word] = "; ".join(filter(None, [sheet.remarks.get(word), remark]))
    converted = pd.Series(measures.convert(values, given, ours), sheet.rows)
    return Factor(sheet, role, (name,), look.sort, ours, converted, _shown(pd.Series(values, sheet.rows), given, ours))


def _shown(cells: pd.Series, given: str, ours: str) -> Callable[[int], str]:
    """A row's value as the file has it, where that is in another unit."""
    unit = "× " * given[:1].isdigit() + given
    return lambda row: f"{wording.round_number(cells[row], 4)} {unit}" if given != ours else ""


def _assumed(sheet: Sheet, name: str, ours: str, values: Floats) -> str:
    """The unit of a column that gives none, where its numbers allow only the usual one."""
    usual = pd.Series(values).median()
    if ours == "h":
        if _MINUTES_OF_A_TOW[0] <= usual <= _MINUTES_OF_A_TOW[1]:
            return "min"
        fault, likely = f"The usual tow would last {wording.round_number(usual)} minutes.", ("h", "min", "s")
    elif ours in _MOST_USUAL and usual > _MOST_USUAL[ours][0]:
        _, what, units = _MOST_USUAL[ours]
        fault, likely = f"The usual set would have {wording.round_number(usual)} {what}.", (*units, ours)
    else:
        return ours
    sheet.ask(measures.unit_question(f"{fault} What is the unit of “{name}”?", name, likely))
    return ours


def _between(sheet: Sheet) -> Factor:
    if lacking := [role for role in soak.ENDS if role not in sheet.named]:
        raise Question(
            "The time fished needs both ends. Which column holds the other?", lacking[0], "COLUMN", sheet.unused
        )
    hours, ends = soak.hours_between(sheet, [sheet.named[role] for role in soak.ENDS])
    if len(faulty := np.flatnonzero(hours <= 0)):
        fault = f"In {sheet.table.place(faulty[:2000])}, “{ends[1][0]}” is no later than “{ends[0][0]}”"
        if 2 * len(faulty) >= len(hours):
            raise Question.offering(
                f"{fault}, so the time fished is not known. Correct it, or give the times of day too.",
                Answer("lift_time", "", "Do without, and take all as fishing equally long"),
            )
        sheet.converter.doubts.append(f"{fault}. The time fished is not known, so that catch was left out.")
        hours[faulty] = np.nan
    index, table = sheet.recipe.index, sheet.table
    in_nights = index == "gillnet" or (index != "trawl" and pd.Series(hours).median() >= _OVERNIGHT)
    for role, names in zip(soak.ENDS, ends, strict=True):
        sheet.took[ROLES[role].word] = names

    def source(row: int) -> str:
        at = int(np.flatnonzero(sheet.rows == row)[0])
        cells = (" ".join(as_text(table.columns[name][at]) for name in names) for names in ends)
        return " to ".join(cell.replace("T00:00:00", "") for cell in cells)

    values = pd.Series(hours / 24 if in_nights else hours, sheet.rows)
    return Factor(sheet, "nights", (*ends[0], *ends[1]), "time", NIGHTS if in_nights else "h", values, source)


def _over_panels(sheet: Sheet, factors: list[Factor], tows: pd.Series) -> list[Factor]:
    """Each panel has rows of its own, so a set's gear is the sum of its panels', each counted once."""
    gear = [factor for factor in factors if factor.sort != "time"]
    if not gear:
        return factors
    panels = group_numbers(tows.to_frame("tow").assign(panel=sheet.labels(sheet.named["panel"])))
    first, each = ~panels.duplicated(), pd.concat([factor.values for factor in gear], axis=1).prod(axis=1, skipna=False)
    whole = each.groupby(panels).transform("first").where(first, 0).groupby(tows).transform("sum", skipna=False)
    counts = first.groupby(tows).transform("sum")
    if counts.min() < counts.max():
        sheet.converter.doubts.append(
            f"The sets have {counts.min()} to {counts.max()} panels in “{sheet.named['panel']}”. If panels that "
            "caught nothing have no row, the catch rate is too high. Then give every panel in a list, with --tows."
        )
    summed = replace(gear[0], values=whole, source=lambda row: wording.counted(int(counts[row]), "panel"))
    return [summed, *(factor for factor in factors if factor.sort == "time")]
