"""Biomass at age, through an age-length key for each year."""

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.indices.annual import AnnualIndex, annual, keys_of, remark
from recruitment_core.data.indices.choosing import UnitOf, Where, chosen
from recruitment_core.data.indices.fish import measured, weights

_MOST_BORROWED = 0.1
_MOST_CLASSES = 5000


def biomass_at_age(
    records: pd.DataFrame,
    *,
    age: int = 3,
    min_length: float = 100,
    class_width: float = 5,
    neighbours: int = 6,
    least_aged: int = 1,
    where: Where = None,
    unit_of: UnitOf = None,
) -> AnnualIndex:
    """The biomass of one age among the fish of `min_length` and over (Madenjian et al. 2005).

    `records` has `year`, `length` (mm), `weight` (g) and `age`, which is NaN for a fish that was not aged. A year's key
    is the share of the aged fish in each length class that have this age, over all spatial units. It divides the
    biomass of that class, which is the sum of `number` × `weight`. With a `total` column, such as the year's swept-area
    biomass, the result is that total times this age's share. Give a `number` of 0 to a fish that only serves the key.

    A year with fewer than `least_aged` aged fish takes the mean of the keys of the `neighbours` nearest years, or has
    no value if that is 0. So does a class with no aged fish, which failing that takes the nearest class. A year is
    marked as filled if over a tenth of its biomass is divided in one of those ways.
    """
    if not class_width > 0:
        raise YearclassError("The width of a length class must be above zero. The paper's is 5 mm.")
    fish, notes = measured(chosen(records, where, unit_of), ["length", "weight", "age"], "total")
    counted = fish["length"] >= min_length
    fish["biomass"] = (fish["number"] * weights(fish, counted, notes)).where(counted & (fish["number"] > 0), 0)
    fish["class"] = fish["length"] // class_width
    own, key = _keys(fish[counted], age, neighbours, least_aged)

    keys = keys_of(fish)
    classes = fish.groupby([*keys, "class"], observed=True)["biomass"].sum(skipna=False)
    places = pd.MultiIndex.from_frame(classes.index.to_frame()[["year", "class"]])
    share, borrowed = (pd.Series(table.stack()).reindex(places).to_numpy() for table in (key, own.isna()))

    def by_year(parts: pd.Series) -> pd.Series:
        return parts.where(classes != 0, 0).groupby(keys, observed=True).sum(skipna=False)

    whole, value = by_year(classes), by_year(classes * share)
    filled = by_year(classes * borrowed.astype(float)) > _MOST_BORROWED * whole
    years = fish.groupby(keys, observed=True)
    if "total" in fish:
        total = years["total"].first()
        if faults := remark("There is more than one total for {}. Give each year one.", years["total"].nunique() > 1):
            raise YearclassError(faults[0])
        notes += remark("There is no total for {}, so there is no value.", total.isna())
        notes += remark("No fish was long enough to divide the total of {}.", (whole == 0) & (total > 0))
        value = (total * value / whole).mask(total == 0, 0)

    keyless = own.isna().all(axis=1)
    outcome = (
        "the keys of the nearest years were averaged, and it is marked as filled" if neighbours else "it has no value"
    )
    notes += remark(f"Too few fish were aged in {{}} for a key, so {outcome}.", keyless)
    notes += remark(
        "Over a tenth of the biomass of {} is at lengths that were not aged that year. It is marked as filled.",
        filled & ~filled.index.get_level_values("year").isin(keyless.index[keyless]),
    )
    return annual(pd.DataFrame({"value": value, "n": years["age"].count(), "filled": filled}), notes)


def _keys(fish: pd.DataFrame, age: int, neighbours: int, least_aged: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """By year and length class: the keys as they were measured, and with their gaps filled."""
    aged = fish[fish["age"].notna()]
    aged = aged[aged.groupby("year")["age"].transform("size") >= least_aged]
    if aged.empty:
        raise YearclassError("No year has enough aged fish of that length for a key. Check the ages and the settings.")
    if not (aged["age"] == age).any():
        found = wording.listed(map(wording.round_number, sorted(aged["age"].unique())), "or")
        raise YearclassError(f"No fish of that length is aged {age}. Choose from {found}.")
    classes = np.sort(fish["class"].unique())
    if len(classes) > _MOST_CLASSES:
        raise YearclassError(f"There are {len(classes):,} length classes. Make them wider.")
    shares = (aged["age"] == age).groupby([aged["year"], aged["class"]]).mean().unstack()
    own = shares.reindex(index=pd.Index(np.sort(fish["year"].unique()), name="year"), columns=classes)
    filled = {}
    for year in own.index:
        others = shares.drop(index=year, errors="ignore")
        nearest = others.iloc[np.argsort(np.abs(others.index.to_numpy() - year), kind="stable")[:neighbours]]
        known = own.loc[year].fillna(nearest.mean()).dropna()
        filled[year] = known.reindex(classes, method="nearest") if len(known) else own.loc[year]
    return own, pd.DataFrame(filled).T
