"""The outlook's second opinion on a year class, from the model of catch at age."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.models.outlook.inputs import Inputs
from recruitment_core.models.shared.cohorts import cohorts


def from_catch_at_age(inputs: Inputs, year: int, codes: Collection[str]) -> tuple[float, float] | None:
    """The mean and SD of log recruits. None where they are not in the catch at age, or this year class is not.

    A strength gets one even so, since only this model knows how rough the newest strengths are.
    """
    if not (target := inputs.ages.get(inputs.dataset.info.roles.recruits)) or inputs.counts is None:
        return None
    counts, revised = inputs.counts, inputs.record.revised
    held = counts[counts["year"] - counts["age"] == year]
    known = set(zip(held["survey"], held["age"], strict=True))
    given = {code: inputs.ages[code] for code in codes if code in inputs.ages}
    if more := [
        one.row(year, inputs.value(year, code)) for code, one in given.items() if (one.survey, one.age) not in known
    ]:
        counts = pd.concat([counts, pd.DataFrame(more)])
    elif held.empty and not revised:
        return None
    try:
        fit = cohorts(counts, target.survey, target.age, in_turn=inputs.record.is_past)
    except YearclassError:  # too few counts, as early in a hindcast
        return None
    if revised:
        return fit.predict_strength(target.survey, target.age, year)
    return fit.predict(target.survey, target.age, year) if np.any(fit.used["year_class"] == year) else None
