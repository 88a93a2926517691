"""Which counts the model takes. A series is one survey's counts at one age."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.notes import Note

Series = tuple[str, int]
"""A survey and an age."""

MOST_AGES = 6
_MOST_ZEROS = 0.5

_REASONS = {
    "plus": "A plus group mixes year classes, so these were left out: {}.",
    "zeros": "Most of the counts are zero, so these were left out: {}.",
    "once": "One count cannot compare year classes, so these were left out: {}.",
    "old": f"Older fish say more about survival than about recruitment, so only a survey's first {MOST_AGES} usable "
    "ages were used. These were left out: {}.",
}


def reasons(counts: pd.DataFrame, keep: Series | None = None) -> np.ndarray:
    """For each row of tidy counts, why it is left out, or "" if it is used."""
    (codes, surveys), ages = pd.factorize(counts["survey"]), counts["age"].to_numpy()
    single, caught = counts["plus"].to_numpy() == 0, counts["catch"].to_numpy() > 0
    why = np.where(single, "", "plus").astype(object)
    for code, survey in enumerate(surveys):
        own, taken = single & (codes == code), 0
        for age in np.unique(ages[own]):
            rows = own & (ages == age)
            if 1 - caught[rows].mean() > _MOST_ZEROS:
                reason = "zeros"
            elif rows.sum() < 2:
                reason = "once"
            else:
                taken += 1
                reason = "old" if taken > MOST_AGES else ""
            why[rows] = "" if (survey, age) == keep and caught[rows].any() else reason
    return why


def left_out(counts: pd.DataFrame, why: np.ndarray) -> list[Note]:
    if (why == "").all():
        return []
    surveys, ages = counts["survey"].to_numpy(object), counts["age"].to_numpy()
    return [
        Note(sentence.format(named(zip(surveys[rows], ages[rows], strict=True))), "left-out")
        for reason, sentence in _REASONS.items()
        if (rows := why == reason).any()
    ]


def named(series: Iterable[Series]) -> str:
    """As in "age 1 in Spring; ages 7–9 in Fall"."""
    ages: dict[str, set[int]] = {}
    for survey, age in series:
        ages.setdefault(survey, set()).add(age)
    return "; ".join(
        f"{'age' if len(own) == 1 else 'ages'} {wording.spans(own)}{f' in {survey}' if survey else ''}"
        for survey, own in ages.items()
    )
