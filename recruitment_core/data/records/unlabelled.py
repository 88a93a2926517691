"""Fish whose age, stage or sex was not recorded, which a filter on that column would count as none."""

import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.data.indices.annual import remark
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.ages import age_written
from recruitment_core.data.tables.cells import as_text, is_missing
from recruitment_core.data.tables.names import words
from recruitment_core.data.tables.source import Cell

SPECIES = "\0species"
"""Among the filters, that of the species."""

UNTOLD = "untold"
"""Where every species is read at once, the column of the catch that fails a filter only for want of a label."""

MOST, MANY = 0.5, 0.2

_OF_SPECIES, _UNLABELLED = "\0of the species", "\0unlabelled"
_NOT_RECORDED = re.compile(r"\b(not (record|determin|ag|sex|identifi)ed|unk(nown)?|un(determin|ag|sex|identifi)ed)\b")
_POOLED = re.compile(r"all( (ages|sizes|stages))?|mixed( ages)?|combined|-\d+|99+|\?+|u")
_EVERY_FISH_HAS = re.compile(r"\b(ages?|stage|sex|size|maturity)\b")  # whereas a blank fin clip is no clip


def columns(sheet: Sheet, catch: pd.Series, filters: Mapping[str, pd.Series]) -> dict[str, pd.Series]:
    """Each row's catch of the species, and that which fails a filter only for want of a label. Empty if none does."""
    own = {name: passes for name, passes in filters.items() if name not in (SPECIES, sheet.named.get("species"))}
    possible = pd.Series(True, catch.index)
    for passes in (passes for name, passes in filters.items() if name not in own):
        possible &= passes
    of_species, lacking = catch.where(possible, 0), pd.Series(False, catch.index)
    for name, passes in own.items():
        cells = sheet.converter.cells(name)
        blank = ~passes & cells.each(cannot_tell(name, cells[passes.to_numpy()].distinct), bool)
        possible, lacking = possible & (passes | blank), lacking | blank
    unlabelled = catch.where(possible & lacking, 0)
    return {_OF_SPECIES: of_species, _UNLABELLED: unlabelled} if unlabelled.any() else {}


def without_false_zeros(sheet: Sheet, rows: pd.DataFrame) -> pd.DataFrame:
    """A year in which none passed, and many could not be told, has no value."""
    if _UNLABELLED not in rows:
        return rows
    years = rows[["catch", _OF_SPECIES, _UNLABELLED]].groupby(rows["year"].to_numpy()).sum().rename_axis("year")
    share = years[_UNLABELLED] / years[_OF_SPECIES]
    lost = pd.Series(false_zeros(*(years[[name]].to_numpy() for name in years))[:, 0], years.index)
    sheet.converter.doubts += [
        *remark("Many fish of {} lack the label that the filter asks for, so there is no value.", lost.rename(int)),
        *remark(
            "Over a fifth of the fish of {} lack the label that the filter asks for, and were not counted. The value "
            "may be too low.",
            ((share > MANY) & ~lost).rename(int),
        ),
    ]
    return rows.assign(catch=rows["catch"].mask(rows["year"].isin(lost.index[lost])))


def false_zeros(counted: Floats, whole: Floats, untold: Floats) -> Mask:
    """Where none were counted, and those that could not be told are most of the catch or many beside a usual count.

    Each array has a row for each year, and a column for each species.
    """
    usual = pd.DataFrame(counted).mask(counted == 0).median().fillna(0).to_numpy()
    return np.asarray((counted == 0) & (untold > np.minimum(MOST * whole, MANY * usual)))


def left_to_judge(rows: pd.DataFrame) -> pd.DataFrame:
    """Each species has its own false zeros."""
    return rows.assign(**{UNTOLD: rows[_UNLABELLED].fillna(0) if _UNLABELLED in rows else 0.0})


def is_unrecorded(text: str) -> bool:
    return _NOT_RECORDED.search(text.lower()) is not None


def cannot_tell(column: str, wanted: Sequence[Cell], oldest: int = -1) -> Callable[[Cell], bool]:
    """Whether fish with another label may still be among those `wanted`, as those of "1+" may be of "2+".

    `oldest` is an age that is wanted whether or not a label has it.
    """
    blank_too = _EVERY_FISH_HAS.search(words(column)) is not None
    ages = [age for cell in wanted if (age := age_written(as_text(cell)))]
    oldest = max([oldest, *(age.age for age in ages)])

    def is_unlabelled(cell: Cell) -> bool:
        text = as_text(cell).lower()
        if (blank_too and (is_missing(cell) or _POOLED.fullmatch(text))) or is_unrecorded(text):
            return True
        age = age_written(text) if blank_too else None
        return age is not None and age.plus and age.age <= oldest

    return is_unlabelled
