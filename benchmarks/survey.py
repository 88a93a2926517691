"""All of a survey's stocks against one index of one species from the same file, as commands and within a process.

The files are invented: one the size of a state's survey, and one of nearly the largest size that is taken.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd

from timing import describe_machine, peak_megabytes, report, side_by_side

SPECIES, AGES = 30, ("Age-0", "Age-1", "Ages-2+")
TOWS = {"a state's survey": 400, "a large survey": 15_000}
PARTS = {"recruits_from": "Age=Age-0", "recruit_age": 0, "spawners_from": "Age=Ages-2+", "spawner_lag": 1}
ONE = ("--only-species", "Species A0", "--where", "Age=Age-0")


def write_catches(path: str, tows: int) -> None:
    random = np.random.default_rng(0)
    rows = pd.MultiIndex.from_product([range(tows), range(SPECIES), AGES], names=["Tow", "Species", "Age"])
    table = rows.to_frame(index=False).assign(Catch=random.negative_binomial(0.3, 0.05, len(rows)))
    tow = table["Tow"].to_numpy()
    table = table.assign(
        Species="Species A" + table["Species"].astype(str),
        Date=(np.datetime64("1995-08-01") + (tow * 25 // tows * 365.25 + tow % 40).astype(int)).astype(str),
        Site=tow % (tows // 50),
        **{"Swept (ha)": 0.4 + tow % 7 / 100},
    )
    table[table["Catch"] > 0].to_csv(path, index=False)


def as_commands(name: str, path: str) -> None:
    options = [part for key, value in PARTS.items() for part in (f"--{key.replace('_', '-')}", str(value))]
    megabytes = []

    def every() -> None:
        with tempfile.TemporaryDirectory() as os.environ["YEARCLASS_HOME"]:
            megabytes.append(peak_megabytes(["-m", "yearclass", "survey", path, "--id", "s", "--lake", "L", *options]))

    one = partial(peak_megabytes, ["-m", "yearclass", "index", "trawl", path, *ONE])
    alone, together = side_by_side(f"the commands on {name}", one, every, repeats=5)
    found = f"{name}, as commands: {together:.1f} s and {max(megabytes):.0f} MB, {together / alone:.1f} times one index"
    report(found, "3 times, and 1 GB", met=together <= 3 * alone and max(megabytes) < 1024)


def within_a_process(name: str, path: str) -> None:
    """Without the start of Python, and without saving."""
    from recruitment_core.data.importing.building import build_series
    from recruitment_core.data.importing.recipes import Build
    from recruitment_core.data.surveys.proposing import propose_survey
    from recruitment_core.data.surveys.recipe import SurveyRecipe
    from recruitment_core.data.tables.source import SourceFile

    content, blank_lines = Path(path).read_bytes(), count(1)

    def unread() -> SourceFile:
        return SourceFile("catches.csv", content + b"\n" * next(blank_lines))

    one = Build(index="trawl", settings={"only_species": ONE[1]}, where={"Age": "Age-0"})
    alone, together = side_by_side(
        f"the work on {name}",
        lambda: build_series(unread(), one),
        lambda: propose_survey(unread(), SurveyRecipe(lake="L", **PARTS)),
        repeats=5,
    )
    found = f"{name}, within a process: {together:.2f} s, {together / alone:.1f} times one index"
    report(found, "3 times", met=together <= 3 * alone)


def main() -> None:
    describe_machine()
    with tempfile.TemporaryDirectory() as folder:
        paths = {name: str(Path(folder, f"{tows}.csv")) for name, tows in TOWS.items()}
        for name, path in paths.items():
            # In a process of its own, since a child's memory is counted from its parent's.
            subprocess.run([sys.executable, __file__, path, str(TOWS[name])], check=True)
            as_commands(name, path)
        os.environ["YEARCLASS_HOME"] = folder
        for name, path in paths.items():
            within_a_process(name, path)


if __name__ == "__main__":
    write_catches(sys.argv[1], int(sys.argv[2])) if sys.argv[1:] else main()
