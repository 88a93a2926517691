"""How often a year is called thin: in sound surveys of several designs, and where one year was cut short.

Each survey has 25 years, and loses a tenth of its tows at random. It fails if a sound design has over 5% of its years
marked, or if under 90% of the cut years are found.
"""

import sys
from collections.abc import Callable

import numpy as np
import pandas as pd

from recruitment_core import swept_area_index

SURVEYS, YEARS, CUT = 200, 25, 24

Tows = list[tuple[int, int]]
"""Each one's site and month."""

Design = Callable[[np.random.Generator, int], Tows]


def rounds(sites: range | np.ndarray, *months: int) -> Tows:
    return [(int(site), month) for month in months for site in sites]


def cruise(random: np.random.Generator, drift: float) -> Tows:
    """Two weeks around the end of May, give or take `drift` days."""
    days = random.normal(-7, drift) + np.linspace(0, 14, 30)
    return list(enumerate((6 + days // 30).astype(int).tolist()))


def delayed(random: np.random.Generator, _: int) -> Tows:
    late = random.choice([0, 0.5, 1], p=[0.6, 0.3, 0.1])
    return [(site, month + int(month == 9 and random.random() < late)) for site, month in rounds(range(8), 8, 9)]


SOUND: dict[str, Design] = {
    "8 sites, twice a year": lambda *_: rounds(range(8), 8, 9),
    "8 sites, once a year": lambda *_: rounds(range(8), 8),
    "The second round often delayed": delayed,
    "30 new sites of 500 each year": lambda random, _: rounds(random.choice(500, 30, replace=False), 8),
    "15 sites of 20 each year": lambda random, _: rounds(random.choice(20, 15, replace=False), 8),
    "Two panels in turn": lambda _, year: rounds(range(year % 2, 40, 2), 8),
    "Dates that drift by 3 days": lambda random, _: cruise(random, 3),
    "Dates that drift by 7 days": lambda random, _: cruise(random, 7),
    "Dates that drift by 14 days": lambda random, _: cruise(random, 14),
    "Halved for good": lambda _, year: rounds(range(60 if year < 12 else 30), 8),
    "Growing by 8% a year": lambda _, year: rounds(range(int(15 * 1.08**year)), 8),
}
CUTS = {
    "No September": rounds(range(8), 8),
    "Half the sites, twice as often": rounds(range(4), 8, 8, 9, 9),
    "Other sites": rounds(range(6, 14), 8, 9),
    "Both rounds in August": rounds(range(8), 8, 8),
}


def thin_years(design: Design, seed: int, last: Tows | None = None) -> set[int]:
    random = np.random.default_rng(seed)
    rows = [(year, *tow) for year in range(YEARS) for tow in (last if last and year == CUT else design(random, year))]
    tows = pd.DataFrame(rows, columns=["year", "site", "month"]).assign(catch=1.0)
    return set(swept_area_index(tows[random.random(len(tows)) > 0.1]).thin)


def main() -> int:
    missed = False
    for name, design in SOUND.items():
        share = np.mean([len(thin_years(design, seed)) for seed in range(SURVEYS)]) / YEARS
        missed |= bool(share > 0.05)
        print(f"{name}: {share:.1%} of years marked")
    for name, last in CUTS.items():
        share = np.mean([CUT in thin_years(SOUND["8 sites, twice a year"], seed, last) for seed in range(SURVEYS)])
        missed |= bool(share < 0.9)
        print(f"{name}: found in {share:.0%}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
