"""Values as the text of a URL parameter, and back. A parser raises ValueError with what a valid value looks like."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any, TypeVar
from urllib.parse import quote, unquote

import pandas as pd

from recruitment_core import YearclassError
from recruitment_core.common import wording
from recruitment_core.data.datasets.dataset import LARGEST_CV
from recruitment_core.data.tables.cells import to_number
from recruitment_core.models.dlm.discounts import LOWEST, Discounts
from recruitment_core.models.drift.catches import Catches
from recruitment_core.models.drift.idealised import Summer
from recruitment_core.models.drift.michigan import SECTORS
from recruitment_core.models.drift.release import Site
from recruitment_core.models.drift.run import moment
from recruitment_core.models.projection.life import HEAVIEST, MOST_HARVEST
from recruitment_core.models.projection.options import MOST_OPTIONS, Option, parse_amount, parse_options
from recruitment_core.models.projection.timeline import LONGEST_HORIZON
from recruitment_core.models.regional.groupings import Grouping
from recruitment_core.models.shared.record import Zeros
from recruitment_core.models.target.survey_error import GivenCvs, given_cvs

MOST_SCENARIOS = 3
MOST_SITES = 12
MOST_PARTICLES = 100_000

Number = TypeVar("Number", int, float)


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


def zeros(text: str) -> Zeros:
    if text in ("", "exclude"):
        return "exclude"
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise ValueError("a number above zero, or nothing")


def survey_cv(text: str) -> GivenCvs:
    """One CV, or the spawners' and the recruits'. A blank leaves one to the data."""
    with suppress(ValueError):
        return given_cvs([float(part) if part.strip() else None for part in text.split(",")])
    raise ValueError(f"a number from 0 to {LARGEST_CV:g}, as in 0.3 for 30%, or two for spawners and recruits")


def discount(text: str) -> float | None:
    with suppress(ValueError):
        return Discounts(float(text)).trend if text else None
    raise ValueError(f"a number from {LOWEST} to 1, or nothing")


def amounts(text: str) -> dict[str, float]:
    pairs = (item.rpartition("=") for item in split_list(text))
    found = {name.strip(): to_number(value.strip(), "point") or 0 for name, _, value in pairs}
    if "" in found or any(value <= 0 for value in found.values()):
        raise ValueError("names with numbers above zero, as in West=2.5,East=4")
    return found


def groupings(text: str) -> tuple[Grouping, ...]:
    with suppress(ValueError):
        return tuple(Grouping.parse(part) for part in text.split("|") if part)
    raise ValueError("regions with their units, as in West=A,B;East=C,D")


def count(text: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,2}", text):
        raise ValueError("a whole number from 1 to 999")
    return int(text)


def age(text: str) -> int | None:
    if not re.fullmatch(r"[0-9]{0,2}", text):
        raise ValueError("a whole number of years, or nothing")
    return int(text) if text else None


def year(text: str) -> int | None:
    if not re.fullmatch(r"[0-9]{0,4}", text):
        raise ValueError("a year, or nothing")
    return int(text) if text else None


def positive(text: str) -> float | None:
    value = to_number(text, "point")
    if text and (value is None or not 0 < value < 1e100):
        raise ValueError("a number above zero, or nothing")
    return value


def numbers(text: str) -> tuple[float, ...]:
    found = [to_number(part, "point") for part in re.findall(r"[^,;\s]+", text)]
    if None in found:
        raise ValueError("numbers with commas between, as in 0.6, 0.5, 0.5")
    return tuple(value for value in found if value is not None)


def conditions(text: str) -> dict[str, float]:
    found = {
        name: to_number(value.strip(), "point")
        for name, _, value in (item.rpartition("=") for item in split_list(text))
    }
    if "" in found or None in found.values():
        raise ValueError("a number for each column, as in PRED=120")
    return {name: value for name, value in found.items() if value is not None}


def scenarios(text: str) -> dict[str, dict[str, float]]:
    found = {
        unquote(name): conditions(values)
        for name, _, values in (part.partition(":") for part in text.split("|") if part)
    }
    if "" in found or len(found) > MOST_SCENARIOS:
        raise ValueError(f"up to {MOST_SCENARIOS} named scenarios, as in Cut:PRED=120|Warm:SUMMER=6000")
    return found


def join_scenarios(named: Mapping[str, Mapping[str, float]]) -> str:
    return "|".join(
        f"{quote(name, safe=' ')}:{join_amounts(values).replace('|', '%7C')}" for name, values in named.items()
    )


def options(text: str) -> tuple[Option, ...]:
    with suppress(YearclassError):
        return parse_options(part.replace("%7C", "|") for part in text.split("|") if part.strip())
    raise ValueError(f"up to {MOST_OPTIONS} named options, as in Cut: PRED=-25%|Plant: stocking=2")


def join_options(chosen: Iterable[Option]) -> str:
    return "|".join(option.text.replace("|", "%7C") for option in chosen)


def share(text: str) -> float | None:
    value = to_number(text.strip().removesuffix("%").strip(), "point")
    if value is not None and text.strip().endswith("%"):
        value /= 100
    if text.strip() and (value is None or not 0 <= value <= MOST_HARVEST):
        raise ValueError(f"a share from 0 to {MOST_HARVEST}, as in 0.3 or 30%")
    return value


def harvest(text: str) -> tuple[float, str] | None:
    """An amount and its unit."""
    found = parse_amount("", text)
    if text.strip() and (not found or found.signed or found.percent or not found.amount < 1e100):
        raise ValueError("an amount, with or without its unit, as in 400,000 lb")
    return (found.amount, found.unit) if found else None


def stocked_weight(text: str) -> float | None:
    if text.endswith("%"):
        return between(0, 100 * HEAVIEST, float)(text[:-1].strip()) / 100
    return between(0, HEAVIEST, float)(text) if text else None


def horizon(text: str) -> int | None:
    return between(1, LONGEST_HORIZON, int)(text) if text else None


def name(text: str) -> str:
    if not 0 < len(text.strip()) <= 80 or not text.isprintable():
        raise ValueError("a name of 1 to 80 characters")
    return text.strip()


def between(low: int, high: int, kind: type[Number]) -> Callable[[str], Number]:
    def parse(text: str) -> Number:
        value = to_number(text, "point")
        if value is None or not low <= value <= high or kind(value) != value:
            raise ValueError(f"a {'whole ' * (kind is int)}number from {low:,} to {high:,}")
        return kind(value)

    return parse


def time(text: str) -> pd.Timestamp | None:
    with suppress(ValueError):
        return moment(text)
    raise ValueError("a date, as in 2020-06-01, or nothing")


def sites(text: str) -> tuple[Site, ...]:
    with suppress(ValueError):
        if len(found := tuple(Site.parse(part) for part in text.split("|") if part)) <= MOST_SITES:
            return found
    raise ValueError(f"up to {MOST_SITES} places, as in chicago|43.1,-86.4")


def summers(text: str) -> dict[int, Summer]:
    with suppress(ValueError):
        return {int(y): Summer.parse(kind) for y, _, kind in (item.partition("=") for item in split_list(text))}
    raise ValueError("years with their kinds of summer, as in 2010=cyclonic/warm")


def join_summers(kinds: Mapping[int, Summer]) -> str:
    return join_list(f"{year}={summer.text}" for year, summer in sorted(kinds.items()))


def catches(text: str) -> Catches:
    with suppress(ValueError):
        parts = (part.partition(":") for part in text.split("|") if part)
        found = {sector: {int(y): value for y, value in conditions(years).items()} for sector, _, years in parts}
        if found.keys() <= SECTORS.keys():
            return found
    raise ValueError("sectors with their catches by year, as in IL:1998=4,1999=0.5|SH:1998=12")


def join_catches(by_sector: Catches) -> str:
    return join_scenarios(
        {sector: {str(y): value for y, value in years.items()} for sector, years in by_sector.items()}
    )
