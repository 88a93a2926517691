"""The names of columns and places, which people spell in many ways."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

import pandas as pd

from recruitment_core.common import wording

BRACKETED = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]")


def measure_in(name: str) -> str:
    bracketed = BRACKETED.search(name)
    return bracketed[1] if bracketed and not bracketed[1].startswith("column ") else ""


def without_measure(name: str) -> str:
    return BRACKETED.sub("", name).strip() or name


def folded(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def words(name: str) -> str:
    """A name's words in small letters, as in "brood year" from BroodYear or Brood.Year (t)."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_measure(name))
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def all_words(name: str) -> str:
    """With those in brackets too, and with "/" spelt as "per"."""
    return words(re.sub(r"[()\[\]]", " ", re.sub(r" \(column [A-Z]+\)$", "", name)).replace("/", " per "))


def in_full(names: Iterable[str], conjunction: str = "and") -> str:
    """Names in quotation marks, as a user must type them."""
    return wording.listed((f"“{name}”" for name in names), conjunction, most=40)


def likeliest(names: Sequence[str], otherwise: str = "COLUMN") -> str:
    """The answer to suggest. Among several that suit equally there is none."""
    return names[0] if len(names) == 1 else otherwise


def rejoined(parts: Sequence[str], is_known: Callable[[str], object]) -> list[str]:
    """Names that were split at commas, with any such as "Ice, max" put together again."""
    names, start = [], 0
    while start < len(parts):
        runs = (
            (end, comma.join(parts[start:end])) for end in range(start + 1, len(parts) + 1) for comma in (", ", ",")
        )
        start, name = next(((end, name) for end, name in runs if is_known(name)), (start + 1, parts[start]))
        names.append(name)
    return names


def respelt(units: pd.Series, known: Iterable[str] = ()) -> pd.Series:
    """Names that differ only in case, spacing or a last full stop are one unit, spelt as `known` or as at first."""
    spellings: dict[str, str] = {}
    return units.map({name: spellings.setdefault(plain_spelling(name), name) for name in (*known, *units.unique())})


def plain_spelling(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().replace(" ", "").rstrip(".")
