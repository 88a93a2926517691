"""Raise the fish that were measured to all that were caught."""

import re
from itertools import chain

import numpy as np
import pandas as pd

from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.data.indices.annual import refuse
from recruitment_core.data.indices.choosing import differs_within, group_numbers
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.records.columns import best_named, is_expanded
from recruitment_core.data.records.effort_names import is_of_something_else, look_of
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.cells import rough_number
from recruitment_core.data.tables.names import in_full, words

_OF_A_SUBSAMPLE = re.compile(
    r"\b(sub ?sampl\w*|expan\w*|raising|multiplier|unmeasured|(un)?sorted|aliquot|split|plus|sampled? (wt|wgt|weight)"
    r"|total (catch|count|number|no|n))\b"
)
_MOST_SHARES = 12


def whole_catch(sheet: Sheet, rows: pd.DataFrame, tows: pd.Series) -> pd.Series:
    """For each row. `tows` numbers the tow of each."""
    catch, name = rows["catch"], sheet.named["catch"]
    if "expansion" in rows:
        return catch * _factors(sheet, rows)
    by_species = group_numbers(rows.filter(["species"]).assign(tow=tows))
    if "total_catch" in rows:
        return _shared_out(sheet, rows["total_catch"], catch, tows, by_species)
    if not best_named([name], "total_catch") or by_species.is_unique or differs_within(catch, by_species):
        return catch
    if counts := best_named(sheet.unused, "catch"):
        question = (
            f"“{name}” repeats each tow's total in its rows. Does {in_full(counts, 'or')} count the fish of each?"
        )
        sheet.ask(Question(question, "catch", counts[0], counts))
    sheet.remarks["catch"] = "each tow's total, shared among its rows"
    return catch / by_species.groupby(by_species).transform("size")


def warn_of_unraised(sheet: Sheet) -> None:
    """Of unused columns that speak of a subsample, or that hold its shares. Those may follow a first split."""
    if any(map(is_expanded, sheet.named.values())):
        return
    is_raised = bool({"total_catch", "expansion", "sample_count", "sample_weight"} & sheet.named.keys())
    spoken = [name for name in sheet.unused if _OF_A_SUBSAMPLE.search(words(name))]
    shares = [name for name in sheet.unused if _holds_shares(sheet, name)]
    if "expansion" in sheet.named and shares:
        sheet.notes.append(
            f"{in_full(shares, 'or')} may be a further split, but only “{sheet.named['expansion']}” raised the counts. "
            "If so, put their product in one column."
        )
    elif not is_raised and (names := dict.fromkeys([*spoken, *shares])):
        remedy = (
            " If it is a raising factor or the share that was counted, as in 1/4, name it with --expansion. Otherwise "
            "give the whole catch a column of its own."
        ) * ("expansion" in find_kind(sheet.recipe.index).roles)
        sheet.notes.append(
            f"{in_full(names, 'or')} may describe a subsample, but no count was raised to the whole catch.{remedy}"
        )


def _holds_shares(sheet: Sheet, name: str) -> bool:
    """Whether it has the whole, as 1 or 100, and otherwise only such parts of it as a half or a tenth."""
    cells = sheet.table.columns[name].distinct
    if len(cells) > _MOST_SHARES or is_of_something_else(name) or look_of(sheet.whole, name):
        return False
    numbers = np.array([rough_number(cell) for cell in cells], float)
    numbers = np.unique(numbers[~np.isnan(numbers)])
    if len(numbers) < 2 or numbers[0] <= 0 or numbers[-1] not in (1, 100):
        return False
    parts = numbers[-1] / numbers
    return bool(np.allclose(parts, parts.round(), rtol=0.02))


def _factors(sheet: Sheet, rows: pd.DataFrame) -> pd.Series:
    factor, called = rows["expansion"], f"{words(sheet.named['expansion'])} {sheet.written['expansion']}"
    refuse((factor <= 0) & (rows["catch"] > 0), "the raising factor is not above zero. Correct it, or leave it blank")
    whole = 100 if re.search("percent|pct|%", called) else 1
    is_share = whole == 100 or re.search("fraction|proportion", called) or factor.max() <= 1
    sheet.remarks["raising factor"] = "the share that was measured" if is_share else "multiplies the catch"
    sheet.took.pop("whole catch", None)
    return (whole / factor if is_share else factor).where(factor > 0, 1)


def _shared_out(
    sheet: Sheet, total: pd.Series, measured: pd.Series, tows: pd.Series, by_species: pd.Series
) -> pd.Series:
    """A total is that of the tow, of a species in it, or of a group of that species, such as its small fish."""
    labels = (name for name in sheet.unused if name not in sheet.table.numeric)
    finer = (group_numbers(by_species.to_frame("tow").assign(part=sheet.labels(name))) for name in labels)
    groups = next((groups for groups in chain([tows, by_species], finer) if not differs_within(total, groups)), None)
    if groups is None:
        name = sheet.named["total_catch"]
        question = Question.offering(
            f"“{name}” differs within a tow, so it is not the tow's whole catch. Is it the catch of each row?",
            Answer("catch", name, "Yes, count it"),
            Answer("total_catch", "", f"No, count “{sheet.named['catch']}” as it is"),
        )
        sheet.ask(question)
        return measured
    total, counted = total.groupby(groups).transform("first"), measured.fillna(0).groupby(groups).transform("sum")
    if len(short := np.flatnonzero(total < counted)):
        sheet.ask(YearclassError(f"In {sheet.table.place(short)}, more fish were measured than caught. Correct it."))
    unmeasured = total.where(~groups.duplicated(), 0)
    return (measured.fillna(0) * total / counted).where(counted > 0, unmeasured).where(total.notna(), measured)
