"""The peak memory of each analysis and briefing, on made-up data at the limits. Arguments name the cases to run."""

import os
import subprocess
import sys
import tempfile
import time

from timing import describe_machine, report

MOST_MEGABYTES = 1000
YEARS, UNITS, PREDICTORS = 400, 100, 14


def codes(count: int) -> str:
    return ",".join(f"x{i}" for i in range(count))


def briefings(source: str) -> list[str]:
    """The first does the analyses, and the others find them cached."""
    return [f"briefing {source} -o briefing.{kind} --full" for kind in ("xlsx", "pptx", "html")]


CASES = {
    "ricker": ["ricker long"],
    "skill": ["skill long"],
    "dlm": [f"dlm long --predictors {codes(10)}"],
    "outlook": ["outlook long --horizon 30"],
    "forecast": [f"forecast long --years 1801-2000 --larvae young --linear {codes(8)}"],
    "project": ["project long --horizon 100 " + " ".join(f"--option O{i}:x{i}=+1" for i in range(4))],
    "drift": ["drift --particles 100000 --trajectories paths.nc"],
    "search": [f"regional shore --search ring --predictors {codes(2)} --json"],
    "long": briefings("long"),
    "pooled": ["ricker wide --json"],
    "regional": ["regional wide --json"],
    "wide": briefings("wide"),
}


def store_data() -> None:
    import numpy as np
    import pandas as pd

    from recruitment_core import Dataset, DatasetInfo, Roles
    from recruitment_core.data.datasets import store

    random, names = np.random.default_rng(0), codes(PREDICTORS).split(",")
    for name, units in (("long", 1), ("shore", 16), ("wide", UNITS)):
        table = pd.DataFrame(random.normal(size=(units * YEARS, PREDICTORS)), columns=names)
        table["year"], table["spawners"] = np.tile(np.arange(YEARS) + 1601, units), random.uniform(10, 300, len(table))
        noise = random.normal(0, 0.4, len(table))
        table["recruits"] = table["spawners"] * np.exp(1 - 0.01 * table["spawners"] + 0.5 * table["x0"] + noise)
        table["young"] = table["recruits"] * random.lognormal(0, 0.5, len(table))
        if units > 1:
            table["unit"] = np.repeat([f"U{unit}" for unit in range(units)], YEARS)
        roles = Roles(predictors=names, **{role: role for role in table if role not in (*names, "young")})
        info = DatasetInfo(lake="Lake Trial", species=name, origin="simulated", recruit_age=2, roles=roles)
        store.save(Dataset(name, info, table), "Made up", {}, after=None)


def measure(command: str, folder: str) -> None:
    print(f"{command}: ", end="", flush=True)
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "yearclass", *command.split()],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        cwd=folder,
    )
    said = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, said
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    report(f"{megabytes:.0f} MB in {time.perf_counter() - start:.0f} s", "under 1 GB", met=megabytes < MOST_MEGABYTES)


def main() -> None:
    describe_machine()
    for name in sys.argv[1:] or CASES:
        with tempfile.TemporaryDirectory() as folder:  # so that nothing is cached
            os.environ["YEARCLASS_HOME"] = folder
            # In a process of its own, since a child's memory is counted from its parent's.
            subprocess.run([sys.executable, __file__, "--store"], check=True)
            for command in CASES[name]:
                measure(command, folder)


if __name__ == "__main__":
    store_data() if sys.argv[1:] == ["--store"] else main()
