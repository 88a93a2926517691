"""An option as the user writes it, as in "Fewer salmon: PRED=-25% over 5; harvest=10% below 30"."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.tables.cells import quoted, to_number

AS_NOW = "as now"
MOST_OPTIONS = 4
LONGEST_NAME = 40
SUBJECTS = STOCKING, HARVEST, QUOTA = "stocked recruits", "harvest rate", "yearly quota"
SHORT_NAMES = {"stocking": STOCKING, "harvest": HARVEST, "quota": QUOTA}
"""These serve where no predictor has the same name."""

_NUMBER = r"(?:\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_UNIT = r"(?!(?:over|below)\b)(?:[^\W\d_]|°)(?:(?!\b(?:over|below)\b)[^=;,]|,(?=000))*?"
_AMOUNT = rf"(?P<sign>[+−–-]?)\s*(?P<amount>{_NUMBER})\s*(?:(?P<percent>%)|(?P<unit>{_UNIT}))?"
_CHANGE = re.compile(
    rf"\s*(?P<subject>[^=;]+?)\s*=\s*{_AMOUNT}"
    rf"(?:\s+over\s+(?P<years>[1-9]\d?)(?:\s*years?)?|\s+below\s+(?P<trigger>{_NUMBER})){{0,2}}\s*(?:[;,]\s*|$)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Adjustment:
    """`amount` is as it was written, so 25 for 25%. It comes in equal steps over some `years`.

    A `signed` amount is a change from the present value. `trigger` is the spawners below which harvest is cut.
    `unit` is any that was written after the amount.
    """

    subject: str
    amount: float
    signed: bool = True
    percent: bool = False
    years: int = 1
    trigger: float | None = None
    unit: str = ""

    @property
    def value(self) -> float:
        return self.amount / 100 if self.percent else self.amount

    @property
    def text(self) -> str:
        amount = f"{self.amount:{'+' * self.signed}z.12g}{'%' * self.percent} {self.unit}".strip()
        below = "" if self.trigger is None else f" below {self.trigger:.12g}"
        return f"{self.subject}={amount}{f' over {self.years}' * (self.years > 1)}{below}"


@dataclass(frozen=True)
class Option:
    name: str
    changes: tuple[Adjustment, ...] = ()

    @property
    def text(self) -> str:
        return f"{self.name}: {'; '.join(change.text for change in self.changes)}".strip()


def parse_options(texts: Iterable[str]) -> tuple[Option, ...]:
    options = tuple(map(_option, [texts] if isinstance(texts, str) else texts))
    if len(options) > MOST_OPTIONS:
        raise YearclassError(f"Up to {MOST_OPTIONS} options can be compared with “{AS_NOW}”. Remove one.")
    names = [AS_NOW, *(option.name.casefold() for option in options)]
    for option in options:
        if names.count(option.name.casefold()) > 1:
            raise YearclassError(f"There is already an option called {quoted(option.name)}. Give each its own name.")
    return options


def parse_changes(text: str) -> tuple[Adjustment, ...]:
    changes, rest = [], text.strip()
    while rest:
        found = _CHANGE.match(rest)
        change = found and _adjustment(found["subject"], found)
        trigger = to_number(found["trigger"], "point") if found and found["trigger"] else None
        repeated = found and re.search(r"\b(over|below)\b.*\b\1\b", found[0].partition("=")[2], re.IGNORECASE)
        if not found or repeated or not change or (found["trigger"] and trigger is None):
            raise YearclassError(
                f"The change {quoted(rest)} cannot be read. Write it as in PRED=-25%, PRED=+10 over 5, stocking=2, "
                "quota=400000 or harvest=20% below 30, with a semicolon before the next."
            )
        changes.append(replace(change, years=int(found["years"] or 1), trigger=trigger))
        rest = rest[found.end() :]
    return tuple(changes)


def parse_amount(subject: str, text: str) -> Adjustment | None:
    """From the amount alone, as in "-25%" or "400,000 lb". None if it cannot be read."""
    found = re.fullmatch(_AMOUNT, text.strip(), re.IGNORECASE)
    return found and _adjustment(subject, found)


def _adjustment(subject: str, found: re.Match[str]) -> Adjustment | None:
    if (amount := to_number(found["amount"], "point")) is None:
        return None
    amount *= 1 if found["sign"] in "+" else -1
    return Adjustment(subject, amount, bool(found["sign"]), bool(found["percent"]), unit=(found["unit"] or "").strip())


def _option(text: str) -> Option:
    """One with no name is called by its changes."""
    name, colon, changes = (part.strip() for part in text.partition(":"))
    if not colon:
        name, changes = name[:LONGEST_NAME], name
    if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
        raise YearclassError(f"An option needs a name of 1 to {LONGEST_NAME} characters, as in “Cut: PRED=-25%”.")
    return Option(name, parse_changes(changes))
