"""A stock's briefing as plain results by name, for a notebook and for a reviewer."""

import re
from collections.abc import Iterable
from itertools import count
from typing import TypeVar

import pandas as pd

from yearclass.exports.briefing import Briefing
from yearclass.figures.chart import Chart

Shown = TypeVar("Shown")


def findings_of(briefing: Briefing) -> pd.DataFrame:
    """A row for each sentence of each answer or refusal. It holds nothing that changes with today's date."""
    rows = [
        (part.page.question, sentence)
        for part in briefing.leading
        for sentence in dict.fromkeys(
            [*part.sentences("finding", "in brief", "passage"), *part.standings, *part.refusals]
        )
    ]
    return pd.DataFrame(rows, columns=["question", "finding"], dtype=str)


def tables_of(briefing: Briefing) -> dict[str, pd.DataFrame]:
    """As they are printed."""
    return _by_name((f"{part.page.label} {one.title}", one.frame) for part in briefing.leading for one in part.tables)


def charts_of(briefing: Briefing) -> dict[str, Chart]:
    return _by_name((f"{part.page.label} {one.name}", one) for part in briefing.leading for one in part.charts)


def _by_name(titled: Iterable[tuple[str, Shown]]) -> dict[str, Shown]:
    """Each name could be a file's. One that recurs is numbered."""
    found: dict[str, Shown] = {}
    for title, shown in titled:
        stem = "-".join(re.findall("[a-z0-9]+", title.lower().replace("'", "")))
        found[next(name for n in count(1) if (name := f"{stem}-{n}" if n > 1 else stem) not in found)] = shown
    return found
