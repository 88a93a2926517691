"""The URL parameters that need no data set to be understood. A page adds its own to OPTIONS."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, get_args
from urllib.parse import unquote

from recruitment_core import wording
from recruitment_core.datasets.sample import Zeros
from recruitment_core.dlm import comparison as dlm
from recruitment_core.dlm.discounts import LOWEST, Discounts
from recruitment_core.regional import comparison as regional
from recruitment_core.regional.groupings import Grouping
from recruitment_core.regional.habitat import HabitatUse
from recruitment_core.regional.targets import RECENT_YEARS
from recruitment_core.ricker.comparison import Averaging
from recruitment_core.ricker.models import Criterion
from recruitment_core.tables.cells import to_number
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


def join_amounts(amounts: Mapping[str, float]) -> str:
    return join_list(f"{name}={value:.12g}" for name, value in amounts.items())


def join_groupings(groupings: Iterable[Grouping]) -> str:
    return "|".join(grouping.text for grouping in groupings)


def one_of(*allowed: str) -> Callable[[str], Any]:
    def parse(text: str) -> str:
        if text.lower() not in allowed:
            raise ValueError(wording.listed(filter(None, allowed), "or"))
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


def _amounts(text: str) -> dict[str, float]:
    pairs = (item.rpartition("=") for item in split_list(text))
    amounts = {name.strip(): to_number(value.strip(), "point") or 0 for name, _, value in pairs}
    if "" in amounts or any(value <= 0 for value in amounts.values()):
        raise ValueError("names with numbers above zero, as in West=2.5,East=4")
    return amounts


def _groupings(text: str) -> tuple[Grouping, ...]:
    try:
        return tuple(Grouping.parse(part) for part in text.split("|") if part)
    except ValueError:
        raise ValueError("regions with their units, as in West=A,B;East=C,D") from None


def _count(text: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,2}", text):
        raise ValueError("a whole number from 1 to 999")
    return int(text)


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
GROUPINGS = Option("groupings", "", _groupings, portable=False)
REGIONAL_MODEL = Option("regional_model", "", str, portable=False)
TARGETS = Option("targets", "", _amounts, portable=False)
HABITAT = Option("habitat", "", _amounts, portable=False)
HABITAT_USE: Option[HabitatUse] = Option("habitat_use", "multiply", one_of(*get_args(HabitatUse)))
SHORE: Option[str] = Option("shore", "", one_of("line", "ring", ""), portable=False)
SHORE_ORDER = Option("shore_order", "", split_list, portable=False)
SCORING: Option[regional.Criterion] = Option("scoring", "aicc", one_of(*get_args(regional.Criterion)))
RECENT = Option("recent", str(RECENT_YEARS), _count)

_ALL: list[Option[Any]] = [AXIS, ZEROS, CRITERION, AVERAGING]
_ALL += [RANKING, *DISCOUNTS.values(), PATHS, PATH_MODEL, COMPARE, COMPARE_BY]
_ALL += [GROUPINGS, REGIONAL_MODEL, TARGETS, HABITAT, HABITAT_USE, SHORE, SHORE_ORDER, SCORING, RECENT]
_ALL += [OPEN]
OPTIONS = {option.key: option for option in _ALL}
