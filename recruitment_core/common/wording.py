"""Numbers, years and lists as a reader expects them in a sentence."""

import math
from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)

_CAPITALISED = (*MONTHS, "Maumee")


def number(value: float, digits: int = 3) -> str:
    """Round to significant digits, with thousands separators and a true minus sign."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    rounded = float(f"{value:.{digits}g}")
    magnitude = math.floor(math.log10(abs(rounded)))
    style = f",.{max(0, digits - 1 - magnitude)}f" if -7 < magnitude < 12 else f".{digits - 1}e"
    return format(rounded, style).replace("-", "−")


def round_number(value: float, digits: int = 6) -> str:
    """A value that is exact, such as an axis tick, without trailing zeros."""
    text = number(value, digits)
    mantissa, mark, exponent = text.partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + mark + exponent


def decimal(value: float, places: int = 2) -> str:
    """A fixed number of decimal places, with a true minus sign."""
    return f"{value:z,.{places}f}".replace("-", "−")


def weight(value: float) -> str:
    """An Akaike weight, never rounded to a certainty."""
    if value > 0.995:
        return "over 0.99"
    return "under 0.01" if value < 0.005 else f"{value:.2f}"


def listed(items: Iterable[str], conjunction: str = "and", most: int = 16) -> str:
    """Join as "a, b and c", cutting a list longer than `most` short."""
    words = list(items)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def runs(values: Iterable[int]) -> list[tuple[int, int]]:
    """The first and last value of each run of consecutive whole numbers."""
    found: list[tuple[int, int]] = []
    for value in sorted({int(value) for value in values}):
        if found and value == found[-1][1] + 1:
            found[-1] = (found[-1][0], value)
        else:
            found.append((value, value))
    return found


def spans(values: Iterable[int]) -> str:
    """Years or row numbers, as in "1967, 1970–1976 and 1980"."""
    return listed(str(first) if first == last else f"{first}–{last}" for first, last in runs(values))


def extent(years: Sequence[int]) -> str:
    """From the first year to the last, whatever lies between."""
    return spans(range(min(years), max(years) + 1))


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """As in "1 year class" and "34 year classes"."""
    if count == 1:
        return f"1 {singular}"
    return f"{count:,} {plural or singular + ('es' if singular.endswith('s') else 's')}"


def mid_sentence(name: str) -> str:
    """Drop a label's leading capital, unless it looks like a code, a month or a proper name."""
    first_word = name.replace("–", " ").replace("-", " ").split(" ")[0]
    keep = len(first_word) < 2 or first_word in _CAPITALISED or not name[1:].islower()
    return name if keep else name[0].lower() + name[1:]


def months(first: int, last: int) -> str:
    """As in "May" and "May–June"."""
    return "–".join(dict.fromkeys((MONTHS[first - 1], MONTHS[last - 1])))


def ages(values: Collection[int]) -> str:
    """As in "age 1" and "ages 0 to 2"."""
    youngest, oldest = min(values), max(values)
    between = "and" if oldest == youngest + 1 else "to"
    return f"age {oldest}" if youngest == oldest else f"ages {youngest} {between} {oldest}"


def lagged(what: str, lag: int) -> list[str]:
    """The sentence that says which year a year class takes `what` from. There is none for its own year."""
    return [f"Year class t takes the {what} of year t {'+' if lag > 0 else '−'} {abs(lag)}."] if lag else []


def capitalised(text: str) -> str:
    """Begin with a capital and leave the rest alone."""
    return text[:1].upper() + text[1:]


def nearest(mistyped: str, known: Iterable[str]) -> str:
    """Empty if no name is near."""
    lowered = {name.lower(): name for name in known}
    return "".join(lowered[name] for name in get_close_matches(mistyped.lower(), lowered, n=1))


def choices(mistyped: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, and the full list."""
    names = list(known)
    if not names:
        return "There are none to choose from."
    guess = f"Did you mean {near}? " if (near := nearest(mistyped, names)) else ""
    return f"{guess}Choose from {listed(names, 'or', most=30)}."
