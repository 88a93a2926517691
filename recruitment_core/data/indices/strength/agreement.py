"""Whether ages and surveys tell the same story of the year classes. It uses no model.

Each figure starts from a correlation between changes in log catch from one year class to the next. Two series that
merely share a trend do not share those changes. Two ages of one survey also share its good and bad years, which
correlates them whether the older is paired a year later or a year earlier. Only a year class favours later. So the
earlier pairing is a baseline, and agreement is (correlation - baseline) / (1 - baseline), as in Cohen's kappa.
"""

from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.intervals import Floats
from recruitment_core.data.indices.strength.usable import reasons

Grade = Literal["good", "fair", "poor", "untested"]

_FEWEST_CLASSES = 6
_GOOD, _POOR = 0.5, 0.2
_LIKELY, _SURE = 1.64, 2.33  # standard errors that chance exceeds one time in 20, and in 100
_WITH_BASELINE = 2**0.5  # the baseline is as noisy as the correlation
_COLUMNS = ("kind", "survey", "age", "other_survey", "other_age", "n", "correlation", "agreement")


@dataclass(frozen=True, eq=False)
class Agreement:
    """`ages` and `surveys` are 1 for perfect agreement and 0 for none, or None where nothing could be compared.

    `table` has a row for each pair: its `kind` ("ages" or "surveys"), `survey`, `age`, `other_survey`, `other_age`, the
    `n` year classes that they share, their `correlation`, and their `agreement`, which for ages is beyond the baseline.
    Surveys are compared over all their ages.
    """

    ages: float | None
    surveys: float | None
    table: pd.DataFrame
    grade: Grade
    odd: tuple[str, ...]
    sentences: tuple[str, ...]

    @property
    def sentence(self) -> str:
        return " ".join(self.sentences)


class _Match(NamedTuple):
    """`se` is of `z`, where there is no agreement."""

    n: int
    correlation: float
    agreement: float
    se: float

    @property
    def z(self) -> float:
        return float(np.arctanh(np.clip(self.agreement, -0.99, 0.99)))

    @property
    def sureness(self) -> float:
        """In standard errors. A bare correlation is evidence too, since a survey's good years can only lower it."""
        return max(self.z / self.se, float(np.arctanh(np.clip(self.correlation, 0, 0.99))) / _se(self.n))


def _se(n: int) -> float:
    """Successive changes share a count, which adds half to a correlation's variance."""
    return float(np.sqrt(1.5 / (n - 3)))


def agreement(counts: pd.DataFrame) -> Agreement:
    """Of tidy counts, over the series that the model takes."""
    logs = _by_year_class(counts[reasons(counts) == ""])
    whole = {survey: _mean(list(ages.values())) for survey, ages in logs.items()}
    within = {
        ("ages", survey, age, survey, older): match
        for survey, ages in logs.items()
        for age, older in pairwise(ages)
        if (match := _match_ages(ages[age], ages[older], older - age))
    }
    between = {
        ("surveys", one, None, other, None): match
        for one, other in combinations(whole, 2)
        if (match := _match(whole[one], whole[other]))
    }
    rows = [(*pair, *match[:3]) for pair, match in (*within.items(), *between.items())]
    kinds = {"age": "Int64", "other_age": "Int64", "n": "int64", "correlation": "float64", "agreement": "float64"}
    own = {survey: _pooled([match for pair, match in within.items() if pair[1] == survey]) for survey in logs}
    ages, surveys = _pooled(list(within.values())), _pooled(list(between.values()))
    odd, tested = _odd(whole, own), _telling({"ages": ages, "surveys": surveys})
    grade = _grade(list(tested.values()), odd)
    return Agreement(
        ages.agreement if ages else None,
        surveys.agreement if surveys else None,
        pd.DataFrame(rows, columns=_COLUMNS).astype(kinds),
        grade,
        tuple(odd),
        _sentences(grade, tested, odd),
    )


def _by_year_class(used: pd.DataFrame) -> dict[str, dict[int, Floats]]:
    """By survey and age: log catch on one axis of year classes, with a zero as half the series' least catch."""
    surveys, ages, catch = used["survey"].to_numpy(object), used["age"].to_numpy(), used["catch"].to_numpy(float)
    classes = used["year"].to_numpy() - ages
    found: dict[str, dict[int, Floats]] = {}
    for survey in dict.fromkeys(surveys):
        own = surveys == survey
        for age in np.unique(ages[own]):
            rows = own & (ages == age)
            logs = np.full(np.ptp(classes) + 1, np.nan)
            logs[classes[rows] - classes.min()] = np.log(np.maximum(catch[rows], catch[rows & (catch > 0)].min() / 2))
            found.setdefault(survey, {})[int(age)] = logs
    return found


def _mean(series: list[Floats]) -> Floats:
    """By year class, of each series less its own mean."""
    centred = np.array([one - np.nanmean(one) for one in series])
    seen = np.isfinite(centred).sum(axis=0)
    return np.where(seen > 0, np.nansum(centred, axis=0) / np.maximum(seen, 1), np.nan)


def _later(series: Floats, years: int) -> Floats:
    """With each value moved to the year class this many years later."""
    return np.pad(series, abs(years), constant_values=np.nan)[abs(years) - years :][: len(series)]


def _match(one: Floats, other: Floats) -> _Match | None:
    both = np.flatnonzero(np.isfinite(one + other))
    if len(both) < _FEWEST_CLASSES:
        return None
    apart = np.diff(both)
    changes = np.diff([one[both], other[both]])
    # Across missed years a trend makes a larger change, so it is taken out by the year.
    changes = (changes - np.outer(changes.sum(axis=1) / apart.sum(), apart)) / np.sqrt(apart)
    sizes = np.linalg.norm(changes, axis=1)
    if sizes.min() < 1e-9:
        return None
    correlation = float(changes[0] @ changes[1] / sizes.prod())
    return _Match(len(both), correlation, correlation, _se(len(both)))


def _match_ages(younger: Floats, older: Floats, apart: int) -> _Match | None:
    match, reverse = _match(younger, older), _match(younger, _later(older, 2 * apart))
    if not match or not reverse:
        return match
    # A baseline beyond these is luck, or year classes that alternate: white year effects alone give -0.5.
    baseline = np.clip(reverse.correlation, -0.5, 0.5)
    beyond = max((match.correlation - baseline) / (1 - baseline), -1)
    return match._replace(agreement=float(beyond), se=match.se * _WITH_BASELINE)


def _pooled(matches: list[_Match]) -> _Match | None:
    if not matches:
        return None
    n, correlations, agreements, se = np.transpose(matches)
    weights = se**-2 / (se**-2).sum()
    return _Match(int(n.sum()), weights @ correlations, float(weights @ agreements), (se**-2).sum() ** -0.5)


def _odd(whole: dict[str, Floats], own: dict[str, _Match | None]) -> dict[str, int]:
    """The surveys at odds with the rest, each with the years to add to its year classes, or 0 if no shift helps.

    The worst is set aside before the others are judged. Of two that disagree, it is the one whose own ages agree
    less. Of two that are a year apart, nothing says which is right, so both are named.
    """
    odd: dict[str, int] = {}
    while len(left := [survey for survey in whole if survey not in odd]) > 1:
        faults = []
        for survey in left:
            rest = _mean([whole[other] for other in left if other != survey])
            if fault := _fault(whole[survey], rest):
                inner = own[survey]
                badness = fault[1] if len(left) > 2 else -(inner.agreement if inner else _GOOD)
                faults.append((badness, survey, fault[0]))
        if not faults:
            break
        _, survey, shift = max(faults)
        if shift and len(left) == 2:
            odd |= dict.fromkeys(left, -shift)
        odd[survey] = shift
    return odd


def _fault(one: Floats, rest: Floats) -> tuple[int, float] | None:
    """The shift, and how bad the fault is."""
    if not (now := _match(one, rest)):
        return None
    for shift in (-1, 1):
        moved = _match(_later(one, shift), rest)
        if moved and moved.agreement >= _GOOD and moved.z > max(3 * moved.se, now.z + 3 * now.se):
            return shift, 1 + moved.agreement - now.agreement
    if now.agreement < _POOR and now.z + _LIKELY * now.se < np.arctanh(_GOOD):
        return 0, -now.agreement
    return None


def _telling(matches: dict[str, _Match | None]) -> dict[str, _Match]:
    """Without a figure that rests on a few year classes, if the other rests on far more."""
    found = {name: match for name, match in matches.items() if match}
    vague = max(0.35, 2 * min((match.se for match in found.values()), default=0))
    return {name: match for name, match in found.items() if match.se <= vague}


def _grade(matches: list[_Match], odd: dict[str, int]) -> Grade:
    if not matches:
        return "untested"
    weakest = min(match.agreement for match in matches)
    if weakest < _POOR or any(odd.values()):
        return "poor"
    sureness = max(match.sureness for match in matches)
    if weakest >= _GOOD and sureness > _SURE and not odd:
        return "good"
    return "fair" if sureness > _LIKELY else "untested"


def _sentences(grade: Grade, tested: dict[str, _Match], odd: dict[str, int]) -> tuple[str, ...]:
    """The verdict, and then what it rests on."""
    if shifted := [(survey, "younger" if shift > 0 else "older") for survey, shift in odd.items() if shift]:
        changes = wording.listed((f"the fish in {survey} were a year {way}" for survey, way in shifted), "or")
        return "Check the surveys' ages and years before going on.", f"They would agree far better if {changes}."
    if grade == "untested":
        why = "The record is too short or too noisy" if tested else "Too few year classes were counted twice"
        return (f"{why} to tell whether ages and surveys agree.",)
    if grade == "poor":
        tested = {name: match for name, match in tested.items() if match.agreement < _POOR}
    figures = wording.listed(
        wording.decimal(match.agreement) + f" for {name}" * (len(tested) > 1) for name, match in tested.items()
    )
    how = {"good": "agree well", "fair": "agree only in part", "poor": "do not agree"}[grade]
    noise = ", so swings may be mostly noise" * (grade == "poor")
    at_odds = f"; {wording.listed(odd)} {'is' if len(odd) == 1 else 'are'} most at odds with the rest" * bool(odd)
    return (
        f"The {wording.listed(tested)} {how} on which year classes were strong{noise}.",
        f"The agreement is {figures}, where 1 is perfect{at_odds}.",
    )
