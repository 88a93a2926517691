"""An invented survey, with a row for each species and age group that a tow caught."""

import numpy as np
import pandas as pd

PLAN = (
    *("--id", "bay", "--lake", "Lake Erie", "--recruits-from", "Age=Age-0", "--recruit-age", 0),
    *("--spawners-from", "Age=Ages-2+", "--spawner-lag", 1),
)
KINDS = {
    "Yellow Perch": {"Age-0": 30, "Age-1": 8, "Ages-2+": 4},
    "Walleye": {"Age-0": 3, "Age-1": 1, "Ages-2+": 1},
    "Freshwater Drum": {"Age-0": 9, "Ages-1+": 6},
    "Round Goby": {"All ages": 20},
    "Carp": {"Ages-2+": 0.3},
}


def catches(first=2001, last=2008, sites=4):
    """A year's rows are the same whichever others are asked for."""
    rows = []
    for year in range(first, last + 1):
        random = np.random.default_rng(year)
        for month in (6, 8):
            for site in range(1, sites + 1):
                tow = {"Tow": f"{year}-{month}-{site}", "Date": f"{year}-0{month}-15", "Site": site}
                tow["Swept (ha)"] = round(random.uniform(0.3, 0.6), 2)
                for species, ages in KINDS.items():
                    for age, usual in ages.items():
                        if count := random.poisson(usual * random.lognormal(0, 0.5)):
                            rows.append(tow | {"Species": species, "Age": age, "Catch": count})
    return pd.DataFrame(rows)


def by_hand(rows, chosen):
    """The mean per ha over all of each year's tows, and its standard error."""
    rates = (rows["Catch"] * chosen / rows["Swept (ha)"]).groupby(rows["Tow"]).sum()
    return rates.groupby(lambda tow: int(tow[:4])).agg(["mean", "sem"])


def fish(rows, species, *ages):
    return (rows["Species"] == species) & (rows["Age"].isin(ages) if ages else True)
