"""Stocks whose future under each option is known, for the tests and benchmarks of projections."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from recruitment_core import project_stock
from recruitment_core.common.intervals import Floats
from recruitment_core.models.projection.checks import account_for_spawners
from simulate_stock import TRUE_PEAK, as_dataset, runs

YEARS, HORIZON = 35, 10
_RUN_IN, _REPEATS = 60, 400


@dataclass(frozen=True)
class Choice:
    """`shift` moves the predictor x. `harvest` is the new rate, and `trigger` is as in a projection."""

    shift: float = 0
    stocked: float = 0
    harvest: float | None = None
    trigger: float | None = None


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
        self._spawners, self._recruits = self._run(start, start, (self.effect * x + errors)[:, None], Choice())
        seen = [true[-YEARS:, 0] * self._missed(YEARS) for true in (self._spawners, self._recruits)]
        seen[1][-3:] = np.nan
        self.table = pd.DataFrame(
            {"year": 1980 + np.arange(YEARS), "spawners": seen[0], "recruits": seen[1], "x": x[-YEARS:]}
        )

    def futures(self, choice: Choice, *, lasting: bool = False) -> Floats:
        """True spawners, by year and repeat. x returns to its long-term mean, unless its recent one is `lasting`."""
        random = self._random = np.random.default_rng(0)
        ahead = []
        for last, rho, sd in zip(self._last, (0.5, self.rho), (1, self.sd), strict=True):
            fresh = sd * runs(random, rho, _REPEATS, HORIZON + 1).T
            ahead.append(fresh[1:] + np.outer(rho ** np.arange(1, HORIZON + 1), last - fresh[0]))
        ahead[0] += lasting * self.table["x"][-5:].mean() * (1 - 0.5 ** np.arange(1, HORIZON + 1))[:, None]
        noise = self.effect * (ahead[0] + choice.shift) + ahead[1]
        return self._run(self._spawners, self._recruits, noise, choice)[0][-HORIZON:]

    def _run(self, spawners: Floats, recruits: Floats, noise: Floats, choice: Choice) -> tuple[Floats, Floats]:
        repeats = noise.shape[1]
        s, r = (list(np.broadcast_to(past, (len(past), repeats))) for past in (spawners, recruits))
        for error in noise:
            rate = self.harvest if choice.harvest is None else choice.harvest
            rates = rate * np.minimum(s[-1] * self._missed(repeats) / (choice.trigger or 1e-12), 1)
            survival = self.survival ** self._random.lognormal(0, 0.2, repeats)
            s.append((1 - rates) * (survival * s[-1] + 0.4 * r[-self.lag]))
            crowding = np.exp(-s[-1] / TRUE_PEAK) if self.peaked else 1 / (1 + s[-1] / 45)
            r.append(s[-1] * crowding * np.exp(self.log_alpha + error) + choice.stocked)
        return np.array(s), np.array(r)

    def _missed(self, count: int) -> Floats:
        return self._random.lognormal(0, np.sqrt(np.log1p(self.cv**2)), count)


def stated_and_true(seed: int) -> pd.DataFrame:
    """A row for each option's risks in one stock: from its surveys alone, and given its `life` too."""
    stock = TrueStock(seed)
    stocked, trigger = (round(float(stock.table[name].median()), 1) for name in ("recruits", "spawners"))
    bare = {"x=+1": Choice(shift=1), f"stocking={stocked / 2}": Choice(stocked=stocked / 2)}
    fished = {
        "harvest=0": Choice(harvest=0),
        "harvest=50%": Choice(harvest=0.5),
        f"harvest=50% below {trigger}": Choice(harvest=0.5, trigger=trigger),
        "x=-1": Choice(shift=-1),
    }
    rows, dataset = [], as_dataset(stock.table)
    for life, choices, rates in ((False, bare, (None, None)), (True, fished, (stock.harvest, stock.survival))):
        made = project_stock(dataset, choices, HORIZON, harvest_rate=rates[0], adult_survival=rates[1])
        known = {"seed": seed, "life": life, "accounts": account_for_spawners(made._draws).holds}
        for name, stated in made.risks.iterrows():
            choice = choices.get(str(name), Choice())
            below, lasting = (stock.futures(choice, lasting=lasts) < made.limit for lasts in (False, True))
            truth = {"true_risk": below.any(axis=0).mean(), "true_final_risk": below[-1].mean()}
            truth |= {"lasting": stated["final_risk"], "true_lasting": lasting[-1].mean()}
            rows.append(known | stated.to_dict() | truth)
    return pd.DataFrame(rows)


def by_fifth(rows: pd.DataFrame, risk: str) -> pd.DataFrame:
    fifths = rows.groupby(np.minimum(rows[risk] * 5 // 1, 4))
    return fifths.agg(stated=(risk, "mean"), true=(f"true_{risk}", "mean"), n=(risk, "size"))


def rankings(rows: pd.DataFrame, risk: str) -> pd.Series:
    """For each pair of one stock's options whose true risks differ by 20 points, whether the safer is ranked first."""
    pairs = rows.merge(rows, on=["seed", "life"])
    clear = pairs[pairs[f"true_{risk}_x"] <= pairs[f"true_{risk}_y"] - 0.2]
    return clear[f"{risk}_x"] < clear[f"{risk}_y"]
