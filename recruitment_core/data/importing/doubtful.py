"""Set aside recruits that are incomplete or that a model assumed, and say so with the data set."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from recruitment_core.common.intervals import Mask
from recruitment_core.data.datasets.dataset import Dataset

_SET_ASIDE, _KEPT = "Recruits were set aside as ", "Recruits are "
NOT_YET = f"{_SET_ASIDE}not yet fully counted for "
_LACKING = "incomplete for "


def reviewed(dataset: Dataset, incomplete: Mask, *, leave_out: bool) -> Dataset:
    """Without its `incomplete` and assumed recruits, or else with a caveat on the first. It finds the second itself."""
    roles, table = dataset.info.roles, dataset.table.copy()
    lacking = f"{_LACKING}{dataset.name_rows(incomplete)}: they are a sum of ages, some of which were not counted."
    said = [(_SET_ASIDE if leave_out else _KEPT) + lacking] * bool(incomplete.any())
    if leave_out:
        gone = incomplete.copy()
        for reason, rows in dataset.assumed.items():
            said.append(f"{_SET_ASIDE}assumed by a model for {dataset.name_rows(rows)}: they {reason}.")
            gone |= rows
        table.loc[gone, list(filter(None, (roles.recruits, roles.recruits_se)))] = float("nan")
    info = dataset.info.model_copy(update={"caveats": tuple(dict.fromkeys((*dataset.info.caveats, *said)))})
    return replace(dataset, info=info, table=table) if said else dataset


def is_automatic(caveat: str) -> bool:
    """Whether it tells of recruits that were set aside for their numbers, and not from a year that the user gave."""
    return caveat.startswith(_SET_ASIDE) and not caveat.startswith(NOT_YET)


def still_true(caveats: Iterable[str], renewed: Sequence[int]) -> list[str]:
    """Without those on recruits whose year classes have all been `renewed` by a newer file."""

    def is_stale(caveat: str) -> bool:
        years = map(int, re.findall(r"(?<=[ (–])\d{4}(?=[,.:)–]| and)", caveat))
        return caveat.startswith((_SET_ASIDE, _KEPT + _LACKING)) and set(years) <= set(renewed)

    return [caveat for caveat in caveats if not is_stale(caveat)]
