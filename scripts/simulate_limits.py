"""Fished stocks whose limit is known, for the tests and benchmarks of limits."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from recruitment_core import Dataset, DatasetInfo, Roles, estimate_limit
from recruitment_core.common.intervals import Floats
from simulate_stock import runs

SHAPES = ("Ricker", "Beverton-Holt", "Hockey stick", "No relation")
_RUN_IN = 60

TrueCurve = Callable[[Floats], Floats]


@dataclass(frozen=True)
class KnownStock:
    """`cv` is what the method is told, and `spawners` are the true ones."""

    dataset: Dataset
    cv: float
    shape: str
    curve: TrueCurve
    spawners: Floats

    def truth(self) -> tuple[float, float, float]:
        """The limit (0 for no relation), recent spawners and their share, by a search along the true curve."""
        fitted = self.spawners[self.dataset.table["recruits"].notna()]
        sizes = np.quantile(fitted, 0.9) * np.geomspace(1e-5, 1, 4000)
        recruits, recent = self.curve(sizes), np.exp(np.log(self.spawners[-3:]).mean())
        limit = 0 if self.shape == "No relation" else sizes[np.argmax(recruits >= recruits.max() / 2)]
        return float(limit), float(recent), float(min(self.curve(np.asarray(recent)) / recruits.max(), 1))


def fished_stock(seed: int, heaviest: tuple[float, float] = (0.1, 0.6)) -> KnownStock:
    """35 years of S[t+1] = (1 - u[t])(0.6 S[t] + 0.4 R[t-2]). The harvest u rises into `heaviest`, and then eases.

    Seeds take the four curves in turn, each with a survey CV of 0.3 or 0.5, and a rho of 0.5 or 0.7.
    """
    random, years = np.random.default_rng([1, seed]), 35
    shape, cv, rho = SHAPES[seed % 4], (0.3, 0.5)[seed // 4 % 2], (0.5, 0.7)[seed // 8 % 2]
    curves: dict[str, TrueCurve] = {
        "Ricker": lambda s: s * np.exp(1.5 - s / 100),
        "Beverton-Holt": lambda s: np.exp(1.5) * s / (1 + s / 45),
        "Hockey stick": lambda s: 150 * np.minimum(s / 60, 1),
        "No relation": lambda s: np.full(np.shape(s), 150.0),
    }
    curve = curves[shape]
    most, turn, eased = random.uniform(*heaviest), random.uniform(15, 30), random.uniform(0, 1)
    harvest = np.interp(np.arange(-_RUN_IN, years), [0, turn, years], [0.05, most, most * eased])
    luck = np.exp(0.8 * runs(random, rho, _RUN_IN + years))
    spawners, recruits = [100.0], [150.0, 150.0]
    for rate, own in zip(harvest, luck, strict=True):
        recruits.append(float(curve(np.asarray(spawners[-1])) * own))
        spawners.append((1 - rate) * (0.6 * spawners[-1] + 0.4 * recruits[-3]))
    true = np.array([spawners[-years - 1 : -1], recruits[-years:]])
    return KnownStock(_surveyed(random, true, cv, age=3, uncounted=0), cv, shape, curve, true[0])


def aged_stock(seed: int) -> KnownStock:
    """A stock of twenty ages with its own length of record, life history, steepness, noise and history of fishing.

    Its newest year classes are not yet counted, and the method is told its survey's CV only roughly.
    """
    random = np.random.default_rng([2, seed])
    shape, years, age = SHAPES[seed % 4], int(random.integers(20, 61)), int(random.integers(1, 4))
    mortality, mature, ages = random.uniform(0.15, 0.6), random.integers(0, 4), np.arange(20)
    spawning = (1 - np.exp(-1.5 * mortality * (ages + age + 0.5))) ** 3 * (ages >= mature)
    numbers = np.exp(-mortality * ages)
    spawning /= spawning @ numbers  # so that an unfished stock has 1 spawner and 1 recruit
    slope = np.exp(random.uniform(np.log(2.5), np.log(15)))
    curves: dict[str, TrueCurve] = {
        "Ricker": lambda s: s * slope ** (1 - s),
        "Beverton-Holt": lambda s: slope * s / (1 + (slope - 1) * s),
        "Hockey stick": lambda s: np.minimum(slope * s, 1),
        "No relation": lambda s: np.ones(np.shape(s)),
    }
    curve = curves[shape]
    first, most, last = mortality * random.uniform([0, 1, 0], [1, 5, 4])
    fishing = np.interp(np.arange(-_RUN_IN, years), [0, random.uniform(0.4, 0.9) * years, years], [first, most, last])
    fishing *= random.lognormal(0, 0.2, len(fishing))
    luck = np.exp(random.uniform(0.4, 1.1) * runs(random, random.uniform(0, 0.8), len(fishing)))
    spawners, recruits = [], [1.0] * age
    for rate, own in zip(fishing, luck, strict=True):
        numbers = np.r_[recruits[-age], (numbers * np.exp(-mortality - rate * (ages >= mature - 1)))[:-1]]
        spawners.append(spawning @ numbers)
        recruits.append(float(curve(np.asarray(spawners[-1])) * own))
    true, cv = np.array([spawners[-years:], recruits[-years:]]), random.uniform(0.15, 0.5)
    dataset = _surveyed(random, true, cv * random.lognormal(0, 0.2), age=age, uncounted=age)
    return KnownStock(dataset, cv, shape, curve, true[0])


def _surveyed(random: np.random.Generator, true: Floats, cv: float, *, age: int, uncounted: int) -> Dataset:
    spawners, recruits = true * random.lognormal(0, np.sqrt(np.log1p(cv**2)), true.shape)
    recruits[len(recruits) - uncounted :] = np.nan
    table = pd.DataFrame({"year": 1960 + np.arange(len(spawners)), "spawners": spawners, "recruits": recruits})
    roles = Roles(year="year", spawners="spawners", recruits="recruits")
    info = DatasetInfo(lake="Lake Trial", species="Trialfish", origin="simulated", recruit_age=age, roles=roles)
    return Dataset("trial", info, table)


def stated_and_true(stock: KnownStock) -> dict[str, object]:
    """What the method says of a stock, beside the truth. An open side of the limit's range holds anything."""
    found, (limit, recent, share) = estimate_limit(stock.dataset, survey_cv=stock.cv), stock.truth()
    assert found.share_range
    return {
        "shape": stock.shape,
        "cv": stock.cv,
        "chance": found.chance_below,
        "grade": found.grade,
        "below": recent < limit,
        "limit_holds": (found.limit.low or 0) <= limit <= (found.limit.high or np.inf) if limit else np.nan,
        "limit_ratio": found.limit.estimate / limit if limit and found.limit.estimate else np.nan,
        "share_holds": found.share_range[0] - 0.005 <= share <= found.share_range[1] + 0.005,  # to the nearest 1%
        "no_harm": found.under_all_seen,
        "harm": limit > found.seen[0],
    }


def by_fifth(rows: pd.DataFrame) -> pd.DataFrame:
    fifths = rows.groupby(np.minimum(rows["chance"] * 5 // 1, 4))
    return fifths.agg(stated=("chance", "mean"), true=("below", "mean"), n=("chance", "size"))
