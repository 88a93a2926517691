"""Indices from tows and gill-net sets."""

import math
from collections.abc import Mapping

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.indices.annual import AnnualIndex, checked, keys_of, refuse, remark
from recruitment_core.data.indices.choosing import TOW_KEYS, UnitOf, Where, chosen, group_numbers
from recruitment_core.data.indices.coverage import months_in
from recruitment_core.data.indices.estimators import Estimator
from recruitment_core.data.indices.roles import CARRIED
from recruitment_core.data.indices.strata import Unsampled, stratified_mean
from recruitment_core.data.tables.dates import TIME_OF_DAY

CutOff = float | Mapping[int | None, float] | None
"""One length, or a length for each year, with any for the other years under None."""

_PLACES = ("unit", "stratum", "stratum_area")


def swept_area_index(
    records: pd.DataFrame,
    *,
    min_length: CutOff = None,
    max_length: CutOff = None,
    gear_factors: Mapping[str, float] | None = None,
    areas: Mapping[str, float] | None = None,
    unsampled: Unsampled = "missing",
    total: bool = False,
    estimator: Estimator = "mean",
    tows: pd.DataFrame | None = None,
    where: Where = None,
    unit_of: UnitOf = None,
) -> AnnualIndex:
    """Mean catch per area swept, in numbers or weight, with zero tows kept (Madenjian et al. 2005).

    Rows that share a `tow`, and any `vessel` and `date`, are added. Under a length cut-off, unmeasured fish (NaN or 0)
    are divided as the tow's measured ones are, or else the year's. With a `stratum`, the mean is sum(W m) and its
    variance sum(W² s² / n), where W is the stratum's share of the area.

    Args:
        records: Columns `year`, `catch` and `swept`, which may be any effort; without it the catches are densities
            already. They may have `tow`, `vessel`, `date`, `length` (mm), `gear`, `site`, `stratum` and `stratum_area`,
            and `unit` for a series in each spatial unit.
        min_length, max_length: Only fish from the first to under the second count, in mm. Each is one length, or a
            length for each year with any for the other years under None. By default all fish count.
        gear_factors: By `gear`, what its catch is multiplied by. By default it is 1.
        areas: Each stratum's area. By default it comes from a `stratum_area` column.
        unsampled: A year with an unsampled stratum is "missing", or with "reweight" the other strata stand in.
        total: Whether to multiply by the strata's whole area, which must then be in the unit of `swept`.
        estimator: The plain "mean"; "geometric", which is exp(mean(log(x + 1))) - 1; "delta-lognormal" (Pennington
            1983); or "site-adjusted", which needs a `site` and takes those that a year missed from a fit.
        tows: A list of every tow, with its `year`, `tow` and effort. Those not in `records` caught nothing. By default
            `records` must hold the zeros.
        where: By column, the value or values of the rows to use, as in {"species": "cisco"}. By default all are used. A
            `tow` that caught only other fish stays, as a zero.
        unit_of: By column, the unit of `length` where it is not the one above, as in {"length": "cm"}.

    Returns:
        An `AnnualIndex`, with `values`, `table` and `notes`. Each value is a catch per unit of `swept`, or a total,
        with its `se` and its `n` tows. `thin` says by year what a thin survey lacked.

    Example:
        >>> import pandas as pd
        >>> from recruitment_core import swept_area_index
        >>> tows = pd.DataFrame({"year": 2020, "catch": [0, 10, 40], "swept": [1.0, 1.0, 2.0]})
        >>> swept_area_index(tows).values.to_dict()  # the mean of 0, 10 and 20
        {2020: 10.0}
    """
    rows = chosen(records, where, unit_of, tows)
    said = "No area swept was used, so each catch was taken as a density already."
    notes = [] if "swept" in rows else [said + " To divide by `effort`, call it `swept`." * ("effort" in rows)]
    rows = corrected(rows, gear_factors, notes)
    if min_length is not None or max_length is not None:
        rows["catch"] *= share_within(rows, min_length, max_length, notes)
    hauls = samples_of(rows, ["swept"], "tow", notes)
    return stratified_mean(
        hauls, notes, "tow", areas=areas or {}, fill_from={}, unsampled=unsampled, total=total, estimator=estimator
    )


def catch_rate_index(
    records: pd.DataFrame,
    *,
    areas: Mapping[str, float] | None = None,
    fill_from: Mapping[str, str] | None = None,
    unsampled: Unsampled = "missing",
    estimator: Estimator = "mean",
    tows: pd.DataFrame | None = None,
    where: Where = None,
    unit_of: UnitOf = None,
) -> AnnualIndex:
    """Mean catch per km of net and per night, from a survey or a fishery (Rook et al. 2012).

    Rows that share a `tow` are one set. Each `stratum`, such as a management unit, is weighted by its area, as in
    `swept_area_index`.

    Args:
        records: Columns `year`, `catch`, `net` (km) and, unless each was one night, `nights`. Without `net`, an
            `effort` column, such as a count of nets, takes its place. They may have `tow`, `site`, `stratum` and
            `stratum_area`, and `unit` for a series in each spatial unit.
        areas: Each stratum's area. By default it comes from a `stratum_area` column.
        fill_from: {"A": "B"} fills the gaps of stratum A by linear regression on B, never below zero, and marks those
            years. By default none is filled.
        unsampled: A year with an unsampled stratum is "missing", or with "reweight" the other strata stand in.
        estimator: "mean", "geometric", "delta-lognormal" or "site-adjusted", as in `swept_area_index`.
        tows: A list of every set, with its `year`, `tow` and effort. Those not in `records` caught nothing. By default
            `records` must hold the zeros.
        where: By column, the value or values of the rows to use, as in {"species": "cisco"}. By default all are used. A
            `tow` that caught only other fish stays, as a zero.
        unit_of: By column, the unit of `net` or `nights` where it is not the one above, as in {"net": "m"}.

    Returns:
        An `AnnualIndex`, with `values`, `table` and `notes`. Each value is a catch per km and night, or per unit of
        `effort`, with its `se` and its `n` sets. `thin` says by year what a thin survey lacked.

    Example:
        >>> import pandas as pd
        >>> from recruitment_core import catch_rate_index
        >>> sets = pd.DataFrame({"year": 2020, "catch": [10, 60], "net": [0.5, 1.0], "nights": [1, 2]})
        >>> catch_rate_index(sets).values.to_dict()  # the mean of 20 and 30
        {2020: 25.0}
    """
    rows = chosen(records, where, unit_of, tows)
    effort = "effort" if "effort" in rows and "net" not in rows else "net"  # beside it, it may be the same again
    rows = _checked(rows, ["year", "catch", effort], ["nights"])
    is_untimed = effort == "net" and "nights" not in rows
    notes = ["There is no column of nights, so each set was taken as one night."] * is_untimed
    sets = samples_of(rows, [effort, "nights"], "set", notes)
    return stratified_mean(
        sets, notes, "set", areas=areas or {}, fill_from=fill_from or {}, unsampled=unsampled, estimator=estimator
    )


def as_swept(rows: pd.DataFrame) -> pd.DataFrame:
    """A file's records, whose `effort` is what a trawl's catches are divided by."""
    return rows.rename(columns={"effort": "swept"})


def corrected(records: pd.DataFrame, gear_factors: Mapping[str, float] | None, notes: list[str]) -> pd.DataFrame:
    """A trawl's records, checked, with each catch multiplied by its gear's factor."""
    rows = _checked(records, ["year", "catch"], ["swept", "length", "gear"])
    if "gear" in rows or gear_factors:
        rows["catch"] *= _gear_factors(rows, gear_factors or {}, notes)
    if "length" in rows and "tow" not in rows:
        raise Question("With a row for each length, which column names the tow?", "tow", "COLUMN")
    return rows


def cut_offs(years: pd.Series, shortest: CutOff, longest: CutOff) -> tuple[pd.Series, pd.Series]:
    """The least and the greatest length for each of the years."""
    low, high = _by_year(years, shortest, 0), _by_year(years, longest, math.inf)
    if (low >= high).any():
        raise YearclassError("The least length is not below the greatest, so no fish could count. Change one.")
    return low, high


def _checked(records: pd.DataFrame, needed: list[str], optional: list[str]) -> pd.DataFrame:
    """With one `tow` for each number, vessel and day."""
    rows = checked(records, needed, [*optional, "tow", "filled", "site", *_PLACES]).assign(**months_in(records))
    if "tow" in rows and ("vessel" in records or "date" in records):
        keys = records.filter(TOW_KEYS)
        if "date" in keys:
            keys["date"] = keys["date"].astype(str).str.replace(TIME_OF_DAY.pattern, "", regex=True)
        rows["tow"] = group_numbers(keys)
    return rows


def _sample_keys(rows: pd.DataFrame) -> list[str]:
    return [name for name in ("unit", "year", "stratum", "tow") if name in rows]


def samples_of(rows: pd.DataFrame, efforts: list[str], word: str, notes: list[str]) -> pd.DataFrame:
    """A row for each tow or set, with its `rate`."""
    efforts = [name for name in efforts if name in rows]
    if "tow" in rows:
        grouped = rows.groupby(_sample_keys(rows), sort=False, observed=True)
        for name in efforts:
            refuse(
                (rows[name] - grouped[name].transform("first")).abs() > 0,
                f"an earlier row of the same {word} has another effort. Give each {word} of a year its own name",
            )
        others = [name for name in (*efforts, "stratum_area", *CARRIED) if name in rows]
        parts = [grouped[others].first(), *([grouped[["filled"]].any()] if "filled" in rows else [])]
        rows = grouped[["catch"]].sum(skipna=False).join(list(parts)).reset_index()
    rows = rows.assign(rate=rows["catch"] / rows[efforts].prod(axis=1, skipna=False))
    if blank := int(rows["rate"].isna().sum()):
        which = rows["rate"].isna().groupby([rows[key] for key in keys_of(rows)], observed=True).any()
        notes += remark(
            f"Left out {wording.counted(blank, word)} in {{}}: an unknown catch or effort is no zero.", which
        )
    return rows


def _gear_factors(rows: pd.DataFrame, factors: Mapping[str, float], notes: list[str]) -> pd.Series:
    if "gear" not in rows:
        raise Question("Which column holds the gear that those factors correct?", "gear", "COLUMN")
    gears = [str(gear) for gear in rows["gear"].dropna().unique()]
    if unknown := [gear for gear in factors if gear not in gears]:
        notes.append(f"No tow has the gear {wording.listed(unknown)}. {wording.choices(unknown[0], gears)}")
    if len(gears) > 1 and (plain := [gear for gear in gears if gear not in factors]):
        notes.append(f"The records have {len(gears)} gears. No correction was made for {wording.listed(plain)}.")
    if factors:
        refuse(rows["gear"].isna(), "the gear is blank, so it cannot be corrected for. Name it")
    return rows["gear"].astype(str).map(dict(factors)).astype(float).fillna(1.0)


def share_within(rows: pd.DataFrame, shortest: CutOff, longest: CutOff, notes: list[str]) -> pd.Series:
    """The share of each row's catch that lies between the cut-offs. Any `species` has its own lengths."""
    if "length" not in rows:
        raise Question("A length cut-off needs lengths. Which column holds them?", "length", "COLUMN")
    low, high = cut_offs(rows["year"], shortest, longest)
    measured = rows["length"] > 0
    share = (measured & (rows["length"] >= low) & (rows["length"] < high)).astype(float)
    if (unmeasured := ~measured & (rows["catch"] > 0)).any():
        own = ["species"] * ("species" in rows)
        parts = rows.assign(within=rows["catch"] * share, measured=rows["catch"] * measured)
        by_tow, by_year = (
            parts.groupby(keys, observed=True)[["within", "measured"]].transform("sum").eval("within / measured")
            for keys in ([*_sample_keys(rows), *own], ["year", *own])
        )
        share = share.mask(unmeasured, pd.Series(by_tow).fillna(pd.Series(by_year)))
        notes += remark(
            "Some fish of {} have no length, or one of 0. They were divided as their tow's measured fish are, or else "
            "the year's.",
            (unmeasured & share.notna()).groupby(rows["year"]).any(),
        )
        # The year's zero tows would otherwise stand alone, as a false zero.
        share = share.mask(share.isna().groupby([rows[key] for key in ("year", *own)]).transform("any"))
    return share


def _by_year(years: pd.Series, cut_off: CutOff, otherwise: float) -> pd.Series:
    if not isinstance(cut_off, Mapping):
        return pd.Series(otherwise if cut_off is None else cut_off, years.index)
    lengths = years.map({year: length for year, length in cut_off.items() if year}).fillna(cut_off.get(None, math.nan))
    if lengths.isna().any():
        raise YearclassError(
            f"There is no length cut-off for {wording.spans(years[lengths.isna()].unique())}. Add those years, or one "
            "length for all the others, as in 120,1998=110."
        )
    return lengths
