"""A table of text, ready for a page or a terminal."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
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
    """One that `decides` something goes onto the slides. One `for_analysts` stays out of a stock's short report."""

    headings: Sequence[Heading]
    rows: Sequence[Sequence[str]]
    decides: bool = False
    title: str = ""
    for_analysts: bool = False

    @classmethod
    def of(cls, columns: Mapping[Heading, Iterable[str]], *, decides: bool = False, title: str = "") -> "Table":
        """From the cells under each heading."""
        return cls(list(columns), list(map(list, zip(*columns.values(), strict=True))), decides, title)

    @property
    def in_brief(self) -> "Table":
        """Without the analysts' columns."""
        kept = [not heading.for_analysts for heading in self.headings]
        rows = [list(compress(row, kept)) for row in self.rows]
        return replace(self, headings=list(compress(self.headings, kept)), rows=rows)

    @property
    def frame(self) -> pd.DataFrame:
        return pd.DataFrame(list(self.rows), columns=[heading.text for heading in self.headings])

    def cut_to(self, most: int) -> "Table":
        """In this many rows, of which the last says how many did not fit."""
        if len(self.rows) <= most:
            return self
        more = [f"{len(self.rows) - most + 1:,} more", *[""] * (len(self.headings) - 1)]
        return replace(self, rows=[*self.rows[: most - 1], more])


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
