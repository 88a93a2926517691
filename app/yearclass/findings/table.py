"""A table of text, ready for a page or a terminal."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress

import pandas as pd

from recruitment_core.common import wording

PROBABLE = 0.9
"""The least chance that is called "probably"."""


@dataclass(frozen=True)
class Heading:
    text: str
    help: str = ""
    numeric: bool = True
    for_analysts: bool = False


@dataclass(frozen=True)
class Table:
    """One that `decides` something goes onto the slides."""

    headings: Sequence[Heading]
    rows: Sequence[Sequence[str]]
    decides: bool = False

    @classmethod
    def of(cls, columns: Mapping[Heading, Iterable[str]], *, decides: bool = False) -> "Table":
        """From the cells under each heading."""
        return cls(list(columns), list(map(list, zip(*columns.values(), strict=True))), decides)

    @property
    def in_brief(self) -> "Table":
        """Without the analysts' columns."""
        kept = [not heading.for_analysts for heading in self.headings]
        return Table(
            list(compress(self.headings, kept)), [list(compress(row, kept)) for row in self.rows], self.decides
        )


BEHIND_BEST = Heading("Behind best", "The score minus the best score. Under 2 is about as good; over 10 is far worse.")
WEIGHT = Heading("Weight", "The model's share of the evidence among those compared. The weights add up to 1.")


def ranking_headings(score: str, help_text: str = "") -> list[Heading]:
    return [WEIGHT, Heading(score, help_text), BEHIND_BEST]


def ranking_cells(model: pd.Series) -> list[str]:
    return [weight_cell(model["weight"]), wording.decimal(model["score"]), wording.decimal(model["delta"])]


def weight_cell(value: float) -> str:
    return "<0.001" if value < 0.0005 else ">0.999" if 0.9995 <= value < 1 else f"{value:.3f}"


def chance_text(probability: float) -> str:
    return "over 99%" if probability > 0.995 else "under 1%" if probability < 0.005 else f"{probability:.0%}"


def chance_span(probabilities: Sequence[float]) -> str:
    """As in "10% to 25%", or one chance where they round alike."""
    return " to ".join(dict.fromkeys(chance_text(extreme(probabilities)) for extreme in (min, max)))
