"""Whether intervals hold and false alarms stay rare, on seeded simulations that are too long for the tests.

    python benchmarks/calibration.py [METHOD ...]

The methods are status lake ricker links finding skill dlm level regional target outlook forecast projection assumed.
With no names it runs them all. It fails if a goal is missed, unless docs/accuracy.md owns to that miss.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the matrices are small

import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from recruitment_core import (
    assess_outlook,
    assess_skill,
    chance_levels,
    compare_dlm_models,
    compare_regional_models,
    compare_ricker_models,
    estimate_target,
    fit_early_forecast,
    load_dataset,
    project_stock,
    recruitment_outlook,
)
from recruitment_core.data.datasets.assumed import assumed_recruits
from recruitment_core.models.dlm.evidence import FAVOURS_CHANGE, clear_spells
from recruitment_core.models.dlm.level import level_swings
from recruitment_core.models.forecast.terms import ForecastSettings, Terms
from recruitment_core.models.forecast.trials import search_chance
from recruitment_core.models.history.synchrony import synchronies
from recruitment_core.models.projection.checks import account_for_spawners
from recruitment_core.models.ricker.evidence import weigh_evidence
from recruitment_core.models.ricker.links import estimate_links
from timing import counting, report
from yearclass.findings.drivers import drivers_finding

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

from simulate_bloater import simulate
from simulate_futures import by_fifth, rankings, stated_and_true
from simulate_lake import lake_counts
from simulate_stock import (
    TRUE_PEAK,
    as_dataset,
    fallen_stock,
    judged_counts,
    linked_stock,
    rule_grades,
    runs,
    surveyed_stock,
)
from support import dataset_of, larval_table, simulated_table, surveyed_table, uncounted, units_table

Goals = Iterator[tuple[str, float, float, float]]
"""What was measured, the share or ratio that was found, and the least and the most that it may be."""

KNOWN_MISS = "Largest error in the chance of a weak year class, with no runs"


def seeds(count: int, first: int = 0) -> Iterator[int]:
    return counting(f"simulating {count} stocks", range(first, first + count))


def status() -> Goals:
    for years, cv in product((1, 5), (0.3, 0.5)):
        rows, case = (
            pd.DataFrame(judged_counts(seed, years, cv) for seed in seeds(2000, 1000)),
            f"{years}-year mean, CV {cv}",
        )
        yield f"The range holds ({case})", rows["held"].mean(), 0.92, 0.98
        yield f"An objective is called wrongly ({case})", rows["wrong"].mean(), 0, 0.025
        yield f"It is called at all ({case})", rows["called"].mean(), 0.1, 1


def lake() -> Goals:
    """The seeds are not those on which the test was designed."""
    cases: list[dict[str, Any]] = [
        {"runs": runs, "cv": cv} for runs, cv in ((0, 0.3), (0.5, 0.5), (0.8, 0.3), (0.9, 1))
    ]
    cases += [{"years": 8}, {"years": 15}, {"years": 45, "runs": 0.8}, {"zeros": 0.8}, {"species": 2}, {"species": 30}]
    for case in cases:
        lakes = (lake_counts(seed, **case) for seed in seeds(400, 1000))
        found = [synchronies(counts, combinations(range(len(counts)), 2)) for counts in lakes]
        for word, most in (("probable", 0.1), ("clear", 0.05)):
            share = np.mean([any(getattr(one, word) for one in pairs) for pairs in found])
            yield f"Lakes of unrelated species in which a pair is {word}, with {case}", share, 0, most
    for link in (0.6, 0.9):  # there is no goal for these
        lakes = (lake_counts(seed, link=link) for seed in seeds(200, 1000))
        share = np.mean([synchronies(counts, combinations(range(12), 2))[0].probable for counts in lakes])
        print(f"lake: A true correlation of {link} is found among 66 pairs: {share:.3f}")


def ricker() -> Goals:
    held = []
    for seed in seeds(400):
        table = simulated_table(25, 3, seed=seed, effect=0.2, sigma=0.6)
        models = compare_ricker_models(dataset_of(table))
        r_max = np.exp(1 + 0.2 * table["x0"].mean()) / (0.01 * np.e)
        held.append([models.s_max.low < 100 < models.s_max.high, models.r_max.low < r_max < models.r_max.high])
    for name, share in zip(("S_max", "R_max"), np.mean(held, axis=0), strict=True):
        yield f"The averaged interval of {name} holds", share, 0.917, 0.983  # three standard errors


def links() -> Goals:
    held, clear = [], []
    for seed in seeds(200):
        models = compare_ricker_models(as_dataset(linked_stock(seed, effect=-0.5, rho=0.6, trend=True)))
        both = estimate_links(models)["x0"], models.average.effect("x0", standardised=True)
        held.append([effect.low < -0.5 < effect.high for effect in both])
        useless = compare_ricker_models(as_dataset(linked_stock(seed, effect=0, rho=0.8, predictors=4)))
        clear.append(any(link.grade == "clear" for link in estimate_links(useless).values()))
    ours, plain = np.mean(held, axis=0)
    yield "A trending effect's interval holds", ours, 0.9, 1
    yield "That of least squares holds", plain, 0, 0.8
    yield "One of four drifting noises is a clear link", np.mean(clear), 0, 0.185  # as four exact 5% tests would give


def finding() -> Goals:
    said = []
    for seed in seeds(200):
        models = compare_ricker_models(dataset_of(simulated_table(25, 4, seed=seed, effect=0)))
        said.append(" ".join(drivers_finding(models, weigh_evidence(models), chance_levels(models), "")))
    yield "The finding says “clearly” of noise", np.mean(["clearly" in text for text in said]), 0, 0.1
    doubted = np.mean([text.startswith("No predictor") or "be chance" in text for text in said])
    yield "It denies or doubts a link with noise", doubted, 0.75, 1  # four chances of 5% each


def skill() -> Goals:
    grades = []
    for seed in seeds(200):
        table = simulated_table(30, 2, seed=seed).assign(recruits=np.random.default_rng(seed + 1000).lognormal(size=30))
        grades.append(assess_skill(dataset_of(table), dynamic=False).verdict.grade)
    yield "The models are called better on pure noise", grades.count("better") / len(grades), 0, 0.02
    grades = []
    for seed in seeds(120):
        table = surveyed_table(27).assign(recruits=np.random.default_rng([3, seed]).lognormal(size=27))
        grades.append(assess_outlook(recruitment_outlook(dataset_of(table))).verdict.grade)
    yield "The outlook is called better on pure noise", grades.count("better") / len(grades), 0, 0.025
    stocks = (dataset_of(surveyed_table(35, seed=seed, runs=0.85, predictors=2), recruit_age=2) for seed in seeds(200))
    grades = [assess_skill(stock, dynamic=False).verdict.grade for stock in stocks]
    yield "Useless predictors are called better on a survey with runs", grades.count("better") / len(grades), 0, 0.05
    for root, years, lead in product((0, 0.6, 0.85), (22, 35), (1, 3)):
        better = pd.DataFrame(rule_grades(seed, root, years, lead) for seed in seeds(400, 1000)).eq("better").mean()
        case = f"runs of {root}, {years} years, lead {lead}"
        yield f"A fixed rule is called better, at most ({case})", better.drop("early count").max(), 0, 0.05
        yield f"An early count is called better ({case})", better["early count"], 0.05, 1  # more than by luck
    fits = (compare_ricker_models(dataset_of(simulated_table(30, 2, seed=seed))) for seed in seeds(400))
    passed = np.mean([models.importance["x1"] > chance_levels(models)["x1"] for models in fits])
    yield "A useless predictor passes its chance level", passed, 0.017, 0.083  # three standard errors


def dlm() -> Goals:
    bloaters = [(compare_dlm_models(dataset), truth) for dataset, truth in map(simulate, seeds(40))]
    paths = {
        code: [(models.average.effect(code), truth[code]) for models, truth in bloaters]
        for code in ("EGG", "SEX", "K", "WS", "ALEWIFE")
    }
    for code in ("SEX", "ALEWIFE"):
        agreement = np.median([np.corrcoef(band.centre, true)[0, 1] for band, true in paths[code]])
        yield f"The path of {code} correlates with the true one", agreement, 0.9, 1
    held = [(band.low <= true) & (true <= band.high) for own in paths.values() for band, true in own]
    yield "90% bands hold", np.mean(held), 0.83, 0.97
    for code, least, most in (("WS", 0, 0.25), ("SEX", 0.95, 1)):
        yield f"The summed weight of {code}", np.mean([m.importance[code] for m, _ in bloaters]), least, most
    yield "Change is found", np.mean([m.change_evidence >= FAVOURS_CHANGE for m, _ in bloaters]), 0.75, 1

    fits = [compare_dlm_models(dataset_of(simulated_table(45, 2, seed=seed, beta=0.005))) for seed in seeds(60)]
    yield "Constant effects are called changing", np.mean([m.change_evidence >= FAVOURS_CHANGE for m in fits]), 0, 0.1
    spells = list(map(clear_spells, fits))
    yield "Noise has a clear spell", np.mean([any(one.predictor == "x1" for one in own) for own in spells]), 0, 0.1
    found = np.mean([any(one.predictor == "x0" and one.positive for one in own) for own in spells])
    yield "A real effect has one", found, 0.9, 1


def level() -> Goals:
    def said(tables: Iterator[pd.DataFrame]) -> tuple[float, float]:
        """How often the headline says that the level probably fell, and that it probably rose."""
        swings = [level_swings(compare_dlm_models(as_dataset(table)).average)[0] for table in tables]
        fell, rose = np.mean([[one.probable and one.ratio < 1, one.probable and one.ratio > 1] for one in swings], 0)
        return fell, rose

    kinds: dict[str, dict[str, Any]] = {
        "no runs": {"shape": "constant", "rho": 0},
        "runs of 0.5": {"shape": "constant"},
        "runs of 0.7 and a CV of 0.5": {"shape": "constant", "rho": 0.7, "cv": 0.5},
        "runs of 0.7 in 20 years": {"shape": "constant", "rho": 0.7, "years": 20},
        "runs of 0.7 on a Ricker curve": {"rho": 0.7},
    }
    for name, stock in kinds.items():
        shares = said(surveyed_stock(seed, **stock) for seed in seeds(400, 1000))
        for way, share in zip(("fell", "rose"), shares, strict=True):
            yield f"With {name}, a steady stock probably {way}", share, 0, 0.1
    yield "A tenfold fall over 20 years is found", said(map(fallen_stock, seeds(400, 1000)))[0], 0.6, 1


def regional() -> Goals:
    for shared in (0, 0.7):
        held = []
        for seed in seeds(300):
            models = compare_regional_models(dataset_of(units_table([0.01] * 6, seed=seed, shared=shared)))
            (region,) = models.model("pooled").regions
            accounts = region.independent, region.resampled, region.cautious
            held.append([account.beta.low < 0.01 < account.beta.high for account in accounts])
        for name, share in zip(("independent", "resampled", "cautious"), np.mean(held, axis=0), strict=True):
            limits = (0, 0.799) if shared and name == "independent" else (0.912, 0.988)  # three standard errors
            yield f"With {shared:.0%} of the variance shared, the {name} interval holds", share, *limits


def target() -> Goals:
    held = []
    for seed in seeds(60, 1000):
        stock = as_dataset(surveyed_stock(seed, cv=0.5, rho=0.7))
        both = estimate_target(stock, survey_cv=0.5).s_max, compare_ricker_models(stock).s_max
        held.append([(own.low or np.inf) < TRUE_PEAK < (own.high or np.inf) for own in both])
    ours, plain = np.mean(held, axis=0)
    yield "On noisy surveys the target's interval holds", ours, 0.88, 1
    yield "That of least squares holds", plain, 0, 0.5
    grades = [estimate_target(as_dataset(surveyed_stock(seed, shape="constant"))).grade for seed in seeds(50, 1000)]
    yield "Constant recruitment earns a target", grades.count("supported") / len(grades), 0, 0.1


def _outlooks(count: int, years: int = 33, **stock: Any) -> pd.DataFrame:
    """Three unseen year classes of each simulated stock, with their forecasts with and without its predictors."""
    rows = []
    for seed in seeds(count):
        table = surveyed_table(years, seed=seed, **stock)
        whole, bare = (recruitment_outlook(dataset_of(uncounted(table)), chosen) for chosen in (None, []))
        rule = np.exp(np.log(table["recruits"][-8:-3]).mean())
        for made, plain, seen in zip(whole.forecasts, bare.forecasts, table["recruits"].tail(3), strict=True):
            errors = np.log(np.array([made.median, plain.median, rule]) / seen) ** 2
            bands = made.low < seen < made.high, made.middle[0] < seen < made.middle[1]
            rows.append([*errors, *bands, made.chances["weak"], seen < whole.limits[0]])
    return pd.DataFrame(rows, columns=["error", "bare", "rule", "95%", "50%", "chance", "weak"]).astype(float)


def outlook() -> Goals:
    kinds = {"no runs": {"runs": 0}, "long runs": {"runs": 0.85}, "a short series": {"years": 11}}
    results = {name: _outlooks(500, **stock) for name, stock in kinds.items()}
    for name, rows in results.items():
        yield f"With {name}, 95% ranges hold", rows["95%"].mean(), 0.92, 0.99
        yield f"With {name}, 50% ranges hold", rows["50%"].mean(), 0.42, 0.58
        yield f"With {name}, the error over that of the last five", rows["error"].mean() / rows["rule"].mean(), 0, 1
    for name, rows in (results | {"all three": pd.concat(results.values(), ignore_index=True)}).items():
        thirds = rows.groupby(pd.qcut(rows["chance"], 3), observed=True).mean()
        error = (thirds["chance"] - thirds["weak"]).abs().max()
        yield f"Largest error in the chance of a weak year class, with {name}", error, 0, 0.1
    for name, stock, most in (
        ("useless predictors", {"predictors": 8}, 1.08),
        ("one real predictor", {"predictors": 4, "effect": 1}, 0.6),
        ("an index of young", {"young": 0.2, "error": 0.2}, 0.4),
    ):
        means = _outlooks(60, **stock).mean()
        yield f"The error with {name}, over that without", means["error"] / means["bare"], 0, most
        yield f"With {name}, 95% ranges hold", means["95%"], 0.92, 1


def forecast() -> Goals:
    held = []
    for seed in seeds(400):
        table = larval_table(22, phi=(0.6,), seed=seed)
        made = fit_early_forecast(dataset_of(uncounted(table, 2)), ar_order=1).forecasts()[-1]
        held.append(made.low < table["recruits"][21] < made.high)
    yield "On short series with runs, the band holds", np.mean(held), 0.901, 1
    pollock, settings = load_dataset("example-pollock"), ForecastSettings(Terms("survey", linear=("wind",)), ar_order=0)
    noises = (np.random.default_rng(seed).lognormal(size=len(pollock.table)) for seed in seeds(20))
    chances = [search_chance(replace(pollock, table=pollock.table.assign(recruits=one)), settings) for one in noises]
    yield "The search finds something in noise", np.mean([chance.beaten for chance in chances]), 0, 0.15


def projection() -> Goals:
    said = []
    for seed in seeds(60):
        spawners, recruits = np.exp(0.7 * runs(np.random.default_rng(seed), 0.8, 2, 35))
        table = pd.DataFrame({"year": 1980 + np.arange(35), "spawners": spawners, "recruits": recruits})
        said.append(account_for_spawners(project_stock(as_dataset(table))._draws).holds)
    yield "Year classes are said to account for unrelated spawners", np.mean(said), 0, 0.1
    rows = pd.concat(map(stated_and_true, seeds(150)))
    yield "They are said to account for their own", rows["accounts"].mean(), 0.8, 1
    for risk, when in (("risk", "any year"), ("final_risk", "the last year")):
        fifths = by_fifth(rows, risk)
        yield f"Largest error in the risk in {when}", (fifths["stated"] - fifths["true"]).abs().max(), 0, 0.1
        yield f"By the risk in {when}, the safer option comes first", rankings(rows, risk).mean(), 0.98, 1


def assumed() -> Goals:
    def judged(seed: int, digits: int, scatter: float, on_curve: int = 0) -> bool:
        random = np.random.default_rng(seed)
        spawners = 500 * np.exp(0.5 * runs(random, 0.9, 1, 30)[0])
        misses = scatter * runs(random, 0.5, 1, 30)[0] * (np.arange(30) < 30 - on_curve)
        recruits = 800 * spawners / (150 + spawners) * np.exp(misses)
        printed = (np.array([float(f"{value:.{digits}g}") for value in one]) for one in (recruits, spawners))
        found = assumed_recruits(*printed, np.arange(30.0))
        return any(run.rows[-on_curve:].all() if on_curve else True for run in found)

    for digits, scatter in product((2, 4, 6), (0.15, 0.5)):
        alarms = np.mean([judged(seed, digits, scatter) for seed in seeds(1000)])
        yield f"Observed recruits look assumed, at {digits} digits and a scatter of {scatter}", alarms, 0, 0.02
    for digits, years, least in ((4, 3, 0.5), (4, 5, 0.95), (3, 5, 0.9), (3, 30, 0.95)):
        found = np.mean([judged(seed, digits, 0.5, years) for seed in seeds(200)])
        yield f"{years} years on a curve are found, at {digits} digits", found, least, 1


METHODS = {
    method.__name__: method
    for method in (
        status,
        lake,
        ricker,
        links,
        finding,
        skill,
        dlm,
        level,
        regional,
        target,
        outlook,
        forecast,
        projection,
        assumed,
    )
}


def main() -> None:
    names, missed = sys.argv[1:] or list(METHODS), []
    if not set(names) <= set(METHODS):
        sys.exit(__doc__)
    for name in names:
        for measure, found, least, most in METHODS[name]():
            report(f"{name}: {measure}: {found:.3f}", f"{least} to {most}", met=(met := least <= found <= most))
            missed += [] if met or measure == KNOWN_MISS else [measure]
    if missed:
        sys.exit(f"Missed: {'; '.join(missed)}.")


if __name__ == "__main__":
    main()
