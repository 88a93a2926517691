"""Recent recruitment against its history, in sentences."""

from itertools import takewhile

from recruitment_core import Outlook
from recruitment_core.common import wording
from recruitment_core.models.history.recent import History
from yearclass.findings.sentences import Vital, finding, rough, rough_amount, times

_FEWEST_EARLIER = 5
_ALIKE = 1.5
_SIDES = {"weak": "weak to average", "strong": "average to strong"}


def history_finding(history: History, outlook: Outlook | None) -> list[str]:
    """Weak and strong are the `outlook`'s thirds, so that they mean one thing everywhere."""
    recent, earlier = history.recent, history.earlier
    subject = f"The latest year classes ({wording.extent(recent.index.tolist())})"
    if len(earlier) < _FEWEST_EARLIER or outlook is None:
        return finding(
            history.record.dataset,
            f"{subject} were typically about {rough_amount(history.record.dataset.recruits, recent.median())}.",
            Vital("These data cannot tell whether that is weak or strong."),
        )
    level, strengths = _strength(recent.median(), outlook), [_strength(value, outlook) for value in recent]
    ratio = float(recent.median() / earlier.median()) if earlier.median() else 1
    side = "weak" if ratio < 1 / _ALIKE else "strong" if ratio > _ALIKE else ""
    verdict = _SIDES.get(side, level) if level == "average" else "mostly " * (set(strengths) != {level}) + level
    return finding(
        history.record.dataset,
        (
            f"{subject} were {verdict}: {times(ratio)} the earlier level." if side and side in verdict else "",
            f"{subject} were {verdict}.",
        ),
        Vital(_exceptions(recent.index.tolist(), strengths, level)),
    )


def history_message(history: History) -> str:
    median = rough_amount(history.record.dataset.recruits, history.recent.median())
    latest = f"The latest year classes had a median of {median}"
    return f"{latest}, against {rough(history.earlier.median())} before." if len(history.earlier) else f"{latest}."


def _exceptions(years: list[int], strengths: list[str], level: str) -> str:
    """The year classes at the other extreme from the median, or else the newest if they differ from it."""
    run = len(list(takewhile(lambda strength: strength == strengths[-1], reversed(strengths))))
    other = {"weak": "strong", "strong": "weak"}.get(level)
    opposite = [year for year, strength in zip(years, strengths, strict=True) if strength == other]
    if opposite and opposite != years[-run:]:
        return f"But {wording.spans(opposite)} {'were' if opposite[1:] else 'was'} {other}."
    newest = f"But the newest, {wording.extent(years[-run:])}, {'were' if run > 1 else 'was'} {strengths[-1]}."
    return newest * (strengths[-1] != level)


def _strength(recruits: float, outlook: Outlook) -> str:
    weak, strong = outlook.limits
    return "weak" if recruits < weak else "strong" if recruits > strong else "average"
