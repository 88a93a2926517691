"""Whether the limit's chances come true, on simulated stocks and on real ones, and its speed.

    python benchmarks/limit.py simulated [FIRST_SEED]
    python benchmarks/limit.py stocks|prior many_stocks.csv
    python benchmarks/limit.py speed

The table is the one that scripts/learn_outlook.py takes.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the matrices are small

import sys
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from recruitment_core import Dataset, estimate_limit, load_dataset
from recruitment_core.models.limit.curves import SHAPES
from recruitment_core.models.limit.likelihood import Likelihood
from recruitment_core.models.limit.smoothing import smooth
from recruitment_core.models.limit.weighing import HALF_POINT_SD, USUAL_HALF_POINT
from timing import counting, describe_machine, report, side_by_side

# isort: split
from learn_outlook import read_stocks
from simulate_limits import aged_stock, by_fifth, fished_stock, stated_and_true
from simulate_stock import as_dataset, surveyed_stock

RUNS = 1200
SIMULATIONS = {
    "Fished": fished_stock,
    "Fished hard": partial(fished_stock, heaviest=(0.3, 0.8)),
    "Age-structured": aged_stock,
}
FITTED_YEARS, LATER_YEARS = 25, 10


def simulated(first_seed: str = "0") -> None:
    for name, stock in SIMULATIONS.items():
        seeds = counting(f"simulating: {name.lower()}", range(int(first_seed), int(first_seed) + RUNS))
        rows = pd.DataFrame(stated_and_true(stock(seed)) for seed in seeds)
        fifths = by_fifth(rows)
        cells = "; ".join(f"{one.stated:.0%}, {one.true:.0%} ({one.n})" for one in fifths.itertuples())
        met = (fifths["stated"] - fifths["true"]).abs().max() <= 0.1
        report(f"{name}, {rows['below'].mean():.0%} below. Stated, true (stocks): {cells}", "10 points", met=met)
        for called, wrong, most in (
            ("safe", (rows["chance"] <= 0.1) & rows["below"], 0.03),
            ("below", (rows["chance"] >= 0.9) & ~rows["below"], 0.02),
        ):
            worst = wrong.groupby(rows["shape"]).mean()
            measure = f"  Falsely called {called}: {wrong.mean():.1%}, and at worst {worst.max():.1%}"
            report(f"{measure} ({worst.idxmax()})", f"{most:.0%}", met=worst.max() < most)
        print(
            f"  A verdict for {rows['grade'].isin(['below', 'above']).mean():.0%}. The limit's range holds "
            f"{rows['limit_holds'].dropna().mean():.1%}, and the share's {rows['share_holds'].mean():.1%}. A stated "
            f"limit is {rows['limit_ratio'].median():.2f} of the true one. Where no harm was seen, there was some in "
            f"{rows['harm'][rows['no_harm']].mean():.1%}"
        )


def later_strength(stock: Dataset) -> dict[str, object]:
    """Fitted on its first years: the chance for each later year class's spawners, and the log of its strength.

    That is against the fitted year classes whose spawners were over the median.
    """
    fitted, later = stock.table[:FITTED_YEARS], stock.table[FITTED_YEARS : FITTED_YEARS + LATER_YEARS]
    limit = estimate_limit(stock, survey_cv=0.2, last_year=int(fitted["year_class"].max()))
    well_stocked = np.log(fitted["recruits"][fitted["spawners"] >= fitted["spawners"].median()]).mean()
    return {
        "chance": limit.chance_at(later["spawners"].to_numpy()),
        "chance_below": limit.chance_below,
        "strength": np.log(later["recruits"].to_numpy()) - well_stocked,
    }


def stocks(path: str = "") -> None:
    if not Path(path).is_file():
        print("Skipped: give the path of many_stocks.csv, which may not be redistributed with the project.")
        return
    long = [stock for stock in read_stocks(Path(path)) if len(stock.table) >= FITTED_YEARS + 5]
    rows = pd.concat(pd.DataFrame(later_strength(stock)) for stock in counting("fitting real stocks", long))
    classes = rows.groupby(pd.cut(rows["chance"], [0, 0.1, 0.5, 0.9, 1], include_lowest=True), observed=True)
    for chances, own in classes:
        print(f"A chance up to {chances.right:.0%}: {np.exp(own['strength'].mean()):.2f} as strong ({len(own):,})")
    for name, chance in (("its own spawners", rows["chance"]), ("the stock's chance_below", rows["chance_below"])):
        likely, unlikely = (np.exp(rows["strength"][own].mean()) for own in (chance > 0.5, chance < 0.1))
        measure = f"{len(long)} stocks, by {name}: {likely:.2f} over a half, and {unlikely:.2f} under a tenth"
        report(f"{measure}, a ratio of {likely / unlikely:.2f}", "0.5", met=likely / unlikely <= 0.5)


def prior(path: str) -> None:
    """The likelihood of whole records under other priors of the half-point, less that under the method's own."""
    halves, gains = np.geomspace(0.001, 50, 56), []
    for stock in counting("fitting real stocks", [one for one in read_stocks(Path(path)) if len(one.table) >= 25]):
        series = estimate_limit(stock, survey_cv=0.2)._series
        true = smooth(series, None)
        likelihood, sizes = Likelihood(series, true.logs), np.exp(true.logs - true.top)
        fits = [likelihood(one.log_recruits(sizes, halves[:, None] / one.half_point))[0] for one in SHAPES.values()]
        gains.append(np.exp(fits - fits[-1]).mean(axis=0))

    def score(usual: float, sd: float) -> float:
        density = np.exp(-((np.log(halves / usual) / sd) ** 2) / 2)
        return np.log(gains @ density / density.sum()).sum()

    table = {sd: {usual: score(usual, sd) for usual in (0.1, 0.14, 0.2, 0.28, 0.4)} for sd in (0.5, 0.75, 1, 1.5, 2)}
    print(f"{len(gains)} stocks, by the median (rows) and the SD (columns):")
    print((pd.DataFrame(table) - score(USUAL_HALF_POINT, HALF_POINT_SD)).round(1))


def peer(table: pd.DataFrame) -> None:
    """Only a best fit of each shape with AR(1) errors, by statsmodels, at ten half-points. It gives no chance."""
    from statsmodels.regression.linear_model import GLSAR

    spawners, logs = table["spawners"].to_numpy(), np.log(table["recruits"].to_numpy())
    for shape in SHAPES.values():
        for half in np.geomspace(spawners.min() / 4, 3 * spawners.max(), 10 if shape.parameters(1) else 1):
            GLSAR(logs - shape.log_recruits(spawners, half / shape.half_point), np.ones(len(logs))).iterative_fit()


def speed() -> None:
    describe_machine()
    usual = {"alewife": load_dataset("michigan-alewife"), "60 years": as_dataset(surveyed_stock(0, years=60))}
    for name, dataset in usual.items():
        table = dataset.table[["spawners", "recruits"]].dropna()
        ours, theirs = side_by_side(name, partial(estimate_limit, dataset), partial(peer, table), repeats=15)
        measure = f"A limit on {name}: {ours * 1000:.0f} ms, {theirs / ours:.1f} times faster than statsmodels' GLSAR"
        report(measure, "0.1 s", met=ours < 0.1)
    longest = as_dataset(surveyed_stock(0, years=1000))
    tracemalloc.start()
    start = time.perf_counter()
    estimate_limit(longest)
    seconds, megabytes = time.perf_counter() - start, tracemalloc.get_traced_memory()[1] / 2**20
    report(f"On 1,000 years: {seconds:.1f} s and {megabytes:.0f} MB", "5 s, 1 GB", met=seconds < 5 and megabytes < 1000)


if __name__ == "__main__":
    commands = {"simulated": simulated, "stocks": stocks, "prior": prior, "speed": speed}
    if len(sys.argv) < 2 or sys.argv[1] not in commands:
        sys.exit(__doc__)
    commands[sys.argv[1]](*sys.argv[2:])
