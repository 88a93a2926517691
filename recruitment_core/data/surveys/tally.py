"""Each species' annual index of any part of the catch, all from one pass over the tows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.data.indices.annual import AnnualIndex, keys_of, remark
from recruitment_core.data.indices.choosing import group_numbers
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.indices.strata import annual_means
from recruitment_core.data.indices.tows import as_swept, corrected, samples_of, share_within
from recruitment_core.data.records.unlabelled import MANY, MOST, UNTOLD, false_zeros
from recruitment_core.data.surveys import species
from recruitment_core.data.surveys.parts import Share

COMMON = 0.2
"""A species caught in this share of the tows, year after year, is seldom absent from a whole year's."""

_FEW_ROWS, _MANY_ROWS, _FEW_SPECIES = 3, 6, 3
_OTHER_UNIT = 30
_OF_ROWS = ("min_length", "max_length", "gear_factors")


@dataclass(frozen=True, eq=False)
class Count:
    """A part's `catch` in each row. The other arrays have a row for each year and a column for each species.

    `open` is the share of the fish that may belong to it and cannot be told. A year is `lost` where nothing was seen
    and a zero could be false, and `partial` where some tows have a blank catch.
    """

    catch: Floats
    rows: Mask | None
    caught: Floats
    open: Floats
    lost: Mask
    partial: Mask
    filled: Mask

    @property
    def doubtful(self) -> Mask:
        return (self.open > MANY) & ~self.lost

    @property
    def told(self) -> Mask:
        return ~self.lost & (self.open <= MOST)


class Tally:
    """`names` are the species. `notes` gathers what holds for all of them."""

    def __init__(self, rows: pd.DataFrame, settings: Mapping[str, str]) -> None:
        self.notes: list[str] = []
        self._kind = find_kind("trawl")
        self._settings = self._kind.parse(settings)
        self._species, self.names = species.numbered(rows["species"])
        tows = corrected(as_swept(rows), self._settings.get("gear_factors"), self.notes)
        numbers = group_numbers(tows.filter(["unit", "year", "stratum", "tow"])) if "tow" in tows else range(len(tows))
        self._tows = pd.factorize(np.asarray(numbers))[0]
        self._own = tows.assign(tow=self._tows, species=self._species)
        self.rows = rows.assign(tow=self._tows)
        self.years, self._years = np.unique(tows["year"].to_numpy(), return_inverse=True)
        self._catch = tows["catch"].to_numpy(float)
        if {"min_length", "max_length"} & self._settings.keys():
            self._catch = self._catch * self.between(settings).counted

    def between(self, cut_offs: Mapping[str, str]) -> Share:
        lengths = self._kind.parse(cut_offs)
        share = share_within(self._own, lengths.get("min_length"), lengths.get("max_length"), self.notes)
        return Share(share.to_numpy(float))

    def yearly(self, amounts: Floats | Mask) -> Floats:
        """Sums over the rows, by year and species."""
        width = len(self.names) + 1
        sums = np.bincount(self._years * width + self._species + 1, np.nan_to_num(amounts), len(self.years) * width)
        return np.asarray(sums, float).reshape(-1, width)[:, 1:]

    def count(self, share: Share | None = None, *, may_fail: bool = True) -> Count:
        """By default of every fish. One year class `may_fail` altogether, and adults of many ages may not."""
        share = share or Share(np.ones(len(self._catch)))
        catch = np.where(share.counted == 0, 0, self._catch * share.counted)
        untold = np.nan_to_num(self.rows[UNTOLD].to_numpy(float))
        unsure = untold * (share.counted > 0)
        if share.open is not None:
            unsure = unsure + np.where(share.open, self._catch + untold, 0)
        caught, hidden = self.yearly(catch), self.yearly(unsure)
        lost = false_zeros(caught, self.yearly(self._catch + untold), hidden)
        unknown = self.yearly(np.isnan(catch)) > 0
        lost |= (caught == 0) & (unknown | self._renamed | self._unrecorded(catch, share.rows, may_fail=may_fail))
        is_open = np.divide(hidden, caught + hidden, out=np.zeros_like(hidden), where=caught > 0)
        filled = self.rows["filled"].eq(True).to_numpy() if "filled" in self.rows else False
        return Count(catch, share.rows, caught, is_open, lost, unknown & ~lost, self.yearly(filled & (catch > 0)) > 0)

    def _unrecorded(self, catch: Floats, rows: Mask | None, *, may_fail: bool) -> Mask:
        """The years without one such fish of any species, where that is too much for chance."""
        found = self.yearly(catch > 0)
        if np.median(found.sum(axis=1)) < _MANY_ROWS or np.median((found > 0).sum(axis=1)) < _FEW_SPECIES * may_fail:
            return np.zeros((len(found), 1), bool)
        others = self.yearly((self._catch > 0) & (True if rows is None else rows)).any(axis=1, keepdims=True)
        return np.asarray(~found.any(axis=1, keepdims=True) & others)

    @cached_property
    def _renamed(self) -> Mask:
        """The years in which a common species has another's name: one ends in the year before the other begins."""
        found = self.yearly(self._catch > 0)
        tows = np.bincount(self._years[np.unique(self._tows, return_index=True)[1]])
        seen, places = found > 0, np.arange(len(self.years))[:, None]
        first, last = seen.argmax(axis=0), len(seen) - 1 - seen[::-1].argmax(axis=0)
        span = (places >= first) & (places <= last)
        common = np.flatnonzero(((found >= np.maximum(COMMON * tows, _FEW_ROWS)[:, None]) == span).all(axis=0))
        hidden = np.zeros(found.shape, bool)
        for old, new in common[np.argwhere(last[common, None] + 1 == first[common])]:
            hidden[:, old] |= span[:, new]
            hidden[:, new] |= span[:, old]
            self.notes.append(
                f"“{self.names[old]}” ends where “{self.names[new]}” begins, in {self.years[first[new]]}, so neither "
                "counts as zero in the other's years. If they are one species, give it one name."
            )
        return hidden

    def indices(self, wanted: Sequence[tuple[Count, int]]) -> list[AnnualIndex]:
        """For each count and species."""
        found: dict[int, AnnualIndex] = {}
        for chosen in {id(count.rows): count.rows for count, _ in wanted}.values():
            places = [place for place, (count, _) in enumerate(wanted) if count.rows is chosen]
            found |= zip(places, self._on_tows(chosen, [wanted[place] for place in places]), strict=True)
        return [found[place] for place in range(len(wanted))]

    def _on_tows(self, chosen: Mask | None, wanted: Sequence[tuple[Count, int]]) -> list[AnnualIndex]:
        rows = self._own.drop(columns="filled", errors="ignore").assign(catch=1.0)
        samples = samples_of(rows if chosen is None else rows[chosen], ["swept"], "tow", self.notes)
        usual = samples["swept"].groupby(samples["year"]).median()
        self.notes += remark(
            f"The effort of {{}} is over {_OTHER_UNIT} times from that of other years. Check its unit.",
            ~(usual / usual.median()).fillna(1).between(1 / _OTHER_UNIT, _OTHER_UNIT),
            "weak-evidence",
        )
        tows, years = samples["tow"].to_numpy(), np.searchsorted(self.years, samples["year"])
        own = {one: np.flatnonzero(self._species == one) for one in {one for _, one in wanted}}
        catches = [np.ones(len(tows))]  # the notes on the tows themselves come from this one
        for count, one in wanted:
            sums = np.bincount(self._tows[own[one]], count.catch[own[one]], self._tows.max() + 1)
            catches.append(np.where(count.lost[years, one], np.nan, sums[tows]))
        rates = pd.DataFrame(np.column_stack(catches) / samples[["swept"]].to_numpy(float), samples.index)
        settings: dict[str, Any] = {"areas": {}, "fill_from": {}, "unsampled": "missing"}
        settings |= {key: value for key, value in self._settings.items() if key not in _OF_ROWS}
        shared, *indices = annual_means(samples, rates, [], **settings)
        self.notes += shared.notes
        return [self._in_full(index, shared, *pair) for index, pair in zip(indices, wanted, strict=True)]

    def _in_full(self, index: AnnualIndex, shared: AnnualIndex, count: Count, one: int) -> AnnualIndex:
        """With a row for each year that is lost, so that an update sees it. The notes are those that are its own."""
        table, keys, is_lost = index.table, keys_of(shared.table), count.lost[:, one].any()
        if is_lost:
            table = shared.table[keys].merge(table, how="left", on=keys)
            table = table.assign(n=shared.table["n"], filled=table["filled"].eq(True))
        if count.filled[:, one].any():
            estimated = table["year"].isin(self.years[count.filled[:, one]]) & table["value"].notna()
            table = table.assign(filled=table["filled"] | estimated)
        own = () if is_lost else tuple(note for note in index.notes if note not in shared.notes)
        return replace(shared, table=table, notes=own)
