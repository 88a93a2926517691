"""Find data sets by id."""

from functools import cache

from recruitment_core import wording
from recruitment_core.datasets.dataset import Dataset
from recruitment_core.datasets.folder import read_folder
from recruitment_core.errors import YearclassError
from recruitment_core.locations import bundled


def list_datasets() -> list[Dataset]:
    """Every data set that can be opened."""
    return list(_bundled().values())


def load_dataset(dataset_id: str) -> Dataset:
    """The data set with this id, such as "michigan-alewife"."""
    if dataset_id not in _bundled():
        raise YearclassError(f"There is no data set called {dataset_id!r}. " + wording.choices(dataset_id, _bundled()))
    return _bundled()[dataset_id]


@cache
def _bundled() -> dict[str, Dataset]:
    folders = sorted(path for path in (bundled("data") / "datasets").iterdir() if path.is_dir())
    return {folder.name: read_folder(folder, folder.name) for folder in folders}
