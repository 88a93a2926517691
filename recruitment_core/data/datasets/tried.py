"""The count of the lake conditions that were tried on a data set."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from recruitment_core.data.datasets.dataset import Dataset

_MANY = 5
"""With this many useless predictors, the odds pass one in five that one of them looks linked with recruitment."""


def having_tried(dataset: "Dataset", names: Iterable[str]) -> "Dataset":
    tried = tuple(dict.fromkeys((*dataset.info.conditions_tried, *names)))
    return replace(dataset, info=dataset.info.model_copy(update={"conditions_tried": tried}))


def named_as_condition(dataset: "Dataset", code: str) -> bool:
    return dataset.column(code).name in dataset.info.conditions_tried


def tried_caution(dataset: "Dataset") -> str:
    """Empty until many have been tried."""
    if (count := len(dataset.info.conditions_tried)) < _MANY:
        return ""
    return (
        f"{count} lake conditions have been tried on these data. If none of them mattered, the chance that one would "
        f"seem to is still about {min(1 - 0.95**count, 0.99):.0%}. Test any link on new years before relying on it."
    )
