"""Biomass and catch at age, through an age-length key for each year."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.data.indices.annual import AnnualIndex, annual, checked, keys_of, refuse, remark
from recruitment_core.data.indices.choosing import EFFORTS, UnitOf, Where, chosen
from recruitment_core.data.indices.coverage import Coverage, sampling_by_year
from recruitment_core.data.indices.fish import measured, weights
from recruitment_core.data.indices.strata import Unsampled, annual_means
from recruitment_core.data.indices.tows import samples_of

_MOST_BORROWED = 0.1
_MOST_CLASSES = 5000
_OLDEST = 150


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

    A year's key is the share of the aged fish in each length class that have this age, over all spatial units. It
    divides the biomass of that class, which is the sum of `number` × `weight`. With a `total` column, such as the
    year's swept-area biomass, the result is that total times this age's share. Give a `number` of 0 to a fish that only
    serves the key.

    A year with too few aged fish takes the mean of the keys of the nearest years. So does a class with no aged fish,
    which failing that takes the nearest class. A year is marked as filled if over a tenth of its biomass is divided in
    one of those ways.

    Args:
        records: Columns `year`, `length` (mm), `weight` (g) and `age`, which is NaN for a fish that was not aged. They
            may have `number`, `total`, and `unit` for a series in each spatial unit.
        age: The age whose biomass is wanted, in years.
        min_length: The least length that counts, in mm.
        class_width: The width of a length class, in mm.
        neighbours: How many of the nearest years lend their keys. With 0, a year without a key has no value.
        least_aged: The fewest aged fish that give a year its own key.
        where: By column, the value or values of the rows to use, as in {"gear": "trawl"}. By default all are used.
        unit_of: By column, the unit of `length` or `weight` where it is not the one above, as in {"length": "cm"}.

    Returns:
        An `AnnualIndex`, with `values`, `table` and `notes`. Each value is in g, or in the unit of `total`, and `n` is
        the number of rows with an age.

    Example:
        >>> import pandas as pd
        >>> from recruitment_core import biomass_at_age
        >>> fish = pd.DataFrame({"year": 2020, "length": 150, "weight": [20, 30, 50], "age": [2, 3, None]})
        >>> biomass_at_age(fish).values.to_dict()  # half of the aged fish are 3, so half of 100 g
        {2020: 50.0}
    """
    fish, notes = measured(chosen(records, where, unit_of), ["length", "weight", "age"], "total")
    counted = fish["length"] >= min_length
    fish["biomass"] = (fish["number"] * weights(fish, counted, notes)).where(counted & (fish["number"] > 0), 0)
    fish["class"] = _classes(fish, class_width)
    own, key = (table[age] for table in _keys(fish[counted].assign(weight=1), [age], neighbours, least_aged))

    keys = keys_of(fish)
    classes = fish.groupby([*keys, "class"], observed=True)["biomass"].sum(skipna=False)
    places = pd.MultiIndex.from_frame(classes.index.to_frame()[["year", "class"]])
    share, borrowed = (table.reindex(places).to_numpy() for table in (key, own.isna()))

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

    keyless = own.isna().groupby("year").all()
    outcome = (
        "the keys of the nearest years were averaged, and it is marked as filled" if neighbours else "it has no value"
    )
    notes += remark(f"Too few fish were aged in {{}} for a key, so {outcome}.", keyless)
    notes += remark(
        "Over a tenth of the biomass of {} is at lengths that were not aged that year. It is marked as filled.",
        filled & ~filled.index.get_level_values("year").isin(keyless.index[keyless]),
    )
    return annual(pd.DataFrame({"value": value, "n": years["age"].count(), "filled": filled}), notes)


def catch_at_age(
    fish: pd.DataFrame,
    notes: list[str],
    survey: str = "",
    *,
    class_width: float = 10,
    areas: Mapping[str, float] | None = None,
    unsampled: Unsampled = "missing",
) -> pd.DataFrame:
    """One survey's mean catch of each age per set or per effort, with its SE between sets, by gear and year.

    A row of `fish` has a `year`, `tow`, `gear`, `month`, `catch` and `age`, and any `length` and efforts. An aged
    fish keeps its age. The others are divided by the year's key, or as the year's other fish are if not measured.
    No key is borrowed from another year, since that would give a year class the strength of its neighbours.
    """
    optional = ["length", "plus", "stratum", "stratum_area", *EFFORTS]
    fish = checked(fish, ["year", "tow", "gear", "month", "catch", "age"], optional)
    check_whole(fish["age"])
    pooled = fish["age"].where(fish.get("plus", 0) > fish["age"] * 0).min()
    fish["age"], said = fish["age"].clip(upper=pooled), list[str]()
    at_age = _shares(fish, class_width, said).mul(fish["catch"], axis=0).mask(fish["catch"] == 0, 0, axis=0)
    keyless = fish["year"].isin(fish.loc[at_age.isna().any(axis=1).to_numpy() & (fish["catch"] > 0), "year"])
    said += remark("No fish was aged in {}, so it has no counts.", keyless.groupby(fish["year"]).any())
    parts = []
    for gear in fish["gear"].unique():
        own = (fish["gear"] == gear).to_numpy()
        sets = samples_of(fish[own], list(EFFORTS), "set", said)
        caught = (
            at_age[own]
            .groupby(
                [fish.loc[own, key] for key in ("year", "stratum", "tow") if key in fish], sort=False, observed=True
            )
            .sum()
        )
        rates = (
            caught.reset_index(drop=True)
            .div(sets.filter(EFFORTS).prod(axis=1), axis=0)
            .mask(sets["rate"].isna(), axis=0)
        )
        whole, *by_age = annual_means(
            sets, sets[["rate"]].join(rates), [], "set", areas=areas or {}, fill_from={}, unsampled=unsampled
        )
        if "stratum" in sets:  # thin years are found later, among all of a stock's files
            said += [note for note in whole.notes if note not in Coverage(dict(whole.thin)).notes]
        table = pd.concat(one.table.assign(age=float(age)) for age, one in zip(rates.columns, by_age, strict=True))
        months = fish[own].groupby("year")["month"].median().round()
        sampling = table["year"].map(sampling_by_year(sets[sets["rate"].notna()]))
        table = table.rename(columns={"value": "catch"}).assign(gear=gear, sampling=sampling)
        parts.append(table.join(months, on="year", how="inner"))
    counts = pd.concat(parts)
    counts.loc[counts["year"].isin(fish.loc[keyless, "year"]), ["catch", "se"]] = np.nan
    notes += [f"{survey}: {note}" if survey else note for note in said]
    return counts.assign(plus=(counts["age"] == pooled).astype(float))


def check_whole(ages: pd.Series) -> None:
    refuse(ages % 1 > 0, "the age is not a whole number. Give it in whole years")
    refuse(ages > _OLDEST, "the age is too great to be real. Correct it, or leave it blank")


def _shares(fish: pd.DataFrame, class_width: float, notes: list[str]) -> pd.DataFrame:
    """For each row, the share of its fish that have each age."""
    caught, year = fish["catch"].fillna(0), fish["year"]
    aged = fish["age"].notna() & (caught > 0)
    if not aged.any():
        raise YearclassError("No fish has an age. Check which column is which, or leave that survey out with --where.")
    ages = np.arange(fish.loc[aged, "age"].min(), fish.loc[aged, "age"].max() + 1)
    shares = pd.DataFrame(fish["age"].to_numpy()[:, None] == ages, fish.index, ages, float).where(aged, axis=0)
    measured = (fish.get("length", caught * 0) > 0) & (caught > 0)
    if (keyed := measured & ~aged).any() and (measured & aged).any():
        sized = fish.assign(**{"class": _classes(fish, class_width), "weight": caught})
        own, key = _keys(sized[measured], ages, 0, 1)
        places = pd.MultiIndex.from_frame(sized.loc[keyed, ["year", "class"]])
        shares[keyed] = key.reindex(places).to_numpy()
        borrowed = (
            caught[keyed]
            * (own.reindex(places).isna().any(axis=1) & key.reindex(places).notna().any(axis=1)).to_numpy()
        )
        whole = caught.groupby(year).sum()
        notes.append(
            Note(
                f"Fish with no age were divided by their year's age–length key, in classes of {class_width:g} mm.",
                "method",
            )
        )
        notes += remark(
            "Over a tenth of the fish of {} have lengths at which none was aged that year. They took the ages of the "
            "nearest length. If they are young of the year, write 0 for their age.",
            borrowed.groupby(year[keyed]).sum().reindex(whole.index) > _MOST_BORROWED * whole,
        )
    known = shares.mul(caught, axis=0).groupby(year).transform("sum")
    known = known.div(known.sum(axis=1), axis=0)
    rest = shares.isna().any(axis=1)
    notes += remark(
        "Some fish of {} have neither an age nor a length to tell it by. They were divided as the year's others are.",
        (rest & (caught > 0) & known.notna().any(axis=1)).groupby(year).any(),
    )
    shares[rest] = known[rest].to_numpy()
    return shares


def _classes(fish: pd.DataFrame, class_width: float) -> pd.Series:
    if not class_width > 0:
        raise YearclassError("The width of a length class must be above zero. The paper's is 5 mm.")
    return fish["length"] // class_width


def _keys(fish: pd.DataFrame, ages: ArrayLike, neighbours: int, least_aged: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """By year and length class, each age's share of the `weight`: as it was measured, and with its gaps filled."""
    aged = fish[fish["age"].notna()]
    aged = aged[aged.groupby("year")["age"].transform("size") >= least_aged]
    if aged.empty:
        raise YearclassError("No year has enough aged fish of that length for a key. Check the ages and the settings.")
    counts = aged.groupby(["year", "class", "age"])["weight"].sum().unstack(fill_value=0)
    if not counts.columns.isin(wanted := pd.Index(np.asarray(ages, float))).any():
        found = wording.listed(map(wording.round_number, counts.columns.astype(float)), "or")
        raise YearclassError(f"No fish of that length is aged {wanted[0]:g}. Choose from {found}.")
    classes, years = np.sort(fish["class"].unique()), np.sort(fish["year"].unique())
    if len(classes) > _MOST_CLASSES:
        raise YearclassError(f"There are {len(classes):,} length classes. Make them wider.")
    shares = counts.reindex(columns=wanted, fill_value=0).div(counts.sum(axis=1), axis=0)
    own = shares.reindex(pd.MultiIndex.from_product([years, classes], names=["year", "class"]))
    filled, keyed = {}, shares.index.unique("year").to_numpy()
    for year in years:
        others, key = keyed[keyed != year], pd.DataFrame(own.loc[year])
        nearest = others[np.argsort(np.abs(others - year), kind="stable")[:neighbours]]
        known = (key.fillna(shares.loc[nearest].groupby("class").mean()) if len(nearest) else key).dropna()
        filled[year] = known.reindex(classes, method="nearest") if len(known) else key
    return own, pd.concat(filled, names=["year", "class"])
