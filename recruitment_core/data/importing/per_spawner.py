"""Columns of recruits per spawner, which are not recruits until they are multiplied by the spawners."""

import re
from collections.abc import Sequence

import numpy as np

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.importing.arithmetic import quotient_lag
from recruitment_core.data.tables.names import all_words
from recruitment_core.data.tables.table import RawTable
from recruitment_core.data.tables.vocabulary import ROLE_NAMES

_LOG = re.compile(r"\b(log ?10|(ln|log ?e|natural log)(?=\b|r)|log)( of\b)?")
_PARENTS = rf"{ROLE_NAMES['stock'][0]}|spawn\w*|esc|e[ft]s|parents?|adults?"
_RATIO = re.compile(
    rf"(?P<fish>.*?) ?\bper (?P<many>1 ?0[ 0]*|thousand |million )?"
    rf"(\w+ ){{0,2}}?(?P<of>{_PARENTS}|(?<=per )s|eggs?|females?)\b.*"
    rf"|(?P<short>r ?(p|per)? ?s(sb)?|rec(ruits?)? (to )?({_PARENTS}) ratio)"
)


def is_named(table: RawTable, name: str, *, of_recruits: bool = False) -> bool:
    """Whether its name or its unit says "per spawner", as R/S does. Eggs per female are not `of_recruits`."""
    ratio = _ratio(table, name)
    if ratio is None or ratio["short"] or not of_recruits:
        return ratio is not None
    return any(re.fullmatch(pattern, ratio["fish"]) for pattern in ROLE_NAMES["recruits"])


def numerator(table: RawTable, name: str, stock: Sequence[str]) -> tuple[str, int] | None:
    """The column that gives this one when it is divided by the spawners, and the rows by which it follows them."""
    lags = ((other, quotient_lag(table, name, other, stock)) for other in table.numeric if other not in stock)
    return next(((other, lag) for other, lag in lags if lag is not None), None)


def for_each_spawner(table: RawTable, name: str, values: Floats, stock: Sequence[str]) -> Floats:
    """The values of a column that `is_named`, as plain recruits for one of the spawners."""
    ratio, log = _ratio(table, name), _LOG.search(_spelt(table, name))
    assert ratio is not None
    counted = " ".join(_spelt(table, one) for one in stock)
    if ratio["of"] and not re.fullmatch(f"{_PARENTS}|s", ratio["of"]) and ratio["of"].rstrip("s") not in counted:
        raise YearclassError(
            f"“{name}” is per {ratio['of'].rstrip('s')}, so it is not the recruits, and the spawners are not what it "
            "was divided by. Add a column of the recruits themselves."
        )
    if (log[1] == "log") if log else (values < 0).any():
        raise YearclassError(
            f"“{name}” looks like logarithms of recruits per spawner, and does not say to what base. Call the column "
            "ln(R/S) or log10(R/S), or add one of the recruits themselves."
        )
    if log:
        with np.errstate(over="ignore"):
            values = 10**values if log[1].endswith("10") else np.exp(values)
    many = (ratio["many"] or "1").replace(" ", "")
    return values / ({"thousand": 1e3, "million": 1e6}.get(many) or float(many))


def _spelt(table: RawTable, name: str) -> str:
    return all_words(f"{name} {table.measures.get(name, '')}".strip())


def _ratio(table: RawTable, name: str) -> re.Match[str] | None:
    return _RATIO.fullmatch(" ".join(_LOG.sub("", _spelt(table, name)).split()))
