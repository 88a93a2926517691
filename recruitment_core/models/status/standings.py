"""A stock's verdicts in the form in which an update stores them, and those that have changed since."""

from dataclasses import dataclass

from recruitment_core.data.datasets.said import Said, Standing
from recruitment_core.models.limit.result import SpawnerLimit
from recruitment_core.models.shared.issued import said_before
from recruitment_core.models.status.counted import SIDES
from recruitment_core.models.status.stock import Status


@dataclass(frozen=True)
class Compared:
    """`then` is one of the standings of `said`."""

    said: Said
    then: Standing
    now: Standing


def standings(status: Status, limit: SpawnerLimit | None) -> tuple[Standing, ...]:
    """The weightiest first: the objectives, the limit, and the newest counts."""
    newest = {kind: series.newest for kind, series in status.series.items()}
    found = []
    for one in status.objectives:
        judged = Standing(kind="objective", of=one.of, year=newest[one.of].year, value=one.value, verdict=one.verdict)
        found.append(judged.model_copy(update={"name": one.name, "threshold": one.threshold, "span": one.span}))
    if limit and limit.chance_below is not None and "spawners" in newest:
        year = newest["spawners"].year
        found.append(Standing(kind="limit", of="spawners", year=year, value=limit.chance_below, verdict=limit.grade))
    for kind, series in status.series.items():
        if series.levels:
            year, value = newest[kind].year, newest[kind].value
            side = SIDES[kind][series.side(value) + 1]
            found.append(Standing(kind="count", of=kind, year=year, value=value, verdict=side))
    return tuple(found)


def then_and_now(status: Status, limit: SpawnerLimit | None) -> list[Compared]:
    """Each standing as it was stored before its series' newest count came, or else before the last update.

    So a correction does not hide what the year changed. An objective that has been reset since has no pair, and nor
    has anything on a choice of years.
    """
    record = status.record
    if record.selection.leave_out or len(record.rows) < len(record.whole.rows):
        return []
    stored = [(said, one) for said in said_before(record) for one in said.standings]
    pairs = []
    for now in standings(status, limit):
        same = [Compared(said, one, now) for said, one in stored if one.question == now.question]
        earlier = [pair for pair in same if pair.then.year < now.year]
        pairs += (earlier or [pair for pair in same if pair.then.year == now.year])[-1:]
    return pairs
