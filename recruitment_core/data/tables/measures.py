"""Units of measure, wherever people write them. Their spellings are ours, since to Pint F is a farad; it converts."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Literal

import numpy as np

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.tables.names import BRACKETED

if TYPE_CHECKING:
    import pint

Dimension = Literal["length", "mass", "area", "time", "temperature"]

_METRES = "met(?:er|re)s?"
_LENGTHS = {
    "mm": f"mm|milli{_METRES}",
    "cm": f"cms?|centi{_METRES}",
    "dm": f"dm|deci{_METRES}",
    "m": f"m|{_METRES}",
    "km": f"kms?|kilo{_METRES}",
    "in": "in|ins|inch(?:es)?",
    "ft": "ft|feet|foot",
    "yd": "yds?|yards?",
    "fathom": "fm|ftm|fathoms?",
    "mi": "mi|miles?",
    "nmi": "nmi?|nautical miles?",
}
_TONS = {"ton": "t", "kiloton": "kt"}
_DEGREES = "(?:(?:o|deg|degrees?) ?)?"
_SPELLINGS: dict[Dimension, dict[str, str]] = {
    "length": _LENGTHS,
    "mass": {
        "mg": "mg|milligram(?:me)?s?",
        "g": "g|gr|gms?|gram(?:me)?s?",
        "kg": "kgs?|kilo(?:gram(?:me)?)?s?",
        "t": "t|mt|tonnes?|metric ton(?:ne)?s?",
        "kt": "kt|kilotonnes?|metric kilotons?",
        "oz": "oz|ounces?",
        "lb": "lbs?|pounds?",
        **{f"short {ton}s": f"(?:short|us) {ton}s?" for ton in _TONS},
        **{f"long {ton}s": f"(?:long|imperial|uk) {ton}s?" for ton in _TONS},
        **{f"{ton}s": f"{ton}s?" for ton in _TONS},
    },
    "area": {
        "ha": "ha|hectares?",
        "acre": "ac|acres?",
        **{f"{measure}²": f"(?:{spelt}) ?(?:2|sq)|sq(?:uare)? ?(?:{spelt})" for measure, spelt in _LENGTHS.items()},
    },
    "time": {"nights": "nights?|d|days?", "h": "h|hrs?|hours?", "min": "mins?|minutes?", "s": "s|secs?|seconds?"},
    "temperature": {
        "°C": f"{_DEGREES}(?:c|celsius|centigrade)",
        "°F": f"{_DEGREES}(?:f|fahrenheit)",
        "K": f"{_DEGREES}(?:k|kelvin)",
    },
}
_PINT_NAMES = {"nights": "day", "kt": "kilotonne"}
_PINT_NAMES |= {f"{kind} {ton}s": f"{ton[:-3]}{kind}_ton" for kind in ("short", "long") for ton in _TONS}
_WHICH_TON = re.compile(r"([\d.]+ )?(ton|kiloton)s")
_RUN_TOGETHER = re.compile(r"\b(length|len|[tf]l|weight|wg?t|temp|depth)(?=(?:[cm]?m|in|ft|k?g|lbs?|oz|c|f)\b)")
_SCALED = re.compile(r"tenth|hundredth|thousand|[x×*/] ?10|\b0\.0*1\b|\b10{2,}\b|,000", re.IGNORECASE)
_MULTIPLE = re.compile(r"(0\.0*1|10{2,}) ?([a-z].*)")
_NO_UNIT = re.compile(
    r"column [a-z]+|.*\bs/n\b.*|[tfs]l|total|fork|standard|wet|round|whole|(daily )?(mean|avg|average|m(ax|in)(imum)?)"
    r"|surface|bottom|water|lake|swept|(at )?\d+ ?m|",
    re.IGNORECASE,
)


def tokens(name: str) -> list[str]:
    """The words of a name, brackets and all, as in ["length", "cm"] from LengthCM or lengthcm."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name)).lower()
    return _RUN_TOGETHER.sub(r"\1 ", " ".join(re.findall(r"[^\W_]+", spaced))).split()


def measure_called(text: str, dimension: Dimension) -> str | None:
    """The symbol of the unit that the whole of `text` names, such as "lb" for "lbs.", or "1000 ft"."""
    plain = text.strip("()[] ").casefold().replace(",", "")
    if dimension == "length" and plain in ('"', "'"):
        return "in" if plain == '"' else "ft"
    if multiple := _MULTIPLE.fullmatch(plain):
        measure = _spelt(tokens(multiple[2]), dimension)
        return measure and f"{multiple[1]} {measure}"
    if measure := _spelt(tokens(text), dimension):
        return measure
    if re.fullmatch(r"[a-z]{4,20}", plain):  # in full, a rarer unit cannot be mistaken
        registry, usual = _registry(), next(iter(_SPELLINGS[dimension]))
        if plain in registry and registry.Unit(plain).is_compatible_with(_PINT_NAMES.get(usual, usual)):
            return plain
    return None


def known_measure(text: str, dimension: Dimension) -> str:
    if measure := measure_called(text, dimension):
        return measure
    raise YearclassError(f"{text[:40]!r} is no unit of {dimension}. {wording.choices(text, examples(dimension))}")


def split_measure(name: str, dimension: Dimension) -> tuple[list[str], str | None]:
    """A name's words without its unit, and that unit: the last one among them, as in HA_SWEPT or Length in cm."""
    words = tokens(name)
    for end in range(len(words), 0, -1):
        for start in range(max(end - 3, 0), end):
            part = words[start:end]
            everyday = end < len(words) and (part == ["in"] or len("".join(part)) == 1)
            if not everyday and (measure := _spelt(part, dimension)):
                return [word for word in words[:start] + words[end:] if word != "in"], measure
    return words, None


def measures_written(name: str, below: str, dimension: Dimension) -> tuple[list[str], list[str]]:
    """The units that a column's name and the cell `below` it give, and what else stands where a unit would."""
    bare, *asides = _parts(name)
    known, unknown = [split_measure(bare, dimension)[1]], []
    for aside in (*asides, below.strip()):
        if is_qualifier(aside) and not _spelt([aside.lower()], dimension):
            continue
        among = None if _SCALED.search(aside) else _among(aside, dimension)
        known.append(measure := among or measure_called(aside, dimension))
        unknown += [] if measure else [aside]
    return list(dict.fromkeys(filter(None, known))), unknown


def any_measure(name: str, dimensions: Sequence[Dimension] = ("area", "length", "mass", "temperature")) -> str:
    """The unit that ends a name such as Level_ft or "Temp, °F". Empty if there is none."""
    words = tokens(" ".join(part for part in _parts(name) if not is_qualifier(part)))
    if len(words) < 2 or "per" in words or "/" in bare_name(name):
        return ""
    found = (_spelt(words[start:], dimension) for start in (-2, -1) for dimension in dimensions)
    return next(filter(None, found), "")


def bare_name(name: str) -> str:
    """Without what follows in brackets or after a comma."""
    return _parts(name)[0] or name


def is_qualifier(word: str) -> bool:
    return _NO_UNIT.fullmatch(word) is not None


def examples(dimension: Dimension) -> list[str]:
    return list(_SPELLINGS[dimension])[:8]


def kinds_of_ton(measure: str) -> list[str]:
    """The metric, short and long meanings of a bare "tons" or "kilotons", since fisheries use all three."""
    if not (found := _WHICH_TON.fullmatch(measure)):
        return []
    scale, ton = found[1] or "", found[2]
    return [f"{scale}{_TONS[ton]}", f"{scale}short {ton}s", f"{scale}long {ton}s"]


def unit_question(message: str, name: str, likely: Sequence[str]) -> Question:
    in_full = {"in": "inches", "h": "hours", "min": "minutes", "s": "seconds"}
    answers = (Answer("unit_of", f"{name}={one}", f"It is in {in_full.get(one, one)}") for one in likely)
    return Question.offering(message, *answers)


def which_ton(name: str, measure: str, other: str) -> Question | None:
    """What to ask before the column `name` is converted to or from an `other` unit, if that depends on its ton."""
    if not (kinds := kinds_of_ton(measure)) or kinds_of_ton(other):
        return None
    labels = ("Metric: 1,000 kg to the ton", "Short, or US: 2,000 lb to the ton", "Long: 2,240 lb to the ton")
    return Question.offering(
        f"“{name}” is in {measure}, which may be metric, short or long. Which are they?",
        *(Answer("unit_of", f"{name}={kind}", label) for kind, label in zip(kinds, labels, strict=True)),
    )


def convert(values: Floats, measure: str, into: str) -> Floats:
    """A bare ton is a short one, as it was for recipes stored before `which_ton` was asked."""
    if measure == into:
        return values
    (scale, source), (per, target) = _scaled(measure), _scaled(into)
    converted = _registry().Quantity(values * scale, source).to(target).magnitude / per
    return np.asarray(np.round(converted, 10))  # so that 18 cm is not just under 180 mm


def factor_between(written: str, into: str) -> float | None:
    """What one of a unit, as people write it, is in another. None unless they are the same, or both plain masses.

    Either may begin with a multiple, as in "million lb". A multiple alone is of the other's unit.
    """
    (scale, measure), (per, other) = split_multiple(written), split_multiple(into)
    if measure == other or (not measure and scale != 1) or (not other and per != 1 and measure == "fish"):
        return scale / per
    source, target = measure_called(measure, "mass"), measure_called(other, "mass")
    if not (source and target) or (source != target and (kinds_of_ton(source) or kinds_of_ton(target))):
        return None
    return float(convert(np.array(1e9 * scale / per), source, target)) / 1e9  # since it rounds to decimal places


def split_multiple(text: str) -> tuple[float, str]:
    """As in (1e6, "lb") from "million lb". The unit comes in small letters."""
    first, _, rest = (plain := " ".join(text.casefold().replace("μ", "u").split())).partition(" ")
    scale = {"thousand": 1e3, "million": 1e6, "billion": 1e9}.get(first.removesuffix("s"))
    return (scale, rest.removeprefix("of ")) if scale else (1, plain)


def _scaled(measure: str) -> tuple[float, str]:
    scale, symbol = measure.split(" ", 1) if measure[:1].isdigit() and " " in measure else (1, measure)
    return float(scale), _PINT_NAMES.get(symbol, symbol)


def _parts(name: str) -> list[str]:
    """The name proper, then what stands in brackets or after a comma."""
    return [part.strip() for part in (*re.split(r",(?!000)", BRACKETED.sub("", name)), *BRACKETED.findall(name))]


def _among(text: str, dimension: Dimension) -> str | None:
    """The unit in a remark such as "total, mm" or "g wet"."""
    return split_measure(text, dimension)[1] or _spelt(tokens(text)[:1], dimension)


def _spelt(words: Sequence[str], dimension: Dimension) -> str | None:
    text = " ".join(words)
    return next((measure for measure, pattern in _SPELLINGS[dimension].items() if re.fullmatch(pattern, text)), None)


@cache
def _registry() -> "pint.UnitRegistry[Floats]":
    import pint  # a fifth of a second, which only a file that needs converting pays

    return pint.UnitRegistry()
