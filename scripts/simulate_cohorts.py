"""Surveys of a simulated stock whose year classes are known, for tests and benchmarks.

Fish are carried through their ages and then caught, so this is not the model that `year_class_strength` fits: fishing
rises and falls, and acts through selectivity on all of a year class's earlier ages; a year effect tilts with age;
catchability wanders; noise grows where fish are few, and may have heavy tails; and small catches are whole fish.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True, eq=False)
class Cohorts:
    """`records` has `survey`, `year`, `age` and `catch`. `strength` is log recruitment, by year class."""

    records: pd.DataFrame
    strength: pd.Series


def simulate_cohorts(
    seed: int,
    *,
    years: int = 40,
    surveys: int = 3,
    ages: int = 6,
    first_year: int = 1981,
    first_age: int = 1,
    strength_sd: float = 0.9,
    runs: float = 0.4,
    year_sd: float = 0.3,
    noise_sd: float = 0.4,
    drift_sd: float = 0.15,
    fishing_sd: float = 0.4,
    heavy_tails: bool = False,
    fish: float | None = None,
) -> Cohorts:
    """The SDs are of logs, and `runs` is the autocorrelation of strength. The surveys are named A, B, C and so on.

    `fish` is how many a survey usually catches at its best age, which makes the counts Poisson, with zeros.
    """
    random = np.random.default_rng(seed)
    span, steps = years + ages - 1, np.arange(ages)
    strength = strength_sd * _wandering(random, span, runs)
    fishing = 0.3 * np.exp(fishing_sd * _wandering(random, span, 0.9))
    deaths = (0.25 + np.outer(fishing, 1 / (1 + np.exp(2 - 1.5 * steps)))) * random.lognormal(0, 0.15, (span, ages))
    alive = np.zeros((span, ages))
    alive[:, 0] = strength
    for age in steps[1:]:
        alive[1:, age] = alive[:-1, age - 1] - deaths[:-1, age - 1]
    alive, deaths = alive[-years:], deaths[-years:]

    tables = []
    for survey in range(surveys):
        usual = -np.log1p(np.exp(1.5 * (random.uniform(-1, 1.5) - steps))) - random.uniform(0.2, 0.8) * deaths
        scarcity = (usual + alive).mean(axis=0)
        year = random.normal(size=(years, 1)) + 0.5 * random.normal(size=(years, 1)) * np.linspace(-1, 1, ages)
        noise = random.standard_t(4, alive.shape) / np.sqrt(2) if heavy_tails else random.normal(size=alive.shape)
        noise *= random.uniform(0.7, 1.3) * (1 + 0.12 * (scarcity.max() - scarcity) + 0.4 * (steps == 0))
        drift = drift_sd * _wandering(random, years, 0.9)[:, None]
        catch = np.exp(alive + usual - scarcity.max() + year_sd * year + drift + noise_sd * noise)
        catch = random.poisson(fish * catch) / fish if fish else catch
        table = {
            "survey": chr(ord("A") + survey),
            "year": np.repeat(first_year + np.arange(years), ages),
            "age": np.tile(first_age + steps, years),
            "catch": catch.ravel() * random.lognormal(3, 1),
        }
        tables.append(pd.DataFrame(table))
    classes = pd.RangeIndex(first_year + years - first_age - span, first_year + years - first_age, name="year_class")
    return Cohorts(pd.concat(tables, ignore_index=True), pd.Series(strength, classes))


def _wandering(random: np.random.Generator, length: int, correlation: float) -> np.ndarray:
    """An AR(1) series with a variance of 1."""
    series = random.normal(size=length)
    for step in range(1, length):
        series[step] = correlation * series[step - 1] + np.sqrt(1 - correlation**2) * series[step]
    return series
