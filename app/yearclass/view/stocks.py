"""Group data sets by lake and species, so that the pickers offer only combinations that exist."""

from collections.abc import Sequence
from functools import lru_cache

from recruitment_core import Dataset
from recruitment_core.data.datasets.lakes import great_lake
from recruitment_core.data.datasets.listing import Listed

Described = Dataset | Listed

SIMULATED_GROUP = "Simulated data"


def lake_name(dataset: Described) -> str:
    """The same for "Huron" and "L. Huron". Simulated data stand apart from every lake."""
    if dataset.info.origin == "simulated":
        return SIMULATED_GROUP
    return _named(dataset.info.lake)


def lake_key(dataset: Described) -> str:
    return SIMULATED_GROUP if dataset.info.origin == "simulated" else plain_lake(lake_name(dataset))


def in_lake(datasets: Sequence[Described], name: str) -> list[Described]:
    """By any of its usual spellings."""
    key = name if name == SIMULATED_GROUP else plain_lake(_named(name))
    return [dataset for dataset in datasets if name and lake_key(dataset) == key]


@lru_cache(maxsize=1024)
def _named(spelling: str) -> str:
    return f"Lake {lake}" if (lake := great_lake(spelling)) else spelling


def plain_lake(name: str) -> str:
    return name.casefold().strip().removeprefix("lake ")


def species_key(dataset: Described) -> str:
    return dataset.info.species.casefold().strip()


def same_lake(datasets: Sequence[Described], current: Described) -> list[Described]:
    return [dataset for dataset in datasets if lake_key(dataset) == lake_key(current)]


def same_stock(datasets: Sequence[Described], current: Described) -> list[Described]:
    return [dataset for dataset in same_lake(datasets, current) if species_key(dataset) == species_key(current)]


def pick_lake(datasets: Sequence[Described], current: Described, lake: str) -> Described:
    """A data set from another lake, of the same species if there is one."""
    there = [dataset for dataset in datasets if lake_key(dataset) == lake] or [current]
    return pick_species(there, there[0], species_key(current))


def pick_species(datasets: Sequence[Described], current: Described, species: str) -> Described:
    return next((dataset for dataset in same_lake(datasets, current) if species_key(dataset) == species), current)
