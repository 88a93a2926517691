"""The indices' settings as text, which is how a form, a command and a stored recipe hold them."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.tables.cells import quoted, to_number


@dataclass(frozen=True)
class Setting:
    """`parse` raises ValueError for text that is not like `example`."""

    label: str
    parse: Callable[[str], Any]
    example: str
    choices: tuple[str, ...] = ()

    def value(self, text: str) -> Any:
        try:
            return self.parse(text.strip())
        except ValueError:
            raise YearclassError(f"{self.label} cannot be {quoted(text)}. Write it as in {self.example}.") from None


def _number(text: str) -> float:
    if (value := to_number(text.strip(), "point")) is None or "," in text:
        raise ValueError
    return value


def _amount(text: str) -> float:
    if (value := _number(text)) < 0:
        raise ValueError
    return value


def _whole(text: str) -> int:
    if not text.strip().isdecimal():
        raise ValueError
    return int(text)


def _pairs(text: str) -> dict[str, str]:
    """A part without "=" goes under an empty name."""
    parts = [part.rpartition("=") for part in re.split("[,;]", text) if part.strip()]
    found = {name.strip(): value.strip() for name, _, value in parts}
    if len(found) < len(parts):
        raise ValueError
    return found


def _named(parse: Callable[[str], Any]) -> Callable[[str], dict[str, Any]]:
    def parse_all(text: str) -> dict[str, Any]:
        if "" in (pairs := _pairs(text)):
            raise ValueError
        return {name: parse(value) for name, value in pairs.items()}

    return parse_all


def _cut_off(text: str) -> dict[int | None, float]:
    return {_whole(year) if year else None: _amount(length) for year, length in _pairs(text).items()}


def _years(text: str) -> tuple[int, ...]:
    return () if text.casefold() == "none" else tuple(map(_whole, re.split("[,; ]+", text)))


def _by_survey(parse: Callable[[str], Any]) -> Callable[[str], dict[str, Any]]:
    return lambda text: {name: parse(value) for name, value in _pairs(text).items()}


def _plus_age(text: str) -> float:
    return math.inf if text.casefold() == "none" else _whole(text.removesuffix("+"))


def _line(text: str) -> tuple[float, float]:
    intercept, slope = map(_number, text.split(","))
    return intercept, slope


def _depths(text: str) -> tuple[float, float]:
    top, bottom = map(_amount, re.split(r"[-–,]|to", text))
    return top, bottom


def _yes(text: str) -> bool:
    return ("no", "yes").index(text.casefold()) == 1


SETTINGS = {
    "min_length": Setting("Least length (mm)", _amount, "150"),
    "gear_factors": Setting("Gear corrections", _named(_amount), "old=1.4,new=1"),
    "areas": Setting("Areas of the strata", _named(_amount), "shallow=120,deep=300"),
    "unsampled": Setting("A year with an unsampled stratum", str, "reweight", ("missing", "reweight")),
    "total": Setting("Multiply by the whole area", _yes, "yes"),
    "estimator": Setting("Kind of mean", str, "geometric"),
    "fill_from": Setting("Fill gaps from a neighbour", _named(str), "East=West"),
    "significance": Setting("Level of the test for bias", _amount, "0.05"),
    "age": Setting("Age", _whole, "3"),
    "class_width": Setting("Width of a length class (mm)", _amount, "5"),
    "neighbours": Setting("Years whose keys fill a gap", _whole, "6"),
    "least_aged": Setting("Fewest aged fish for a key", _whole, "30"),
    "change_year": Setting("Year when fecundity changed", _whole, "1983"),
    "fecundity_before": Setting("Eggs before: intercept, per g", _line, "-580.6,58.88"),
    "fecundity_after": Setting("Eggs after: intercept, per g", _line, "-1990.1,56.5"),
    "multiplier": Setting("Multiplier of g/mm³", _amount, "100000"),
    "last_age": Setting("Last age eaten", _whole, "3"),
    "small_at_age_1": Setting("Weight of small prey at age 1", _amount, "0.5"),
    "statistic": Setting("Statistic", str, "mean"),
    "months": Setting("Part of the year", str, "12-2"),
    "depths": Setting("Depths (m)", _depths, "0-20"),
    "threshold": Setting("Threshold (°C)", _number, "10"),
    "fill_gaps": Setting("Longest gap to fill (days or months)", _whole, "3"),
    "recruit_age": Setting("Age of the recruits", _whole, "1"),
    "survey": Setting("Survey that sets the scale", str, "Fall"),
    "plus_group": Setting("Age of the plus group", _by_survey(_plus_age), "6, none or Fall=6,Spring=none"),
    "absent": Setting("An age or part with no count", str, "zero", ("missing", "zero")),
    "missed": Setting("Years of zeros that were not surveyed", _years, "2005,2020 or none"),
    "gear_change": Setting("First year of a new gear", _by_survey(_years), "2009 or Fall=1995 2009"),
    "repeated": Setting("Several rows for a year and age", str, "sum", ("ask", "sum", "mean")),
    "events": Setting("The rows are events, such as stockings", str, "yes", ("guess", "yes", "no")),
    "only_species": Setting("Only this species", str, "Cisco"),
}
CUT_OFFS = {
    "min_length": Setting("Count lengths from (mm)", _cut_off, "150 or 150,1998=140"),
    "max_length": Setting("Count lengths under (mm)", _cut_off, "120 or 120,1998=110"),
}


def as_text(value: object) -> str:
    """A default, as it would be typed."""
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case (float(first) | int(first), second):
            return f"{first:g}{'-' if first >= 0 else ','}{second:g}"
    return str(value)
