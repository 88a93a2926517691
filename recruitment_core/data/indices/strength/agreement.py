"""Whether ages and surveys tell the same story of the year classes. It uses no model.

Each figure is a correlation between changes in log catch from one year class to the next. Two series that merely share
a trend, or a drift in what the gear catches, do not share those changes.
"""

from dataclasses import dataclass
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.intervals import Floats
from recruitment_core.data.indices.strength.usable import reasons

Grade = Literal["good", "fair", "poor", "untested"]

_FEWEST_CLASSES = 6
_GOOD, _POOR = 0.5, 0.2
_COLUMNS = ("kind", "survey", "age", "other_survey", "other_age", "n", "correlation")


@dataclass(frozen=True, eq=False)
class Agreement:
    """`ages` and `surveys` are pooled correlations, or None where nothing could be compared.

    `table` has a row for each pair: its `kind` ("ages" or "surveys"), `survey`, `age`, `other_survey`, `other_age`, the
    `n` year classes that they share, and their `correlation`. Surveys are compared over all their ages.
    """

    ages: float | None
    surveys: float | None
    table: pd.DataFrame
    grade: Grade
    odd: tuple[str, ...]
    sentence: str


class _Match(NamedTuple):
    n: float
    correlation: float

    @property
    def z(self) -> float:
        return float(np.arctanh(np.clip(self.correlation, -0.99, 0.99)))

    @property
    def se(self) -> float:
        """Of `z`. Successive changes share a count, which adds half to the variance."""
        return float(np.sqrt(1.5 / (self.n - 4)))


def agreement(counts: pd.DataFrame) -> Agreement:
    """Of tidy counts, over the series that the model takes."""
    logs = _by_year_class(counts[reasons(counts) == ""])
    whole = {survey: _mean(list(ages.values())) for survey, ages in logs.items()}
    within = [
        ("ages", survey, age, survey, older, *match)
        for survey, ages in logs.items()
        for age, older in zip(ages, list(ages)[1:], strict=False)
        if (match := _match(ages[age], ages[older]))
    ]
    between = [
        ("surveys", one, None, other, None, *match)
        for one, other in combinations(whole, 2)
        if (match := _match(whole[one], whole[other]))
    ]
    table = pd.DataFrame(within + between, columns=_COLUMNS).astype(
        {"age": "Int64", "other_age": "Int64", "n": "int64", "correlation": float}
    )
    own = {survey: _pooled([_Match(*row[-2:]) for row in within if row[1] == survey]) for survey in logs}
    ages = _pooled([match for match in own.values() if match], independent=True)
    surveys = _pooled([_Match(*row[-2:]) for row in between])
    odd = _odd(whole, own)
    grade = _grade([match for match in (ages, surveys) if match], odd)
    figures = (match.correlation if match else None for match in (ages, surveys))
    return Agreement(*figures, table, grade, tuple(odd), _sentence(grade, ages, surveys, odd))  # type: ignore


def _by_year_class(used: pd.DataFrame) -> dict[str, dict[int, Floats]]:
    """By survey and age: log catch on one axis of year classes, with a zero as half the series' least catch."""
    surveys, ages, catch = used["survey"].to_numpy(object), used["age"].to_numpy(), used["catch"].to_numpy(float)
    classes = used["year"].to_numpy() - ages
    found: dict[str, dict[int, Floats]] = {}
    for survey in dict.fromkeys(surveys):
        for age in np.unique(ages[surveys == survey]):
            rows = (surveys == survey) & (ages == age)
            logs = np.full(np.ptp(classes) + 3, np.nan)  # a blank at each end lets a series be rolled by a year
            logs[classes[rows] - classes.min() + 1] = np.log(
                np.maximum(catch[rows], catch[rows & (catch > 0)].min() / 2)
            )
            found.setdefault(survey, {})[int(age)] = logs
    return found


def _mean(series: list[Floats]) -> Floats:
    """By year class, of each series less its own mean."""
    centred = np.array([one - np.nanmean(one) for one in series])
    seen = np.isfinite(centred).sum(axis=0)
    return np.where(seen > 0, np.nansum(centred, axis=0) / np.maximum(seen, 1), np.nan)


def _match(one: Floats, other: Floats) -> _Match | None:
    both = np.flatnonzero(np.isfinite(one + other))
    if len(both) < _FEWEST_CLASSES:
        return None
    apart = np.diff(both)
    changes = np.diff([one[both], other[both]])
    # Across missed years a trend makes a larger change, so it is taken out by the year.
    changes = (changes - np.outer(changes.sum(axis=1) / apart.sum(), apart)) / np.sqrt(apart)
    sizes = np.linalg.norm(changes, axis=1)
    return _Match(len(both), float(changes[0] @ changes[1] / sizes.prod())) if sizes.min() > 1e-9 else None


def _pooled(matches: list[_Match], *, independent: bool = False) -> _Match | None:
    """Pairs that share counts or year effects are worth only the longest of them."""
    if not matches:
        return None
    sizes = np.array([match.n - 4 for match in matches])
    correlation = np.average([match.correlation for match in matches], weights=sizes)
    return _Match(4 + float(sizes.sum() if independent else sizes.max()), float(correlation))


def _odd(whole: dict[str, Floats], own: dict[str, _Match | None]) -> dict[str, int]:
    """The surveys at odds with the rest, each with the years to add to its year classes, or 0 if no shift helps.

    The worst is set aside before the others are judged. Of two, it is the one whose own ages agree less.
    """
    odd: dict[str, int] = {}
    while len(left := [survey for survey in whole if survey not in odd]) > 1:
        faults = []
        for survey in reversed(left):
            rest = _mean([whole[other] for other in left if other != survey])
            if fault := _fault(whole[survey], rest):
                inner = own[survey]
                worst = fault[1] if len(left) > 2 else -(inner.correlation if inner else _GOOD)
                faults.append((worst, survey, fault[0]))
        if not faults:
            break
        _, survey, odd[survey] = max(faults, key=lambda fault: fault[0])
    return odd


def _fault(one: Floats, rest: Floats) -> tuple[int, float] | None:
    """The shift, and how bad the fault is."""
    if not (now := _match(one, rest)):
        return None
    for shift in (-1, 1):
        moved = _match(np.roll(one, shift), rest)
        if moved and moved.correlation >= _GOOD and moved.z > max(3 * moved.se, now.z + 3 * now.se):
            return shift, 1 + moved.correlation - now.correlation
    if now.correlation < _POOR and now.z + 2 * now.se < np.arctanh(_GOOD):
        return 0, -now.correlation
    return None


def _grade(matches: list[_Match], odd: dict[str, int]) -> Grade:
    if not matches:
        return "untested"
    weakest = min(match.correlation for match in matches)
    if weakest < _POOR or any(odd.values()):
        return "poor"
    sureness = max(match.z / match.se for match in matches)
    if weakest >= _GOOD and sureness > 2.5 and not odd:
        return "good"
    return "fair" if sureness > 1.64 else "untested"


def _sentence(grade: Grade, ages: _Match | None, surveys: _Match | None, odd: dict[str, int]) -> str:
    if shifted := [survey for survey, shift in odd.items() if shift]:
        way = "younger" if odd[shifted[0]] > 0 else "older"
        return (
            f"{shifted[0]} would agree far better with the other counts if its fish were a year {way}, so check the "
            "surveys' ages and years before using these strengths."
        )
    tested = {name: match for name, match in (("ages", ages), ("surveys", surveys)) if match}
    if grade == "untested":
        return "Too few year classes were counted more than once to tell whether the counts agree."
    if grade == "poor":
        tested = {name: match for name, match in tested.items() if match.correlation < _POOR}
    who = wording.listed(tested)
    figures = wording.listed(wording.decimal(match.correlation) for match in tested.values())
    how = {"good": "agree well", "fair": "agree only in part", "poor": "do not agree"}[grade]
    said = f"The {who} {how} on which year classes were strong (correlation {figures})"
    if odd:
        said += f", and {wording.listed(odd)} {'is' if len(odd) == 1 else 'are'} most at odds with the rest"
    return f"{said}, so these strengths may be mostly noise." if grade == "poor" else f"{said}."
