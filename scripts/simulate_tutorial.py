"""Write the tutorial's file of tows. Run it with the Python in .venv."""

import numpy as np
import pandas as pd

from environment import ROOT

YEARS, TOWS = range(2001, 2026), 10


def simulate() -> pd.DataFrame:
    """Year classes come in runs, and about a fifth of the fish of age 0 live to be caught at age 1."""
    random, runs, young, rows = np.random.default_rng(1), 0.0, 60.0, []
    for year in YEARS:
        runs = 0.4 * runs + random.normal()
        yearlings, young = 0.2 * young * random.lognormal(0, 0.25), 60 * np.exp(runs)
        for tow in range(1, TOWS + 1):
            swept = round(random.uniform(0.4, 0.7), 2)
            for age, density in enumerate((young, yearlings)):
                catch = random.poisson(density * swept * random.lognormal(0, 0.6))
                rows.append({"year": year, "tow": f"{year}-{tow}", "swept": swept, "age": age, "catch": catch})
    return pd.DataFrame(rows)


if __name__ == "__main__":
    simulate().to_csv(ROOT / "docs/simulated-tows.csv", index=False, lineterminator="\n")
