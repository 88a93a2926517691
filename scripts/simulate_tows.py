"""Surveys of fixed sites whose truth is known, and a real survey cut down to some of its sites."""

from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from recruitment_core import swept_area_index
from recruitment_core.data.indices.estimators import Estimator
from recruitment_core.data.indices.strata import annual_means

YEARS, REGIONS = 11, 4
SUPERIOR_SPECIES = (
    *("Rainbow Smelt", "Ninespine Stickleback", "Slimy Sculpin", "Trout-Perch"),
    *("Cisco", "Lake Whitefish", "Pygmy Whitefish", "lean Lake Trout"),
)
"""Eight common ones whose plain mean misses by 4.3 on the sites of 2020, and by 2.2 on those of 1988."""

_MANY_TOWS = 400_000


def last_years(
    estimator: Estimator,
    surveys: int,
    *,
    seed: int = 0,
    sites: int = 40,
    fished: int | None = None,
    site_sd: float = 0.7,
    tow_sd: float = 0.7,
    region_sd: float = 0,
    empty: float = 0.2,
    fish: float | None = None,
) -> pd.DataFrame:
    """The `value`, `se` and `truth` of each survey's last year, in which only the first sites were `fished`.

    Good years come in runs. The SDs are of logs, and `region_sd` is that of a year within each of four blocks of
    sites. A share of the tows is `empty`. With `fish`, the catches are counts, of about that many in a typical tow.
    """
    random = np.random.default_rng(seed)
    runs = lfilter([0.8], [1, -0.6], random.normal(size=(YEARS + 20, surveys)), axis=0)[20:]
    levels = (fish or 20) * np.exp(runs[:, None] + region_sd * random.normal(size=(YEARS, REGIONS, surveys)))

    def caught(expected: np.ndarray) -> np.ndarray:
        expected = expected * random.lognormal(0, tow_sd, expected.shape) * (random.random(expected.shape) > empty)
        return np.asarray(random.poisson(expected) if fish else expected, float)

    effects = random.lognormal(0, site_sd, (sites, surveys))
    rates = caught(levels[:, np.arange(sites) * REGIONS // sites] * effects).reshape(-1, surveys)
    tows = pd.DataFrame({"year": np.repeat(range(YEARS), sites), "site": np.tile(range(sites), YEARS)})
    made = (tows["year"] < YEARS - 1) | (tows["site"] < (fished or sites))
    indices = annual_means(
        tows[made], pd.DataFrame(rates)[made], [], areas={}, fill_from={}, unsampled="missing", estimator=estimator
    )
    truth = levels[-1].mean(axis=0) * (1 - empty) * np.exp((site_sd**2 + tow_sd**2) / 2)
    if estimator == "geometric":  # it has no closed form, so it is read off a curve from very many tows
        grid = np.linspace(np.log(levels.min()), np.log(levels.max()), 25)
        logs = [np.log1p(caught(random.lognormal(one, site_sd, _MANY_TOWS // len(grid)))).mean() for one in grid]
        truth = np.expm1(np.exp(np.polyval(np.polyfit(grid, np.log(logs), 4), np.log(levels[-1]))).mean(axis=0))
    found = [[index.table[name].iloc[-1] for name in ("value", "se")] for index in indices]
    return pd.DataFrame(found, columns=["value", "se"]).assign(truth=truth)


def share_covered(found: pd.DataFrame) -> float:
    """By the lognormal 95% range, which is how the models take a standard error. Zeros have none."""
    found = found[(found["value"] > 0) & found["se"].notna()]
    spread = np.sqrt(np.log1p((found["se"] / found["value"]) ** 2))
    return float((np.abs(np.log(found["value"] / found["truth"])) <= 1.96 * spread).mean())


def typical_miss(found: pd.DataFrame) -> float:
    """The factor that is the root mean square of the misses in logs. Zeros are left out."""
    found = found[found["value"] > 0]
    return float(np.exp(np.sqrt((np.log(found["value"] / found["truth"]) ** 2).mean())))


def superior_tows(catches: pd.DataFrame, species: Collection[str]) -> pd.DataFrame:
    """From the sheet of catches in USGS's export_ns_os_all.xlsx: nearshore fish/ha, with each species as a `unit`."""
    catches = catches[catches["survey"] == "nearshore"]
    each = catches.groupby("OP_ID")
    tows = pd.DataFrame({"year": each["OP_DATE"].first().dt.year, "site": each["LOCATION"].first()})
    rates = catches.groupby(["COMMON_NAME", "OP_ID"])["NOHA"].sum()
    return pd.concat(tows.assign(unit=one, catch=rates[one].reindex(tows.index, fill_value=0)) for one in species)


def cut_down(tows: pd.DataFrame, like: int, years: Iterable[int], estimator: Estimator) -> pd.DataFrame:
    """Each of the years with only the sites of the year that it is `like`, and the later ones hidden."""
    kept, found = tows["site"].isin(tows.loc[tows["year"] == like, "site"]), []
    reach = YEARS - 1 if estimator == "site-adjusted" else 0  # no earlier year has a say
    for year in years:
        known = tows["year"].between(year - reach, year - 1) | ((tows["year"] == year) & kept)
        table = swept_area_index(tows[known], estimator=estimator).table
        found.append(table[table["year"] == year])
    return pd.concat(found).join(tows.groupby(["unit", "year"])["catch"].mean().rename("truth"), on=["unit", "year"])
