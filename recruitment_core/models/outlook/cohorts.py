"""The outlook's second opinion on a year class that has been counted at other ages: the model of catch at age."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.models.outlook.inputs import Inputs
from recruitment_core.models.shared.cohorts import cohorts


def from_catch_at_age(inputs: Inputs, year: int, codes: Collection[str]) -> tuple[float, float] | None:
    """The mean and SD of log recruits. None where they are not in the catch at age, or this year class is not."""
    if not (target := inputs.ages.get(inputs.dataset.info.roles.recruits)) or inputs.counts is None:
        return None
    own = [inputs.ages[code].row(year, inputs.value(year, code)) for code in codes if code in inputs.ages]
    counts = pd.concat([inputs.counts, pd.DataFrame(own)]) if own else inputs.counts
    if not (counts["year"] - counts["age"] == year).any():
        return None
    try:
        fit = cohorts(counts.drop_duplicates(["survey", "year", "age"]), target.survey, target.age)
    except YearclassError:  # too few counts, as early in a hindcast
        return None
    if not np.any(fit.used["year_class"] == year):
        return None
    return (fit.predict_strength if inputs.record.revised else fit.predict)(target.survey, target.age, year)
