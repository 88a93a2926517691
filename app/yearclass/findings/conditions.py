"""How far each lake condition reaches, and how many were tried, in words."""

from collections.abc import Sequence

from recruitment_core import Dataset
from recruitment_core.common import wording
from recruitment_core.data.catalogue.conditions.copies import Standing
from yearclass.findings.table import Heading, Table


def standings_table(standings: Sequence[Standing], *, with_codes: bool = False) -> Table:
    columns = {
        "Series": [one.condition.series for one in standings],
        "Condition": [one.condition.name for one in standings],
        "Unit": [one.condition.unit for one in standings],
        "From": [str(one.years[0]) for one in standings],
        "To": [str(one.years[1]) for one in standings],
        "Fetched": [_fetched(one) for one in standings],
    }
    if not with_codes:
        del columns["Series"], columns["Unit"]
    return Table.of({Heading(text, numeric=False): cells for text, cells in columns.items()})


def tried_sentence(dataset: Dataset) -> str:
    names = [wording.mid_sentence(name) for name in dataset.info.conditions_tried]
    if not names:
        return "None has been tried on these data yet."
    return f"{len(names)} tried on these data so far: {wording.listed(names)}."


def _fetched(standing: Standing) -> str:
    if standing.refreshed:
        return f"{standing.fetched:%Y-%m-%d}, refreshed"
    fetched = f"{standing.fetched:%Y-%m-%d}, pinned copy" if standing.fetched else "When first used"
    return fetched if standing.condition.address else f"{fetched}; no refresh"
