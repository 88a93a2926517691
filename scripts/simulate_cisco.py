"""Write the simulated data set example-cisco-regions. Run it with the Python in .venv.

From Rook et al. (2012) it takes each unit's number of years (Table 1), its mean and greatest spawners (Table 2), each
region's alpha and S_max (Table 4) and the scatter (Table 3). The years and the values themselves are made up.
"""

import numpy as np
import pandas as pd

from environment import ROOT
from recruitment_core import Column, Dataset, DatasetInfo, Roles
from recruitment_core.data.datasets.folder import folder_files
from recruitment_core.models.published import published_targets

SEED = 2012
YEARS = np.arange(1979, 2007)
LEAST_SPAWNERS = 0.2

# Years, mean spawners and greatest spawners. The paper gives MINN's as 0.2 throughout, and as varying 1.2-fold.
UNITS = {
    "MINN": (22, 0.22, 0.24),
    "WI-1": (14, 8.6, 36.2),
    "WI-2": (28, 1.9, 8.1),
    "WKEW": (16, 0.5, 2.7),
    "MI-4": (26, 3.4, 13.7),
    "MISS": (20, 0.4, 0.9),
    "WFBY": (11, 0.5, 1.2),
    "ECAN": (12, 0.4, 0.7),
    "NIPB": (17, 0.5, 1.2),
    "BLKB": (17, 1.2, 3.8),
    "THBY": (17, 1.2, 4.0),
}


def simulate(seed: int = SEED, shared: float = 0.5) -> Dataset:
    """`shared` is the part of the variance of log recruits that every unit has in common each year."""
    random, paper = np.random.default_rng(seed), published_targets()
    sigma = np.sqrt(paper.models[0].rss / (paper.n - paper.models[0].parameters))
    year_effects = pd.Series(random.normal(0, sigma * np.sqrt(shared), len(YEARS)), YEARS)
    parts = []
    for region in paper.regions:
        for unit in region.units:
            count, mean, greatest = UNITS[unit]
            years = np.sort(random.choice(YEARS, count, replace=False))
            # A beta distribution between the least and the greatest, with the unit's mean.
            place = (mean - LEAST_SPAWNERS) / (greatest - LEAST_SPAWNERS)
            spawners = (
                LEAST_SPAWNERS + (greatest - LEAST_SPAWNERS) * random.beta(2 * place, 2 * (1 - place), count)
            ).round(2)
            misses = year_effects[years].to_numpy() + random.normal(0, sigma * np.sqrt(1 - shared), count)
            recruits = [
                float(f"{value:.3g}") for value in region.alpha * spawners * np.exp(misses - spawners / region.s_max)
            ]
            parts.append(pd.DataFrame({"unit": unit, "year_class": years, "recruits": recruits, "spawners": spawners}))
    info = DatasetInfo(
        lake="Simulated",
        species="Cisco",
        origin="simulated",
        citation="Simulated by scripts/simulate_cisco.py from Tables 1 to 4 of Rook et al. 2012.",
        caveats=("These numbers are made up to show the method. The true targets are the published ones.",),
        recruit_age=1,
        shore="ring",
        groupings={"Rook's four regions": {region.name: region.units for region in paper.regions}},
        roles=Roles(unit="unit", year="year_class", recruits="recruits", spawners="spawners"),
        columns={
            "recruits": Column(name="Age-1 recruits", unit="fish/ha"),
            "spawners": Column(name="Spawners", unit="fish/ha"),
        },
    )
    return Dataset("example-cisco-regions", info, pd.concat(parts))


if __name__ == "__main__":
    for name, content in folder_files(simulate()).items():
        (ROOT / "data/datasets/example-cisco-regions" / name).write_bytes(content)
