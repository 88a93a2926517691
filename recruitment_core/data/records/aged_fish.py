"""Catch at age from aged fish and their sets."""

import re

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question
from recruitment_core.data.indices.ages import catch_at_age
from recruitment_core.data.records import magnitudes
from recruitment_core.data.records.age_labels import ask_which_stock, labelled
from recruitment_core.data.records.age_series import FOUND, answers_in
from recruitment_core.data.records.catches import Catches, read_catches
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.names import in_full, likeliest, words

_OF_A_SET = re.compile(r"\b(site|station|net|gang|sample|sam|event|grid|transect|date)\b")


def read_aged_fish(sheet: Sheet, listed: Sheet | None) -> tuple[pd.DataFrame, Catches]:
    """The counts as `FOUND`, and the catches that they came from."""
    likely = [name for name in sheet.unused if _OF_A_SET.search(words(name))]
    if likely and "tow" not in sheet.named and sheet.recipe.columns.get("tow") != "":
        question = (
            f"{sheet.table.file_name} has a row for each fish or length. Which column names the set: "
            f'{in_full(likely, "or")}? If the effort was the same each year, you may choose none, as with --tow "".'
        )
        raise Question(question, "tow", likeliest(likely), likely)
    caught = read_catches(sheet, listed)
    rows, sheet.written["effort"] = caught.rows, caught.unit
    ask_which_stock(sheet)
    if "age" not in rows:
        rows["age"] = rows["year"] - rows["year_class"]
    magnitudes.check_ages(sheet, rows)
    if "tow" not in rows:
        rows["tow"] = 0
        sheet.converter.doubts.append(
            "No column names the set, so each year's fish were taken as one catch. A year of more sets then looks like "
            "one of more fish. If the effort changed, add a column Set."
        )
    elif not caught.is_divided:
        sheet.notes.append("No column gives the effort, so every set was taken to fish alike.")
    rows = labelled(sheet, rows.reset_index(names="row")).set_index("row")
    own = {key: one for key, one in answers_in(sheet.recipe).items() if key in ("class_width", "areas", "unsampled")}
    counts = pd.concat(
        catch_at_age(fish, sheet.notes, str(survey), **own).assign(survey=survey, holes="zero")
        for survey, fish in rows.groupby("survey", sort=False)
    )
    sheet.remarks["tow"] = wording.counted(caught.count, "set") * ("tow" in sheet.named)
    return counts[list(FOUND)].reset_index(drop=True), caught
