"""The stocks that a survey's file gives."""

from recruitment_core import Dataset
from recruitment_core.common import wording
from recruitment_core.common.notes import Note
from recruitment_core.data.surveys.proposing import SurveyProposal
from yearclass.findings.table import Heading, Table

_MOST_NAMED = 8


def stocks_table(proposal: SurveyProposal) -> Table:
    headings = [Heading(text, numeric=False) for text in ("Id", "Species", "Recruits", "Year classes", "Spawners")]
    return Table(headings, [[one.id, one.dataset.info.species, *_described(one.dataset)] for one in proposal.stocks])


def notes(proposal: SurveyProposal) -> list[str]:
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
    left_out = [f"{', '.join(names)} ({why})" for why, names in reasons.items()]
    return [*proposal.notes, *own, *[Note(f"Left out: {'; '.join(left_out)}.", "left-out")] * bool(left_out)]


def _described(dataset: Dataset) -> list[str]:
    counted = dataset.keyed()[dataset.info.roles.recruits].dropna().index.get_level_values(-1)
    spawners = dataset.spawners.name if dataset.info.roles.spawners else "None"
    return [dataset.recruits.label, wording.extent(sorted(counted)), spawners]
