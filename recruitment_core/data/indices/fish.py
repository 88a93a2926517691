"""Indices from the measurements of single fish. Lengths are in mm and weights in g."""

import math

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.data.indices.annual import AnnualIndex, annual, checked, keys_of, refuse, remark
from recruitment_core.data.indices.choosing import UnitOf, Where, chosen

_FEWEST_WEIGHED = 3
_HEAVIEST_GRAMS = 1e7


def egg_production(
    records: pd.DataFrame,
    *,
    min_length: float = 180,
    change_year: int = 1983,
    fecundity_before: tuple[float, float] = (-580.6, 58.88),
    fecundity_after: tuple[float, float] = (-1990.1, 56.5),
    where: Where = None,
    unit_of: UnitOf = None,
) -> AnnualIndex:
    """The eggs of the females of `min_length` and over (Collingsworth et al. 2014, for bloater).

    A female's eggs are a + b × weight, never below zero. An unsexed adult counts as the year's share of females, and a
    missing weight comes from the year's log-log regression on length. The sum is over the rows, so give `number` as a
    density for eggs per area.

    Args:
        records: Columns `year`, `length` (mm), `weight` (g) and `sex`, as "F", "M" or NaN. An optional `number` says
            how many fish a row stands for, and `unit` gives a series for each spatial unit.
        min_length: The least length of an adult, in mm.
        change_year: The first year that takes `fecundity_after`.
        fecundity_before, fecundity_after: Each is a, in eggs, and b, in eggs per g. The defaults are the paper's.
        where: By column, the value or values of the rows to use, as in {"gear": "trawl"}. By default all are used.
        unit_of: By column, the unit of `length` or `weight` where it is not the one above, as in {"length": "cm"}.

    Returns:
        An `AnnualIndex`, with `values`, `table` and `notes`. Each value is a number of eggs, and `n` is the number of
        rows of adults.

    Example:
        >>> import pandas as pd
        >>> from recruitment_core import egg_production
        >>> fish = pd.DataFrame({"year": 2020, "length": [200, 200, 150], "weight": 100, "sex": ["F", "M", "F"]})
        >>> egg_production(fish).values.round(1).to_dict()  # one adult female: -1990.1 + 56.5 * 100
        {2020: 3659.9}
    """
    fish, notes = measured(chosen(records, where, unit_of), ["length", "weight", "sex"])
    adult, female = fish["length"] >= min_length, _female(fish)
    weight = weights(fish, adult & (female != 0), notes)
    a, b = (np.where(fish["year"] < change_year, *pair) for pair in zip(fecundity_before, fecundity_after, strict=True))
    sexed = fish["number"].where(adult & female.notna(), 0)
    share = _spread(fish, sexed * female.fillna(0)) / _spread(fish, sexed)
    unsexed = adult & female.isna() & (fish["number"] > 0)
    mothers = (fish["number"] * female.fillna(share)).where(adult & (fish["number"] > 0), 0)
    eggs = (mothers * (a + b * weight).clip(lower=0)).where(mothers != 0, 0)
    notes += remark(
        "Unsexed adults in {} count as that year's share of females.", _sum(fish, unsexed & share.notna()) > 0, "method"
    )
    notes += remark("No adult was sexed in {}, so there is no value.", _sum(fish, unsexed & share.isna()) > 0)
    return annual(pd.DataFrame({"value": _sum(fish, eggs), "n": _sum(fish, adult)}), notes)


def sex_ratio(
    records: pd.DataFrame, *, min_length: float = 0, where: Where = None, unit_of: UnitOf = None
) -> AnnualIndex:
    """The percentage of the sexed fish that are female, with its binomial SE (Collingsworth et al. 2014).

    Args:
        records: Columns `year` and `sex`, as "F", "M" or NaN, and `length` (mm) if there is a `min_length`. An optional
            `number` says how many fish a row stands for, and `unit` gives a series for each spatial unit.
        min_length: The least length that counts, in mm. By default all fish count. The paper used adult bloater, which
            is 180.
        where: By column, the value or values of the rows to use, as in {"gear": "trawl"}. By default all are used.
        unit_of: By column, the unit of `length` where it is not the one above, as in {"length": "cm"}.

    Returns:
        An `AnnualIndex`, with `values`, `table` and `notes`. Each value and its `se` are in per cent.

    Example:
        >>> import pandas as pd
        >>> from recruitment_core import sex_ratio
        >>> fish = pd.DataFrame({"year": 2020, "sex": ["F", "F", "F", "M", None]})
        >>> sex_ratio(fish).values.to_dict()
        {2020: 75.0}
    """
    records = chosen(records, where, unit_of)
    fish, notes = measured(records, ["sex", *(["length"] if min_length else [])])
    if not min_length:
        notes.append(_all_fish(records, "adult bloater, which it took to be those of 180 mm and over", 180))
    percent = 100 * _female(fish).where(fish["length"] >= min_length) if min_length else 100 * _female(fish)
    found = _mean(fish, percent, notes, "No fish was sexed in {}, so there is no value.")
    return annual(found.assign(se=np.sqrt(found["value"] * (100 - found["value"]) / found["n"])), notes)


def condition_factor(
    records: pd.DataFrame,
    *,
    min_length: float = 0,
    multiplier: float = 100_000,
    where: Where = None,
    unit_of: UnitOf = None,
) -> AnnualIndex:
    """The mean of Fulton's K = 100,000 × weight / length³, with its SE (Collingsworth et al. 2014).

    Args:
        records: Columns `year`, `length` (mm) and `weight` (g). Only fish that were weighed count. An optional `number`
            says how many fish a row stands for, and `unit` gives a series for each spatial unit.
        min_length: The least length that counts, in mm. By default all fish count. The paper used bloater of age 2 and
            older or, where it had no ages, those over 165 mm, which is 166.
        multiplier: What weight / length³ is multiplied by. The default puts K near 1.
        where: By column, the value or values of the rows to use, as in {"gear": "trawl"}. By default all are used.
        unit_of: By column, the unit of `length` or `weight` where it is not the one above, as in {"length": "cm"}.

    Returns:
        An `AnnualIndex`, with `values`, `table` and `notes`. Each value is a mean K, with its `se`.

    Example:
        >>> import pandas as pd
        >>> from recruitment_core import condition_factor
        >>> fish = pd.DataFrame({"year": 2020, "length": [100, 200], "weight": [10, 64]})
        >>> condition_factor(fish).values.round(2).to_dict()  # the mean of 1.0 and 0.8
        {2020: 0.9}
    """
    fish, notes = measured(chosen(records, where, unit_of), ["length", "weight"])
    if not min_length:
        notes.append(_all_fish(fish, "adult bloater: age 2 and older, or else those over 165 mm", 166))
    condition = (multiplier * fish["weight"] / fish["length"] ** 3).where(fish["length"] >= min_length)
    usual = condition.median()
    odd = (condition > 5 * usual) | (condition < usual / 5)
    notes += remark("Some fish of {} are over 5 times from the usual K. Check for a slip.", _sum(fish, odd) > 0)
    return annual(_mean(fish, condition, notes, "No fish was weighed in {}, so there is no value."), notes)


def measured(records: pd.DataFrame, needed: list[str], *optional: str) -> tuple[pd.DataFrame, list[str]]:
    """The checked records, without those that lack a needed length, and a note on them."""
    fish = checked(records, ["year", *needed], ["number", "unit", *optional])
    if "number" in fish:
        refuse(fish["number"].isna(), "the number of fish is blank. Give it, as 1 for a single fish")
    for name in {"length", "weight"} & set(needed):
        refuse(fish[name] == 0, f"the {name} is zero. Correct it, or leave it blank")
    fish = fish.assign(number=fish.get("number", 1.0)).reset_index(drop=True)
    if "length" not in needed or not (lacking := fish["length"].isna()).any():
        return fish, []
    if lacking.all():
        raise YearclassError("No fish has a length. Check which column is which.")
    count = wording.counted(int(lacking.sum()), "row")
    return fish[~lacking], remark(f"Left out {count} with no length, in {{}}.", _sum(fish, lacking) > 0, "left-out")


def weights(fish: pd.DataFrame, needed: pd.Series, notes: list[str]) -> pd.Series:
    """Each fish's weight. One that is `needed` and blank comes from its year's log-log regression on length."""
    lacking = needed & fish["weight"].isna() & (fish["number"] > 0)
    if not lacking.any():
        return fish["weight"]
    logs = pd.DataFrame({"x": np.log(fish["length"]), "y": np.log(fish["weight"])})
    lines = {
        year: np.polyfit(pairs["x"], pairs["y"], 1)
        for year, pairs in logs.dropna().groupby(fish["year"])
        if len(pairs) >= _FEWEST_WEIGHED and pairs["x"].nunique() > 1
    }
    slope, intercept = (fish["year"].map({year: line[i] for year, line in lines.items()}).astype(float) for i in (0, 1))
    predicted = intercept + slope * logs["x"]
    weight = fish["weight"].mask(lacking, np.exp(predicted.where(predicted < math.log(_HEAVIEST_GRAMS))))
    for sentence, which in (
        ("Missing weights in {} come from that year's length–weight regression.", weight.notna()),
        ("Too few fish were weighed in {} to tell the weights of the rest, so there is no value.", weight.isna()),
    ):
        notes += remark(sentence, (lacking & which).groupby(fish["year"]).any())
    return weight


def _all_fish(records: pd.DataFrame, adults: str, least: int) -> Note:
    """Where there are lengths, it offers the paper's `least` one."""
    offer = Answer("min_length", str(least), f"Use only fish of {least} mm and over") if "length" in records else None
    return Note(f"Fish of all sizes were used. Collingsworth et al. (2014) used {adults}.", offer=offer)


def _female(fish: pd.DataFrame) -> pd.Series:
    """1, 0, or NaN for a fish that was not sexed."""
    refuse(
        fish["sex"].notna() & ~fish["sex"].isin(["F", "M"]), 'the sex is not "F" or "M". Correct it, or leave it blank'
    )
    return (fish["sex"] == "F").astype(float).where(fish["sex"].notna())


def _sum(fish: pd.DataFrame, values: pd.Series) -> pd.Series:
    return values.groupby([fish[key] for key in keys_of(fish)], observed=True).sum(skipna=False)


def _spread(fish: pd.DataFrame, values: pd.Series) -> pd.Series:
    """Each year's sum, in each of its rows."""
    return values.groupby([fish[key] for key in keys_of(fish)], observed=True).transform("sum")


def _mean(fish: pd.DataFrame, values: pd.Series, notes: list[str], if_none: str) -> pd.DataFrame:
    """The mean weighted by `number`. Whole numbers count as that many fish in the SE, and otherwise each row is one."""
    number, values = fish["number"].where(values.notna(), 0), values.fillna(0)
    total = _sum(fish, number)
    n = total if (number % 1 == 0).all() else _sum(fish, number > 0)
    deviations = values - (_spread(fish, number * values) / _spread(fish, number)).fillna(0)
    variance = _sum(fish, number * deviations**2) / total / (n - 1).where(n > 1)
    notes += remark(if_none, total == 0)
    return pd.DataFrame({"value": _sum(fish, number * values) / total, "se": np.sqrt(variance), "n": n})
