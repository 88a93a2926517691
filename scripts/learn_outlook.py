"""Learn the outlook's constants across many stocks, and write them into the package.

    python scripts/learn_outlook.py many_stocks.csv

The table has the columns stock, species, year_class, spawners and recruits. docs/methods/outlook.md says where ours
came from.
"""

import json
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize, special, stats

from recruitment_core import Dataset, DatasetInfo, Roles
from recruitment_core.common.intervals import Floats
from recruitment_core.models.outlook import blend
from recruitment_core.models.outlook.blend import Learned
from recruitment_core.models.outlook.gathering import gather
from recruitment_core.models.outlook.inputs import OutlookSettings
from recruitment_core.models.outlook.members import CURVES, DRIFTS, GROWTHS, RUNS, Members, fit_members
from recruitment_core.models.skill import folds

LEADS = (1, 3)
CREDIT = (
    "Learned by scripts/learn_outlook.py from the RAM Legacy Stock Assessment Database (Ricard et al. 2012), "
    "R. A. Myers's stock-recruitment database and NOAA Fisheries' Stock SMART."
)
_NOISES, _CURVES = len(RUNS) * len(DRIFTS), len(CURVES) * len(GROWTHS)
_RIDGE = 0.5
_USUAL_POWER, _POWER_STEP = 0.6, 1 / 3


@dataclass(frozen=True, eq=False)
class Case:
    """One stock's hindcast at one lead: the members of each fold, and the log recruits that followed."""

    dataset: Dataset
    lead: int
    members: list[Members]
    observed: Floats


def read_stocks(path: Path) -> list[Dataset]:
    roles = Roles(year="year_class", spawners="spawners", recruits="recruits")
    return [
        Dataset(str(name), DatasetInfo(lake="", species=rows["species"].iloc[0], roles=roles), rows[roles.reserved])
        for name, rows in pd.read_csv(path).groupby("stock", sort=False)
    ]


def cases(stocks: Sequence[Dataset]) -> Iterator[Case]:
    for dataset in stocks:
        inputs = gather(dataset, OutlookSettings())
        years = inputs.sample.years
        for lead in LEADS:
            rows = np.concatenate([fold.test for fold in folds.hindcast(inputs.record, years, lead)])
            known = (inputs.evidence(year, year - lead, inputs.terms) for year in years[rows].tolist())
            yield Case(dataset, lead, list(map(fit_members, known)), np.log(inputs.sample.recruits[rows]))


def learn(training: Sequence[Case]) -> Learned:
    """The weights that give the least geometric mean of the cases' squared errors; then the likeliest t about them."""
    members = [fold for case in training for fold in case.members]
    observed = np.concatenate([case.observed for case in training])
    owner = np.repeat(np.arange(len(training)), [len(case.members) for case in training])
    misses = np.array([fold.centre for fold in members]).reshape(-1, _NOISES, _CURVES) - observed[:, None, None]
    fits = np.array([fold.fit - fold.fit.max() for fold in members]).reshape(misses.shape)

    def loss(values: Floats) -> tuple[float, Floats]:
        noise, curves, power = values[:_NOISES], values[_NOISES:-1], _USUAL_POWER + _POWER_STEP * values[-1]
        weights = special.softmax(power * fits + noise[:, None] + curves, axis=(1, 2))
        miss = np.einsum("fnc,fnc->f", weights, misses)
        squares = np.bincount(owner, miss**2)
        slopes = weights * (misses - miss[:, None, None]) * (2 * miss / squares[owner])[:, None, None]
        gradient = [*slopes.sum(axis=(0, 2)), *slopes.sum(axis=(0, 1)), _POWER_STEP * np.vdot(slopes, fits)]
        return np.log(squares).sum() + _RIDGE * values @ values / 2, np.array(gradient) + _RIDGE * values

    best = optimize.minimize(loss, np.zeros(_NOISES + _CURVES + 1), jac=True, method="L-BFGS-B", tol=1e-6).x
    noise, curves = best[:_NOISES].reshape(len(RUNS), -1), best[_NOISES:-1].reshape(len(CURVES), -1)
    learned = Learned(noise, curves, _USUAL_POWER + _POWER_STEP * best[-1], freedom=np.inf, width=1)
    made = [blend.blend(fold, learned) for fold in members]
    standardised = np.concatenate([(one.centre - seen) / one.scale for one, seen in zip(made, observed, strict=True)])
    freedom, _, width = stats.t.fit(standardised, floc=0)
    return replace(learned, freedom=freedom, width=width)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    stocks = read_stocks(Path(sys.argv[1]))
    print(f"Fitting the hindcasts of {len(stocks)} stocks", flush=True)
    constants = {name: np.round(value, 3).tolist() for name, value in vars(learn(list(cases(stocks)))).items()}
    lines = [f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in {"credit": CREDIT, **constants}.items()]
    target = Path(blend.__file__).with_name("learned.json")
    target.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
    print(f"Wrote {target}")


if __name__ == "__main__":
    main()
