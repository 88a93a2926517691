"""What a typed survey changes in the outlook."""

from collections.abc import Sequence

import numpy as np

from recruitment_core import Outlook
from recruitment_core.models.shared.year_classes import STRENGTHS
from yearclass.findings.origin import marked
from yearclass.findings.sentences import rough_amount
from yearclass.findings.year_classes import recruits_text


def effects(stored: Outlook, tried: Outlook, typed: Sequence[tuple[int, str, float]]) -> list[str]:
    """A sentence for each year class that the survey counted, and that the outlook had or has a forecast of."""
    dataset = stored.inputs.dataset
    before, after = ({made.year_class: made for made in one.forecasts} for one in (stored, tried))
    counted, said = tried.inputs.record.counts(dataset.info.roles.recruits), []
    for year in sorted({year for year, _, _ in typed}):
        was = recruits_text(dataset.recruits, before[year]) if year in before else ""
        if (year in counted.index) and any(one[:2] == (year, dataset.info.roles.recruits) for one in typed):
            strength = STRENGTHS[int(np.searchsorted(stored.limits, counted[year], side="right"))]
            said.append(f"The {year} year class is {strength}, at {rough_amount(dataset.recruits, counted[year])}.")
            said += [f"The outlook had expected {was}."] * bool(was)
        elif year in after:
            now = recruits_text(dataset.recruits, after[year])
            said.append(f"The outlook for {year} is now {now}." + f" It was {was}." * bool(was))
    return marked(dataset, said)
