"""Write the simulated data set example-bloater and its true paths. Run it with the Python in .venv.

It has the structure of the bloater models of Collingsworth et al. (2014), and none of their numbers.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from environment import ROOT
from recruitment_core import Column, Dataset, DatasetInfo, Roles
from recruitment_core.data.datasets.folder import folder_files

SEED = 2014
YEARS = np.arange(1964, 2009)
NOISE = 0.3

COLUMNS = {
    "recruits": Column(name="Age-0 recruits", unit="fish/ha"),
    "EGG": Column(
        name="Egg production", unit="billion", description="It stands in for spawners. True effect: small and constant."
    ),
    "SEX": Column(
        name="Sex ratio",
        unit="% female",
        expected_sign="negative",
        description="True effect: negative, strongest around 1986.",
    ),
    "K": Column(
        name="Adult condition",
        unit="Fulton's K",
        expected_sign="positive",
        description="True effect: positive and constant.",
    ),
    "WS": Column(
        name="Winter–spring temperature", unit="°C", expected_sign="positive", description="True effect: none."
    ),
    "ALEWIFE": Column(
        name="Adult alewife",
        unit="kg/ha",
        expected_sign="negative",
        description="True effect: none at first, then ever more negative.",
    ),
}


def simulate(seed: int = SEED) -> tuple[Dataset, pd.DataFrame]:
    """The data set, and each year's true level and effects on log recruits for one standard deviation."""
    random = np.random.default_rng(seed)

    def wandering(memory: float) -> np.ndarray:
        return np.asarray(
            lfilter([np.sqrt(1 - memory**2)], [1, -memory], random.normal(size=2 * len(YEARS)))[len(YEARS) :]
        )

    conditions = pd.DataFrame(
        {
            "EGG": np.exp(5 + 0.5 * wandering(0.6)).round(0),
            "SEX": (62 + 9 * wandering(0.3)).round(1),
            "K": (0.85 + 0.05 * wandering(0.3)).round(3),
            "WS": (3.8 + 0.4 * wandering(0.2)).round(2),
            "ALEWIFE": np.exp(2.3 + 0.4 * wandering(0.3)).round(1),
        }
    )
    truth = pd.DataFrame(
        {
            "year_class": YEARS,
            "level": 3 + 0.7 * np.cos(2 * np.pi * (YEARS - 1986) / 40),
            "EGG": 0.2,
            "SEX": -0.1 - 1.4 * np.exp(-(((YEARS - 1986) / 9) ** 2)),
            "K": 0.45,
            "WS": 0.0,
            "ALEWIFE": -1.4 / (1 + np.exp(-(YEARS - 1994) / 4)),
        }
    ).round(4)
    standardised = (conditions - conditions.mean()) / conditions.std()
    log_recruits = (
        truth["level"] + (standardised * truth[conditions.columns]).sum(axis=1) + random.normal(0, NOISE, len(YEARS))
    )
    info = DatasetInfo(
        lake="Simulated",
        species="Bloater",
        origin="simulated",
        citation="Simulated by scripts/simulate_bloater.py, with the structure of Collingsworth et al. 2014.",
        caveats=("These numbers are made up to show the method. They say nothing about any lake.",),
        recruit_age=0,
        roles=Roles(year="year_class", recruits="recruits", spawners="EGG", predictors=("SEX", "K", "WS", "ALEWIFE")),
        columns=COLUMNS,
    )
    table = pd.concat([truth[["year_class"]], np.exp(log_recruits).round(3).rename("recruits"), conditions], axis=1)
    return Dataset("example-bloater", info, table), truth


def write(folder: Path) -> None:
    dataset, truth = simulate()
    for name, content in folder_files(dataset).items():
        (folder / name).write_bytes(content)
    truth.to_csv(folder / "true_paths.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    write(ROOT / "data/datasets/example-bloater")
