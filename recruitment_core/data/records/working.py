"""One real tow, worked through from its cells to its rate, so that a wrong reading can be seen."""

from collections.abc import Sequence
from contextlib import suppress

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.indices.tows import cut_offs, share_within
from recruitment_core.data.records.effort import Factor, product
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.table import numbered

ROW, LISTED_ROW, AS_WRITTEN, TOW_NAME = "\0row", "\0listed row", "\0as written", "\0tow name"
"""Columns that the records have until the working is done."""

_YEARS_TRIED, _MOST_RUNS = 3, 2


def working(sheet: Sheet, rows: pd.DataFrame, factors: Sequence[Factor], unit: str, rate_from: str = "") -> str:
    """The middling tow of the newest year that caught any, or one that was raised. `unit` is that of the effort."""
    settings = find_kind(sheet.recipe.index).parse(sheet.recipe.settings)
    lengths = settings.get("min_length"), settings.get("max_length")
    for year in sorted(rows.loc[rows["catch"] > 0, "year"].dropna().unique(), reverse=True)[:_YEARS_TRIED]:
        own = rows[rows["year"] == year].reset_index(drop=True)
        with suppress(YearclassError):  # the index meets the same fault, and names it
            share = share_within(own, *lengths, []) if lengths != (None, None) else 1.0
            own = own.assign(catch=own["catch"] * share, **{AS_WRITTEN: own[AS_WRITTEN] * share})
            if (tow := _middling(own)) is not None:
                fish = _fish(sheet, tow, _sizes(tow["year"], *lengths))
                gear = settings.get("gear_factors", {}).get(str(tow["gear"].iloc[0]) if "gear" in tow else "", 1)
                steps = _steps(sheet, tow, factors, fish, gear, unit)
                steps += f", being {rate_from}" * bool(rate_from)
                return f"{_name(sheet, tow)}: {steps} ({_rows(sheet, tow)})."
    return ""


def _middling(rows: pd.DataFrame) -> pd.DataFrame | None:
    tows = rows["tow"] if "tow" in rows else rows.index.to_series()
    sums = rows[["catch", AS_WRITTEN]].groupby(tows).sum(skipna=False)
    caught = sums[(sums["catch"] > 0) & (rows["effort"].groupby(tows).first() > 0)].sort_values("catch", kind="stable")
    if len(raised := caught[~(caught["catch"] <= caught[AS_WRITTEN])]):
        caught = raised
    return rows[tows == caught.index[len(caught) // 2]] if len(caught) else None


def _name(sheet: Sheet, tow: pd.DataFrame) -> str:
    word = "Tow" if sheet.recipe.index == "trawl" else "Set"
    name = f"{word} {tow[TOW_NAME].iloc[0]}" if TOW_NAME in tow else f"A {word.lower()}"
    return f"{name}{', ' if TOW_NAME in tow else ' of '}{tow['year'].iloc[0]:.0f}"


def _sizes(years: pd.Series, *lengths: dict[int | None, float] | None) -> str:
    low, high = (one.iloc[0] for one in cut_offs(years, *lengths))
    limits = [f"from {low:g}"] * bool(low > 0) + [f"under {high:g}"] * bool(high < float("inf"))
    return f" {' to '.join(limits)} mm" if limits else ""


def _fish(sheet: Sheet, tow: pd.DataFrame, sizes: str) -> str:
    caught, written, name = tow["catch"].sum(), tow[AS_WRITTEN].sum(), sheet.named.get("catch", "")
    fish = sheet.species if any(map(str.isalpha, sheet.species)) else "fish"
    noun = sheet.written.get("catch") or (f"in “{name}”" if name and (sheet.is_weight(name) or sheet.is_rate) else fish)
    text = f"{wording.round_number(caught, 4)} {noun}{f' of {fish}' * (fish not in (noun, 'fish'))}{sizes}"
    if caught <= written * (1 + 1e-9):
        return text
    return (
        f"{text} ({f'raised from {wording.round_number(written, 4)}' if written else 'worked out from their weight'})"
    )


def _steps(sheet: Sheet, tow: pd.DataFrame, factors: Sequence[Factor], fish: str, gear: float, unit: str) -> str:
    effort, steps = tow["effort"].dropna().iloc[0], [fish, *[f"× {gear:g} for the gear"] * (gear != 1)]
    full = tow[tow["effort"].notna()].iloc[:1]
    if factors and product(factors, full).iloc[0] != effort:
        steps.append(f"(a rate already, as {full['rate_mark'].iloc[0]} marks it)")
    else:
        for factor in factors:
            source = factor.source(int(full[ROW if factor.sheet is sheet else LISTED_ROW].iloc[0]))
            steps.append(f"÷ {factor.amount(full[factor.key].iloc[0])}{f' ({source})' * bool(source)}")
    if len(steps) == 1:
        return f"{fish}, {'a rate that is not divided again' if sheet.is_rate else 'not divided by any effort'}"
    rate = wording.round_number(tow["catch"].sum() * gear / effort, 3)
    return f"{' '.join(steps)} = {rate}{f' per {unit}' * bool(unit)}"


def _rows(sheet: Sheet, tow: pd.DataFrame) -> str:
    numbers, word = tow.loc[tow["catch"] > 0, ROW].astype(int).tolist(), sheet.table.row_word
    return numbered(word, numbers) if len(wording.runs(numbers)) <= _MOST_RUNS else f"from {word} {numbers[0]}"
