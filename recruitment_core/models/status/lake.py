"""Every stock of a lake as it was counted, and which species have their strong years together. No model is fitted."""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.dataset import Dataset, with_info
from recruitment_core.models.history.synchrony import Synchrony, synchronies
from recruitment_core.models.shared.record import Selection
from recruitment_core.models.status.counted import Counted
from recruitment_core.models.status.standings import Compared, then_and_now
from recruitment_core.models.status.stock import Status, status

MOST_UNITS = 20
"""Of one data set. The rest are left to its own pages."""

_OLDER_NAMES = {"lake herring": "cisco"}


@dataclass(frozen=True, eq=False)
class LakeStock:
    """A data set, or one of its spatial units, with all its years."""

    dataset: Dataset
    unit: str | None
    status: Status

    @property
    def recruits(self) -> Counted:
        return self.status.series["recruits"]

    @property
    def all_ages(self) -> bool:
        return self.dataset.info.all_ages

    @cached_property
    def counted_in(self) -> int:
        """The calendar year of the newest count of recruits."""
        record = self.status.record
        if record.revised:
            return int(record.ages["year"].max())
        return self.recruits.newest.year + (record.recruit_age or 0)

    @cached_property
    def side(self) -> int | None:
        """Of the newest count: -1 for weak and 1 for strong. None where there are too few counts to say."""
        return None if self.recruits.levels is None else self.recruits.side(self.recruits.newest.value)

    @cached_property
    def compared(self) -> list[Compared]:
        """Its counts and objectives, beside what an update stored. The limit is left out, since it needs a fit."""
        return then_and_now(self.status, None) if self.dataset.info.said else []


@dataclass(frozen=True, eq=False)
class Vote:
    """The stocks of one species that were counted in the newest year, and have enough counts to be graded."""

    stocks: tuple[LakeStock, ...]

    @property
    def side(self) -> int | None:
        """That of more than half of them. None where they disagree."""
        side, count = Counter(stock.side for stock in self.stocks).most_common(1)[0]
        return side if 2 * count > len(self.stocks) else None


@dataclass(frozen=True, eq=False)
class Pair:
    first: Dataset
    second: Dataset
    synchrony: Synchrony


@dataclass(frozen=True, eq=False)
class Lake:
    """`stocks` has those counted most lately first. The data sets `left_out` have no recruits by year."""

    stocks: tuple[LakeStock, ...]
    left_out: tuple[Dataset, ...]

    @property
    def year(self) -> int:
        """The newest calendar year in which recruits were counted."""
        return self.stocks[0].counted_in

    @cached_property
    def current(self) -> list[LakeStock]:
        return [stock for stock in self.stocks if stock.counted_in == self.year]

    @cached_property
    def checksum(self) -> str:
        """Of every stock's data. A comment is left out, since it changes no result."""
        datasets = dict.fromkeys(stock.dataset for stock in self.stocks)
        bare = (with_info(one, comments=()) for one in datasets)
        return hashlib.sha256("".join(sorted(one.checksum for one in bare)).encode()).hexdigest()

    def votes(self, *, all_ages: bool) -> list[Vote]:
        """One for each species, however many data sets and units it has. The stocks of a lone species have one each."""
        graded = [stock for stock in self.current if stock.all_ages == all_ages and stock.side is not None]
        by_species: dict[str, list[LakeStock]] = {}
        for stock in graded:
            by_species.setdefault(species_of(stock.dataset), []).append(stock)
        groups = by_species.values() if len(by_species) > 1 else ([stock] for stock in graded)
        return [Vote(tuple(stocks)) for stocks in groups]

    @cached_property
    def pairs(self) -> list[Pair]:
        """Those that could be tested, the least likely to be chance first.

        A species stands once, as the data set with most counts. A year class is never paired with a whole catch.
        """
        by_dataset: dict[Dataset, list[LakeStock]] = {}
        for stock in self.stocks:
            by_dataset.setdefault(stock.dataset, []).append(stock)
        series = {dataset: _ranked(units) for dataset, units in by_dataset.items()}
        longest: dict[tuple[str, bool], Dataset] = {}
        for dataset in sorted(series, key=lambda dataset: -len(series[dataset])):
            longest.setdefault((species_of(dataset), dataset.info.all_ages), dataset)
        chosen = sorted(longest.values(), key=species_of)
        places = [(i, j) for (i, one), (j, other) in combinations(enumerate(chosen), 2) if _comparable(one, other)]
        found = synchronies([series[dataset] for dataset in chosen], places)
        pairs = (Pair(chosen[i], chosen[j], one) for (i, j), one in zip(places, found, strict=True))
        return sorted(
            (pair for pair in pairs if pair.synchrony.correlation is not None), key=lambda pair: pair.synchrony.alone
        )


def lake_status(datasets: Sequence[Dataset]) -> Lake:
    """Each stock is judged as its own Overview judges it, with the usual settings."""
    stocks, left_out = [], []
    for dataset in datasets:
        found = [stock for unit in dataset.units[:MOST_UNITS] or [None] if (stock := _stock(dataset, unit))]
        stocks += found
        left_out += [dataset] * (not found)
    stocks.sort(key=lambda stock: (-stock.counted_in, stock.all_ages, stock.dataset.info.species.casefold()))
    return Lake(tuple(stocks), tuple(left_out))


def _stock(dataset: Dataset, unit: str | None) -> LakeStock | None:
    try:
        return LakeStock(dataset, unit, status(dataset, Selection(unit)))
    except YearclassError:
        return None


def _ranked(units: Sequence[LakeStock]) -> pd.Series:
    """A data set as one series: the mean of its units' ranks. Thin years go, since all species share their error."""
    sound = [stock.recruits.values[~(stock.recruits.thin | stock.recruits.filled)] for stock in units]
    if len(sound) == 1:
        return sound[0]
    return pd.concat([(one.rank() - 0.5) / len(one) for one in sound], axis=1).mean(axis=1)


def species_of(dataset: Dataset) -> str:
    """The same for "Trout-perch" and "troutperch"."""
    return _words(dataset).replace(" ", "")


def _words(dataset: Dataset) -> str:
    name = " ".join(re.findall(r"\w+", dataset.info.species.casefold()))
    return _OLDER_NAMES.get(name, name)


def _comparable(first: Dataset, second: Dataset) -> bool:
    """Not where one name is part of the other, since "whitefish" and "lake whitefish" may be one species.

    One survey's names are all different kinds of fish, as "cisco" and "shortjaw cisco" are.
    """
    surveys = {dataset.info.survey.id if dataset.info.survey else None for dataset in (first, second)}
    is_one_survey = len(surveys) == 1 and None not in surveys
    shorter, longer = sorted((f" {_words(first)} ", f" {_words(second)} "), key=len)
    return first.info.all_ages == second.info.all_ages and (is_one_survey or shorter not in longer)
