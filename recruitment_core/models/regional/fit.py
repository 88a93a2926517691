"""One grouping, fitted."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
import pandas as pd

from recruitment_core.common.display import Summarised, short, table_of
from recruitment_core.common.intervals import Floats, Whole
from recruitment_core.data.datasets.dataset import stock_name
from recruitment_core.models.regional import algebra
from recruitment_core.models.regional.curve import Curve
from recruitment_core.models.regional.groupings import Grouping
from recruitment_core.models.shared.batches import in_batches
from recruitment_core.models.shared.sample import Sample

RESAMPLES = 2000
_FEWEST_YEARS_TO_RESAMPLE = 5
_LEAST_USABLE_SHARE = 0.8
_MOST_PRODUCTS, _PRODUCTS_PER_ROW = 70_000_000, 250
"""The numbers that resampling may hold, less what each row of the sample already takes of the memory."""

Counts = TypeVar("Counts", int, Whole)


@dataclass(frozen=True, eq=False)
class Products:
    """A sample's cross-products, from which any grouping is fitted. A lake-wide series is one unit, called ""."""

    sample: Sample

    @cached_property
    def units(self) -> list[str]:
        return list(dict.fromkeys(self.sample.units.tolist()))

    @cached_property
    def rows(self) -> Floats:
        sample = self.sample
        return np.column_stack(
            [np.ones(sample.n), -sample.spawners, sample.standardised, np.log(sample.recruits / sample.spawners)]
        )

    @cached_property
    def by_unit(self) -> Floats:
        return np.array([(part := self.rows[self.places([unit])]).T @ part for unit in self.units])

    def places(self, units: Sequence[str]) -> Whole:
        """Of these units' rows, or of all for no units."""
        return np.sort(np.concatenate([self._places[unit] for unit in units or self.units]))

    @cached_property
    def _places(self) -> dict[str, Whole]:
        found = pd.Series(self.sample.units).groupby(self.sample.units).indices
        return {str(unit): np.asarray(places) for unit, places in found.items()}


@dataclass(frozen=True, eq=False, repr=False)
class RegionFit(Summarised):
    """A region's curve under two accounts of its uncertainty.

    Attributes:
        independent: With t intervals, which take every row as independent.
        resampled: With intervals from resampling whole years, which allow for strong year classes that units share.
            None where there are too few years, or too many years, regions and predictors to hold.
    """

    name: str
    units: tuple[str, ...]
    independent: Curve
    resampled: Curve | None
    _stock: str

    def summary(self) -> pd.DataFrame:
        """For each account of the uncertainty: `alpha`, and `beta` with its 95% interval."""
        curves = {"independent": self.independent, "resampled": self.resampled}
        return table_of({"curve": name} | _terms(curve) for name, curve in curves.items() if curve)

    def _heading(self) -> list[str]:
        return [
            f"Region {short(self.name)} of {self._stock}",
            "Least squares, with 95% limits. Use regional_targets for targets.",
        ]

    @property
    def cautious(self) -> Curve:
        """Whichever of the two is less sure of beta."""
        return max(filter(None, (self.independent, self.resampled)), key=lambda curve: curve.beta.high)


@dataclass(frozen=True, eq=False, repr=False)
class RegionalFit(Summarised):
    """log(R/S) = log alpha - beta S + sum of c X + e, with a beta for each region and one sigma and c for all."""

    name: str
    grouping: Grouping
    shared_alpha: bool
    products: Products
    seed: int = 0

    def summary(self) -> pd.DataFrame:
        """For each region: its number of `units`, `alpha`, and `beta` with its 95% t interval."""
        return table_of(
            {"region": region.name, "units": len(region.units)} | _terms(curve)
            for region, curve in zip(self.grouping.regions, self.curves, strict=True)
        )

    def _heading(self) -> list[str]:
        return [
            f"Regional fit “{short(self.name)}” of {self.products.sample.stock}",
            "Least squares: the 95% limits are too narrow if units share good years. Use regional_targets for targets.",
        ]

    @property
    def coefficients(self) -> int:
        return count_coefficients(len(self.grouping.regions), len(self.products.sample.predictors), self.shared_alpha)

    @cached_property
    def solution(self) -> algebra.RegionalSolution:
        products = self.products
        own = dict(zip(products.units, products.by_unit, strict=True))
        by_region = [sum(own[unit] for unit in region.units or products.units) for region in self.grouping.regions]
        return algebra.solve(np.array(by_region), self.shared_alpha)

    @cached_property
    def curves(self) -> list[Curve]:
        """Each region's curve with its t intervals, which need no resampling."""
        solution, freedom = self.solution, self.products.sample.n - self.coefficients
        return [
            Curve(curve, unscaled * solution.rss / freedom, freedom)
            for curve, unscaled in zip(solution.curves, solution.unscaled, strict=True)
        ]

    @cached_property
    def regions(self) -> list[RegionFit]:
        parts = zip(self.grouping.regions, self.curves, self._resampled(), strict=True)
        stock = stock_name(self.products.sample.dataset)
        return [
            RegionFit(region.name, region.units, independent, resampled, stock)
            for region, independent, resampled in parts
        ]

    def _resampled(self) -> Sequence[Curve | None]:
        """Draw years with replacement, each with all its units, and take the covariance of the refitted curves."""
        products, regions = self.products, self.grouping.regions
        years, year_of_row = np.unique(products.sample.years, return_inverse=True)
        width = products.rows.shape[1]
        room = _MOST_PRODUCTS - _PRODUCTS_PER_ROW * products.sample.n
        if len(years) < _FEWEST_YEARS_TO_RESAMPLE or len(years) * len(regions) * width**2 > room:
            return [None] * len(regions)
        by_year = np.zeros((len(years), len(regions), width, width))
        for index, region in enumerate(regions):
            for part in in_batches(products.places(region.units), width**2):
                rows = products.rows[part]
                np.add.at(by_year[:, index], year_of_row[part], rows[:, :, np.newaxis] * rows[:, np.newaxis])
        counts = np.random.default_rng(self.seed).multinomial(
            len(years), np.full(len(years), 1 / len(years)), RESAMPLES
        )
        batches = in_batches(counts, by_year[0].size)
        solutions = (algebra.solve(np.tensordot(batch, by_year, axes=1), self.shared_alpha) for batch in batches)
        draws = np.concatenate([solution.curves[solution.solvable] for solution in solutions])
        years_of = (by_year[:, :, 0, 0] > 0).sum(axis=0)
        return [
            Curve(curve, np.cov(draws[:, index], rowvar=False), int(years_of[index]) - 2)
            if len(draws) >= _LEAST_USABLE_SHARE * RESAMPLES and years_of[index] >= _FEWEST_YEARS_TO_RESAMPLE
            else None
            for index, curve in enumerate(self.solution.curves)
        ]


def _terms(curve: Curve) -> dict[str, float]:
    return {"alpha": curve.alpha, "beta": curve.beta.estimate, "beta_low": curve.beta.low, "beta_high": curve.beta.high}


def count_coefficients(regions: Counts, predictors: int, shared_alpha: bool) -> Counts:
    return regions + (1 if shared_alpha else regions) + predictors
