"""A mean over strata, weighted by their areas, in which an unsampled stratum is never a zero."""

from collections.abc import Mapping
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.indices.annual import AnnualIndex, annual, keys_of, one_of, remark, year_span
from recruitment_core.data.indices.coverage import coverage_of

Unsampled = Literal["missing", "reweight"]

_FEWEST_TO_REGRESS = 3


def annual_means(
    samples: pd.DataFrame, rates: pd.DataFrame, notes: list[str], word: str = "tow", **settings: Any
) -> list[AnnualIndex]:
    """An index for each column of `rates`, which has a row for each of the `samples`."""
    coverage = coverage_of(samples[rates.notna().any(axis=1).to_numpy()], word)
    return [coverage.marking(stratified_mean(samples.assign(rate=rates[one]), [*notes], **settings)) for one in rates]


def stratified_mean(
    samples: pd.DataFrame,
    notes: list[str],
    *,
    areas: Mapping[str, float],
    fill_from: Mapping[str, str],
    unsampled: Unsampled,
    total: bool = False,
) -> AnnualIndex:
    """`samples` has a `rate` for each tow or set, with its year and any unit, stratum, stratum_area and filled."""
    one_of(unsampled, get_args(Unsampled))
    keys, stratified = keys_of(samples), "stratum" in samples
    if not stratified:
        if areas or total:
            raise Question("Areas belong to strata. Which column holds the stratum?", "stratum", "COLUMN")
        samples = samples.assign(stratum=samples.get("unit", ""), stratum_area=1.0)
    samples = samples.astype(dict.fromkeys([*keys[:-1], "stratum"], str))
    cells = _every_cell(samples, areas)
    rates = samples.groupby([*keys, "stratum"], sort=False)["rate"].agg(["mean", "var", "count"])
    cells = cells.join(rates, on=[*keys, "stratum"]).fillna({"count": 0}).assign(filled=False)
    if "filled" in samples:
        marked = samples.loc[samples["filled"].eq(True)].set_index([*keys, "stratum"]).index
        cells["filled"] = cells.set_index([*keys, "stratum"]).index.isin(marked)
    for stratum, neighbour in fill_from.items():
        notes.append(_fill(cells, stratum, neighbour))
    cells = cells[cells.groupby(keys)["mean"].transform("count") > 0].set_index([*keys, "stratum"])
    if cells.empty:
        raise YearclassError("No row has both a catch and its effort. Check which column is which.")

    def by_year(values: pd.Series) -> pd.Series:
        return values.groupby(keys, sort=False).sum(skipna=False)

    lacking = cells["mean"].isna()
    consequence = {
        "missing": "Those years have no value, unless you reweight or fill them.",
        "reweight": "The other strata stand in, and those years are marked as filled.",
    }
    notes += remark("Not sampled: {}. " + consequence[unsampled], lacking)
    notes += remark("With only one sample, there is no standard error for {}.", cells["count"] == 1, "method")
    used = cells[~lacking] if unsampled == "reweight" else cells
    share = used["area"] / used["area"].groupby(keys).transform("sum")
    scale = by_year(cells["area"]) if total else 1.0
    found = {
        "value": scale * by_year(share * used["mean"]),
        "se": scale * np.sqrt(by_year(share**2 * used["var"] / used["count"])),
        "n": by_year(cells["count"]),
        "filled": by_year(lacking | cells["filled"]) > 0,
    }
    return annual(pd.DataFrame(found), notes)


def _every_cell(samples: pd.DataFrame, areas: Mapping[str, float]) -> pd.DataFrame:
    """A row for each stratum of each unit in each year, with its area."""
    places = [*keys_of(samples)[:-1], "stratum"]
    if areas:
        strata = samples[places].drop_duplicates()
        if places == ["stratum"]:  # a stratum that was given an area counts even if it was never sampled
            strata = pd.DataFrame({"stratum": list(dict.fromkeys([*strata["stratum"], *areas]))})
        strata["area"] = strata["stratum"].map(dict(areas))
    else:
        given = samples.reindex(columns=[*places, "stratum_area"]).groupby(places, sort=False)["stratum_area"]
        if (differing := given.nunique() > 1).any():
            raise YearclassError(
                f"The stratum {differing.index[differing].get_level_values('stratum')[0]} has more than one area. "
                "Give the same in each of its rows."
            )
        strata = given.first().reset_index(name="area")
    if len(unknown := strata.loc[~(strata["area"] > 0), "stratum"].unique()):
        raise Question(
            f"Strata are weighted by area, and there is none for {wording.listed(unknown, most=8)}. Give each "
            "stratum's area, or do without strata.",
            "areas",
            ",".join(f"{name}=AREA" for name in unknown[:3]),
        )
    return strata.merge(pd.DataFrame({"year": year_span(samples["year"].min(), samples["year"].max())}), how="cross")


def _fill(cells: pd.DataFrame, stratum: str, neighbour: str) -> str:
    """Fill one stratum's gaps in place, by least squares on its neighbour's own records."""
    for name in (stratum, neighbour):
        found = cells.loc[cells["stratum"] == name, "year"]
        if found.empty or not found.is_unique:
            fault = "is not in the records" if found.empty else "lies in more than one spatial unit"
            raise YearclassError(f"{name!r} {fault}. {wording.choices(name, cells['stratum'].unique())}")
    own = cells[cells["stratum"] == stratum]
    other = own["year"].map(cells[(cells["stratum"] == neighbour) & ~cells["filled"]].set_index("year")["mean"])
    shared, gaps = own["mean"].notna() & other.notna(), own["mean"].isna() & other.notna()
    if shared.sum() < _FEWEST_TO_REGRESS or other[shared].nunique() < 2:
        raise YearclassError(
            f"{stratum} cannot be filled from {neighbour}: that needs {_FEWEST_TO_REGRESS} shared years in which "
            f"{neighbour} varies. Choose another neighbour."
        )
    if not gaps.any():
        return f"{stratum} has no gap that {neighbour} could fill."
    x, y = other[shared], own.loc[shared, "mean"]
    slope, intercept = np.polyfit(x, y, 1)
    cells.loc[gaps.index[gaps], "mean"] = (intercept + slope * other[gaps]).clip(lower=0)
    cells.loc[gaps.index[gaps], "filled"] = True
    fit = f", r² = {x.corr(y) ** 2:.2f}" if y.nunique() > 1 else ""
    return (
        f"{stratum} was filled in {wording.spans(own.loc[gaps, 'year'])} by regression on {neighbour} "
        f"({shared.sum()} shared years{fit}). Filled years have no standard error."
    )
