"""What part of a tow's effort a column's name suggests: an area, a length, a time, or a count of gear."""

import re
from dataclasses import dataclass
from typing import Literal

from recruitment_core.data.tables import measures
from recruitment_core.data.tables.names import words
from recruitment_core.data.tables.table import RawTable

Sort = Literal["area", "length", "speed", "width", "other", "effort", "count", "gear-time", "time"]
"""A width is the trawl's mouth. Net-nights are gear-time, and plain "effort" is all of it, whatever that is
made of. Any other column that the user names is some amount of gear."""

DIMENSIONS: dict[Sort, measures.Dimension] = {"area": "area", "length": "length", "width": "length", "time": "time"}

_GEAR = "net|panel|gang|trap|fyke|hoop|hook|lift|set|tow|haul|shot|box"
_COUNT = re.compile(
    rf"((?:total )?(?:n|no|num|number|nb)(?: of)? ?|total )?(?:gill ?|trap ?|fyke ?)?(?P<gear>{_GEAR})e?s"
    rf"(?: (?:set|fished|lifted|used|per (?:gang|set|lift|site|net)))?|(?P<counted>{_GEAR}) count"
)
_GEAR_TIME = re.compile(r"(?:.* |gill|trap|fyke)?(net|panel|gang|trap|hook|rod|angler)s? ?(night|day|hour)s?(?: .*)?")
_SURELY: dict[Sort, str] = {
    "area": r"(.* )?(area)?swept(area)?( .*)?|(tow |trawl )?area( (sampled|towed|fished|trawled))?",
    "width": r"(.* )?((wing|door) ?spread|(net|trawl|mouth) (width|spread))( .*)?",
    "length": r"(.* )?((net|panel|gang|box|gear|tow|haul) (length|len)|length of (net|panel|gang|tow)|of net)( .*)?"
    r"|(tow |haul |trawl )?dist(ance)?( (towed|fished|trawled|over ground))?|effdst|net|fathoms",
    "time": r"(.* )?(\w*dur|duration|soak\w*|(tow|haul|trawl|fishing|bottom) ?time|time (fished|towed))( .*)?"
    r"|((tow|haul|trawl|fishing|effort) )?(\w*nights|seconds|minutes|mins?|hours|hrs|days)"
    r"( (set|fished|fishing|towed|out|on bottom|in water))?",
}
_OF_EFFORT = re.compile(r"\b(effort|time|tow|towed|haul|trawl|fished|fishing|net|gang|panel|sampled)\b")
_OF_OTHER_THINGS = re.compile(
    r"\b(depth|temp\w*|mesh|height|speed|strat\w*|lake|unit|id|code|start|end|begin|extra|per|cpu?e|catch|density|sd|se)\b"
)
_OF_A_PLACE = re.compile(
    r"\b(depth|temp\w*|mesh|speed|strat\w*|code|lat\w*|lon|long|longitude|cruise\d*|station"
    r"|site|grid|area|zone|week|month|day|date|secchi|(net|set|site) (no|number))\b"
)
_SPEEDS = {
    "kn|kts?|knots?": ("kn", 1.852),
    "km h|kph": ("km/h", 1.0),
    "m s|mps(ec)?": ("m/s", 3.6),
    "mph": ("mph", 1.609344),
}
_STANDARD_FIELDS = {"effdur": "h", "effdst": "m", "hauldur": "min"}
"""The units that FishNet-2 and DATRAS fix for their fields."""


@dataclass(frozen=True)
class Look:
    """`noun` is what a count counts, as in "net" or "net-night"."""

    sort: Sort
    noun: str = ""


def look_of(table: RawTable, name: str) -> Look | None:
    said = words(name)
    if look := counted(said) or counted(table.measure_of(name) * (said == "effort")):
        return look
    if "speed" in said.split() and "wind" not in said and speed_unit(table, name):
        return Look("speed")
    is_clock = said in ("min", "minutes", "seconds") and any(words(one) in ("hour", "hr") for one in table.columns)
    if is_clock or _OF_OTHER_THINGS.search(said):
        return None
    for sort, pattern in _SURELY.items():
        if any(re.fullmatch(pattern, text) for text in (said, _without_measure(name, sort))):
            return Look(sort)
    if _OF_EFFORT.search(said) and (measured := measured_sort(table, name)):
        return Look(measured)
    return Look("effort") if re.fullmatch(r"(.* )?effort|volume( .*)?", said) else None


def counted(text: str) -> Look | None:
    """From a name or a unit such as "nets" or "trap nights"."""
    said = words(text)
    if count := _COUNT.fullmatch(said):
        return Look("count", count["gear"] or count["counted"])
    both = _GEAR_TIME.fullmatch(said)
    return Look("gear-time", f"{both[1]}-{both[2]}") if both and not _OF_OTHER_THINGS.search(said) else None


def measured_sort(table: RawTable, name: str, answer: str = "") -> Sort | None:
    """From the unit alone, as the file or the user's `answer` gives it."""
    sorts: tuple[Sort, ...] = ("area", "time", "length")
    if answer:
        return next((sort for sort in sorts if measures.measure_called(answer, DIMENSIONS[sort])), None)
    below = table.measures.get(name, "")
    return next((sort for sort in sorts if measures.measures_written(name, below, DIMENSIONS[sort])[0]), None)


def speed_unit(table: RawTable, name: str) -> tuple[str, float] | None:
    """As it is written, and in km/h."""
    said = " ".join(measures.tokens(f"{name} {table.measures.get(name, '')}"))
    return next((unit for pattern, unit in _SPEEDS.items() if re.search(rf"\b({pattern})$", said)), None)


def is_of_something_else(name: str) -> bool:
    """Whether a name speaks of a place, a time or a condition, and so of no amount of gear or of fish."""
    return _OF_A_PLACE.search(words(name)) is not None


def standard_measure(name: str) -> str:
    return _STANDARD_FIELDS.get(words(name).replace(" ", ""), "")


def _without_measure(name: str, sort: Sort) -> str:
    return " ".join(measures.split_measure(measures.bare_name(name), DIMENSIONS[sort])[0])
