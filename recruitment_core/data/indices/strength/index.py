"""Year-class strength, as an annual index."""

import numpy as np
import pandas as pd

from recruitment_core.common.notes import Note
from recruitment_core.data.indices.annual import AnnualIndex, annual
from recruitment_core.data.indices.choosing import UnitOf, Where, chosen
from recruitment_core.data.indices.strength.agreement import agreement
from recruitment_core.data.indices.strength.counts import in_latest_gear, reference_series, tidy_counts
from recruitment_core.data.indices.strength.model import fit_cohorts
from recruitment_core.data.indices.strength.usable import Series, named

_WIDEST_SE = 5.0  # on the log scale, beyond which a CV only overflows what is done with it


def year_class_strength(
    records: pd.DataFrame,
    *,
    recruit_age: int | None = None,
    survey: str | None = None,
    where: Where = None,
    unit_of: UnitOf = None,
) -> AnnualIndex:
    """One strength for each year class, from all its counts, by a mixed model of log catch at age.

    Args:
        records: Columns `year`, `age` and `catch`, with a row for each survey, calendar year and age. They may have
            `survey`, `se`, `month`, and `plus`, which is true for a plus group.
        recruit_age: The age that sets the scale. By default it is the survey's youngest usable age.
        survey: The survey that sets the scale. By default it is the best-counted one that is still running.
        where: By column, the value or values of the rows to use, as in {"gear": "trawl"}. By default all are used.
        unit_of: As for the other indices. No column of this one has a unit to convert.

    Returns:
        An `AnnualIndex`, whose `year` is the year class. Its `value` is the catch that `survey` would make of it at
        `recruit_age` in a usual year. `se` is a log-normal's, so that log(1 + (se / value)²) is the variance of the
        log, and `n` is the number of counts used. `statistics` has the `recruit_age`, and `age_agreement` and
        `survey_agreement` (1 is perfect) where they exist.

    Example:
        >>> import pandas as pd
        >>> from recruitment_core import year_class_strength
        >>> hatched = {2010: 80, 2011: 20, 2012: 400, 2013: 40, 2014: 160, 2015: 60}
        >>> rows = [(year + age, age, fish / 2**age) for year, fish in hatched.items() for age in (1, 2, 3)]
        >>> strength = year_class_strength(pd.DataFrame(rows, columns=["year", "age", "catch"]))
        >>> strength.values.nlargest(2).round(-1).to_dict()  # near the catches at age 1
        {2012: 200.0, 2014: 80.0}
    """
    counts = tidy_counts(chosen(records, where, unit_of))
    return strength_index(counts, reference_series(counts, in_latest_gear(counts, survey), recruit_age))


def strength_index(counts: pd.DataFrame, reference: Series) -> AnnualIndex:
    """From tidy counts, on the scale of exactly this survey and age."""
    fit, agreed = fit_cohorts(counts, reference), agreement(counts)
    table = as_catches(fit.strengths(*reference)).rename_axis("year")
    scale = Note(f"Each year is a year class, and its strength is on the scale of {named([reference])}.", "method")
    if agreed.grade == "poor":
        notes = [Note(agreed.sentence, "disagreement"), scale, *fit.notes]
    else:
        notes = [scale, Note(agreed.sentence, "method" if agreed.grade == "good" else "caveat"), *fit.notes]
    figures = {"recruit_age": reference[1], "age_agreement": agreed.ages, "survey_agreement": agreed.surveys}
    return annual(table, notes, {name: figure for name, figure in figures.items() if figure is not None})


def as_catches(strengths: pd.DataFrame) -> pd.DataFrame:
    """With each log strength's `value`, and its `se` in that value's unit."""
    value, spread = np.exp(strengths["log"].to_numpy()), np.minimum(strengths["se"].to_numpy(), _WIDEST_SE)
    return strengths.assign(value=value, se=value * np.sqrt(np.expm1(spread**2)))
