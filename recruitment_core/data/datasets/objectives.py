"""What a committee keeps with a stock: its objectives and its comment."""

import datetime
from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field

from recruitment_core.common.schema import Schema

Counts = Literal["recruits", "spawners"]

MOST_OBJECTIVES, LONGEST_MEAN = 6, 30
LONGEST_NAME, LONGEST_TEXT = 60, 200


class Objective(Schema):
    """The mean of the newest `years` counts should be at least a threshold.

    `measure` is what the counts were measured in when it was set. `unit` is the one spatial unit that it holds for,
    or None for each of them.
    """

    name: str
    of: Counts
    at_least: Annotated[float, Field(gt=0, allow_inf_nan=False)]
    years: Annotated[int, Field(ge=1)] = 1
    source: str = ""
    measure: str = ""
    unit: str | None = None


class Comment(Schema):
    """On one spatial unit, or with None on a data set that has none."""

    date: datetime.date
    text: str
    unit: str | None = None


def holding_for(objectives: Sequence[Objective], unit: str | None) -> list[Objective]:
    """A unit's own objective takes the place of one of that name for each unit."""
    own = {one.name.casefold() for one in objectives if unit and one.unit == unit}
    return [one for one in objectives if one.unit == unit or (one.unit is None and one.name.casefold() not in own)]


def comment_on(comments: Sequence[Comment], unit: str | None) -> Comment | None:
    return next((one for one in comments if one.unit == unit), None)
