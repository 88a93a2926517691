"""A stock's limit, and where its spawners stand against it, in sentences and table cells."""

import numpy as np

from recruitment_core import SpawnerLimit
from recruitment_core.common import wording
from recruitment_core.models.shared.sample import RECENT_YEARS
from yearclass.findings.sentences import rough, rough_amount
from yearclass.findings.thin import Thin

LIMIT_HELP = "The spawners under which recruitment is halved, with its 95% range, averaged over four curves."
TOO_NARROW = "Spawners have varied too little to show a limit."

_ODDS = ((1, 10), (1, 8), (1, 5), (1, 4), (1, 3), (2, 5), (1, 2), (3, 5), (2, 3), (3, 4), (4, 5), (5, 6), (7, 8))
"""The prior moves a chance by several points, so it is given no more finely than these."""

_NUMBERS = ("", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


def has_standing(limit: SpawnerLimit | None) -> bool:
    """Whether there is a chance worth stating."""
    return limit is not None and limit.chance_below is not None and limit.grade != "narrow"


def thin_spawners(limit: SpawnerLimit) -> Thin:
    """The thin surveys among the recent spawners, on which its standing rests."""
    record, code = limit.sample.record, limit.sample.dataset.info.roles.spawners
    return record.thin_in(code, (year - record.delay(code) for year in limit.recent_years))


def is_untried(limit: SpawnerLimit) -> bool:
    """Whether recent spawners are under every count whose year class has been seen."""
    return limit.recent is not None and limit.recent < limit.seen[0]


def is_precautionary(limit: SpawnerLimit) -> bool:
    """Whether no limit shows, so that the lowest count stands in."""
    return limit.grade == "narrow" or limit.under_all_seen


def standing_sentence(limit: SpawnerLimit) -> str:
    """It can be a headline. It is empty for data without years."""
    if limit.grade == "below":
        return "Too few spawners are probably holding recruitment back."
    if limit.grade == "above":
        if other_causes(limit):
            return "Recruitment has fallen, but spawners are probably above the level that would halve it."
        return "Spawners are probably above the level that would halve recruitment."
    if is_untried(limit) and (limit.grade == "narrow" or (limit.chance_below or 0) < 1 / 2):
        return "Spawners are now fewer than for any year class yet counted."
    if limit.grade == "narrow":
        return TOO_NARROW
    if limit.chance_below is None:
        return ""
    part, whole = _nearest(limit.chance_below)
    odds = "an even" if whole == 2 else f"a {_NUMBERS[part]} in {_NUMBERS[whole]}"
    return f"There is about {odds} chance that too few spawners are holding recruitment back."


def other_causes(limit: SpawnerLimit) -> str:
    """Lest "above the limit" pass for all is well, where the latest year classes are under half those before."""
    recruits = limit.points[1]
    if limit.grade != "above" or len(recruits) < 2 * RECENT_YEARS:
        return ""
    has_fallen = np.median(recruits[-RECENT_YEARS:]) < np.median(recruits[:-RECENT_YEARS]) / 2
    return "Recruitment has fallen all the same, which the fit puts down to other causes." * bool(has_fallen)


def level_sentence(limit: SpawnerLimit) -> str:
    """The range says more than the median. Where no limit shows, the lowest count stands in, as ICES advises."""
    spawners, (_, low, high) = limit.sample.dataset.spawners, vars(limit.limit).values()
    lowest = rough_amount(spawners, limit.seen[0])
    if limit.grade == "narrow":
        return f"Nothing is known below {lowest}, so that is a precautionary limit."
    if is_precautionary(limit) or high is None:
        return f"No harm was seen down to {lowest}, so that is a precautionary limit."
    if low is None:
        return f"The limit, where recruitment halves, could be as high as {rough_amount(spawners, high)}."
    return (
        f"The limit, where recruitment halves, could be anything from {rough(low)} to {rough_amount(spawners, high)}."
    )


def share_sentence(limit: SpawnerLimit) -> str:
    """Empty without a standing."""
    if not has_standing(limit) or limit.share is None or limit.share_range is None:
        return ""
    share, low, high = (round(20 * value) * 5 for value in (limit.share, *limit.share_range))
    given = f"about {share}%" if share else "almost none"
    span = f" ({low} to {high}%)" * (low != high)
    return f"Spawners in {wording.extent(limit.recent_years)} were enough for {given} of full recruitment{span}."


def limit_text(limit: SpawnerLimit | None) -> str:
    """For a table, as in "3.1 (0.52 to 9.4)"."""
    if limit is None:
        return "–"
    middle, low, high = vars(limit.limit).values()
    if is_precautionary(limit) or high is None:
        return f"{wording.number(limit.seen[0])}, as a precaution"
    if middle is None or low is None:
        return f"up to {wording.number(high)}"
    return f"{wording.number(middle)} ({wording.number(low)} to {wording.number(high)})"


def standing_text(limit: SpawnerLimit | None) -> str:
    """For a table or a tile, as in "Probably below"."""
    if limit is None or limit.chance_below is None:
        return "–"
    if limit.grade in ("below", "above"):
        return f"Probably {limit.grade}"
    if is_untried(limit) and (limit.grade == "narrow" or limit.chance_below < 1 / 2):
        return "Below the range tested"
    if limit.grade == "narrow":
        return "Too little range"
    part, whole = _nearest(limit.chance_below)
    return "Even chance below" if whole == 2 else f"{part} in {whole} chance below"


def _nearest(chance: float) -> tuple[int, int]:
    return min(_ODDS, key=lambda odds: abs(odds[0] / odds[1] - chance))
