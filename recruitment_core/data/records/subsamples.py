"""Raise the fish that were measured to all that were caught."""

import re
from itertools import chain

import numpy as np
import pandas as pd

from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.data.indices.annual import refuse
from recruitment_core.data.indices.choosing import differs_within, group_numbers
from recruitment_core.data.records.columns import best_named
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.names import in_full, words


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
