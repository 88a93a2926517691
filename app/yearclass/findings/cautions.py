"""Which cautions come first, since only a few are in view."""

from collections.abc import Iterable

IN_VIEW = 3

GRAVE = (
    "are made up",
    "are idealised",
    "Forecasts stood in",
    "did not converge",
    "conditions have been tried",
    "rests on the year classes of",
    "cannot be told from",
    "hard to tell apart",
    "poorly determined",
    "Drivers finds",
    "Change over time finds",
    "may do no harm",
    "outside the range",
    "look surer than they are",
    "biases recruitment",
    "put too low",
)
"""Phrases of the cautions that could overturn an answer, the gravest first."""

ROUTINE = (
    "Left out ",
    "leaves out ",
    "has no recruits for",
    "least squares",
    "least-squares",
    "is Yearclass's choice",
    "record is given each",
    "its test differs",
    "The discounts, the weights",
)
"""Phrases of those that only keep the books. All the rest, such as the data's own caveats, come between."""


def ranked(cautions: Iterable[str]) -> list[str]:
    """Each once. Those of one rank keep their order."""
    return sorted(dict.fromkeys(cautions), key=_rank)


def _rank(caution: str) -> int:
    grave = next((rank for rank, phrase in enumerate(GRAVE) if phrase in caution), None)
    return len(GRAVE) + any(phrase in caution for phrase in ROUTINE) if grave is None else grave
