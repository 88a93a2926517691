"""What each catch is to be divided by, and the unit that this gives."""

import re

import pandas as pd

from recruitment_core.data.indices.annual import refuse
from recruitment_core.data.records import effort, rates
from recruitment_core.data.records.effort import Factor
from recruitment_core.data.records.effort_choice import Choice
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.records.working import AS_WRITTEN, ROW
from recruitment_core.data.tables.measures import split_measure
from recruitment_core.data.tables.names import in_full

_PER = r"/|\bper\b"


def divide(choice: Choice, rows: pd.DataFrame, tows: pd.Series, factors: list[Factor]) -> tuple[list[Factor], str, str]:
    """Give the `rows` their `effort`. Returns its factors and unit, and what a catch that is a rate was made from."""
    sheet, sheets = choice.catches, choice.sheets
    for key in (factor.key for factor in factors if rows[factor.key].isna().any()):  # it may be written only once
        rows[key] = rows[key].fillna(rows[key].groupby(tows.to_numpy()).transform("first"))
    factors, unit, rate_from = _still_to_divide(sheet, rows, factors)
    if choice.question and not rate_from:
        raise choice.question
    for factor in factors:
        refuse(rows[factor.key] <= 0, f"“{factor.names[0]}” is not above zero. Correct it, or leave it blank")
    rows["effort"] = effort.product(factors, rows)
    if marked := next((one for one in sheets if "rate_mark" in one.named), None):
        rows["effort"] = rates.by_marks(marked, rows, factors, rows["effort"])
        unit = unit or rates.stated_unit(marked, rows)
    elif factors and "catch" in sheet.named and not sheet.is_weight(sheet.named["catch"]):
        rates.warn_of_fractions(sheet, rows[["year"]].assign(catch=rows[AS_WRITTEN].to_numpy()))
    if not (unit or factors or sheet.is_rate or sheet.recipe.index == "strength"):
        unit = _per_tow(sheet, rows, is_alike=bool(choice.alike))
    elif unit == "km" and not sheet.is_rate and sheet.recipe.index == "gillnet":
        sheet.notes.append("There is no column of nights, so each set was taken as one night.")
        unit += " and night"
    return factors, unit, rate_from


def _still_to_divide(sheet: Sheet, rows: pd.DataFrame, factors: list[Factor]) -> tuple[list[Factor], str, str]:
    """With the unit of the result, and what the catch was made from if it is a rate."""
    if "catch" not in sheet.named:
        return factors, effort.unit_of(factors), ""
    name, columns = sheet.named["catch"], [AS_WRITTEN, *(factor.key for factor in factors)]
    stated = "" if re.search(_PER, sheet.written["catch"]) else _unit_in(name)
    if not factors:
        return [], stated, ""
    own = rows.loc[rows[ROW].notna().to_numpy(), columns].rename(columns={AS_WRITTEN: "catch"})
    done, counts, same_unit = rates.divided_already(sheet, own, factors)
    if not done:
        if stated and all(factor.role == "nights" for factor in factors):
            return factors, f"{stated} and {effort.unit_of(factors)}", ""
        if sheet.is_rate:
            efforts = in_full(one for factor in factors for one in factor.names)
            sheet.notes.append(
                f"“{name}” looks like a rate already, yet was divided by {efforts}. If it is one, choose no effort."
            )
        return factors, effort.unit_of(factors), ""
    rest = [factor for factor in factors if factor not in done]
    made = f"“{counts}” ÷ {' ÷ '.join(f'“{factor.names[-1]}”' for factor in done)}"
    sheet.notes.append(f"“{name}” is {made}, so it is a rate and was not divided by that again.")
    sheet.is_rate = True
    for factor in done:
        factor.sheet.set_aside(factor.role, factor.names, "what the catch was divided by")
    return rest, effort.unit_of(factors if same_unit and not re.search(_PER, sheet.written["catch"]) else rest), made


def _unit_in(name: str) -> str:
    """What a catch's name says that it is per."""
    per = re.search(rf"(?:{_PER}) ?([\w -]+)$", name.replace("_", " "))
    return split_measure(name, "area")[1] or (per[1] if per else "")


def _per_tow(sheet: Sheet, rows: pd.DataFrame, *, is_alike: bool) -> str:
    """The unit where nothing gives the effort, unless the catches may be rates."""
    word = "tow" if sheet.recipe.index == "trawl" else "set"
    name = sheet.named.get("catch")
    if name and not sheet.is_weight(name) and (rows[AS_WRITTEN] % 1 > 0).any():
        sheet.notes.append("No effort was used, so each catch was taken as a rate already.")
        return ""
    remedy = " If a column gives it, name that with --effort." * any(one in sheet.table.numeric for one in sheet.unused)
    sheet.notes += [f"No effort was used, so every {word} was taken to fish alike.{remedy}"] * (not is_alike)
    return word
