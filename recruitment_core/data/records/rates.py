"""Catches that are rates already, in every row or in some, and that must not be divided again."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.data.indices.annual import remark
from recruitment_core.data.records import effort
from recruitment_core.data.records.effort import Factor
from recruitment_core.data.records.effort_names import DIMENSIONS, Sort, measured_sort
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables import measures
from recruitment_core.data.tables.cells import as_text
from recruitment_core.data.tables.names import folded, in_full
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.rounding import rounding

_RATE = re.compile(r"(?:.*(?:\bper\b|/) ?(?P<amount>\d+)?[ -]?(?P<unit>[^\W\d].*))|cpu?e|rate|density", re.IGNORECASE)
_RAW = re.compile(r"raw|counts?|n|no|numbers?|total|catch|fish|r|.*(\bper\b|/) ?(tow|haul|set|lift)", re.IGNORECASE)
_ROWS_TRIED, _MOST_MARKS = 500, 6
_TOLERANCE, _NEARLY_ALL = 0.02, 0.9
_FEW, _MANY = 5, 20


def find_marks(sheets: Sequence[Sheet]) -> None:
    """Take a column that marks some rows as rates and others as counts. DATRAS's DataType does so with C."""
    for sheet in sheets:
        for name in sheet.unused if "rate_mark" not in sheet.recipe.columns else ():
            marks = [as_text(cell) for cell in sheet.whole.columns[name].distinct[: _MOST_MARKS + 1]]
            rated = [mark for mark in marks if _rate_in(name, mark)]
            mixed = len(marks) > 1 and all(mark in (*rated, "") or _RAW.fullmatch(mark) for mark in marks)
            if rated and len(marks) <= _MOST_MARKS and (mixed or folded(name) == "datatype"):
                if sheet.occasion == "first":
                    sheet.take("rate_mark", name)
                else:
                    sheet.converter.doubts.append(
                        f"“{name}” marks some rows as rates, but all were read alike. Build the series again."
                    )
                return


def marked_sorts(sheet: Sheet) -> set[Sort]:
    """The sorts of effort that the marked rates are per."""
    name = sheet.named.get("rate_mark", "")
    marks = sheet.whole.columns[name].distinct if name else ()
    units = (rate["unit"] for mark in marks if (rate := _rate_in(name, as_text(mark))) and rate["unit"])
    return {sort for unit in units if (sort := measured_sort(sheet.whole, name, unit))}


def by_marks(sheet: Sheet, rows: pd.DataFrame, factors: Sequence[Factor], efforts: pd.Series) -> pd.Series:
    """The efforts, with that of a marked row being what its rate is per."""
    name, marks = sheet.named["rate_mark"], rows["rate_mark"].astype(object).fillna("")
    rated = {mark: rate for mark in marks.unique() if (rate := _rate_in(name, mark))}
    amounts = {mark: _amount_of(rate, factors) for mark, rate in rated.items()}
    if None in amounts.values() and marks.nunique() > 1:
        sheet.ask(
            Question.offering(
                f"“{name}” marks some rows as rates, with {in_full(rated, 'or')}, and no column of effort puts the "
                "others into that unit. Name the effort, or choose which rows to use.",
                *(
                    Answer("where", f"{name}={mark}", f"Only the rows with {mark or 'a blank'}")
                    for mark in marks.unique()
                ),
            )
        )
    sheet.remarks["kind of catch"] = f"{in_full(rated, 'or')} is a rate already" if rated else ""
    return marks.map({mark: amount or 1.0 for mark, amount in amounts.items()}).astype(float).fillna(efforts)


def stated_unit(sheet: Sheet, rows: pd.DataFrame) -> str:
    """What the rates are per, where every row is marked alike."""
    marks = rows["rate_mark"].dropna().unique()
    rate = _rate_in(sheet.named["rate_mark"], marks[0]) if len(marks) == 1 else None
    return " ".join(filter(None, rate.group("amount", "unit"))) if rate else ""


def divided_already(sheet: Sheet, rows: pd.DataFrame, factors: Sequence[Factor]) -> tuple[list[Factor], str, bool]:
    """The factors that the catch has been divided by, the column that it came from, and whether in their own unit.

    `rows` has the catch as written and the factors, by the file's row numbers.
    """
    others = [name for name in sheet.unused if name in sheet.table.numeric]
    if not (factors and others):
        return [], "", False
    rows = rows.dropna()
    parts = (rows[rows["catch"] > 0], rows[rows["catch"] == 0].iloc[: _ROWS_TRIED // 10])
    rows = pd.concat(part.iloc[:: len(part) // _ROWS_TRIED + 1] for part in parts).sort_index()
    converter = Converter(sheet.table.keeping(np.isin(sheet.rows, rows.index)), sheet.recipe, stored=True)
    rates = rows["catch"].to_numpy()
    columns = {}
    for name in others:
        with suppress(YearclassError):  # a column that is not numbers is not the count
            columns[name] = converter.numbers(name)
    for some in (some for size in range(len(factors), 0, -1) for some in combinations(factors, size)):
        efforts = effort.product(some, rows).to_numpy()
        fits = {name: fit for name, counts in columns.items() if (fit := _fit(rates, efforts, counts))}
        if fits:
            name = max(fits, key=lambda name: fits[name].share)
            return list(some), name, bool(np.isclose(fits[name].scale, 1, rtol=_TOLERANCE))
    efforts = effort.product(factors, rows).to_numpy()
    for name in [name for name, counts in columns.items() if _is_mixed(rates, efforts, counts)][:1]:
        fault = f"“{sheet.named['catch']}” is “{name}” in some rows, and “{name}” divided by the effort in others."
        sheet.ask(Question.offering(fault, Answer("catch", name, f"Take “{name}” as the catch, and divide every row")))
    return [], "", False


def warn_of_fractions(sheet: Sheet, rows: pd.DataFrame) -> None:
    """Whole fish in some years and fractions in others suggest that those years were divided already."""
    caught = rows[rows["catch"] > 0]
    years = (caught["catch"] % 1 > 0).groupby(caught["year"]).agg(["mean", "size"]).query(f"size >= {_FEW}")["mean"]
    if (years == 0).any():
        sheet.converter.doubts += remark(
            f"“{sheet.named['catch']}” holds fractions in {{}}, and whole fish in other years. If those are rates "
            "already, they were divided twice. Then give the counts.",
            (years >= 0.8).rename(int),
        )


def _rate_in(name: str, mark: str) -> re.Match[str] | None:
    if folded(name) == "datatype" and mark == "C":
        mark = "per hour"
    return None if _RAW.fullmatch(mark) or folded(mark) == "na" else _RATE.fullmatch(mark)


def _amount_of(rate: re.Match[str], factors: Sequence[Factor]) -> float | None:
    """What a rate is per, in the unit of the effort. None where that is not known."""
    unit, amount = rate["unit"] or "", float(rate["amount"] or 1)
    if factors and folded(unit).removesuffix("s") == folded(effort.unit_of(factors)) != "":
        return amount
    dimension = DIMENSIONS.get(factors[0].sort) if len(factors) == 1 and factors[0].measure else None
    if dimension and (measure := measures.measure_called(unit, dimension)):
        return float(measures.convert(np.array([amount]), measure, factors[0].measure)[0])
    return None


class _Fit(NamedTuple):
    """In this `share` of the rows, counts = `scale` × rates × efforts."""

    scale: float
    share: float


def _fit(rates: Floats, efforts: Floats, counts: Floats) -> _Fit | None:
    """None unless nearly every row agrees, and the efforts are needed to make it so."""
    known = ~np.isnan(counts)
    rates, efforts, counts = rates[known], efforts[known], counts[known]
    caught = (rates > 0) & (counts > 0) & (efforts > 0)
    # Without two different rates, anything that keeps step with the effort would do.
    if caught.sum() < 2 or rates.min() == rates.max():
        return None
    scale, plain = (float(np.median(counts[caught] / one[caught])) for one in (rates * efforts, rates))
    own = np.log10([scale, scale * 60, scale / 60, scale * 24, scale / 24])
    is_round = np.isclose(own, own.round(), atol=_TOLERANCE / 2).any()
    holds = _agree(rates, counts / (scale * efforts)) if efforts.all() else np.zeros(len(rates), bool)
    share = float(min(holds.mean(), holds[caught].mean()))
    if np.ptp(efforts) == 0:
        is_needed = np.isclose(scale, 1) and efforts[0] != 1 and not (counts % 1).any()
    else:
        is_needed = _agree(rates, counts / plain)[caught].mean() < share - (1 - _NEARLY_ALL)
    return _Fit(scale, share) if share >= _NEARLY_ALL and is_needed and (is_round or caught.sum() >= _FEW) else None


def _is_mixed(rates: Floats, efforts: Floats, counts: Floats) -> bool:
    telling = (counts > 0) & (efforts > 0) & ~np.isclose(efforts, 1, rtol=0.1)
    rates, efforts, counts = rates[telling], efforts[telling], counts[telling]
    raw, divided = rates == counts, _agree(rates, counts / efforts) & (rates != counts)
    return bool(min(len(set(rates[raw])), len(set(rates[divided]))) >= 2 and (raw | divided).all())


def _agree(printed: Floats, exact: Floats) -> Mask:
    """Within the rounding of what is printed. A few whole numbers would agree with too much, so they get none."""
    is_exact = len(printed) < _MANY and not (printed % 1).any()
    return np.asarray(np.abs(printed - exact) <= (0 if is_exact else rounding(printed)) + _TOLERANCE * printed)
