"""What a year class's earlier counts add to the outlook, beside RCT3; its ranges on simulated cohorts; and its speed.

    python benchmarks/earlier_counts.py skill at_age.csv
    python benchmarks/earlier_counts.py erie MIRROR
    python benchmarks/earlier_counts.py ranges
    python benchmarks/earlier_counts.py strength
    python benchmarks/earlier_counts.py speed

The table has stock, survey, year, age, catch_rate and plus_group. MIRROR is a folder of the catalogue's public files.
"""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from statistics import geometric_mean, median

import numpy as np
import pandas as pd

from recruitment_core import Dataset, assess_outlook, load_dataset, recruitment_outlook
from recruitment_core.data.datasets.dataset import AGES
from recruitment_core.models.shared.zeros import above_zero
from timing import counting, describe_machine, report

# isort: split
from cohort_stocks import stock_of
from simulate_cohorts import simulate_cohorts

GOALS, TESTED, TAPER, LEAST_SE = {1: 0.37, 2: 0.44}, 12, 20, 0.2


def rct3(target: pd.Series, indices: pd.DataFrame, year: int, taper: float) -> float:
    """Shepherd (1997): a calibration of each log index, and the mean, weighted by the inverse of their variances."""
    weights = (1 - np.minimum((target.index.max() - target.index.to_series()) / taper, 1) ** 3) ** 3
    mean = np.average(target, weights=weights)
    made = [(mean, weights @ (target - mean) ** 2 / (weights.sum() - 1))]
    for _, index in indices.loc[:, indices.reindex([year]).notna().iloc[0]].items():
        y, x, w = pd.concat([target, index, weights], axis=1).dropna().to_numpy().T
        if w.sum() > 3 and np.ptp(x):
            x_mean, y_mean = np.average(x, weights=w), np.average(y, weights=w)
            slope = w @ (y - y_mean) ** 2 / (w @ ((x - x_mean) * (y - y_mean)))
            variance = w @ (y - y_mean - slope * (x - x_mean)) ** 2 / (w.sum() - 2)
            leverage = 1 / w.sum() + (index[year] - x_mean) ** 2 / (w @ (x - x_mean) ** 2)
            made.append((y_mean + slope * (index[year] - x_mean), variance * (1 + leverage) * w.sum() / (w.sum() - 2)))
    centres, variances = np.array(made).T
    return float(np.average(centres, weights=1 / np.maximum(variances, LEAST_SE**2)))


def log_series(counts: pd.DataFrame) -> pd.DataFrame:
    """A column for each survey and age, by year class."""
    single = counts[counts["plus"] == 0].assign(year_class=counts["year"] - counts["age"])
    wide = single.pivot(index="year_class", columns=["survey", "age"], values="catch")
    return np.log(wide.apply(lambda column: column.replace(0, column[column > 0].min() / 2)))


def forecasts(counts: pd.DataFrame, survey: str, age: int) -> list[dict[str, float]]:
    """Of the series' last years, each from a table that was cut one or two years before."""
    observed, rows = log_series(counts)[survey, age].dropna().tail(TESTED), []
    for year in sorted({year + age - lead for year in observed.index for lead in GOALS}):
        known = counts[counts["year"] <= year]
        logs = log_series(known)
        target, younger = logs[survey, age].dropna(), logs.loc[:, logs.columns.get_level_values("age") < age]
        if len(target) < 5:
            continue
        ahead = recruitment_outlook(stock_of(known, survey, age), horizon=year + 2 - age - target.index[-1]).forecasts
        for made in (made for made in ahead if made.year_class in observed and made.year_class + age > year):
            seen = observed[made.year_class]
            predicted = {
                "outlook": np.log(made.median),
                "last five": target.tail(5).mean(),
                "RCT3, tapered": rct3(target, younger, made.year_class, TAPER),
                "RCT3": rct3(target, younger, made.year_class, np.inf),
            }
            errors = {name: (value - seen) ** 2 for name, value in predicted.items()}
            rows.append(errors | {"lead": made.year_class + age - year, "held": made.low <= np.exp(seen) <= made.high})
    return rows


def skill(path: str) -> None:
    table = pd.read_csv(path).rename(columns={"catch_rate": "catch"})
    table["plus"], scored = (table["plus_group"] != "no").astype(int), []
    for (stock, survey), own in counting("forecasting", list(table[table["plus"] == 0].groupby(["stock", "survey"]))):
        if len(ages := sorted(set(own["age"]))) >= 3:
            made = forecasts(table[table["stock"] == stock], survey, ages[2])
            scored.append(pd.DataFrame(made).assign(series=f"{stock} {survey}"))
    for lead, rows in pd.concat(scored).groupby("lead"):
        errors = rows.drop(columns=["lead", "held"]).groupby("series").mean()
        ratios = errors.div(errors.pop("last five"), axis=0).agg(geometric_mean)
        ours, theirs = ratios.pop("outlook"), ", ".join(f"{name} {ratio:.3f}" for name, ratio in ratios.items())
        said = f"Lead {lead}, {len(errors)} series, {len(rows)} forecasts: {ours:.3f} of the last five's squared error"
        report(said, f"at most {GOALS[lead]}", met=ours <= GOALS[lead])
        report(f"  Beside {theirs}", "ahead of both", met=ours < ratios.min())
        report(f"  95% ranges hold {rows['held'].mean():.1%}", "92 to 98%", met=0.92 <= rows["held"].mean() <= 0.98)


def before_the_count(dataset: Dataset, year_class: int, *, that_summer: bool) -> Dataset:
    """As it stood at the end of the year before the recruits' count, or else just before that count."""
    counts, roles, year = dataset.companions[AGES], dataset.info.roles, year_class + dataset.info.recruit_age
    month = counts.loc[counts["survey"] == dataset.info.at_age.survey, "month"].median()
    known = counts[(counts["year"] < year) | ((counts["year"] == year) & (counts["month"] < month) & that_summer)]
    table = dataset.table[dataset.table[roles.year] <= year_class].copy()
    table.loc[table[roles.year] == year_class, [roles.recruits, *filter(None, [roles.recruits_se])]] = np.nan
    return replace(dataset, table=table, companions={AGES: known})


def erie(mirror: str) -> None:
    os.environ["YEARCLASS_HOME"] = tempfile.mkdtemp()
    for name in ("erie-yellow-perch", "erie-walleye"):
        subprocess.run(
            [sys.executable, "-m", "yearclass", "fetch", name, "--from", mirror], check=True, capture_output=True
        )
        dataset, errors = load_dataset(name), []
        counts = dataset.keyed()[dataset.info.roles.recruits].dropna()
        logs = pd.Series(np.log(above_zero(counts.to_numpy())), counts.index)
        for year, seen in logs.tail(TESTED).items():
            winter, summer = (before_the_count(dataset, year, that_summer=then) for then in (False, True))
            plain = replace(winter, info=winter.info.model_copy(update={"at_age": None}), companions={})
            cases = {"without catch at age": plain, "a year before": winter, "by July": summer}
            medians = {case: recruitment_outlook(one, horizon=1).forecasts[0].median for case, one in cases.items()}
            predicted = np.log(pd.Series(medians).clip(lower=np.exp(logs.min())))
            predicted["last five"] = logs.loc[: year - 1].tail(5).mean()
            errors.append((predicted - seen) ** 2)
        means = pd.DataFrame(errors).mean()
        ratios = ", ".join(f"{case} {ratio:.2f}" for case, ratio in (means / means.pop("last five")).items())
        print(f"{name}, last {TESTED} year classes, squared error over the last five's: {ratios}")


def ranges() -> None:
    """Each stock is new, and is forecast once at each lead."""
    kinds = {"usual": {}, "few fish, heavy tails": {"fish": 30, "heavy_tails": True}, "long runs": {"runs": 0.8}}
    for name, kind in kinds.items():
        held = []
        for seed in counting(name, range(5000, 5200)):
            records = simulate_cohorts(seed, years=27, surveys=2, ages=5, **kind).records
            last = records["year"].max() - 2
            later = records[(records["year"] > last) & (records["survey"] == "A") & (records["age"] == 3)]
            stock = stock_of(records[records["year"] <= last], "A", 3)
            made = recruitment_outlook(stock, horizon=2).forecasts
            seen = later["catch"].replace(0, above_zero(np.append(stock.table["recruits"], 0))[-1])
            held += [one.low <= count <= one.high for one, count in zip(made, seen, strict=True)]
        report(f"{name}: 95% ranges hold {np.mean(held):.1%}", "92 to 98%", met=0.92 <= np.mean(held) <= 0.98)


def strength() -> None:
    """The same where the recruits are a strength, which later counts revise."""
    held = []
    for seed in counting("strength as the recruits", range(6000, 6200)):
        made = simulate_cohorts(seed, years=30, surveys=2, ages=5)
        final = stock_of(made.records, "A", 3, "strength").keyed()["recruits"]
        true = np.exp(made.strength + (np.log(final) - made.strength).median())
        stock = stock_of(made.records[made.records["year"] <= made.records["year"].max() - 5], "A", 3, "strength")
        for one in recruitment_outlook(stock).forecasts:
            held.append([one.low <= values[one.year_class] <= one.high for values in (true, final)])
    for name, share in zip(("the true strength", "its estimate five years on"), np.mean(held, axis=0), strict=True):
        report(f"{name}: 95% ranges hold {share:.1%}", "92 to 98%", met=0.92 <= share <= 0.98)


def speed() -> None:
    """Each turn has a new stock, so that no fit is remembered."""
    for recruits, seeds in {"count": range(4), "strength": range(4, 8)}.items():
        seconds = []
        for seed in seeds:
            records, start = simulate_cohorts(seed).records, time.perf_counter()
            assess_outlook(recruitment_outlook(stock_of(records, "A", 3, recruits)))
            seconds.append(time.perf_counter() - start)
        took = median(seconds[1:])
        report(f"40 years, 3 surveys, 6 ages, {recruits}, with the hindcast: {took:.2f} s", "under 3", met=took < 3)


if __name__ == "__main__":
    describe_machine()
    {"skill": skill, "erie": erie, "ranges": ranges, "strength": strength, "speed": speed}[sys.argv[1]](*sys.argv[2:])
