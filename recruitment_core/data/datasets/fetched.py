"""Which public data sets are here, and under what ids."""

from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.public import catalogue

BUILT = "Built from public data"
"""What is said of a public data set's first version, by which it is known."""


def is_public(dataset_id: str) -> bool:
    saved = store.versions(dataset_id)
    return bool(saved) and (dataset_id in catalogue().reserved or saved[0].saved()[1] == BUILT)


def stored_id(entry_id: str) -> str:
    """Where an entry is stored, or would be: under its own id, unless a user's data set took that first."""
    beside = f"{entry_id}-public"
    taken = store.versions(entry_id) and not is_public(entry_id)
    return beside if taken or is_public(beside) else entry_id


def not_fetched() -> list[str]:
    return [entry_id for entry_id in catalogue().datasets if not store.versions(stored_id(entry_id))]
