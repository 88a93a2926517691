"""The few questions about a survey's file, with their likely answers filled in."""

import calendar
from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from recruitment_core.common import wording
from recruitment_core.data.surveys.suggesting import Marking, Months, Suggestions
from yearclass.components.attributes import attributes
from yearclass.components.forms import one_of
from yearclass.pages.data.records import TYPING
from yearclass.pages.data.wizard.form import pair, step

CALENDAR, LENGTH, NOTHING = "\tcalendar", "\tlength", "\tnothing"
"""In place of a column's name, which cannot hold a tab."""

DIVIDED_BY = "divided by "
"""Before a column's name, for the box that chooses among its kinds of tow."""

_NO_YEAR_CLASSES = (
    "Each stock will be the catch of all ages, by the year in which it was counted. Those are no year classes, and "
    "there will be no spawners."
)


def box(key: str) -> dict[str, str]:
    """The two pickers that decide what else is asked are told apart, since they draw their questions again."""
    return {"survey-plan": key, "leads": "yes" if key in ("months_by", "marked_by") else "no"}


def months_by(found: Suggestions, held: Mapping[str, Any]) -> Months | None:
    chosen = (one for one in found.months if (one.column or CALENDAR) == held.get("months_by"))
    return next(chosen, found.months[0] if found.months else None)


def marked_by(found: Suggestions, held: Mapping[str, Any]) -> Marking | str:
    """A column, or LENGTH, or NOTHING."""
    ways: dict[str, Marking | str] = {one.column: one for one in found.markings if one.young}
    ways |= {LENGTH: LENGTH} if found.has_lengths else {}
    ways |= {one.column: one for one in found.markings} | {NOTHING: NOTHING}
    return ways.get(held.get("marked_by") or "", next(iter(ways.values())))


def bases(found: Suggestions, held: Mapping[str, Any]) -> dict[str, str]:
    """For each part of the form, text that differs if it would offer other answers."""
    months, marking = months_by(found, held), marked_by(found, held)
    labels = marking if isinstance(marking, str) else (marking.column, sorted(marking.rows))
    return {
        "dividing": repr({column: sorted(kinds) for column, kinds in found.dividing.items()}),
        "months": repr(months and (months.column, list(months.years), len(found.months))),
        "fish": repr((labels, [one.column for one in found.markings], found.has_lengths)),
    }


def draw(part: str, found: Suggestions, held: Mapping[str, Any]) -> list[Component]:
    if part == "dividing":
        return [_dividing(column, kinds) for column, kinds in found.dividing.items()]
    if part == "fish":
        return [_fish(found, marked_by(found, held))]
    return [_months(found, months)] if (months := months_by(found, held)) else []


def _dividing(column: str, kinds: Mapping[str, int]) -> Component:
    title = f"Which tows, by “{column}”?"
    options = {kind: (kind, wording.counted(tows, "tow")) for kind, tows in kinds.items()}
    return step(title, _ticks(DIVIDED_BY + column, title, options, []))


def _months(found: Suggestions, months: Months) -> Component:
    options = {str(n): (calendar.month_abbr[n], wording.counted(years, "year")) for n, years in months.years.items()}
    fields = [_ticks("months", "Which months?", options, list(map(str, months.likely or months.years)))]
    if found.months[1:]:
        ways = {one.column or CALENDAR: f"“{one.column}”" if one.column else "Each tow’s date" for one in found.months}
        fields.append(one_of(box("months_by"), "Months from", ways, months.column or CALENDAR, className="beside"))
    return step("Which months?", *fields)


def _fish(found: Suggestions, marking: Marking | str) -> Component:
    ways = {one.column: f"Their label in “{one.column}”" for one in found.markings}
    ways |= ({LENGTH: "Their length"} if found.has_lengths else {}) | {NOTHING: "Nothing: count all ages together"}
    chosen = marking if isinstance(marking, str) else marking.column
    title, way = (
        "What marks the young and the adults?",
        one_of(box("marked_by"), "Marked by", ways, chosen, className="beside"),
    )
    if marking == NOTHING:
        return step(title, way, html.P(_NO_YEAR_CLASSES, className="help"))
    if isinstance(marking, Marking):
        labels = {"data": list(marking.rows), "searchable": True, "comboboxProps": {"withinPortal": False}}
        young = dmc.MultiSelect(id=box("young"), label="The young", value=list(marking.young), **labels)
        adults = dmc.MultiSelect(id=box("adults"), label="The adults (optional)", value=list(marking.adults), **labels)
    else:
        young = _number("under", "The young are under (mm)", None, max=10_000)
        adults = _number("from", "The adults are from (mm; optional)", None, max=10_000)
    age = _number("recruit_age", "Age of the young", marking.recruit_age if isinstance(marking, Marking) else None)
    lag = _number("spawner_lag", "Years from their count to hatching", found.spawner_lag)
    return step(title, way, pair(young, adults), pair(age, lag))


def _ticks(key: str, title: str, options: Mapping[str, tuple[str, str]], ticked: Sequence[str]) -> dmc.CheckboxGroup:
    """`options` gives each value's label, and what stands under it."""
    ticks = [dmc.Checkbox(value=value, label=label, description=under) for value, (label, under) in options.items()]
    row = html.Div(ticks, className="ticks")
    return dmc.CheckboxGroup(row, id=box(key), value=list(ticked), **attributes(aria_label=title))


def _number(key: str, label: str, value: int | None, **look: Any) -> dmc.NumberInput:
    look = {"min": 0, "max": 100, "allowDecimal": False, "allowNegative": False, "hideControls": True} | look
    return dmc.NumberInput(id=box(key), label=label, value="" if value is None else value, **look, **TYPING)
