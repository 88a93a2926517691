"""Indices from tables that already have a row for each year."""

import math

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.indices.annual import AnnualIndex, annual, checked, refuse, remark, year_span

_FEWEST_SHARED = 3


def extrapolate_transect(records: pd.DataFrame, *, significance: float = 0.05) -> AnnualIndex:
    """A lake-wide series, extended to the years in which only one transect was sampled (Madenjian et al. 2005).

    The factor is the mean of `lakewide` over the mean of `transect`, in the years that have both. A year without
    `lakewide` takes factor × `transect`, and is marked as filled. The test for bias regresses factor × `transect` on
    `lakewide`, and asks by t tests whether the slope is 1 and the intercept 0.

    Args:
        records: Columns `year`, `transect` and `lakewide`, with a row for each year. At least three need both.
        significance: The P value under which a note calls the extrapolation biased.

    Returns:
        An `AnnualIndex`, with `values`, `table` and `notes`. The values are in the unit of `lakewide`. `statistics` has
        `factor`, `slope`, `intercept`, `slope_p` and `intercept_p`.

    Example:
        >>> import pandas as pd
        >>> from recruitment_core import extrapolate_transect
        >>> years = pd.DataFrame({"year": range(1972, 1976), "transect": [5, 1, 2, 3], "lakewide": [None, 9, 22, 29]})
        >>> index = extrapolate_transect(years)
        >>> index.statistics["factor"], index.values.to_dict()
        (10.0, {1972: 50.0, 1973: 9.0, 1974: 22.0, 1975: 29.0})
    """
    from scipy import stats  # slow to import

    years = _by_year(records, ["transect", "lakewide"])
    shared = years.dropna()
    if len(shared) < _FEWEST_SHARED or shared["lakewide"].nunique() < 2 or not shared["transect"].any():
        raise YearclassError(
            f"The factor needs {_FEWEST_SHARED} years with both estimates, which vary and are not all zero. Add some."
        )
    factor = shared["lakewide"].mean() / shared["transect"].mean()
    line = stats.linregress(shared["lakewide"], factor * shared["transect"])
    slope_p, intercept_p = (
        1.0 if abs(miss) < 1e-12 * scale else 2 * stats.t.sf(abs(miss) / se if se else math.inf, len(shared) - 2)
        for miss, se, scale in (
            (line.slope - 1, line.stderr, 1),
            (line.intercept, line.intercept_stderr, shared["lakewide"].mean()),
        )
    )
    value = years["lakewide"].fillna(factor * years["transect"])
    filled = years["lakewide"].isna() & value.notna()
    verdict = (
        "is biased, so use those years with care" if min(slope_p, intercept_p) < significance else "shows no clear bias"
    )
    notes = [
        *remark(f"The transect was multiplied by {wording.number(factor, 4)} for {{}}, and marked as filled.", filled),
        f"Over {len(shared)} shared years the extrapolation {verdict}: slope {wording.number(line.slope)} "
        f"(P = {slope_p:.2g} against 1), intercept {wording.number(line.intercept)} (P = {intercept_p:.2g} against 0).",
        *remark("There is no estimate for {}, so there is no value.", value.isna()),
    ]
    figures = {"factor": factor, "slope": line.slope, "intercept": line.intercept}
    figures |= {"slope_p": slope_p, "intercept_p": intercept_p}
    return annual(pd.DataFrame({"value": value, "filled": filled}), notes, {k: float(v) for k, v in figures.items()})


def predation_index(records: pd.DataFrame, *, last_age: int = 3, small_at_age_1: float = 0.5) -> AnnualIndex:
    """The predation that a year class meets before it recruits (Madenjian et al. 2005).

    For year class i the index is small(i) + the mean of small and large(i + 1) + large(i + 2) + large(i + 3).

    Args:
        records: Columns `year`, `small` and `large`: each year's consumption of small and of large prey, in one unit,
            which is that of the index.
        last_age: The age at which the sum ends, from 1 to 50.
        small_at_age_1: The weight of small prey in the mean at age 1, from 0 to 1.

    Returns:
        An `AnnualIndex`, with `values`, `table` and `notes`. Its years are year classes, and the last few have no
        value, since their later years are not known.

    Example:
        >>> import pandas as pd
        >>> from recruitment_core import predation_index
        >>> eaten = pd.DataFrame({"year": range(2000, 2004), "small": [1, 2, 3, 4], "large": [10, 20, 30, 40]})
        >>> predation_index(eaten).values.dropna().to_dict()  # 1 + (2 + 20) / 2 + 30 + 40
        {2000: 82.0}
    """
    if not (0 <= small_at_age_1 <= 1 and 1 <= last_age <= 50):
        raise YearclassError("The weight of small prey must be from 0 to 1, and the last age from 1 to 50. Correct it.")
    years = _by_year(records, ["small", "large"])
    small, large = years["small"], years["large"]
    value = small + (small_at_age_1 * small + (1 - small_at_age_1) * large).shift(-1)
    for age in range(2, last_age + 1):
        value += large.shift(-age)
    sentence = f"Year class {{}} has no value: it needs the consumption of its own year and the next {last_age}."
    return annual(value.to_frame("value"), remark(sentence, value.isna()))


def _by_year(records: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    table = checked(records, ["year", *columns])
    refuse(table["year"].duplicated(keep=False), "a year appears twice. Keep one row for each")
    return table.set_index("year").reindex(pd.Index(year_span(table["year"].min(), table["year"].max()), name="year"))
