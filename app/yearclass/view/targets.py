"""The spawner targets that a user typed. Each belongs to a set of spatial units, whatever a grouping calls them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count

from recruitment_core import RegionalModels, YearclassError
from recruitment_core.models.regional.fit import RegionalFit
from recruitment_core.models.regional.groupings import Grouping, Region
from yearclass.analyses.regional import regional_models
from yearclass.view.options import HABITAT, HABITAT_USE, REGIONAL_MODEL, TARGET_UNITS, TARGETS
from yearclass.view.state import View
from yearclass.view.values import join_amounts


@dataclass(frozen=True)
class Typed:
    name: str
    units: tuple[str, ...]
    spawners: float

    def is_for(self, region: Region, fit: RegionalFit) -> bool:
        """Units without a usable year do not count."""
        return set(self.units) & set(fit.products.units) == set(region.units)


def drawn(view: View) -> tuple[RegionalModels, RegionalFit]:
    """The model that the user picked, if it is among those compared, or else the best."""
    models = regional_models(view.dataset, view.regional_settings)
    return models, next((fit for fit in models.fits if fit.name == view.get(REGIONAL_MODEL)), models.best)


def typed_targets(view: View, fit: RegionalFit) -> list[Typed]:
    """A name whose units the link does not give stands for the region of that name in the model that it draws."""
    regions = [*fit.grouping.regions, *(region for given in view.get(TARGET_UNITS) for region in given.regions)]
    units = {region.name: region.units for region in regions}
    return [Typed(name, units[name], spawners) for name, spawners in view.get(TARGETS).items() if name in units]


def by_region(typed: Sequence[Typed], fit: RegionalFit) -> dict[str, float]:
    return {region.name: one.spawners for one in typed for region in fit.grouping.regions if one.is_for(region, fit)}


def elsewhere(typed: Sequence[Typed], fit: RegionalFit) -> list[Typed]:
    """Those that wait for another grouping."""
    return [one for one in typed if not any(one.is_for(region, fit) for region in fit.grouping.regions)]


def parameters(typed: Sequence[Typed]) -> dict[str, str]:
    """Of two with one name, the second is numbered."""
    named: dict[str, Typed] = {}
    for one in typed:
        names = (one.name if n == 1 else f"{one.name} ({n})" for n in count(1))
        name = next(name for name in names if name not in named)
        named[name] = replace(one, name=name)
    units = {name: one.units for name, one in named.items() if one.units}
    return {
        TARGETS.key: join_amounts({name: one.spawners for name, one in named.items()}),
        TARGET_UNITS.key: Grouping.of("", units).regions_text,
    }


def unless_reweighted(view: View, before: View) -> tuple[View, list[str]]:
    """The view without its targets, and the reason, if a change of habitat has put the spawners in other units."""
    if view.get(TARGETS) and _weighting(view) != _weighting(before):
        said = "Your own targets were in the old units, so they were cleared. The browser's Back has them."
        return view.without(TARGETS, TARGET_UNITS), [said]
    return view, []


def _weighting(view: View) -> object:
    return (areas, view.get(HABITAT_USE)) if (areas := view.get(HABITAT)) else None


def tied_to_units(view: View) -> dict[str, str]:
    """The parameters that give the units of targets which a link only names, before a change gives the names away."""
    if view.get(TARGETS) and not view.get(TARGET_UNITS) and view.dataset.units:
        with suppress(YearclassError):
            return parameters(typed_targets(view, drawn(view)[1]))
    return {}
