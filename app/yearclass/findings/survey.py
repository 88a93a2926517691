"""The stocks that a survey's file gives."""

import pandas as pd

from recruitment_core import Dataset
from recruitment_core.common import wording
from recruitment_core.common.notes import Note
from recruitment_core.data.surveys.proposing import SurveyProposal
from yearclass.findings.sentences import rough_amount
from yearclass.findings.table import Heading, Table

SMALL_CHARTS = "A bar for each year, on a square-root scale of each stock’s own. A hollow bar is from a thin survey."

_MOST_NAMED = 8
_RECRUITS = ("Recruits", "Year classes")


def stocks_finding(proposal: SurveyProposal) -> list[str]:
    datasets = [one.dataset for one in proposal.stocks]
    if not datasets:
        return ["No species is ticked."]
    years = wording.extent(sorted({year for dataset in datasets for year in _counted(dataset).index}))
    stocks = wording.counted(len(datasets), "stock")
    if datasets[0].info.all_ages:
        return [f"This makes {stocks}, counted in {years}.", "They are fish of all ages, and no year classes."]
    with_spawners = sum(one.info.roles.spawners is not None for one in datasets)
    if len(datasets) == 1:
        spawners = f"It has {'no ' * (not with_spawners)}spawners."
    else:
        who = {0: "None has", 1: "One has", len(datasets): "Each has"}.get(with_spawners, f"{with_spawners:,} have")
        spawners = f"{who} spawners."
    return [f"This makes {stocks}, with year classes {years}.", spawners]


def small_chart_of(dataset: Dataset) -> tuple[pd.Series, list[str]]:
    """A stock's recruits by year class, and the words that give their chart its scale."""
    counts = _counted(dataset)
    alone = ["No spawners"] * (not (dataset.info.roles.spawners or dataset.info.all_ages))
    return counts, [f"Up to {rough_amount(dataset.recruits, counts.max())}", *alone]


def stocks_table(proposal: SurveyProposal) -> Table:
    counts = ("Counts", "Years") if any(one.dataset.info.all_ages for one in proposal.stocks) else _RECRUITS
    headings = [Heading(text, numeric=False) for text in ("Id", "Species", *counts, "Spawners")]
    return Table(headings, [[one.id, one.dataset.info.species, *_described(one.dataset)] for one in proposal.stocks])


def notes(proposal: SurveyProposal, *, left_out: bool = True) -> list[str]:
    """Those on the whole survey, then each stock's, with the species that share one named together."""
    species: dict[str, list[str]] = {}
    for stock in proposal.stocks:
        for note in stock.proposal.draft.notes:
            species.setdefault(note, []).append(stock.dataset.info.species)
    own = (
        Note(f"{wording.listed(names, most=_MOST_NAMED)}: {note}", getattr(note, "kind", "caveat"))
        for note, names in species.items()
    )
    reasons: dict[str, list[str]] = {}
    for name, why in proposal.left_out.items():
        reasons.setdefault(why, []).append(name)
    others = [f"{', '.join(names)} ({why})" for why, names in reasons.items() if left_out]
    return [*proposal.notes, *own, *[Note(f"Left out: {'; '.join(others)}.", "left-out")] * bool(others)]


def _counted(dataset: Dataset) -> pd.Series:
    """The recruits by year class, as the mean of any spatial units."""
    return dataset.keyed()[dataset.info.roles.recruits].dropna().groupby(level=-1).mean()


def _described(dataset: Dataset) -> list[str]:
    spawners = dataset.spawners.name if dataset.info.roles.spawners else "None"
    return [dataset.recruits.label, wording.extent(list(_counted(dataset).index)), spawners]
