"""Recent recruitment against its history, in sentences."""

from recruitment_core.common import wording
from recruitment_core.models.history.recent import History
from yearclass.findings.origin import credit, marked

_FEWEST_EARLIER = 5


def history_finding(history: History) -> list[str]:
    recruits, recent, earlier = history.dataset.recruits, history.recent, history.earlier
    median = recruits.amount(wording.number(recent.median()))
    lead = (
        f"The latest {wording.counted(len(recent), 'year class')} ({wording.extent(recent.index.tolist())}) had a "
        f"median of {median}"
    )
    if len(earlier) < _FEWEST_EARLIER:
        return marked(history.dataset, [f"{lead}.", "There are too few earlier ones to judge that against."])
    stronger = history.stronger_before
    how_many = {0: "none was", 1: "1 was", len(earlier): "all were"}.get(stronger, f"{stronger} were")
    return marked(
        history.dataset,
        [
            f"{lead}, against {recruits.amount(wording.number(earlier.median()))} before.",
            f"Of the {len(earlier)} earlier ones, {how_many} stronger than that.",
        ],
    )


def history_source(history: History) -> str:
    chosen = history.selection
    return credit(history.dataset, history.years, len(history.years), chosen.unit, chosen.leave_out)
