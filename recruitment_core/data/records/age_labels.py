"""Whose catch at age it is: which stock, and for each row which survey, gear and month."""

import re

import numpy as np
import pandas as pd

from recruitment_core.common.errors import Answer, Question
from recruitment_core.common.notes import Note
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.names import in_full, words

_STOCK = r"(fish )?(stock|population|lake|water ?body|reservoir|river)"
_FEWEST_YEARS = 3


def ask_which_stock(sheet: Sheet, called: str = _STOCK) -> None:
    """Catch at age is of one stock in one place. A column that `where` names is used, so it is not asked about."""
    for name in sheet.unused:
        if re.fullmatch(rf"{called}( (name|code|id|key|label))?", words(name)):
            values = list(sheet.labels(name).categories)
            if len(values) > 1 and name not in measure_columns(sheet):
                join = " To join the rows of a year and age, say --repeated sum or --repeated mean." * (
                    called != _STOCK
                )
                question = (
                    f"“{name}” holds {in_full(values)}, and catch at age is of one stock. Which is meant? Name "
                    f"several, with commas, if they are one stock.{join}"
                )
                sheet.ask(Question.offering(question, *(Answer("where", f"{name}={one}", one) for one in values)))


def measure_columns(sheet: Sheet) -> list[str]:
    """Those that give each row's unit, such as fish/net, where "Unit" is more often a place."""
    named = (name for name in sheet.unused if re.fullmatch(r"(\w+ )?units?", words(name)))
    return [name for name in named if any(re.search("/| per ", text) for text in sheet.labels(name).categories)]


def labelled(sheet: Sheet, rows: pd.DataFrame) -> pd.DataFrame:
    """With `survey` and `gear` as text, which is empty if there is none, and a `month`. A vessel counts as gear."""
    blank = pd.Series("", rows.index)
    survey, gear, vessel = (rows.get(role, blank).astype(object).fillna("") for role in ("survey", "gear", "vessel"))
    if survey.any() and not survey.all():
        if not (survey.iloc[0] and survey[survey != ""].is_unique):
            name = sheet.named.get("survey", "Survey")
            raise Question.offering(
                f"“{name}” is blank in some rows. Name the survey in each, or choose no such column.",
                Answer("survey", "", "It is all one survey"),
            )
        survey = survey.where(survey != "").ffill()
        sheet.notes.append(
            Note("Each survey is named only once, so the rows below its name were taken as its own.", "method")
        )
    years = rows["year" if "year" in rows else "year_class"]
    for role, labels in (("survey", survey), ("gear", gear), ("vessel", vessel)):
        if role in sheet.named and years.nunique() >= _FEWEST_YEARS and years.groupby(labels).nunique().max() == 1:
            question = (
                f"“{sheet.named[role]}” is different each year, so no years could be compared. Choose no such column."
            )
            sheet.ask(Question.offering(question, Answer(role, "", "Do not use it")))
    gear = (gear + " " + vessel).str.strip()
    named = gear.where(gear != "").groupby([survey, years])
    gear = gear.mask(named.transform("nunique") == 1, named.transform("first"))  # an empty set may not name its own
    return rows.assign(survey=survey, gear=gear, month=rows.get("month", np.nan))
