"""Which rows of the records count, and in what units: the keywords `where`, `unit_of` and `tows`."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.indices.annual import refuse
from recruitment_core.data.indices.roles import CARRIED
from recruitment_core.data.tables import measures
from recruitment_core.data.tables.cells import as_text, is_same
from recruitment_core.data.tables.coded import together

Where = Mapping[str, Any] | None
"""By column, the value or the values of the rows to use."""

UnitOf = Mapping[str, str] | None
"""By column, its unit where that is not the usual one, as in {"length": "cm"}."""

_WHOLE = re.compile(r"^(\d+)\.0+$")

UNITS: dict[str, tuple[measures.Dimension, str]] = {
    "length": ("length", "mm"),
    "weight": ("mass", "g"),
    "net": ("length", "km"),
    "nights": ("time", "nights"),
    "depth": ("length", "m"),
    "temperature": ("temperature", "°C"),
}
TOW_KEYS = ("unit", "year", "stratum", "tow", "vessel", "date")
EFFORTS = ("swept", "effort", "net", "nights")
KEEP = "\0keep"


def chosen(records: pd.DataFrame, where: Where, unit_of: UnitOf, tows: pd.DataFrame | None = None) -> pd.DataFrame:
    """The records as the index functions take them."""
    frames = [_in_our_measures(frame, unit_of or {}) for frame in ([records] if tows is None else [records, tows])]
    for name in (*(where or ()), *(unit_of or ())):
        if not any(name in frame for frame in frames):
            raise YearclassError(f"The records have no column {name!r}. {wording.choices(name, map(str, records))}")
    if not where and tows is None:
        return frames[0]
    rows, *listed = (_marked(frame, where or {}) for frame in frames)
    if listed:
        own = listed[0].filter([*TOW_KEYS, *EFFORTS, "stratum_area", "gear", *CARRIED, KEEP])
        carried = own.filter(CARRIED).columns  # they tell no tows apart
        own = own.drop_duplicates(own.columns.difference(carried))
        rows = with_tows(rows.drop(columns=carried, errors="ignore"), own)
    return pd.DataFrame(rows[rows.pop(KEEP)])


def matching(cells: pd.Series, wanted: Sequence[str], notes: list[str]) -> pd.Series:
    """Where a column holds one of the `wanted` values. "" stands for a blank."""
    codes, texts = _distinct(cells, blank="")
    if absent := [one for one in wanted if not any(is_same(one, text) for text in texts)]:
        fault = f"No row has {wording.listed(map(repr, absent), 'or')} in “{cells.name}”."
        if len(absent) == len(wanted):
            raise YearclassError(f"{fault} {wording.choices(absent[0], filter(None, texts))}")
        notes.append(fault)
    return pd.Series(np.array([any(is_same(one, text) for one in wanted) for text in texts])[codes], cells.index)


def differs_within(values: pd.Series, groups: pd.Series) -> bool:
    """A filter that does so within tows chooses among fish, and a tow with none of those is a zero."""
    return bool((values.groupby(groups.to_numpy()).nunique() > 1).any())


def group_numbers(keys: pd.DataFrame) -> pd.Series:
    return pd.Series(together(pd.factorize(keys[name])[0] for name in keys), keys.index)


def with_tows(rows: pd.DataFrame, tows: pd.DataFrame) -> pd.DataFrame:
    """The catches, with what the list of all `tows` says of theirs, and a catch of zero for each of its others.

    Both have a column `KEEP`, and a tow is kept only where both say so.
    """
    if "tow" not in rows or "tow" not in tows:
        raise YearclassError("The catches and the list of tows each need a column that names the tow. Add it.")
    if lacking := [name for name in ("year", "unit", "stratum", "survey") if name in rows and name not in tows]:
        raise YearclassError(f"The list of tows has no {wording.listed(lacking)}, as the catches do. Add it.")
    tows = tows.drop_duplicates()
    keys = [name for name in tows if name in rows and name not in (*EFFORTS, "stratum_area", KEEP)]
    ours, theirs = (pd.MultiIndex.from_arrays([_comparable(frame[key]) for key in keys]) for frame in (rows, tows))
    refuse(
        pd.Series(theirs.duplicated(keep=False), tows.index),
        "the list of tows has these as different tows, which the catches cannot tell apart. Give both files the "
        "vessel and the date, or give each tow its own name",
    )
    place = theirs.get_indexer(ours)
    refuse(rows[KEEP] & (place < 0), "this catch's tow is not in the list of tows. Add it there, or give a newer list")
    rows, place = rows[place >= 0], place[place >= 0]
    caught = rows.assign(**{str(name): tows[name].array[place] for name in tows})
    caught[KEEP] &= rows[KEEP].to_numpy()
    # No effort changes a catch of zero.
    nothing = {"catch": 0.0} | {name: 1.0 for name in EFFORTS if name in rows and name not in tows}
    return pd.concat([caught, tows[~np.isin(np.arange(len(tows)), place)].assign(**nothing)])


def _distinct(cells: pd.Series, *, blank: str) -> tuple[np.ndarray, list[str]]:
    """Each cell's place among the distinct values, and those as text."""
    codes, found = pd.factorize(cells.to_numpy(dtype=object), use_na_sentinel=False)
    return codes, [
        blank if pd.isna(cell) else as_text(cell if isinstance(cell, float) else str(cell)) for cell in found
    ]


def _comparable(cells: pd.Series) -> np.ndarray:
    """So that tow 007 is tow 7.0."""
    codes, texts = _distinct(cells, blank="nan")
    return np.array([_WHOLE.sub(r"\1", text).casefold().lstrip("0") for text in texts], dtype=object).take(codes)


def _marked(frame: pd.DataFrame, where: Mapping[str, Any]) -> pd.DataFrame:
    frame = frame.assign(**{KEEP: True})
    for name, wanted in ((name, wanted) for name, wanted in where.items() if name in frame):
        found = matching(frame[name], list(map(str, wanted if pd.api.types.is_list_like(wanted) else [wanted])), [])
        by_tow = "tow" in frame and "catch" in frame
        if by_tow and (name == "species" or differs_within(found, group_numbers(frame.filter(TOW_KEYS)))):
            frame["catch"] = frame["catch"].where(found, 0)
        else:
            frame[KEEP] &= found
    return frame


def _in_our_measures(frame: pd.DataFrame, unit_of: Mapping[str, str]) -> pd.DataFrame:
    converted = {}
    for name, text in unit_of.items():
        if name not in UNITS:
            raise YearclassError(f"{name!r} has no unit to convert. {wording.choices(name, UNITS)}")
        dimension, ours = UNITS[name]
        if name in frame:
            if question := measures.which_ton(name, measure := measures.known_measure(text, dimension), ours):
                raise question
            converted[name] = measures.convert(frame[name].to_numpy(float), measure, ours)
    return frame.assign(**converted)
