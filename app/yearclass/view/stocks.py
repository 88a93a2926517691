"""Group data sets by lake and species, so that the pickers offer only combinations that exist."""

from collections.abc import Sequence

from recruitment_core import Dataset
from recruitment_core.data.datasets.lakes import GREAT_LAKES, great_lake
from recruitment_core.data.datasets.listing import Listed
from yearclass.findings.origin import stock_name

Described = Dataset | Listed

SIMULATED_GROUP = "Simulated data"


def lake_key(dataset: Described) -> str:
    """The same for "Huron" and "Lake Huron". Simulated data stand apart from every lake."""
    if dataset.info.origin == "simulated":
        return SIMULATED_GROUP
    return plain_lake(dataset.info.lake)


def by_lake(datasets: Sequence[Listed]) -> dict[str, list[Listed]]:
    """The Great Lakes from west to east, then other waters, then simulated data; each in order of name."""
    other_waters = "Other waters"
    groups: dict[str, list[Listed]] = {
        name: [] for name in (*(f"Lake {lake}" for lake in GREAT_LAKES), other_waters, SIMULATED_GROUP)
    }
    for dataset in sorted(datasets, key=lambda dataset: stock_name(dataset).casefold()):
        lake = great_lake(dataset.info.lake)
        simulated = dataset.info.origin == "simulated"
        groups[SIMULATED_GROUP if simulated else f"Lake {lake}" if lake else other_waters].append(dataset)
    return {name: group for name, group in groups.items() if group}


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
