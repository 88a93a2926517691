"""Fish whose age, stage or sex was not recorded, which a filter on that column would count as none."""

import re
from collections.abc import Mapping
from functools import partial

import pandas as pd

from recruitment_core.data.indices.annual import remark
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables.cells import as_text, is_missing
from recruitment_core.data.tables.names import words
from recruitment_core.data.tables.source import Cell

SPECIES = "\0species"
"""Among the filters, that of the species."""

_OF_SPECIES, _UNLABELLED = "\0of the species", "\0unlabelled"
_NOT_RECORDED = re.compile(r"\b(not (record|determin|ag|sex|identifi)ed|unk(nown)?|un(determin|ag|sex|identifi)ed)\b")
_EVERY_FISH_HAS = re.compile(r"\b(ages?|stage|sex|size|maturity)\b")  # whereas a blank fin clip is no clip
_MOST, _MANY = 0.5, 0.2


def columns(sheet: Sheet, catch: pd.Series, filters: Mapping[str, pd.Series]) -> dict[str, pd.Series]:
    """Each row's catch of the species, and that which fails a filter only for want of a label. Empty if none does."""
    own = {name: passes for name, passes in filters.items() if name not in (SPECIES, sheet.named.get("species"))}
    possible = pd.Series(True, catch.index)
    for passes in (passes for name, passes in filters.items() if name not in own):
        possible &= passes
    of_species, lacking = catch.where(possible, 0), pd.Series(False, catch.index)
    for name, passes in own.items():
        is_unlabelled = partial(_is_unlabelled, blank_too=_EVERY_FISH_HAS.search(words(name)) is not None)
        blank = ~passes & sheet.converter.cells(name).each(is_unlabelled, bool)
        possible, lacking = possible & (passes | blank), lacking | blank
    unlabelled = catch.where(possible & lacking, 0)
    return {_OF_SPECIES: of_species, _UNLABELLED: unlabelled} if unlabelled.any() else {}


def without_false_zeros(sheet: Sheet, rows: pd.DataFrame) -> pd.DataFrame:
    """A year in which none passed, and most could not be told, has no value."""
    if _UNLABELLED not in rows:
        return rows
    years = rows[["catch", _OF_SPECIES, _UNLABELLED]].groupby(rows["year"].to_numpy()).sum().rename_axis("year")
    share = years[_UNLABELLED] / years[_OF_SPECIES]
    lost = (share > _MOST) & (years["catch"] == 0)
    sheet.converter.doubts += [
        *remark("Most fish of {} lack the label that the filter asks for, so there is no value.", lost.rename(int)),
        *remark(
            "Over a fifth of the fish of {} lack the label that the filter asks for, and were not counted. The value "
            "may be too low.",
            ((share > _MANY) & ~lost).rename(int),
        ),
    ]
    return rows.assign(catch=rows["catch"].mask(rows["year"].isin(lost.index[lost])))


def _is_unlabelled(cell: Cell, *, blank_too: bool) -> bool:
    return (blank_too and is_missing(cell)) or _NOT_RECORDED.search(as_text(cell).lower()) is not None
