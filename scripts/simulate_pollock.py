"""Write the simulated data set example-pollock. Run it with the Python in .venv.

From Bailey et al. (2012) it takes the coefficients and AR errors of Table 3, the threshold of 1991, and the windows:
May wind and December temperature. The predator's effect only imitates Figure 5, and the values are made up.
"""

import numpy as np
import pandas as pd

from environment import ROOT
from recruitment_core import Column, Dataset, DatasetInfo, Roles, larval_index
from recruitment_core.data.datasets.dataset import MONTHLY, STATIONS, ForecastRoles
from recruitment_core.data.datasets.folder import folder_files

SEED = 2012
YEARS = np.arange(1979, 2010)
LAST_COUNTED, THRESHOLD, FIRST_AT_SEA = 2005, 1991, 2007
INTERCEPT, LARVAE, WIND, PHI = 17.3, 0.140, -0.304, (0.519, -0.871)
NOISE = 0.3
UNITS_IN_GRID = 3e9
"""The paper's index is the catch per 10 square metres times the number of those in the survey's grid."""


def monthly(random: np.random.Generator) -> pd.DataFrame:
    table = pd.DataFrame({"year": YEARS.repeat(12), "month": np.tile(np.arange(1, 13), len(YEARS))})
    angle, anomaly = 2 * np.pi * table["month"] / 12, np.zeros(len(table))
    for row in range(1, len(table)):
        anomaly[row] = 0.6 * anomaly[row - 1] + random.normal(0, 0.55)
    return table.assign(
        sst=(7 - 3.5 * np.cos(angle - 1.2) + anomaly).round(2),
        wind=(6.5 + 1.7 * np.cos(angle) + random.normal(0, 0.8, len(table))).round(2),
    )


def stations(random: np.random.Generator, may: pd.Series) -> pd.DataFrame:
    rows = []
    for year in YEARS:
        abundance, size, preserved = random.lognormal(5.5, 0.9), random.normal(7.6, 0.9), year < FIRST_AT_SEA
        for station in range(1, 7):
            count = round(abundance * random.lognormal(-0.3, 0.8)) * (random.random() > 0.08)
            live = random.normal(size, 1.1, min(count, 20))
            lengths = np.maximum((live - 1.88) / 0.81 if preserved else live, 3).round()
            measured = list(zip(*np.unique(lengths, return_counts=True), strict=True)) or [(np.nan, np.nan)]
            rows += [(year, f"S{station}", float(count), *pair, int(preserved), may[year]) for pair in measured]
    return pd.DataFrame(rows, columns=["year", "station", "count", "length", "number", "preserved", "temperature"])


def simulate(seed: int = SEED) -> Dataset:
    random = np.random.default_rng(seed)
    months = monthly(random)
    may, december = (months[months["month"] == month].set_index("year") for month in (5, 12))
    survey = stations(random, may["sst"])
    flounder = pd.Series(
        np.exp(np.interp(YEARS, [1979, 1998], [13.5, 14.5]) + random.normal(0, 0.04, len(YEARS))), YEARS
    )
    errors = [0.0, 0.0]
    for shock in random.normal(0, NOISE, 100 + len(YEARS)):
        errors.append(PHI[0] * errors[-1] + PHI[1] * errors[-2] + shock)
    predation = (-0.06 - 0.05 * (december["sst"] - december["sst"].mean())) * np.log(flounder) * (YEARS > THRESHOLD)
    larvae = larval_index(survey)["weighted"] * UNITS_IN_GRID
    logs = INTERCEPT + LARVAE * np.log(larvae) + WIND * may["wind"] + predation + errors[-len(YEARS) :]
    table = pd.DataFrame(
        {"recruits": (np.exp(logs) / 1e6).round(1).loc[:LAST_COUNTED], "flounder": (flounder / 1e3).round().iloc[:-1]}
    )
    info = DatasetInfo(
        lake="Simulated",
        species="Pollock",
        origin="simulated",
        citation="Simulated by scripts/simulate_pollock.py from Table 3 of Bailey et al. 2012.",
        caveats=("These numbers are made up to show the method. They say nothing about any stock.",),
        recruit_age=4,
        roles=Roles(year="year_class", recruits="recruits", predictors=("flounder",)),
        columns={
            "recruits": Column(name="Age-4 recruits", unit="million"),
            "flounder": Column(name="Flounder biomass", unit="kt", description="True effect: negative after 1991."),
        },
        series={
            "sst": Column(name="Sea temperature", unit="°C", description="A warm December strengthens predation."),
            "wind": Column(name="Wind speed", unit="m/s", description="True effect: negative, in May."),
        },
        forecast=ForecastRoles(larvae="survey", predator="flounder", temperature="sst", linear=("wind",)),
    )
    last_spring = (months["year"] < YEARS[-1]) | (months["month"] <= 5)
    companions = {MONTHLY: months[last_spring], STATIONS: survey}
    return Dataset("example-pollock", info, table.reset_index(names="year_class"), companions)


if __name__ == "__main__":
    (folder := ROOT / "data/datasets/example-pollock").mkdir(exist_ok=True)
    for name, content in folder_files(simulate()).items():
        (folder / name).write_bytes(content)
