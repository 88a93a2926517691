"""Stocks whose truth is known, seen through noisy surveys, for the tests and benchmarks of targets and links."""

from typing import Literal

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from recruitment_core import Dataset, DatasetInfo, Roles, stock_status
from recruitment_core.common.intervals import Floats
from recruitment_core.data.datasets.objectives import Objective
from recruitment_core.models.shared.record import Record, Selection
from recruitment_core.models.shared.sample import select_sample
from recruitment_core.models.skill.hindcast import hindcast
from recruitment_core.models.skill.methods import RULES
from recruitment_core.models.skill.verdict import judge

TRUE_PEAK = 100.0
_RUN_IN, _SD, _AGE = 60, 0.8, 3

Shape = Literal["ricker", "constant", "levelling"]


def runs(random: np.random.Generator, rho: float, *shape: int) -> Floats:
    """Stationary AR(1) series with an SD of 1, along the last axis."""
    shocks = random.normal(size=shape)
    shocks[..., 1:] *= np.sqrt(1 - rho**2)
    return np.asarray(lfilter([1], [1, -rho], shocks))


def surveyed_stock(
    seed: int,
    *,
    harvest: float = 0,
    cv: float = 0.3,
    rho: float = 0.5,
    shape: Shape = "ricker",
    years: int = 35,
    units: int = 1,
    shared: float = 0,
) -> pd.DataFrame:
    """log R[t] = 1.5 + log S[t] - S[t]/100 + e[t] and S[t+1] = (1 - harvest)(0.6 S[t] + 0.4 R[t-2]).

    `shared` is the part of e's variance that the units have in common. The other shapes have no peak.
    """
    random, length = np.random.default_rng(seed), _RUN_IN + years
    errors = _SD * (
        np.sqrt(shared) * runs(random, rho, length) + np.sqrt(1 - shared) * runs(random, rho, units, length)
    )
    spawners, recruits = np.full((units, length + 1), TRUE_PEAK), np.full((units, length), TRUE_PEAK)
    for t in range(length):
        s = spawners[:, t]
        usual = {
            "ricker": s * np.exp(1.5 - s / TRUE_PEAK),
            "constant": 150,
            "levelling": np.exp(1.5) * s / (1 + s / 45),
        }
        recruits[:, t] = usual[shape] * np.exp(errors[:, t])
        spawners[:, t + 1] = (1 - harvest) * (0.6 * s + 0.4 * recruits[:, t + 1 - _AGE])
    seen = {
        name: (true[:, _RUN_IN:length] * random.lognormal(0, np.sqrt(np.log1p(cv**2)), (units, years))).ravel()
        for name, true in (("spawners", spawners), ("recruits", recruits))
    }
    place = {"unit": np.repeat([f"U{unit + 1}" for unit in range(units)], years)} if units > 1 else {}
    return pd.DataFrame({**place, "year": np.tile(1980 + np.arange(years), units), **seen})


def fallen_stock(seed: int) -> pd.DataFrame:
    """Recruitment owes nothing to spawners, and falls tenfold over the last 20 of 35 years."""
    table = surveyed_stock(seed, shape="constant")
    return table.assign(recruits=table["recruits"] * 0.1 ** np.clip((np.arange(35) - 14) / 20, 0, 1))


def linked_stock(seed: int, *, effect: float, rho: float, predictors: int = 1, trend: bool = False) -> pd.DataFrame:
    """Only x0 has an `effect`, for each of its SDs. Predictors and errors come in runs. The survey CV is 0.3."""
    random, years = np.random.default_rng(seed), 35
    conditions = runs(random, rho, predictors, years) + trend * np.linspace(-3, 3, years)
    conditions = (conditions - conditions.mean(axis=1, keepdims=True)) / conditions.std(axis=1, ddof=1, keepdims=True)
    spawners = TRUE_PEAK * np.exp(0.5 * runs(random, 0.8, years))
    recruits = spawners * np.exp(1.5 - spawners / TRUE_PEAK + effect * conditions[0] + _SD * runs(random, rho, years))
    missed = random.lognormal(0, np.sqrt(np.log1p(0.3**2)), (2, years))
    table = {"year": 1980 + np.arange(years), "spawners": spawners * missed[0], "recruits": recruits * missed[1]}
    return pd.DataFrame(table | {f"x{index}": values for index, values in enumerate(conditions)})


def as_dataset(table: pd.DataFrame) -> Dataset:
    named = {
        role: role for role in ("year", "spawners", "recruits", "unit", "spawners_se", "recruits_se") if role in table
    }
    roles = Roles(**named, predictors=tuple(str(code) for code in table if code not in named))
    info = DatasetInfo(lake="Lake Trial", species="Trialfish", origin="simulated", recruit_age=_AGE, roles=roles)
    return Dataset("trial", info, table)


def judged_counts(seed: int, years: int, cv: float) -> dict[str, bool]:
    """How a mean of the newest year classes fares, against an objective within about twofold of the truth."""
    random = np.random.default_rng(seed)
    true, spread = np.exp(runs(random, 0.6, 1, 10)[0]), np.sqrt(np.log1p(cv**2))
    mean = true[-years:].mean()
    objective = Objective(name="Floor", of="recruits", at_least=mean * random.lognormal(0, 0.7), years=years)
    info = DatasetInfo(lake="", species="", roles=Roles(year="year", recruits="recruits"), objectives=(objective,))
    table = pd.DataFrame({"year": range(10), "recruits": true * random.lognormal(-(spread**2) / 2, spread, 10)})
    (found,) = stock_status(Dataset("trial", info, table), survey_cv=cv).objectives
    called = found.met is not None
    return {
        "held": found.low <= mean <= found.high,
        "called": called,
        "wrong": called and found.met != (mean >= objective.at_least),
    }


def rule_grades(seed: int, rho: float, years: int = 35, lead: int = 1) -> dict[str, str]:
    """The grade of an early count of each year class, and of each simple rule, which has no skill of its own.

    Log year classes have an SD of 1, and the early count and the survey each an error of 0.5.
    """
    random = np.random.default_rng(seed)
    early, seen = runs(random, rho, years) + random.normal(0, 0.5, (2, years))
    table = pd.DataFrame({"year": 1980 + np.arange(years), "recruits": np.exp(seen)})
    stock = Dataset("", DatasetInfo(lake="", species="", roles=Roles(year="year", recruits="recruits")), table)
    sample = select_sample(stock, (), Selection(), per_spawner=False)
    made = hindcast(Record(stock, age=lead), sample, {"early count": lambda fold: np.tile(early[fold.test], (1, 3))})
    return {method: judge(made.trial, method).grade for method in ("early count", *RULES)}
