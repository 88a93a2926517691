"""The outlook's skill on many stocks and on the catalogue, and its speed, beside AutoETS and AutoARIMA.

    python benchmarks/outlook.py many_stocks.csv MIRROR
    python benchmarks/outlook.py surveys survey_series.csv

The first table is the one that scripts/learn_outlook.py takes, and MIRROR is a folder of the catalogue's public files.
The second has series, year, recruits, recruit_age, spawners and young: an earlier count of the same year class.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from recruitment_core import (
    Dataset,
    DatasetInfo,
    Roles,
    assess_outlook,
    assess_skill,
    list_datasets,
    recruitment_outlook,
)
from recruitment_core.models.outlook.blend import Learned, blend
from recruitment_core.models.skill.scores import Trial
from recruitment_core.models.skill.verdict import Hindcast
from timing import counting, describe_machine, own_python, report, say, side_by_side

# isort: split
from learn_outlook import LEADS, Case, cases, learn, read_stocks

GROUPS, SAMPLE = 10, 40
GOALS, AIMS = {1: 0.78, 3: 0.87}, {1: 0.75, 3: 0.84}


def last_five_error(case: Case) -> float:
    table = case.dataset.table
    logs = np.log(table["recruits"])
    years = table["year_class"].tail(len(case.observed))
    rule = [logs[table["year_class"] <= year - case.lead].tail(5).mean() for year in years]
    return float(np.mean((rule - case.observed) ** 2))


def score(case: Case, learned: Learned) -> dict[str, object]:
    made = [blend(fold, learned) for fold in case.members]
    error = np.mean((np.concatenate([one.centre for one in made]) - case.observed) ** 2)
    row = {"stock": case.dataset.id, "lead": case.lead, "years": len(made), "ratio": error / last_five_error(case)}
    for level in (0.95, 0.5):
        bands = zip((one.band(level) for one in made), case.observed, strict=True)
        row[f"{level:.0%}"] = sum(band.low[0] <= seen <= band.high[0] for band, seen in bands)
    return row


def cross_validate(every: Sequence[Case]) -> pd.DataFrame:
    """Each stock is scored with constants that were learned without its species."""
    species = sorted({case.dataset.info.species for case in every})
    group = dict(zip(species, np.random.default_rng(2012).permutation(len(species)) % GROUPS, strict=True))
    rows = []
    for held in range(GROUPS):
        say(f"learning without group {held + 1} of {GROUPS}")
        learned = learn([case for case in every if group[case.dataset.info.species] != held])
        rows += [score(case, learned) for case in every if group[case.dataset.info.species] == held]
    scores = pd.DataFrame(rows)
    for lead, part in scores.groupby("lead"):
        ratio = geometric_mean(part["ratio"])
        measure = f"{len(part)} stocks, lead {lead}: {ratio:.3f} of the last five's error"
        report(measure, f"at most {GOALS[lead]}", met=ratio <= GOALS[lead])
        report("  The same", f"aim for {AIMS[lead]}", met=ratio <= AIMS[lead])
        for band, low, high in (("95%", 0.93, 0.97), ("50%", 0.47, 0.53)):
            held = part[band].sum() / part["years"].sum()
            report(f"  {band} bands hold {held:.1%}", f"{low:.0%} to {high:.0%}", met=low <= held <= high)
    return scores


def peers(series: Sequence[np.ndarray]) -> dict[str, list[dict]]:
    command = [own_python("outlook", ["statsforecast==2.1.1"]), Path(__file__).with_name("outlook_peers.py")]
    say(f"running AutoETS and AutoARIMA on {len(series)} series")
    given = json.dumps([logs.tolist() for logs in series])
    return json.loads(subprocess.run(command, input=given, stdout=subprocess.PIPE, text=True, check=True).stdout)


def against_peers(every: Sequence[Case], scores: pd.DataFrame) -> None:
    """On a seeded sample of the stocks with no gaps, which the peers cannot take."""
    whole = [case.dataset for case in every if case.lead == 1 and np.diff(case.dataset.years).max() == 1]
    sample = [whole[index] for index in np.random.default_rng(2012).choice(len(whole), SAMPLE, replace=False)]
    results = peers([np.log(dataset.table["recruits"].to_numpy()) for dataset in sample])
    for lead in LEADS:
        chosen = [next(case for case in every if case.dataset is stock and case.lead == lead) for stock in sample]
        own = scores[(scores["lead"] == lead) & scores["stock"].isin([stock.id for stock in sample])]
        ratios = {"Yearclass": own["ratio"]}
        for name, made in results.items():
            forecasts = (np.array(one["forecasts"])[:, lead - 1] for one in made)
            ratios[name] = [
                np.mean((ahead[: len(case.observed)] - case.observed) ** 2) / last_five_error(case)
                for ahead, case in zip(forecasts, chosen, strict=True)
            ]
        print(f"Lead {lead}:", ", ".join(f"{name} {geometric_mean(values):.2f}" for name, values in ratios.items()))


def on_the_catalogue(mirror: str) -> None:
    """Every Great Lakes and inland series, with its own age and predictors. None of them shaped the constants."""
    say("fetching the catalogue and scoring its series")
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(YEARCLASS_HOME=home, YEARCLASS_MIRROR=mirror)
        subprocess.run([sys.executable, "-m", "yearclass", "fetch"], check=True, capture_output=True)
        stocks = [one for one in list_datasets() if one.info.origin == "observed" and "Lake" in one.info.lake]
        series = [(stock, unit) for stock in stocks for unit in stock.units or [None]]
    records = {
        f"{one.id} {unit or ''}": assess_outlook(recruitment_outlook(one, unit=unit)).trial for one, unit in series
    }
    print(*(f"  {name}: {against_five(trial):.2f}" for name, trial in records.items()), sep="\n")
    paired = [assess_skill(one, unit=unit, dynamic=False).hindcast for one, unit in series if one.info.roles.spawners]
    for name, trials in (("catalogue series", list(records.values())), ("with spawners, on the Ricker years", paired)):
        ratio = geometric_mean(list(map(against_five, trials)))
        coverage = [trial.table["coverage"]["outlook"] for trial in trials]
        held = np.average(coverage, weights=[len(trial.years) for trial in trials])
        measure = f"{len(trials)} {name}: {ratio:.3f} of the last five's error; 95% bands hold {held:.1%}"
        report(measure, "at most 1", met=ratio <= 1)


def survey_record(rows: pd.DataFrame, *, young: bool) -> Hindcast:
    """Recruits are of age 0 or 1, so the earlier count is made in the year of hatching.

    By then the year class before has been counted, and the rules are given it too.
    """
    table = rows[["year", "recruits", "spawners", *["young"] * young]].dropna(axis=1, how="all")
    roles = Roles(year="year", recruits="recruits", spawners="spawners" if "spawners" in table else None)
    info = DatasetInfo(lake="", species="", roles=roles, recruit_age=int(rows["recruit_age"].iloc[0]))
    outlook = recruitment_outlook(Dataset("", info, table), larvae="young" if young else "")
    record = assess_outlook(outlook)
    assert (list(outlook.inputs.young), record.lead) == (["young"] * young, 1)
    return record


def on_surveys(path: str) -> None:
    """None of these series shaped the constants, or the choice of the rival."""
    series = dict(list(pd.read_csv(path).groupby("series")))
    alone = {name: survey_record(rows, young=False) for name, rows in counting("scoring surveys", series.items())}
    seen = {name: survey_record(rows, young=True) for name, rows in series.items() if rows["young"].notna().any()}
    for name, records in {
        "surveys, with no earlier count": list(alone.values()),
        "that have one, without it": [alone[name] for name in seen],
        "that have one, with it": list(seen.values()),
        "surveys, with it where there is one": list((alone | seen).values()),
    }.items():
        trials = [record.trial for record in records]
        five = geometric_mean(map(against_five, trials))
        chosen = geometric_mean(trial.mse("outlook") / trial.mse("chosen-rule") for trial in trials)
        held = np.average(
            [one.table["coverage"]["outlook"] for one in trials], weights=[len(one.years) for one in trials]
        )
        print(f"{len(trials)} {name}: {five:.3f} of the last five's error, and {chosen:.3f} of the chosen rule's")
        print(f"  95% bands hold {held:.1%}. Grades: {dict(Counter(record.verdict.grade for record in records))}")


def against_five(trial: Trial) -> float:
    return trial.mse("outlook") / trial.mse("last-five")


def speed() -> None:
    random = np.random.default_rng(0)
    spawners, noise, *conditions = lfilter([0.8], [1, -0.6], random.normal(size=(6, 50)))
    logs = spawners - np.exp(spawners) / 2 + noise
    columns = {"year": range(1971, 2021), "spawners": np.exp(spawners), "recruits": np.exp(logs)}
    table = pd.DataFrame(columns | dict(zip("abcd", conditions, strict=True)))
    info = DatasetInfo(lake="", species="", roles=Roles(year="year", spawners="spawners", recruits="recruits"))
    plain, young = Dataset("", info, table), Dataset("", info, table.assign(yoy=random.lognormal(logs, 0.5)))
    runs = {
        "spawners": lambda: assess_outlook(recruitment_outlook(plain)),
        "4 predictors too": lambda: assess_outlook(recruitment_outlook(plain, ["a", "b", "c", "d"])),
        "an index of young too": lambda: assess_outlook(recruitment_outlook(young, ["a", "b", "c", "d"])),
    }
    arima = float(np.median([one["seconds"] for one in peers([logs] * 3)["AutoARIMA"]]))
    for name, seconds in zip(runs, side_by_side("the outlook", *runs.values(), repeats=9), strict=True):
        measure = f"50 years with {name}: {seconds:.3f} s, AutoARIMA {arima:.2f} s, {arima / seconds:.0f} times faster"
        report(measure, "under 0.2 s, and 20 times", met=seconds < 0.2 and arima / seconds >= 20)


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    if sys.argv[1] == "surveys":
        on_surveys(sys.argv[2])
        return
    describe_machine()
    speed()
    on_the_catalogue(str(Path(sys.argv[2]).resolve()))
    say("fitting every stock's hindcasts")
    every = list(cases(read_stocks(Path(sys.argv[1]))))
    against_peers(every, cross_validate(every))


if __name__ == "__main__":
    main()
