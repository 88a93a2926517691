"""How often the targets and links hold on simulated stocks, and the target's speed beside PyMC's.

    python benchmarks/target.py coverage|links|speed|freeze

`freeze` rewrites PyMC's results that the tests compare with.
"""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from recruitment_core import chance_levels, compare_ricker_models, estimate_target, load_dataset
from recruitment_core.models.ricker.links import estimate_links
from timing import counting, describe_machine, own_python, report, say, side_by_side

# isort: split
from simulate_stock import TRUE_PEAK, as_dataset, linked_stock, surveyed_stock

RUNS = 300
CASES = [(0, 0.05, 0), (0, 0.3, 0.5), (0, 0.5, 0.7), (0.4, 0.3, 0.5)]
FROZEN = Path(__file__).resolve().parent.parent / "tests/expected/target_pymc.json"


def targets(assumed: float | None = None, **stock: Any) -> pd.DataFrame:
    """A row for each run. Widths are of beta, since S_max may have no upper limit."""

    def run(seed: int) -> dict[str, Any]:
        dataset = as_dataset(surveyed_stock(seed, **stock))
        target = estimate_target(dataset, survey_cv=assumed or stock["cv"])
        plain = compare_ricker_models(dataset).average.beta
        low, high = np.quantile(target._betas, [0.025, 0.975])
        return {
            "peak": target.s_max.estimate or np.inf,
            "holds": low < 1 / TRUE_PEAK < high,
            "plain_peak": 1 / plain.estimate if plain.estimate > 0 else np.inf,
            "plain_holds": plain.low < 1 / TRUE_PEAK < plain.high,
            "wider": (high - low) / (plain.high - plain.low),
            "supported": target.grade == "supported",
            "warned": any("fished-down" in note for note in target.notes),
            "converged": target.converged,
        }

    with ThreadPoolExecutor(2) as pool:
        return pd.DataFrame(counting("estimating targets of simulated stocks", pool.map(run, range(RUNS)), RUNS))


def summary(runs: pd.DataFrame) -> str:
    supported = runs[runs["supported"]]
    return (
        f"median {runs['peak'].median():.0f}, holds {runs['holds'].mean():.1%}; least squares "
        f"{runs['plain_peak'].median():.0f}, {runs['plain_holds'].mean():.0%}; "
        f"converged {runs['converged'].mean():.0%}; "
        f"supported {runs['supported'].mean():.0%}, and of those median {supported['peak'].median():.0f}, holds "
        f"{supported['holds'].mean():.0%}, warned {supported['warned'].mean():.0%}"
    )


def coverage() -> None:
    for harvest, cv, rho in CASES:
        runs = targets(harvest=harvest, cv=cv, rho=rho)
        met = runs["holds"].mean() >= 0.9 and (harvest > 0 or abs(runs["peak"].median() / TRUE_PEAK - 1) <= 0.15)
        report(f"Harvest {harvest}, CV {cv}, rho {rho}: {summary(runs)}", "holds 90%; unfished, within 15%", met=met)
        if not rho:
            wider = runs["wider"].median()
            report(f"Its interval is {wider:.2f} times as wide as least squares'", "1.25", met=wider <= 1.25)
    for assumed in (0.3, 0.7):
        print(f"A true CV of 0.5 taken as {assumed}: {summary(targets(assumed, cv=0.5, rho=0.7))}")
    print(f"Four units that share 70% of their variance: {summary(targets(cv=0.3, units=4, shared=0.7))}")
    for shape in ("constant", "levelling"):
        print(f"{shape.title()} recruitment is supported in {targets(cv=0.3, shape=shape)['supported'].mean():.1%}")


def links() -> None:
    for rho in (0.6, 0.9):
        held, grades = [], []
        for seed in counting(f"estimating links at rho {rho}", range(RUNS)):
            models = compare_ricker_models(as_dataset(linked_stock(seed, effect=-0.5, rho=rho, trend=True)))
            both = estimate_links(models)["x0"], models.average.effect("x0", standardised=True)
            held.append([effect.low < -0.5 < effect.high for effect in both])
            useless = compare_ricker_models(as_dataset(linked_stock(seed, effect=0, rho=rho, predictors=4)))
            found = {code: link.grade for code, link in estimate_links(useless).items() if link.grade != "unclear"}
            undoubted = any(useless.importance[code] > chance_levels(useless)[code] for code in found)
            grades.append(["clear" in found.values(), bool(found), undoubted])
        (ours, plain), (clear, probable, undoubted) = np.mean(held, axis=0), np.mean(grades, axis=0)
        print(
            f"Links at rho {rho}: a trending effect's interval holds {ours:.0%}, and least squares' {plain:.0%}. "
            f"One of four useless predictors is clear in {clear:.0%}, at least probable in {probable:.0%}, and also "
            f"past its chance level in {undoubted:.0%}"
        )


def peer(table: pd.DataFrame, draws: int, accept: float = 0.8) -> dict[str, Any]:
    asked = {"table": table.to_dict("list"), "age": 3, "draws": draws, "accept": accept}
    script, python = Path(__file__).with_name("target_peer.py"), own_python("pymc", ["pymc==5.28.5"])
    say("sampling with PyMC")
    done = subprocess.run([python, script], input=json.dumps(asked), stdout=subprocess.PIPE, text=True, check=True)
    return asked | json.loads(done.stdout)


def with_cv(table: pd.DataFrame, cv: Any = 0.3) -> pd.DataFrame:
    return table.assign(spawners_se=cv * table["spawners"], recruits_se=cv * table["recruits"])


def alewife() -> pd.DataFrame:
    table = load_dataset("michigan-alewife").table.rename(columns={"year_class": "year", "PRED": "x0"})
    return with_cv(table[["year", "spawners", "recruits", "x0"]])


def speed() -> None:
    dataset, theirs = as_dataset(alewife()), peer(alewife(), 1000)
    (seconds,) = side_by_side("the target", lambda: estimate_target(dataset), repeats=9)
    effective = estimate_target(dataset).effective_draws
    ratio = effective / seconds / (theirs["effective_draws"] / theirs["seconds"])
    describe_machine()
    report(f"A target on alewife: {seconds:.2f} s for {effective:,.0f} effective draws", "0.5 s", met=seconds < 0.5)
    measure = f"PyMC, without compiling: {theirs['seconds']:.0f} s for {theirs['effective_draws']:,.0f}"
    report(f"{measure}. Draw for draw, Yearclass is {ratio:.0f} times faster", "50 times", met=ratio >= 50)


def freeze() -> None:
    zeros = surveyed_stock(1, cv=0.4, years=30)
    zeros = zeros.assign(recruits=zeros["recruits"].where(zeros["recruits"] > zeros["recruits"].quantile(0.2), 0))
    units = surveyed_stock(2, years=16, units=3, shared=0.6).drop(index=[3, 16, 17, 40]).reset_index(drop=True)
    tables = {
        "alewife, with gaps and a predictor": alewife(),
        "simulated zeros, and errors by year": with_cv(zeros, np.resize([0.15, 0.4, 0.7], len(zeros))),
        "simulated units that share their years": with_cv(units),
    }
    lines = [f"{json.dumps(name)}: {json.dumps(peer(table.round(4), 4000, 0.95))}" for name, table in tables.items()]
    FROZEN.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    {"coverage": coverage, "links": links, "speed": speed, "freeze": freeze}[sys.argv[1]]()
