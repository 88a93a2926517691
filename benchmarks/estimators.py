"""Whether each estimator's standard error holds, and how far a survey of few sites misses the whole one.

python benchmarks/estimators.py
python benchmarks/estimators.py export_ns_os_all.xlsx
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the matrices are small

import sys
from typing import get_args

import pandas as pd

from recruitment_core.data.indices.estimators import Estimator
from timing import say

# isort: split
from simulate_tows import SUPERIOR_SPECIES, cut_down, last_years, share_covered, superior_tows, typical_miss

SURVEYS = 2000
DESIGNS = {
    "40 tows": {},
    "8 tows": {"sites": 8},
    "40 tows, very patchy": {"site_sd": 1.4, "tow_sd": 1.4},
    "8 tows, very patchy": {"sites": 8, "site_sd": 1.4, "tow_sd": 1.4},
    "40 tows of about one fish": {"fish": 1},
    "30 of 40 sites": {"fished": 30},
    "10 of 40 sites": {"fished": 10},
    "10 of 40 sites, very patchy": {"fished": 10, "site_sd": 1.4, "tow_sd": 1.4},
    "10 of 40 sites, in a region with its own good years": {"fished": 10, "region_sd": 0.7},
}


def simulated() -> None:
    print("The share of 95% ranges that hold the truth, and the typical miss")
    for seed, (name, design) in enumerate(DESIGNS.items()):
        found = {one: last_years(one, SURVEYS, seed=seed, **design) for one in get_args(Estimator)}
        print(f"{name}:", *(f"{one} {share_covered(f):.0%} {typical_miss(f):.2f};" for one, f in found.items()))


def superior(path: str) -> None:
    catches = pd.read_excel(path, "Catch_NoZeros", engine="calamine")
    commonest = catches.loc[catches["survey"] == "nearshore", "COMMON_NAME"].value_counts().index[:8]
    for name, species in {"The test's eight": SUPERIOR_SPECIES, "The eight most often caught": commonest}.items():
        say(name)
        for like in (2020, 1988):
            for estimator in ("mean", "site-adjusted"):
                found = cut_down(superior_tows(catches, species), like, range(2000, 2020), estimator)
                print(f"{name}, sites of {like}, {estimator}: {share_covered(found):.0%} {typical_miss(found):.2f}")


if __name__ == "__main__":
    superior(sys.argv[1]) if sys.argv[1:] else simulated()
