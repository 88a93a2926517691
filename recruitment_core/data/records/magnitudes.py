"""Values that cannot be right in the unit that they were read in. Saying the unit turns the question into a note."""

import math

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question
from recruitment_core.data.indices.annual import remark
from recruitment_core.data.indices.choosing import UNITS
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.indices.tows import cut_offs
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.measures import convert, unit_question
from recruitment_core.data.tables.numbers import means

_POSSIBLE_K, _USUAL_K = (0.02, 20), (0.1, 5)
_LIKELY_MEASURES = {"length": ("mm", "cm", "in", "m"), "weight": ("g", "kg", "lb", "oz")}
_FEWEST_STEPS = 4
_LEAST_LONGEST = 120


def check_fish(sheet: Sheet, rows: pd.DataFrame) -> None:
    if "length" in rows and "weight" in rows:
        _check_condition(sheet, rows)
    if "length" in rows:
        _check_cut_offs(sheet, rows[rows.get("catch", rows.get("number", pd.Series(1, rows.index))) > 0])


def check_ages(sheet: Sheet, rows: pd.DataFrame) -> None:
    """For a key, whose classes are in mm."""
    if len(negative := rows.loc[rows["age"] < 0, "age"]):
        question = f"An age cannot be {negative.iloc[0]:g}. Correct it, or say that it marks a fish that was not aged."
        raise Question.offering(question, means(f"{negative.iloc[0]:g}"))
    keyed = sheet.written.get("length") == "" and (rows["age"].isna() & (rows["length"] > 0)).any()
    if keyed and rows["age"].max() > 1 and (longest := rows["length"].max()) < _LEAST_LONGEST:
        _doubt(sheet, "length", f"The longest fish would be {wording.round_number(longest)} mm.", "cm|in")


def check_cover(sheet: Sheet, percent: pd.Series) -> None:
    if len(odd := percent[~percent.between(0, 100)]):
        question = f"An ice cover of {odd.iloc[0]:g}% cannot be. Correct it, or say that it marks a missing value."
        sheet.ask(Question.offering(question, means(f"{odd.iloc[0]:g}")))
    elif 0 < percent.max() <= 1:
        sheet.notes.append("No ice cover is over 1. If these are shares, as a cell shown as 80% is, they are not in %.")


def check_serial(sheet: Sheet, rows: pd.DataFrame, role: str = "number") -> None:
    steps = rows[role].groupby(rows["year"]).diff().dropna()
    if len(steps) >= _FEWEST_STEPS and (steps == 1).all():
        question = f"“{sheet.named[role]}” counts up by one, so it may name each fish. Then choose no column for it."
        if role in sheet.recipe.columns:
            sheet.converter.doubts.append(question)
        else:
            counts = Answer(role, sheet.named[role], "It counts the fish")
            sheet.ask(Question.offering(question, Answer(role, "", "It names each fish"), counts))


def years_in_another_measure(rows: pd.DataFrame) -> list[str]:
    if "length" not in rows:
        return []
    longest = rows["length"].where(rows["length"] > 0).groupby(rows["year"].to_numpy()).max().rename_axis("year")
    usual = longest.quantile(0.5, interpolation="higher")
    return remark(
        "The longest fish of {} is over six times from that of other years. Check that the unit is the same in all.",
        (longest < usual / 6) | (longest > 6 * usual),
    )


def _check_condition(sheet: Sheet, rows: pd.DataFrame) -> None:
    usual = (1e5 * rows["weight"] / rows["length"].where(rows["length"] > 0) ** 3).median()
    if not usual > 0 or _USUAL_K[0] <= usual <= _USUAL_K[1]:
        return
    fault = f"The usual fish would have a condition factor of {wording.number(usual)}, where most have 0.5 to 2."
    if _POSSIBLE_K[0] <= usual <= _POSSIBLE_K[1]:
        sheet.notes.append(f"{fault} Check the units of length and weight.")
        return
    roles = sorted(_LIKELY_MEASURES, key=lambda role: (bool(sheet.answered(role)), bool(sheet.written[role])))
    misses = {
        (role, measure): abs(math.log(usual * _misread_by(sheet, role, measure) ** (-3 if role == "length" else 1)))
        for role in roles
        for measure in _LIKELY_MEASURES[role]
        if not sheet.answered(role) and bool(sheet.written[role]) == bool(sheet.written[roles[0]])
    }
    fitting = [guess for guess in sorted(misses, key=misses.__getitem__) if misses[guess] < math.log(3.5)]
    role, measure = next(iter(fitting), (roles[0], "UNIT"))
    read = wording.listed(f"“{sheet.named[role]}” in {sheet.written[role] or UNITS[role][1]}" for role in roles)
    _doubt(sheet, role, f"{fault} That is with {read}.", measure)


def _misread_by(sheet: Sheet, role: str, measure: str) -> float:
    return float(convert(np.ones(1), measure, sheet.written[role] or UNITS[role][1])[0])


def _check_cut_offs(sheet: Sheet, fish: pd.DataFrame) -> None:
    kind = find_kind(sheet.recipe.index)
    settings = kind.parse({key: text for key in kind.settings if (text := kind.default(key))} | sheet.recipe.settings)
    zeros, fish = fish["length"] == 0, fish[fish["length"] > 0]
    if fish.empty or not (settings.get("min_length") or settings.get("max_length")):
        return
    low, high = cut_offs(fish["year"], settings.get("min_length"), settings.get("max_length"))
    lengths, within = fish["length"], fish["length"].between(low, high, inclusive="left")
    span = f"The lengths run from {wording.round_number(lengths.min())} to {wording.round_number(lengths.max())} mm"
    span += " (a length of 0 is unmeasured)" * bool(zeros.any())
    assumed, least = not sheet.written["length"], low.where(low > 0, high).min()
    if assumed and lengths.max() < least / 2 < math.inf:
        _doubt(sheet, "length", f"{span}, far under the cut-off of {wording.round_number(least)} mm.", "cm|in")
    elif not within.any() and sheet.occasion == "newer":
        sheet.notes.append(f"{span}, so no fish passes the cut-off. If their unit has changed, say so with --unit-of.")
    elif not within.any() and sheet.occasion == "first":
        fault = f"{span}, so no fish passes the cut-off and every year comes out as zero. Check the cut-off."
        _doubt(sheet, "length", fault, "UNIT")
    elif assumed and within.all() and not low.any():
        sheet.notes.append(f"{span}, so every fish is under the cut-off. If they are not in mm, say so with --unit-of.")


def _doubt(sheet: Sheet, role: str, fault: str, likely: str) -> None:
    name = sheet.name_of(role)
    if sheet.answered(role):
        sheet.notes.append(fault)
        return
    measures = _LIKELY_MEASURES[role] if likely == "UNIT" else likely.split("|")
    sheet.ask(unit_question(f"{fault} What is the unit of “{name}”?", name, measures))
