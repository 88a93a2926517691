"""The standings that a lake's updates changed, in a line."""

from collections.abc import Sequence

from recruitment_core.common import wording
from recruitment_core.models.status.counted import SIDES
from recruitment_core.models.status.lake import LakeStock
from recruitment_core.models.status.standings import Compared
from yearclass.findings.lake import Report
from yearclass.findings.since import move_text, since_text, thin_under
from yearclass.findings.thin import qualified_by_year

_MOST_OBJECTIVES, _MOST_NAMED = 2, 4

Move = tuple[LakeStock, Compared]


def changes_finding(report: Report) -> list[str]:
    """Of the stocks that are still counted: the objectives, then the counts. Empty if none has had an update."""
    pairs = [(stock, one) for stock in report.lake.current for one in stock.compared]
    since = since_text([one for _, one in pairs])
    if not (moves := [(stock, one) for stock, one in pairs if one.then.verdict != one.now.verdict]):
        return report.marked([f"No count or objective has changed its standing{since}." * bool(pairs)])
    judged = [(stock, one) for stock, one in moves if one.now.kind == "objective"]
    parts = [f"{move_text(one)} for {report.listed([stock])}" for stock, one in judged[:_MOST_OBJECTIVES]]
    if more := len(judged[_MOST_OBJECTIVES:]):
        parts.append(wording.counted(more, "more objective"))
    by_subject: dict[str, list[Move]] = {"recruitment": [], "whole catches": [], "spawners": []}
    for stock, one in (move for move in moves if move not in judged):
        subject = "spawners" if one.now.of == "spawners" else "whole catches" if stock.all_ages else "recruitment"
        by_subject[subject].append((stock, one))
    parts += [f"{subject} {_ways(report, own)}" for subject, own in by_subject.items() if own]
    thin = {year: why for stock, one in moves for year, why in thin_under(stock.status, one.now).items()}
    return report.marked([qualified_by_year(f"Standings changed{since}: {'; '.join(parts)}.", thin)])


def _ways(report: Report, moves: Sequence[Move]) -> str:
    ways: dict[str, list[LakeStock]] = {"up": [], "down": []}
    for stock, one in moves:
        order = SIDES[one.now.of]
        ways["up" if one.then.verdict in order[: order.index(one.now.verdict)] else "down"].append(stock)
    return ", and ".join(f"{way} for {report.listed(own, _MOST_NAMED)}" for way, own in ways.items() if own)
