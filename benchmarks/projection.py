"""How well the projection does on many stocks and on simulated ones, and its speed beside a plain loop.

    python benchmarks/projection.py stocks STOCKS.csv | risks | speed

The table is that of scripts/learn_outlook.py, with a column recruit_age.
"""

import math
import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the stocks are shared out among the cores instead

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path

import numpy as np
import pandas as pd

from recruitment_core import Dataset, load_dataset
from recruitment_core.models.projection.checks import PastRecord, past_record
from recruitment_core.models.projection.comparison import project
from recruitment_core.models.projection.draws import Draws, draw_paths
from recruitment_core.models.projection.limits import choose_limit
from recruitment_core.models.projection.options import parse_options
from recruitment_core.models.projection.plans import Plan
from recruitment_core.models.projection.timeline import ProjectionSettings
from timing import counting, describe_machine, report, side_by_side

# isort: split
from learn_outlook import read_stocks
from simulate_futures import by_fifth, rankings, stated_and_true, stocking_stated_and_true

RUNS = 1000
_RISKS = {"risk": "Any year", "final_risk": "Last year", "shortfall": "A quota falls short"}


def hindcast(dataset: Dataset, age: int, lead: int) -> PastRecord:
    """From every third year, starting with the twentieth."""
    return past_record(dataset, ProjectionSettings(recruit_age=age), dataset.years[19::3], lead=lead)


def stocks(path: Path, lead: int) -> None:
    ages = pd.read_csv(path).groupby("stock")["recruit_age"].first()
    young = [dataset for dataset in read_stocks(path) if ages[dataset.id] <= 5]
    with ProcessPoolExecutor() as pool:
        records = pool.map(hindcast, young, [math.ceil(ages[dataset.id]) for dataset in young], repeat(lead))
        tested = [record for record in counting("projecting each stock", records, len(young)) if record.misses[1].any()]
    ratios = [np.mean(ours**2) / np.mean(theirs**2) for ours, theirs in (record.misses for record in tested)]
    ratio, years = np.exp(np.log(ratios).mean()), sum(len(record.years) for record in tested)
    held = sum(record.held for record in tested) / years
    print(f"{len(tested)} stocks and {years} years; it beat no change on {np.mean(np.less(ratios, 1)):.0%} of stocks")
    error = f"Squared error {lead} years ahead, over that of no change: {ratio:.3f}"
    if lead == 3:
        report(error, "0.90", met=ratio <= 0.9)
    else:
        print(error)
    report(f"95% bands hold {held:.1%}", "90 to 98%", met=0.9 <= held <= 0.98)


def risks() -> None:
    with ProcessPoolExecutor() as pool:
        runs = pd.concat(
            table
            for simulate in (stated_and_true, stocking_stated_and_true)
            for table in counting("simulating stocks", pool.map(simulate, range(RUNS), chunksize=10), RUNS)
        )
    for given, rows in runs.groupby("given", sort=False):
        print(f"Given {given}")
        for risk, label in _RISKS.items():
            if rows[risk].isna().all():
                continue
            fifths = by_fifth(rows, risk)
            listed = ", ".join(f"{stated:.0%} {true:.0%} ({n:.0f})" for stated, true, n in fifths.to_numpy())
            miss = (fifths["stated"] - fifths["true"]).abs().max()
            report(f"  {label}, stated and true: {listed}", "within 10 points", met=miss <= 0.1)
            right = rankings(rows, risk)
            print(f"  Of {len(right)} pairs 20 points apart or more, the better is first in {right.mean():.1%}")
        if given == "quotas":
            print(
                f"  The harvest taken is stated as {(rows['harvest'] / rows['true_harvest']).mean():.2f} of the truth"
            )
        print(f"  Past year classes account for past spawners in {rows['accounts'].mean():.0%}")


def plain_loop(draws: Draws, plans: list[Plan], limit: float) -> list[tuple[float, list[float]]]:
    """Each option's risk and medians, a path at a time. It takes only options that shift a predictor or stock fish."""
    maturing, recruiting, start = draws.maturing, draws.recruiting, draws.timeline.start
    arrays = (maturing.lag, maturing.carry_over, maturing.power, maturing.pool[0], maturing.log_scale[start:])
    arrays += (
        recruiting.crowding,
        recruiting.levelling,
        recruiting.effects,
        recruiting.log_productivity,
        maturing.past,
    )
    paths = list(zip(*(array.T.tolist() for array in (*arrays, draws.survey)), strict=True))
    counted, results = draws.timeline.recruits[:start].tolist(), []
    for plan in plans:
        shifts, stocked, low, surveys = plan.shifts.tolist(), plan.stocked.tolist(), 0, []
        for lag, a, g, pool, scales, b, k, effects, productivity, past, missed in paths:
            recruits, stock = [], []
            for year in range(start - lag, start):
                s = math.exp(past[year])
                unknown = math.isnan(counted[year])
                recruits.append(s * math.exp(productivity[year] - b * s) / (1 + k * s) if unknown else counted[year])
            for year, scale in enumerate(scales):
                pool = a * pool + (1 - a) * recruits[year]
                s = math.exp(scale + g * math.log(pool))
                shift = sum(effect * change for effect, change in zip(effects, shifts[year], strict=True))
                recruits.append(s * math.exp(productivity[start + year] + shift - b * s) / (1 + k * s) + stocked[year])
                stock.append(s)
            low += min(stock) < limit
            surveys.append([s * error for s, error in zip(stock, missed, strict=True)])
        results.append((low / len(paths), [sorted(year)[len(paths) // 2] for year in zip(*surveys, strict=True)]))
    return results


def speed() -> None:
    alewife = load_dataset("michigan-alewife")
    settings = ProjectionSettings(alewife.info.roles.predictors, horizon=20)
    draws = draw_paths(alewife, settings)
    options = parse_options(["PRED=-25%", "PRED=-50% over 5", "stocking=2", "PRED=+10%; stocking=5"])
    limit = choose_limit(draws.timeline)
    made = project(draws, options, limit, "returns")
    plans = [future.plan for future in made._futures]
    for future, (risk, medians) in zip(made._futures, plain_loop(draws, plans, made.limit), strict=True):
        np.testing.assert_allclose([future.risk, *future.band.centre], [risk, *medians], rtol=1e-3)
    ours, loop, fit = side_by_side(
        "the options, a plain loop and the fit",
        lambda: project(draws, options, limit, "returns"),
        lambda: plain_loop(draws, plans, made.limit),
        lambda: draw_paths(alewife, settings),
        repeats=9,
    )
    report(f"Five options of 4,000 paths for 20 years: {ours * 1000:.1f} ms", "under 0.3 s", met=ours < 0.3)
    report(f"A plain loop: {loop * 1000:.0f} ms, {loop / ours:.0f} times as long", "50 times", met=loop / ours >= 50)
    print(f"The fit before them: {fit * 1000:.0f} ms")


if __name__ == "__main__":
    describe_machine()
    match sys.argv[1:]:
        case ["stocks", table]:
            stocks(Path(table), 3)
            stocks(Path(table), 10)
        case ["risks"]:
            risks()
        case ["speed"]:
            speed()
        case _:
            sys.exit(__doc__)
