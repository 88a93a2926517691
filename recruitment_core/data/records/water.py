"""Temperatures that a lake cannot have: in another unit, of the air, or from a logger that was out of the water."""

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.indices.temperature import FOR_AIR, MOST_STRAYS, impossible, within
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.measures import convert

_COLDEST, _WARMEST, _WARMEST_USUAL = -5, 35, 30
_MEASURES = {"°F": "Fahrenheit", "K": "Kelvin", "°C": "Celsius"}


def check_water(sheet: Sheet, rows: pd.DataFrame) -> None:
    """All the readings tell the unit, but only those in the window can spoil the index."""
    known = rows.dropna(subset="temperature")
    degrees, name = known["temperature"], sheet.name_of("temperature")
    suspect = ~degrees.between(_COLDEST, _WARMEST_USUAL if degrees.median() > _WARMEST_USUAL else _WARMEST)
    if not suspect.any():
        return
    used = within(known, sheet.recipe.settings.get("months") or find_kind(sheet.recipe.index).default("months"))
    read_in, spoiling = sheet.written["temperature"] or "°C", (suspect & used).any()
    if others := _likelier_measures(degrees.to_numpy(), sheet.written["temperature"]):
        extreme = wording.number(max(degrees, key=abs))
        fault = f"The water would reach {extreme} °C. {_MEASURES[others[0]]} may have been misread."
    else:
        fault = _fault(name, known[suspect & used if spoiling else suspect])
    usable = impossible(degrees, used).empty
    answers = [Answer("unit_of", f"{name}={measure}", f"It is in {_MEASURES[measure]}") for measure in others]
    answers += [Answer("unit_of", f"{name}={read_in}", "The readings are right as they are")] * usable
    if usable and not (others or spoiling):
        sheet.notes.append(f"{fault} That is outside the window, and changes nothing.")
    elif usable and sheet.answered("temperature"):
        sheet.notes.append(fault)
    elif others:
        sheet.ask(Question.offering(f"{fault} What is the unit of “{name}”?", *answers))
    else:
        fault += f" Remove such readings{', or confirm them' * usable}. {FOR_AIR}"
        sheet.ask(Question.offering(fault, *answers) if answers else YearclassError(fault))


def _likelier_measures(degrees: Floats, written: str) -> list[str]:
    """Those in which the readings would be a lake's. With no unit given, what is too hot may also be air in °F."""
    if _is_water(degrees):
        return []
    as_written = convert(degrees, "°C", written or "°C")
    found = [measure for measure in _MEASURES if _is_water(convert(as_written, measure, "°C"))]
    return found or ["°F"] * bool(not written and np.mean(degrees > _WARMEST) > MOST_STRAYS)


def _is_water(degrees: Floats) -> bool:
    strays = (degrees < _COLDEST) | (degrees > _WARMEST)
    return bool(_COLDEST <= np.median(degrees) <= _WARMEST_USUAL and strays.mean() <= MOST_STRAYS)


def _fault(name: str, rows: pd.DataFrame) -> str:
    days = wording.listed((f"{day:%Y-%m-%d}" for day in rows["date"].unique()), most=4)
    extreme = wording.number(max(rows["temperature"], key=lambda degrees: abs(degrees - (_COLDEST + _WARMEST) / 2)))
    return f"“{name}” looks like air, or a logger out of the lake, on {days}: it reaches {extreme} °C."
