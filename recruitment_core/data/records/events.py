"""Dated rows that are events to be added up, such as stockings, and no series with gaps."""

import numpy as np
import pandas as pd

from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.records.columns import best_named
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.dated import DatedValues, SeveralSeries

_YES = Answer("events", "yes", "Add the rows up as events")
_NO = Answer("events", "no", "Read them as a series with gaps")

_LONGEST_STEP = 16  # days, as in a fortnightly series
_MOSTLY = 0.7


def is_open(sheet: Sheet) -> bool:
    """Whether the rows may yet prove to be events. A stored series stays what it was."""
    settings = sheet.recipe.settings
    unsaid = "events" in find_kind(sheet.recipe.index).settings and settings.get("events", "guess") == "guess"
    return unsaid and sheet.occasion == "first" and settings.get("statistic") == "sum"


def are_events(sheet: Sheet, dates: pd.DatetimeIndex) -> bool:
    settings = sheet.recipe.settings
    if settings.get("events") != "yes":
        return is_open(sheet) and not settings.get("fill_gaps", "").strip("0") and _scattered(dates.dropna())
    if settings.get("statistic") != "sum":
        raise Question.offering("Events can only be added up.", Answer("statistic", "sum", "Add them up"))
    return True


def rows_of(sheet: Sheet, found: DatedValues) -> pd.DataFrame:
    """`event` tells the index what they are."""
    for name in best_named(sheet.unused, "species")[:1]:
        if len(answers := _each(sheet, name)) > 1:
            every = ",".join(answer.label for answer in answers)
            answers.append(Answer("where", f"{name}={every}", "All of them together"))
            sheet.ask(Question.offering(f"“{name}” holds more than one species. Which is meant?", *answers))
    if is_open(sheet):
        sheet.notes.append(Note("The dates are scattered, so the rows were added up as events.", offer=_NO))
    dates = pd.DatetimeIndex(found.values.index).as_unit("s")
    return pd.DataFrame({"date": dates, "value": found.values.to_numpy(), "event": True})


def offered(sheet: Sheet, fault: YearclassError) -> Question:
    """The refusal of several values for one time, with the answer that they are events."""
    answers = [_YES]
    if isinstance(fault, SeveralSeries):
        answers += _each(sheet, fault.column)
    return Question.offering(f"{fault} Or are they events, to be added up?", *answers)


def hint(sheet: Sheet, found: DatedValues) -> None:
    """Events that are dated by their month alone, or that fall on most days of a season, look like a series."""
    dates = pd.DatetimeIndex(found.values.index)
    months = dates.to_period("M").nunique()
    if is_open(sheet) and found.column and 2 * months < 12 * dates.year.nunique():
        sheet.notes.append(Note("The rows were read as a series, which lacks most months.", "method", _YES))


def _each(sheet: Sheet, name: str) -> list[Answer]:
    return [Answer("where", f"{name}={one}", one) for one in sheet.labels(name).categories]


def _scattered(dates: pd.DatetimeIndex) -> bool:
    """A series mostly steps by one number of days, or by a month."""
    days = dates.normalize().unique().sort_values()
    if (days.day == 1).all():  # they may be dated by their month alone
        return False
    steps = np.diff(days.to_numpy()) // np.timedelta64(1, "D")
    usual = np.bincount(steps[steps <= _LONGEST_STEP], minlength=2)
    months = np.diff(12 * days.year + days.month)
    same_day = days.day.nunique() == 1 or days.is_month_end.all()
    by_month = np.count_nonzero(months == 1) >= (1 if same_day else max(_MOSTLY * len(months), 2))
    by_days = usual[1] >= max(len(steps) / 2, 1) or usual.max() >= max(len(steps) / 2, 2)
    return not ((months.all() and by_month) or by_days)
