"""What a reader should know about a fit."""

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.notes import Note, Notes


def remarks(used: pd.DataFrame, years: np.ndarray, groups: np.ndarray, only_zeros: np.ndarray) -> list[Note]:
    """`groups` and `only_zeros` are by year class, as in `years`."""
    notes = Notes()
    if len(set(groups)) > 1:
        parts = "; ".join(wording.spans(years[groups == group]) for group in np.unique(groups))
        notes.add(
            f"No survey compares these groups of year classes at one age: {parts}. They are linked only by assuming "
            "that recruitment kept its usual level, so a real change between them cannot be seen.",
            "confounded",
        )
    else:
        notes.extend(_handovers(used))
    if len(used) == len(years):
        notes.add(
            "Each year class was counted once, so its strength is that count, and its error is largely assumed.",
            "assumed-error",
        )
    if zeros := int((used["catch"] == 0).sum()):
        notes.add(
            f"{wording.counted(zeros, 'count')} of zero {'was' if zeros == 1 else 'were'} taken to mean less than the "
            "least that the survey has caught at that age.",
            "method",
        )
    if only_zeros.any():
        notes.add(
            f"No fish of {wording.spans(years[only_zeros])} was caught at any age. Zeros alone say little of how "
            "weak a year class was.",
            "caveat",
        )
    return notes


def _handovers(used: pd.DataFrame) -> list[Note]:
    """Where every survey so far had ended before the next began."""
    years, surveys = used["year"].to_numpy(), used["survey"].to_numpy(object)
    spans = sorted(
        (years[surveys == name].min(), years[surveys == name].max(), name) for name in dict.fromkeys(surveys)
    )
    notes, ended = [], (spans[0][1], spans[0][2])
    for first, last, name in spans[1:]:
        if first > ended[0]:
            classes = used["year_class"].to_numpy()
            shared = set(classes[years < first]) & set(classes[years >= first])
            notes.append(
                Note(
                    f"{ended[1]} ended before {name} began. Only the fish hatched in {wording.spans(shared)}, which "
                    "were counted before and after, link the two, so comparisons across the change are less sure."
                )
            )
        ended = max(ended, (last, name))
    return notes
