"""How well year-class strength follows assessments, whether its ranges hold, its false alarms, and its speed.

    python benchmarks/strength.py simulated [FIRST_SEED]
    python benchmarks/strength.py agreement [FIRST_SEED]
    python benchmarks/strength.py stocks at_age.csv at_age_assessed.csv
    python benchmarks/strength.py speed

The first table has stock, survey, year, age, catch_rate and plus_group. The second has stock, year_class and recruits.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the matrices are small

import statistics
import sys
import time
from collections.abc import Callable

import numpy as np
import pandas as pd

from recruitment_core import year_class_strength
from recruitment_core.data.indices.strength.agreement import agreement
from recruitment_core.data.indices.strength.counts import reference_series, tidy_counts
from recruitment_core.data.indices.strength.model import CohortFit, fit_cohorts
from recruitment_core.data.indices.strength.terms import PLAIN
from timing import counting, describe_machine, report

# isort: split
from simulate_cohorts import simulate_cohorts

RUNS, HELD_BACK, HINDCAST_YEARS = 150, 2, 12
USUAL = {"years": 32, "surveys": 2}
SIMULATIONS = {
    "Two surveys, six ages": {},
    "One survey, two ages": {"surveys": 1, "ages": 2},
    "One survey, one age": {"surveys": 1, "ages": 1},
    "Twelve years, one survey": {"years": 14, "surveys": 1, "ages": 4},
    "Precise": {"year_sd": 0.1, "noise_sd": 0.15, "drift_sd": 0, "fishing_sd": 0.1},
    "Noisy, with heavy tails": {"year_sd": 0.7, "noise_sd": 0.7, "heavy_tails": True},
    "Long runs, changing mortality and drift": {"runs": 0.85, "fishing_sd": 0.7, "drift_sd": 0.3},
    "Few fish, with zeros": {"fish": 8},
    "A change of gear": {"gear_changed": 1996},
}
NO_YEAR_CLASSES = {
    "Noise": {"year_sd": 0, "noise_sd": 1},
    "Year effects": {"year_sd": 1, "noise_sd": 0.1},
    "Drifting catchability": {"drift_sd": 2, "year_sd": 0, "noise_sd": 0.1},
}


def standard_errors(seed: int, gear_changed: int | None = None, **settings: float) -> dict[str, list[float]]:
    """Errors over their SDs, for a fit without the last years."""
    stock = simulate_cohorts(seed, **settings)
    counts = tidy_counts(stock.records)
    if gear_changed:
        counts = counts[(counts["survey"] == "A") == (counts["year"] < gear_changed)]
    last = counts["year"].max() - HELD_BACK
    fit = fit_cohorts(counts[counts["year"] <= last])
    reference = reference_series(fit.used)
    found = fit.strengths(*reference)
    errors = (found["log"] - stock.strength).dropna()
    scale = np.average(errors, weights=found["se"] ** -2)
    coming = {k: fit.predict_strength(*reference, k) for k in stock.strength.index[-2 * HELD_BACK :]}
    return {
        "strength": list((errors - scale) / found["se"]),
        "strength to come": [(mean - scale - stock.strength[k]) / sd for k, (mean, sd) in coming.items()],
        "counts to come": count_errors(fit, counts[counts["year"] > last]),
        "explained": [found["log"].corr(stock.strength) ** 2],
    }


def count_errors(fit: CohortFit, later: pd.DataFrame) -> list[float]:
    """Of the later counts that have a log."""
    later = later[(later["catch"] > 0) & (later["plus"] == 0)].merge(fit.used[["survey", "age"]].drop_duplicates())
    predictions = (fit.predict(row.survey, row.age, row.year - row.age) for row in later.itertuples())
    return [(np.log(catch) - mean) / sd for catch, (mean, sd) in zip(later["catch"], predictions, strict=True)]


def held(errors: list[float]) -> float:
    return float(np.mean(np.abs(errors) < 1.96))


def simulated(first_seed: str = "1000") -> None:
    for name, settings in SIMULATIONS.items():
        seeds = counting(f"simulating: {name.lower()}", range(int(first_seed), int(first_seed) + RUNS))
        runs = pd.DataFrame(standard_errors(seed, **USUAL | settings) for seed in seeds).sum()
        explained, shares = np.mean(runs.pop("explained")), runs.map(held)
        cells = ", ".join(f"{kind} {share:.1%}" for kind, share in shares.items())
        report(
            f"{name}: explains {explained:.0%}. Ranges hold: {cells}", "92–98%", met=shares.between(0.92, 0.98).all()
        )


def false_alarms(first_seed: str = "1000") -> None:
    seeds = range(int(first_seed), int(first_seed) + 2 * RUNS)

    def graded(name: str, late: bool = False, **settings: float) -> pd.DataFrame:
        rows = []
        for seed in counting(f"simulating: {name.lower()}", seeds):
            shape = {"years": (10, 20, 40)[seed % 3], "surveys": 1 + seed % 2, "ages": (2, 2, 3, 4, 6)[seed % 5]}
            records = simulate_cohorts(seed, **shape | settings).records
            records["year"] += late & (records["survey"] == "B")
            found = agreement(tidy_counts(records))
            rows.append({"grade": found.grade, "odd": found.odd})
        return pd.DataFrame(rows)

    def shares(rows: pd.DataFrame) -> str:
        return ", ".join(f"{grade} {share:.1%}" for grade, share in rows["grade"].value_counts(normalize=True).items())

    for name, settings in NO_YEAR_CLASSES.items():
        rows = graded(name, strength_sd=0, **settings)
        report(f"{name} alone: {shares(rows)}", "good in under 2%", met=(rows["grade"] == "good").mean() < 0.02)
    rows = graded("Real year classes", surveys=3)
    print(f"Real year classes: {shares(rows)}. A survey is falsely called odd in {rows['odd'].map(bool).mean():.1%}")
    rows = graded("A survey a year late", late=True, surveys=3)
    print(f"One survey of three a year late: it alone is named in {rows['odd'].map(('B',).__eq__).mean():.1%}")


def stocks(at_age: str, assessed: str) -> None:
    records = pd.read_csv(at_age).rename(columns={"catch_rate": "catch", "plus_group": "plus"})
    truth = np.log(pd.read_csv(assessed).set_index(["stock", "year_class"])["recruits"])
    rows, errors = {}, []
    for stock, own in counting("fitting the stocks", list(records.groupby("stock"))):
        counts, fit = tidy_counts(own), None
        for year in range(counts["year"].max() - HINDCAST_YEARS, counts["year"].max()):
            fit = fit_cohorts(counts[counts["year"] <= year], start=fit)
            errors += count_errors(fit, counts[counts["year"] == year + 1])
        if stock in truth:
            rows[stock] = explained(counts, truth[stock])
    table = pd.DataFrame(rows).T
    print(pd.concat([table, table.mean().to_frame("mean").T]).to_string(float_format="{:.1%}".format))
    for column, which in (("full", "every year class"), ("3+ counts", "those counted three times or more")):
        share = table[column].mean()
        report(f"Strength explains {share:.1%} of assessed log recruitment, over {which}", "70%", met=share >= 0.7)
    share = held(errors)
    report(f"Ranges for next year's counts hold {share:.1%} of {len(errors):,}", "92–98%", met=0.92 <= share <= 0.98)


def explained(counts: pd.DataFrame, truth: pd.Series) -> dict[str, float]:
    youngest = counts[counts["age"] == counts.groupby("survey")["age"].transform("min")]
    singles = [
        np.log(catch.clip(lower=catch[catch > 0].min() / 2)).corr(truth) ** 2
        for _, catch in youngest.set_index(youngest["year"] - youngest["age"]).groupby("survey")["catch"]
    ]
    full = year_class_strength(counts).table.set_index("year")
    return {
        "youngest": np.mean(singles),
        "best youngest": max(singles),
        "plain": fit_cohorts(counts, model=PLAIN).strengths(*reference_series(counts))["log"].corr(truth) ** 2,
        "full": np.log(full["value"]).corr(truth) ** 2,
        "3+ counts": np.log(full["value"][full["n"] >= 3]).corr(truth) ** 2,
    }


def cpu_seconds(*contenders: Callable[[], object], repeats: int = 3) -> list[float]:
    """The median for each, taking turns after one turn to warm up."""
    times: list[list[float]] = [[] for _ in contenders]
    for contender, record in counting("timing", list(zip(contenders, times, strict=True)) * (repeats + 1)):
        start = time.process_time()
        contender()
        record.append(time.process_time() - start)
    return [statistics.median(record[1:]) for record in times]


def speed() -> None:
    from statsmodels.formula.api import mixedlm

    records, sparse = simulate_cohorts(0).records, simulate_cohorts(0, fish=8).records
    counts = tidy_counts(records)

    def hindcast(counts: pd.DataFrame) -> None:
        fit = None
        for year in sorted(set(counts["year"]))[-25:]:
            fit = fit_cohorts(counts[counts["year"] <= year], start=fit)

    def peer() -> list[float]:
        table = counts.assign(
            series=counts["survey"] + counts["age"].astype(str),
            hatched=counts["year"] - counts["age"],
            visit=counts["survey"] + counts["year"].astype(str),
        )
        effects = {"hatched": "0 + C(hatched)", "visit": "0 + C(visit)"}
        fit = mixedlm("np.log(catch) ~ 0 + series", table, groups=np.ones(len(table)), vc_formula=effects).fit()
        return [*fit.vcomp, fit.scale]

    describe_machine()
    whole, plain, theirs, refits, with_zeros = cpu_seconds(
        lambda: year_class_strength(records),
        lambda: fit_cohorts(counts, model=PLAIN),
        peer,
        lambda: hindcast(counts),
        lambda: hindcast(tidy_counts(sparse)),
    )
    report(f"40 years of 3 surveys and 6 ages: {whole:.2f} s of CPU", "1 s", met=whole < 1)
    report(f"25 refits on the growing record: {refits:.2f} s", "2 s", met=refits < 2)
    report(f"  With {(sparse['catch'] == 0).mean():.0%} zeros: {with_zeros:.2f} s", "2 s", met=with_zeros < 2)
    apart = np.abs(np.divide(peer(), list(fit_cohorts(counts, model=PLAIN).variances.values())) - 1).max()
    print(f"MixedLM fits the plain model in {theirs:.2f} s, with variances within {apart:.2%} of ours")
    for name, ours in (("The plain model", plain), ("The whole index", whole)):
        report(f"  {name} takes {ours:.2f} s: {theirs / ours:.1f} times as fast", "5 times", met=theirs >= 5 * ours)


if __name__ == "__main__":
    commands = {"simulated": simulated, "agreement": false_alarms, "stocks": stocks, "speed": speed}
    if len(sys.argv) < 2 or sys.argv[1] not in commands:
        sys.exit(__doc__)
    commands[sys.argv[1]](*sys.argv[2:])
