"""Stocks whose future under each option is known, for the tests and benchmarks of projections."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from recruitment_core import Projection, project_stock
from recruitment_core.common.intervals import Floats
from recruitment_core.data.datasets.dataset import with_info
from recruitment_core.data.datasets.fishery import Fishery
from recruitment_core.models.projection.checks import account_for_spawners
from simulate_stock import TRUE_PEAK, as_dataset, runs

YEARS, HORIZON = 35, 10
_RUN_IN, _REPEATS = 60, 400


@dataclass(frozen=True)
class Choice:
    """`shift` moves the predictor x. `harvest` is the new rate, and `trigger` and `quota` are as in a projection."""

    shift: float = 0
    stocked: float = 0
    harvest: float | None = None
    trigger: float | None = None
    quota: float | None = None


class TrueStock:
    """S[t] = (1 - u[t])(s[t] S[t-1] + 0.4 R[t - m]), with a Ricker or a levelling curve, a predictor and AR(1) errors.

    Each seed draws its own curve, productivity, survival, harvest, age of maturity, runs and survey error. Survival
    varies from year to year. Recruits are counted at age 3, so the last three year classes are not yet known.
    """

    def __init__(self, seed: int) -> None:
        random = self._random = np.random.default_rng(seed)
        self.peaked, self.log_alpha = random.random() < 0.5, random.uniform(1.2, 2)
        self.survival, self.harvest = random.uniform(0.5, 0.8), random.uniform(0.05, 0.35)
        self.lag, self.effect = int(random.integers(3, 6)), -random.uniform(0.2, 0.6)
        self.rho, self.sd, self.cv = random.uniform(0, 0.7), random.uniform(0.4, 0.9), random.uniform(0.1, 0.5)
        length = _RUN_IN + YEARS
        x, errors = runs(random, 0.5, length), self.sd * runs(random, self.rho, length)
        self._last = x[-1], errors[-1]
        start = np.full((self.lag, 1), TRUE_PEAK)
        self._spawners, self._recruits, _ = self._run(start, start, (self.effect * x + errors)[:, None], Choice())
        seen = [true[-YEARS:, 0] * self._missed(YEARS) for true in (self._spawners, self._recruits)]
        seen[1][-3:] = np.nan
        self.table = pd.DataFrame(
            {"year": 1980 + np.arange(YEARS), "spawners": seen[0], "recruits": seen[1], "x": x[-YEARS:]}
        )

    def futures(self, choice: Choice) -> tuple[Floats, Floats]:
        """True spawners and harvests, by year and repeat. x returns to its long-term mean."""
        random = self._random = np.random.default_rng(0)
        ahead = []
        for last, rho, sd in zip(self._last, (0.5, self.rho), (1, self.sd), strict=True):
            fresh = sd * runs(random, rho, _REPEATS, HORIZON + 1).T
            ahead.append(fresh[1:] + np.outer(rho ** np.arange(1, HORIZON + 1), last - fresh[0]))
        noise = self.effect * (ahead[0] + choice.shift) + ahead[1]
        spawners, _, harvests = self._run(self._spawners, self._recruits, noise, choice)
        return spawners[-HORIZON:], harvests

    def _run(self, spawners: Floats, recruits: Floats, noise: Floats, choice: Choice) -> tuple[Floats, Floats, Floats]:
        repeats, harvests = noise.shape[1], []
        s, r = (list(np.broadcast_to(past, (len(past), repeats))) for past in (spawners, recruits))
        for error in noise:
            rate = self.harvest if choice.harvest is None else choice.harvest
            rates = rate * np.minimum(s[-1] * self._missed(repeats) / (choice.trigger or 1e-12), 1)
            survival = self.survival ** self._random.lognormal(0, 0.2, repeats)
            adults = survival * s[-1] + 0.4 * r[-self.lag]
            harvests.append(rates * adults if choice.quota is None else np.minimum(choice.quota, 0.9 * adults))
            s.append(adults - harvests[-1])
            crowding = np.exp(-s[-1] / TRUE_PEAK) if self.peaked else 1 / (1 + s[-1] / 45)
            r.append(s[-1] * crowding * np.exp(self.log_alpha + error) + choice.stocked)
        return np.array(s), np.array(r), np.array(harvests)

    def _missed(self, count: int) -> Floats:
        return self._random.lognormal(0, np.sqrt(np.log1p(self.cv**2)), count)


class HatcheryStock:
    """Wild and stocked spawners, each with S[t] = s[t] S[t-1] + 0.4 R[t - 4]. Together they make the wild recruits.

    Stocking wanders, and half the stocks cut it by two thirds midway. Its survival varies by year class, in runs.
    """

    LAG = 4

    def __init__(self, seed: int) -> None:
        random = self._random = np.random.default_rng(seed)
        self.log_alpha, self.survival = random.uniform(0, 1.5), random.uniform(0.5, 0.75)
        self.rho, self.sd, cv = random.uniform(0, 0.7), random.uniform(0.4, 0.9), random.uniform(0.1, 0.5)
        length = _RUN_IN + YEARS
        cut = (np.arange(length) > length - random.integers(5, 25)) & (random.random() < 0.5)
        self._released = random.uniform(20, 80) * np.exp(0.15 * runs(random, 0.8, length)) / (1 + 2 * cut)
        self._errors = np.array([self.sd * runs(random, self.rho, length), 0.4 * runs(random, 0.5, length)])
        start = np.full((self.LAG, 2, 1), TRUE_PEAK / 2)
        self._fish = self._run(start, start, self._errors.T[..., None], self._released)
        missed = random.lognormal(0, np.sqrt(np.log1p(cv**2)), (2, YEARS))
        (wild, stocked), recruits = self._fish[0][-YEARS:, :, 0].T * missed[0], self._fish[1][-YEARS:, 0, 0] * missed[1]
        recruits[-3:] = np.nan
        columns = {"spawners": wild + stocked, "recruits": recruits, "wild": wild, "stocked": stocked}
        self.table = pd.DataFrame({"year": 1980 + np.arange(YEARS), **columns, "released": self._released[-YEARS:]})

    def futures(self, multiple: float) -> Floats:
        """True spawners by year and repeat, with this `multiple` of the last three years' stocking."""
        self._random = np.random.default_rng(0)
        ahead = []
        for last, rho, sd in zip(self._errors[:, -1], (self.rho, 0.5), (self.sd, 0.4), strict=True):
            fresh = sd * runs(self._random, rho, _REPEATS, HORIZON + 1).T
            ahead.append(fresh[1:] + np.outer(rho ** np.arange(1, HORIZON + 1), last - fresh[0]))
        released = np.full(HORIZON, multiple * self._released[-3:].mean())
        return np.asarray(self._run(*self._fish, np.stack(ahead, axis=1), released)[0][-HORIZON:].sum(axis=1))

    def _run(self, spawners: Floats, recruits: Floats, noise: Floats, released: Floats) -> tuple[Floats, Floats]:
        s, r = (list(np.broadcast_to(past, (len(past), *noise.shape[1:]))) for past in (spawners, recruits))
        for (wild, stocked), fish in zip(np.exp(noise), released, strict=True):
            s.append(self.survival ** self._random.lognormal(0, 0.2, len(wild)) * s[-1] + 0.4 * r[-self.LAG])
            total = s[-1].sum(axis=0)
            r.append(np.array([total / (1 + total / 45) * np.exp(self.log_alpha) * wild, fish * stocked]))
        return np.array(s), np.array(r)


def stated_and_true(seed: int) -> pd.DataFrame:
    """A row for each option's risks in one stock, by what is `given`: its "surveys", its "rates" too, or "quotas"."""
    stock = TrueStock(seed)
    stocked, usual = (round(float(stock.table[name].median()), 1) for name in ("recruits", "spawners"))
    kinds = {
        "surveys": {"x=+1": Choice(shift=1), f"stocking={stocked / 2}": Choice(stocked=stocked / 2)},
        "rates": {
            "harvest=0": Choice(harvest=0),
            "harvest=50%": Choice(harvest=0.5),
            f"harvest=50% below {usual}": Choice(harvest=0.5, trigger=usual),
            "x=-1": Choice(shift=-1),
        },
        "quotas": {
            f"quota={share * usual:.1f}": Choice(quota=round(share * usual, 1)) for share in (0.15, 0.3, 0.5, 0.8)
        },
    }
    rows, dataset, limit = [], as_dataset(stock.table), _lowest_fifth(stock.table)
    for given, choices in kinds.items():
        rate, survival = (None, None) if given == "surveys" else (stock.harvest, stock.survival)
        made = project_stock(dataset, choices, HORIZON, limit=limit, harvest_rate=rate, adult_survival=survival)
        for name in choices if given == "quotas" else made.risks.index:
            choice = choices.get(name, Choice())
            spawners, harvests = stock.futures(choice)
            truth = {"true_harvest": harvests.mean()}
            truth |= {"true_shortfall": (harvests < (choice.quota or 0)).any(axis=0).mean()}
            rows.append({"seed": seed, "given": given} | _beside(made, name, spawners) | truth)
    return pd.DataFrame(rows)


def stocking_stated_and_true(seed: int) -> pd.DataFrame:
    """The same for a stocked population: given its "stocked spawners", and its "history of stocking" too."""
    stock, rows = HatcheryStock(seed), []
    multiples = {"as now": 1, "stocking=-100%": 0, "stocking=-50%": 0.5, "stocking=+100%": 2}
    truths = {name: stock.futures(multiple) for name, multiple in multiples.items()}
    for given, history in (("stocked spawners", None), ("history of stocking", "released")):
        dataset = with_info(as_dataset(stock.table), fishery={"": Fishery(stocking=history)})
        made = project_stock(dataset, [*multiples][1:], HORIZON, predictors=(), limit=_lowest_fifth(stock.table))
        rows += [{"seed": seed, "given": given} | _beside(made, name, truths[name]) for name in multiples]
    return pd.DataFrame(rows)


def _lowest_fifth(table: pd.DataFrame) -> float:
    """An estimated limit is often far lower, which would leave few high risks to test."""
    return float(table["spawners"].quantile(0.2))


def _beside(made: Projection, name: str, spawners: Floats) -> dict[str, float]:
    below = spawners < made.limit
    truth = {"true_risk": below.any(axis=0).mean(), "true_final_risk": below[-1].mean()}
    return {**dict(made.risks.T[name]), **truth, "accounts": account_for_spawners(made._draws).holds}


def by_fifth(rows: pd.DataFrame, risk: str) -> pd.DataFrame:
    fifths = rows.groupby(np.minimum(rows[risk] * 5 // 1, 4))
    return fifths.agg(stated=(risk, "mean"), true=(f"true_{risk}", "mean"), n=(risk, "size"))


def rankings(rows: pd.DataFrame, risk: str) -> pd.Series:
    """For each pair of one stock's options whose true risks differ by 20 points, whether the safer is ranked first."""
    pairs = rows.merge(rows, on=["seed", "given"])
    clear = pairs[pairs[f"true_{risk}_x"] <= pairs[f"true_{risk}_y"] - 0.2]
    return clear[f"{risk}_x"] < clear[f"{risk}_y"]
