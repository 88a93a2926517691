"""What was counted, in sentences: the newest counts, and what the years just before them add."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from recruitment_core.common import wording
from recruitment_core.models.shared.sample import RECENT_YEARS
from recruitment_core.models.shared.zeros import zeros_running
from recruitment_core.models.status.counted import SIDES, Counted
from recruitment_core.models.status.stock import Status
from yearclass.findings.origin import marked, reference_text
from yearclass.findings.sentences import Vital, finding, rough, rough_amount, times
from yearclass.findings.thin import Thin, labelled, named, qualified, rests_on, survey_text

_ORDINALS = ("", "second ", "third ", "fourth ", "fifth ", "sixth ", "seventh ", "eighth ", "ninth ", "tenth ")
_EXTREME, _SHORTEST_RUN = 2, 3
_ALIKE, _GREAT = 1.5, 5
_SLIGHT = 4
"""The order from which a remark is only for a caption."""


@dataclass(frozen=True, order=True)
class _Remark:
    """On the latest years. The lowest `order` is said first. One that `contrasts` is hidden by the newest count."""

    order: int
    text: str
    contrasts: bool = False


def status_finding(status: Status) -> list[str]:
    """The more unusual of the newest counts leads. The weightiest remark follows the series that it is about."""
    ordered, remarked = sorted(status.series.values(), key=_tail), _remarked(status)
    sentences: list[str] = []
    for series in ordered:
        sentences.append(qualified(newest_sentence(series, names_period=not sentences), newest_thin(series)))
        if series is remarked:
            remark = _remarks(series)[0]
            sentences.append(f"But {remark.text[0].lower()}{remark.text[1:]}" if remark.contrasts else remark.text)
    thin = {year: lacking for series in ordered for year, lacking in newest_thin(series).items()}
    reason = rests_on(thin) if len(ordered) == 1 and len(sentences) == 1 else survey_text(thin)
    return finding(status.record.dataset, sentences[0], *map(Vital, sentences[1:]), (Vital(reason), Vital(named(thin))))


def newest_sentence(series: Counted, *, names_period: bool = True) -> str:
    """As in "The 2021 year class was weak: the fifth weakest of 43"."""
    newest, subject = series.newest, _were(series, [series.newest.year])
    if not newest.value:
        zeros = series.values.index[series.values == 0].tolist()
        run = zeros[-int(zeros_running(series.values.to_numpy())[-1]) :]
        earlier, classes = len(zeros) - len(run), subject_text("recruits", range(run[0], run[-1] + 1)).lower()
        none = f"recruits of {classes} were found" if series.kind == "recruits" else ""
        again = f", as in {wording.counted(earlier, 'earlier year')}" if earlier else ""
        if series.kind == "recruits" and series.record.dataset.info.all_ages:
            return f"None were caught in {wording.extent(run)}{again}."
        return f"No {none or f'spawners were found in {wording.extent(run)}'}{again}."
    if newest.of == 1:
        return f"{subject} the first to be counted."
    if series.is_revised:
        if series.side(newest.low) < 0 < series.side(newest.high):
            return f"{subject_text(series.kind, [newest.year])} could yet prove anything from weak to strong."
        subject = f"So far the {newest.year} year class looks"
    place, side = _place(series, newest.value), SIDES[series.kind][series.side(newest.value) + 1]
    if period := reference_text(series.record, series.kind):
        return f"{subject} {side}{f' by the standard of {period}' * names_period}, and {place}."
    if series.kind == "spawners" and not series.side(newest.value):
        side = "near the middle" * (_tail(series) > 1 / 3)
    is_plain = series.levels is None or not side or min(_places(series, newest.value)) <= _EXTREME
    return f"{subject} {place}." if is_plain else f"{subject} {side}: {place}."


def newest_title(series: Counted) -> str:
    """As in "2021 year class: 390 fish/ha"."""
    subject = subject_text(series.kind, [series.newest.year]).removeprefix("The ")
    return labelled(f"{subject}: {rough_amount(series.column, series.newest.value)}", newest_thin(series))


def value_sentences(status: Status) -> list[str]:
    """Each newest count with its range and its change, for where there is no chart to give them."""
    said = []
    for series in status.series.values():
        amount = f"{rough_amount(series.column, series.newest.value)} ({range_text(series)})"
        parts = [f"{_were(series, [series.newest.year])} {amount}", change_text(series)]
        said.append(qualified(", ".join(filter(None, parts)) + ".", newest_thin(series)))
    return marked(status.record.dataset, said)


def change_text(series: Counted) -> str:
    """Since the count before, as in "down from 550 in 2020, but within survey error". Empty for a first count."""
    if series.newest.of == 1:
        return ""
    before, now = map(series.mean, series.years[-2:])
    then = labelled(str(before.years[0]), series.thin_in(before.years))
    if rough(before.value) == rough(now.value):
        return f"about the same as in {then}"
    said = f"{'up' if now.value > before.value else 'down'} from {rough(before.value)} in {then}"
    return said if now.differs_from(before) else f"{said}, but within survey error"


def other_remark(status: Status, series: Counted) -> str:
    """A series' weightiest remark that the finding does not have."""
    return next((remark.text for remark in _remarks(series)[series is _remarked(status) :]), "")


def range_text(series: Counted) -> str:
    return f"95% range {rough(series.newest.low)} to {rough(series.newest.high)}"


def error_text(series: Counted) -> str:
    """On whose word the ranges rest, to follow "95% range"."""
    size = f"{series.error.usual:.0%}"
    code = getattr(series.record.dataset.info.roles, f"{series.kind}_se")
    own = code and series.record.by_year[code][series.newest.year - series.shift] > 0
    return {
        "data": "from its standard error" if own else f"for the usual error of {size}",
        "given": f"for the error of {size} that you set",
        "assumed": f"for an assumed error of {size}",
    }[series.error.source]


def subject_text(kind: str, years: Sequence[int]) -> str:
    if kind == "spawners":
        return f"Spawners in {wording.spans(years)}"
    return f"The {wording.spans(years)} year class{'es' * (len(years) > 1)}"


def newest_thin(series: Counted) -> Thin:
    return series.thin_in([series.newest.year])


def _were(series: Counted, years: Sequence[int]) -> str:
    return f"{subject_text(series.kind, years)} {'was' if series.kind == 'recruits' and len(years) == 1 else 'were'}"


def _places(series: Counted, value: float) -> tuple[int, int]:
    """From the bottom, and from the top."""
    return int((series.values < value).sum()) + 1, int((series.values > value).sum()) + 1


def _tail(series: Counted) -> float:
    """The share of the record that lies beyond the newest count, with ties as halves. A zero leads, unless most are."""
    if not series.newest.value and series.values.median():
        return 0
    below, above = (place - 1 for place in _places(series, series.newest.value))
    return (1 - abs(below - above) / series.newest.of) / 2


def _superlative(series: Counted, *, high: bool) -> str:
    return SIDES[series.kind][2 * high] + "est"


def _place(series: Counted, value: float) -> str:
    """As in "the second lowest in 32 years"."""
    places, count = _places(series, value), series.newest.of
    place = min(places)
    suffix = "th" if place % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    ordinal = _ORDINALS[place - 1] if place <= len(_ORDINALS) else f"{place}{suffix} "
    among = f"of {count}"
    if series.kind == "spawners":
        among = f"in {count} years" if series.years[-1] - series.years[0] < count else f"of {count} counts"
    joint = "joint " * (sum(places) <= count)
    return f"the {joint}{ordinal}{_superlative(series, high=places[1] <= places[0])} {among}"


def _remarked(status: Status) -> Counted | None:
    """With two series, the reason for a thin count takes the remark's place."""
    if len(status.series) > 1 and any(map(newest_thin, status.series.values())):
        return None
    found = [
        (remark.order, _tail(one), one)
        for one in status.series.values()
        for remark in _remarks(one)
        if remark.order < _SLIGHT
    ]
    return min(found, key=lambda item: item[:2])[2] if found else None


def _remarks(series: Counted) -> list[_Remark]:
    """First a great change of level, then a record, a run near an extreme, a lesser change and a looser run."""
    if series.newest.of < 2 * RECENT_YEARS:
        return []
    found = [remark for high in (False, True) for remark in _extremes(series, high=high)]
    return sorted([*found, *_trend(series)] or _contrasts(series))


def _extremes(series: Counted, *, high: bool) -> Iterator[_Remark]:
    """The latest run in the outer third of the record, and any record among the latest years."""
    years, count = np.array(series.years), series.newest.of
    places = series.values.rank(ascending=not high, method="max").to_numpy(dtype=int)
    outer, recent = places <= count / 3, years > years[-1] - RECENT_YEARS
    end = count - (not outer[-1])
    start = int(np.flatnonzero(~outer[:end])[-1]) + 1
    if end - start >= _SHORTEST_RUN and (series.newest.value or high):
        subject, most = subject_text(series.kind, years[start:end].tolist()), int(places[start:end].max())
        said = f"{subject} were {'all among ' * (most > end - start)}the {most} {_superlative(series, high=high)}."
        yield _Remark(1 if most <= count / 4 or not outer[-1] else 3, said, contrasts=not outer[-1])
        recent &= years < years[start]
    if recent.any() and places[recent].min() <= _EXTREME < places[-1]:
        record = years[recent & (places == places[recent].min())].tolist()
        said = qualified(f"{_were(series, record)} {_place(series, series.values[record[0]])}.", series.thin_in(record))
        yield _Remark(3 if outer[-1] and places[recent].min() > 1 else 0, said, contrasts=not outer[-1])


def _contrasts(series: Counted) -> Iterator[_Remark]:
    """The latest years that were weak or strong, where the newest was not."""
    side, last = series.side(series.newest.value), series.newest.year
    recent = series.values[series.values.index > last - RECENT_YEARS]
    for other in (-side,) if side else (-1, 1):
        if years := recent.index[recent.map(series.side) == other].tolist():
            said = qualified(f"{_were(series, years)} {SIDES[series.kind][other + 1]}.", series.thin_in(years))
            yield _Remark(_SLIGHT + RECENT_YEARS - len(years), said, contrasts=True)


def _trend(series: Counted) -> Iterator[_Remark]:
    """The latest five years against the five before, unless survey error, one year or a thin survey explains it."""
    last = series.newest.year
    counts = (sum(end - RECENT_YEARS < year <= end for year in series.years) for end in (last, last - RECENT_YEARS))
    if min(counts) < _SHORTEST_RUN:
        return
    now, before = series.mean(last, RECENT_YEARS), series.mean(last - RECENT_YEARS, RECENT_YEARS)
    ratio = now.value / before.value if before.value else 1
    latest, earlier = (series.values[list(one.years)].median() for one in (now, before))
    is_general = latest > _ALIKE * earlier if ratio > 1 else _ALIKE * latest < earlier
    is_general = is_general and not any(series.leans_on_thin(one.years) for one in (now, before))
    if now.value and now.differs_from(before) and is_general and not 1 / _ALIKE < ratio < _ALIKE:
        subject = subject_text(series.kind, range(now.years[0], last + 1))
        said = f"{subject} averaged {times(ratio)} those of {wording.extent(before.years)}."
        yield _Remark(2 if 1 / _GREAT < ratio < _GREAT else -1, said)
