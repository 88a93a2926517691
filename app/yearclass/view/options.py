"""The URL parameters that need no data set to be understood. A page adds its own to OPTIONS."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, get_args
from urllib.parse import unquote

from recruitment_core import wording
from recruitment_core.datasets.sample import Zeros
from recruitment_core.dlm import comparison as dlm
from recruitment_core.dlm.discounts import LOWEST, Discounts
from recruitment_core.ricker.comparison import Averaging, Criterion
from yearclass.analyses.stocks import Method

Value = TypeVar("Value")


@dataclass(frozen=True)
class Option(Generic[Value]):
    """A URL parameter. `parse` raises ValueError with what a valid value looks like.

    An option that is `portable` keeps its value when the user moves to another data set.
    """

    key: str
    default: str
    parse: Callable[[str], Value]
    portable: bool = True


def join_list(items: Iterable[object]) -> str:
    """A comma-separated list whose items may themselves hold commas."""
    return ",".join(str(item).replace("%", "%25").replace(",", "%2C") for item in items)


def split_list(text: str) -> tuple[str, ...]:
    return tuple(unquote(item) for item in text.split(",") if item.strip())


def one_of(*allowed: str) -> Callable[[str], Any]:
    def parse(text: str) -> str:
        if text.lower() not in allowed:
            raise ValueError(wording.listed(allowed, "or"))
        return text.lower()

    return parse


def _zeros(text: str) -> Zeros:
    if text in ("", "exclude"):
        return "exclude"
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise ValueError("a number above zero, or nothing")


def _discount(text: str) -> float | None:
    try:
        return Discounts(float(text)).trend if text else None
    except ValueError:
        raise ValueError(f"a number from {LOWEST} to 1, or nothing") from None


TREND_TERM = "trend"
"""Begins the list of a dynamic model's terms, so that the trend alone differs from no model."""

OPEN = Option("open", "", split_list)
AXIS: Option[str] = Option("axis", "log", one_of("log", "linear"))
ZEROS: Option[Zeros] = Option("zeros", "", _zeros, portable=False)
CRITERION: Option[Criterion] = Option("criterion", "aicc", one_of(*get_args(Criterion)))
AVERAGING: Option[Averaging] = Option("averaging", "all", one_of(*get_args(Averaging)))
RANKING: Option[dlm.Criterion] = Option("ranking", "forecast", one_of(*get_args(dlm.Criterion)))
DISCOUNTS = {name: Option(f"{name}_discount", "", _discount) for name in ("trend", "regression", "variance")}
PATHS: Option[str] = Option("paths", "smoothed", one_of("smoothed", "filtered"))
PATH_MODEL = Option("path_model", "", split_list, portable=False)
COMPARE = Option(
    "compare",
    "published:michigan-alewife,published:huron-alewife,published:michigan-bloater,published:huron-bloater",
    split_list,
)
COMPARE_BY: Option[Method] = Option("compare_by", "dlm", one_of(*get_args(Method)))

_ALL: list[Option[Any]] = [AXIS, ZEROS, CRITERION, AVERAGING]
_ALL += [RANKING, *DISCOUNTS.values(), PATHS, PATH_MODEL, COMPARE, COMPARE_BY]
_ALL += [OPEN]
OPTIONS = {option.key: option for option in _ALL}
