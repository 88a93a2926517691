"""A lake's stocks, read once for the parts of its report."""

from collections.abc import Iterable
from functools import lru_cache

from recruitment_core import Dataset, YearclassError, load_dataset
from recruitment_core.models.status.lake import Lake, lake_status


def lake_of(ids: Iterable[str]) -> tuple[Lake, list[str]]:
    """With the ids that cannot be read. Each is at its latest version, so that all are of one time."""
    datasets, damaged = [], []
    for dataset_id in ids:
        try:
            datasets.append(load_dataset(dataset_id))
        except YearclassError:
            damaged.append(dataset_id)
    return _lake(tuple(datasets)), damaged


@lru_cache(maxsize=8)
def _lake(datasets: tuple[Dataset, ...]) -> Lake:
    """The store gives the same object for a data set until it changes."""
    return lake_status(datasets)
