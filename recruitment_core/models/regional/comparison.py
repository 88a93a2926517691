"""Fit and rank groupings of spatial units."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from recruitment_core.common import wording
from recruitment_core.common.display import Summarised
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.common.notes import Note, Notes
from recruitment_core.data.datasets.dataset import MOST_PREDICTORS, Dataset
from recruitment_core.models.regional.fit import Products, RegionalFit
from recruitment_core.models.regional.groupings import SEARCHED, Grouping
from recruitment_core.models.regional.habitat import HabitatUse, weighted_by_habitat
from recruitment_core.models.shared import criteria, guards
from recruitment_core.models.shared.record import Selection, Zeros
from recruitment_core.models.shared.sample import Comparison, Sample, select_sample

Criterion = Literal["aicc", "aicc-published"]

POOLED, SHARED_ALPHA, SEPARATE = "pooled", "shared-alpha", "separate"

POST_HOC = (
    "A grouping found by a search is post hoc: it was picked because it fits these data, so its weight and its "
    "intervals look surer than they are. Treat it as an idea to test."
)


@dataclass(frozen=True)
class RegionalSettings:
    """Everything but the data that decides a comparison."""

    predictors: tuple[str, ...] = ()
    groupings: tuple[Grouping, ...] = ()
    criterion: Criterion = "aicc"
    selection: Selection = Selection()  # noqa: RUF009 (it is frozen)
    habitat: tuple[tuple[str, float], ...] = ()
    habitat_use: HabitatUse = "multiply"
    seed: int = 0


@dataclass(frozen=True, eq=False, repr=False)
class RegionalModels(Comparison, Summarised):
    """Ranked groupings. `table` has each one's name, regions, coefficients, rss, score, delta and weight."""

    criterion: Criterion
    table: pd.DataFrame
    fits: tuple[RegionalFit, ...]
    notes: tuple[Note, ...]
    sample: Sample

    def summary(self) -> pd.DataFrame:
        """By the name that `model` takes, best first: `regions`, `coefficients`, `delta` and `weight`."""
        return self.table.set_index("name")[["regions", "coefficients", "delta", "weight"]]

    def _heading(self) -> list[str]:
        return [
            f"{wording.counted(len(self.fits), 'regional model')} of {self.sample.title}",
            f"Best first, by {self.criterion}. For the regions' targets, give one of them to regional_targets.",
        ]

    @property
    def years(self) -> list[int]:
        """The year classes used in any unit."""
        return sorted(set(self.sample.years.tolist()))

    @property
    def best(self) -> RegionalFit:
        return self.fits[0]

    def model(self, name: str) -> RegionalFit:
        for fit in self.fits:
            if fit.name == name:
                return fit
        raise YearclassError(f"No model called {name!r} was fitted. " + wording.choices(name, self.table["name"]))


def compare_regional_models(
    dataset: Dataset,
    groupings: Iterable[str] = (),
    predictors: Iterable[str] | None = None,
    *,
    criterion: Criterion = "aicc",
    habitat: Mapping[str, float] | None = None,
    habitat_use: HabitatUse = "multiply",
    first_year: int | None = None,
    last_year: int | None = None,
    leave_out: Iterable[int] = (),
    zeros: Zeros = "exclude",
    seed: int = 0,
) -> RegionalModels:
    """Rank one curve for the lake, a curve for each unit, and each grouping, with a shared or a regional alpha.

    Args:
        dataset: Year classes, with or without spatial units.
        groupings: Each as "West=A,B;East=C,D", with an optional "Name:" first. The data set's own are added.
        predictors: Column codes, with one effect for all regions. By default, the data set's own.
        criterion: "aicc", or "aicc-published", which leaves sigma out of K as Rook et al. (2012) did.
        habitat: Each unit's area of habitat, to weight its spawners and recruits by. By default nothing is weighted.
        habitat_use: "multiply" densities by the area, or "divide" totals by it.
        first_year, last_year: The earliest and the latest year class to use. By default there is no bound.
        leave_out: Year classes to leave out.
        zeros: "exclude" rows with no recruits, or give a positive constant to use for them.
        seed: For the resampling of years, and for the sampler in `regional_targets`.

    Returns:
        `RegionalModels`, with the ranked `table` and `notes`. Its `best` and `model(name)` are each a `RegionalFit`,
        which has `regions` and is what `regional_targets` takes.

    Raises:
        YearclassError: The data cannot support the comparison. The message says why.

    Example:
        >>> from recruitment_core import compare_regional_models, load_dataset
        >>> models = compare_regional_models(load_dataset("example-cisco-regions"))
        >>> models.best.name
        "Rook's four regions, shared alpha"
        >>> [region.name for region in models.best.regions]
        ['West', 'South', 'East', 'North']
    """
    codes = dataset.find_predictors(dataset.info.roles.predictors if predictors is None else predictors)
    selection = Selection(None, first_year, last_year, tuple(sorted(set(leave_out))), zeros)
    parsed = tuple(map(Grouping.parse, [groupings] if isinstance(groupings, str) else groupings))
    return compare(
        dataset,
        RegionalSettings(codes, parsed, criterion, selection, tuple((habitat or {}).items()), habitat_use, seed),
    )


def compare(dataset: Dataset, settings: RegionalSettings) -> RegionalModels:
    """`compare_regional_models`, from a settings object."""
    products = regional_products(dataset, settings)
    sample = products.sample
    notes = Notes(sample.notes)
    usable = set(products.units)
    if absent := [unit for unit in dataset.units if unit not in usable]:
        notes.add(f"Left out {wording.listed(absent)}: no year there can be used.", "left-out")

    fits = []
    for fit in _candidates(products, settings, notes):
        if fit.coefficients + 1 > criteria.most_parameters(sample.n):
            notes.add(f"Left out the model {fit.name}: it has too many terms for {sample.size}.", "left-out")
        elif not fit.solution.solvable:
            notes.add(
                f"Left out the model {fit.name}: a region's spawners never vary, or a predictor only tells "
                "regions apart.",
                "left-out",
            )
        elif fit.solution.rss <= 1e-12 * products.by_unit[:, -1, -1].sum():
            raise YearclassError(guards.EXACT_FIT)
        else:
            fits.append(fit)
    if not fits:
        raise YearclassError(f"No curve can be fitted. {' '.join(notes)} Use fewer predictors, or more years.")

    rss = np.array([fit.solution.rss for fit in fits])
    scores = score(rss, [fit.coefficients for fit in fits], sample.n, settings.criterion)
    order = np.argsort(scores, kind="stable")
    table = pd.DataFrame(
        {
            "name": [fit.name for fit in fits],
            "regions": [len(fit.grouping.regions) for fit in fits],
            "coefficients": [fit.coefficients for fit in fits],
            "rss": rss,
            "score": scores,
            "delta": scores - scores.min(),
            "weight": criteria.akaike_weights(scores),
        }
    )
    if sample.predictors:
        notes.add(
            "Every model here holds all the chosen predictors. Least squares gives each one effect for all regions.",
            "method",
        )
    notes += guards.collinearity_notes(sample)
    if settings.criterion == "aicc-published":
        notes.add(
            "Models are scored as Rook et al. (2012) published, without counting sigma, which slightly "
            "favours larger ones.",
            "caveat",
        )
    if any(fit.name.startswith(SEARCHED) for fit in fits):
        notes.add(POST_HOC, "overconfident")
    ranked = table.iloc[order].set_axis(pd.RangeIndex(1, len(fits) + 1, name="rank"))
    best = fits[order[0]]
    notes += guards.cost_of_constant(
        sample, best, lambda chosen: compare(dataset, replace(settings, selection=chosen)).model(best.name), _answer
    )
    return RegionalModels(settings.criterion, ranked, tuple(fits[i] for i in order), tuple(notes), sample)


def regional_products(dataset: Dataset, settings: RegionalSettings) -> Products:
    guards.refuse_unknown("criterion", settings.criterion, get_args(Criterion))
    guards.refuse_too_many(settings.predictors, MOST_PREDICTORS)
    if settings.habitat:
        dataset = weighted_by_habitat(dataset, dict(settings.habitat), settings.habitat_use)
    sample = select_sample(dataset, settings.predictors, settings.selection)
    guards.refuse_unfit(sample, "a Ricker curve")
    guards.refuse_twins(sample)
    return Products(sample)


def score(rss: ArrayLike, coefficients: ArrayLike, n: int, criterion: Criterion) -> Floats:
    if criterion == "aicc-published":
        return criteria.aicc(-n / 2 * np.log(np.asarray(rss) / n), coefficients, n)
    return criteria.aicc(criteria.gaussian_log_likelihood(rss, n), np.add(coefficients, 1), n)


def _candidates(products: Products, settings: RegionalSettings, notes: Notes) -> list[RegionalFit]:
    dataset = products.sample.dataset
    units = [unit for unit in products.units if unit]
    if settings.groupings and not dataset.units:
        raise YearclassError(f"{dataset.id} has no spatial units to group. Name their column, or give no grouping.")
    whole = Grouping.of(POOLED, {units[0] if len(units) == 1 else dataset.info.title or "Lake-wide": units})
    apart = Grouping.of(SEPARATE, {unit: [unit] for unit in units})
    built_in = {apart.partition: apart, whole.partition: whole}
    own: dict[frozenset[frozenset[str]], Grouping] = {}
    for given in (
        *settings.groupings,
        *(Grouping.of(name, regions) for name, regions in dataset.info.groupings.items()),
    ):
        grouping = given.checked(dataset.units).within(units)
        if same := built_in.get(grouping.partition) or own.get(grouping.partition):
            # Counted twice, it would take twice the weight.
            notes.add(f"The grouping {grouping.name} is the same as {same.name}, so it is counted once.", "method")
            if grouping.partition in built_in:
                built_in[grouping.partition] = replace(grouping, name=same.name)
        else:
            taken = any(other.name == grouping.name for other in own.values())
            own[grouping.partition] = replace(grouping, name=f"{grouping.name} {len(own) + 1}") if taken else grouping
    models = [(POOLED, built_in[whole.partition], False)]
    if len(units) > 1:
        models += [(SHARED_ALPHA, built_in[apart.partition], True), (SEPARATE, built_in[apart.partition], False)]
    for grouping in own.values():
        models += [
            (f"{grouping.name}, shared alpha", grouping, True),
            (f"{grouping.name}, regional alpha", grouping, False),
        ]
    return [RegionalFit(name, grouping, shared, products, settings.seed) for name, grouping, shared in models]


def _answer(fit: RegionalFit) -> guards.Answer:
    estimates = (curve.s_max.estimate for curve in fit.curves)
    peaks = {
        f"S_max for {region.name}": "no peak" if value is None else wording.number(value)
        for region, value in zip(fit.grouping.regions, estimates, strict=True)
    }
    return peaks, {}
