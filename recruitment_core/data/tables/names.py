"""The names of columns and places, which people spell in many ways."""

import re
import unicodedata
from collections.abc import Iterable

import pandas as pd

_BRACKETED = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]")


def unit_in(name: str) -> str:
    bracketed = _BRACKETED.search(name)
    return bracketed[1] if bracketed and not bracketed[1].startswith("column ") else ""


def without_unit(name: str) -> str:
    return _BRACKETED.sub("", name).strip() or name


def folded(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def words(name: str) -> str:
    """A name's words in small letters, as in "brood year" from BroodYear or Brood.Year (t)."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_unit(name))
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def respelt(units: pd.Series, known: Iterable[str] = ()) -> pd.Series:
    """Names that differ only in case, spacing or a last full stop are one unit, spelt as `known` or as at first."""
    spellings: dict[str, str] = {}
    return units.map({name: spellings.setdefault(_bare(name), name) for name in (*known, *units.unique())})


def _bare(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().replace(" ", "").rstrip(".")
