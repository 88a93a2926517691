"""The names of a survey's species."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.records.columns import is_species
from recruitment_core.data.tables.cells import quoted
from recruitment_core.data.tables.names import folded

_NO_SPECIES = re.compile(
    r"\b(no (fish|catch)|none|nothing|empty|unidentified|unknown|unid|misc\w*|others?|totals?|all (fish|species)"
    r"|vegetation|debris|mussels?|dreissen\w+|unionid\w*|crayfish|mudpuppy|invertebrates?|spp?)\b",
    re.IGNORECASE,
)


def numbered(species: pd.Series) -> tuple[np.ndarray, list[str]]:
    """Each row's place among the names, or -1. Names that differ only in capitals or punctuation are one."""
    codes, spellings = pd.factorize(species)
    keys = [key_of(str(name)) for name in spellings]
    names = dict(zip(keys[::-1], map(str, spellings[::-1]), strict=True))
    order = sorted(names)
    return np.array([*map(order.index, keys), -1])[codes], [names[key] for key in order]


def key_of(name: str) -> str:
    """ "Perch, Yellow" is "Yellow perch"."""
    return folded(" ".join(reversed(name.split(",")))) or name


def plain_name(name: str) -> str:
    """ "RAINBOW_SMELT" and "Rainbow Smelt" become "Rainbow smelt". A code stays one."""
    if not any(map(str.isalpha, name)):
        return f"Species {name}"
    name = " ".join(part.strip() for part in reversed(name.split(","))) if name.count(",") == 1 else name
    return name if name.isupper() and len(name) < 4 else wording.capitalised(name.replace("_", " ").lower())


def is_one_species(name: str) -> bool:
    return _NO_SPECIES.search(name) is None


def find(wanted: str, names: Iterable[str]) -> str:
    names = list(names)
    if found := [name for name in names if is_species(wanted, name) or wanted == plain_name(name)]:
        return found[0]
    raise YearclassError(f"The survey has no species called {quoted(wanted)}. {wording.choices(wanted, names)}")
