"""Columns and rows that were not acted on, and that might change the answer."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.data.indices.choosing import EFFORTS, differs_within
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.indices.roles import ROLES
from recruitment_core.data.records.columns import best_named, is_expanded, likely_columns
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.records.subsamples import warn_of_unraised
from recruitment_core.data.tables.calendar import date_columns
from recruitment_core.data.tables.cells import as_text
from recruitment_core.data.tables.coded import are_repeats, together
from recruitment_core.data.tables.names import in_full, words
from recruitment_core.data.tables.table import RawTable, sample_of

_SPLITTING = re.compile(
    r"(.* )?(survey|cruise|project|program|gear|mesh|species|spp|valid\w*|val|flag|qc|qa|quality|status|performance"
    r"|ok|use|exclude\w*|include\w*|cd|code|type|method|season|lake|basin|stage|origin|agency|vessel|age ?code)( .*)?"
)
_REMARKS = re.compile(r"(.* )?(comments?|notes?|remarks?|time)")
_MOST_GROUPS, _MOST_NAMED = 20, 6
_PASTED_RUN = 3
_MIXING = 6_364_136_223_846_793_005  # any large odd number


def warn_of_unused(sheet: Sheet) -> None:
    """A column that looks as if it had a role is a doubt, so that it is said again at each update."""
    table, unused = sheet.table, sheet.unused
    likely = likely_columns(sheet.whole, find_kind(sheet.recipe.index), sheet.named, sheet.recipe.settings)
    passed_over = {
        role: [name for name in names if name in unused] for role, names in likely.items() if role not in sheet.named
    }
    if sheet.recipe.index != "strength":  # the choice of effort has said what it passed over
        passed_over = {role: names for role, names in passed_over.items() if role not in EFFORTS}
    passed_over.pop("catch_weight", None)
    passed_over["catch"] = [name for name in passed_over.get("catch", []) if not sheet.is_weight(name)]
    if not any(sheet.recipe.settings.get(key) for key in ("min_length", "max_length")):
        passed_over.pop("length", None)
    for role in {"catch", "number"} & sheet.named.keys():
        passed_over[role] = [] if is_expanded(sheet.named[role]) else list(filter(is_expanded, unused))
    for role, names in passed_over.items():
        if names and (role != "species" or len(table.columns[names[0]].distinct) > 1):
            instead = f", and “{sheet.named[role]}” was" if role in sheet.named else ""
            sheet.converter.doubts.append(
                f"{in_full(names, 'or')} looks like the {ROLES[role].word}, but was not used{instead}. If it should "
                "be, build the series again with that column."
            )
    if "catch" in sheet.named:
        warn_of_unraised(sheet)
    if "weight" in sheet.named and (ounces := [name for name in unused if words(name) in ("oz", "ounces")]):
        sheet.notes.append(f"{in_full(ounces, 'or')} may be a part of each weight, but was not added to it.")
    _warn_of_groups(sheet)


def _warn_of_groups(sheet: Sheet) -> None:
    table, groups = sheet.table, {}
    others = [name for name in sheet.took.get("tow", [])[1:] if _SPLITTING.fullmatch(words(name))]
    settled = [*date_columns(table), *(best_named(sheet.unused, "species") if "species" in sheet.named else ())]
    for name in (name for name in (*sheet.unused, *others) if name not in settled):
        by_name, cells = _SPLITTING.fullmatch(words(name)), table.columns[name]
        if by_name or not (name in table.numeric or _REMARKS.fullmatch(words(name))):
            few = len(sample_of(cells).distinct) <= _MOST_GROUPS and len(cells.distinct) < len(cells)
            if (by_name or few) and sheet.counted and not sheet.counted[0].all():
                wanted, tows = sheet.counted  # a column of fish matters only among the fish that count
                cells = cells[wanted] if differs_within(pd.Series(cells.codes), tows) else cells
            if len(cells.distinct) > 1 and (by_name or few) and not _repeats_a_label(sheet, name):
                groups[name] = Counter(dict(zip(cells.distinct, np.bincount(cells.codes).tolist(), strict=True)))
    ranked = sorted(groups, key=lambda name: not _SPLITTING.fullmatch(words(name)))
    for name in ranked[:_MOST_NAMED]:
        parts = (f"{as_text(cell)[:30] or 'blank'} ({count:,})" for cell, count in groups[name].most_common())
        sheet.notes.append(
            f"“{name}” divides the rows into {wording.listed(parts, most=5)}, and all were used together. "
            "To use only some, filter them with --where."
        )
    if rest := ranked[_MOST_NAMED:]:
        sheet.notes.append(f"The rows are also divided by {in_full(rest)}.")


def _repeats_a_label(sheet: Sheet, name: str) -> bool:
    """Whether a column says no more than one that keeps the fish apart, as a code does beside its name."""
    columns = sheet.table.columns
    own = (columns[sheet.whole.find(given)] for given in sheet.apart or ())
    return any(together([one.codes, columns[name].codes]).max() < len(one.distinct) for one in own)


def warn_of_repeats(sheet: Sheet, *, may_be_alike: bool) -> None:
    """Where rows `may_be_alike`, as two fish may, only a run that repeats an earlier run is suspect."""
    table = sheet.table
    shortest = _PASTED_RUN + int(np.log10(len(sheet.rows)) // 2)
    if may_be_alike and not _may_repeat_a_run(table, shortest):
        return
    codes = together(cells.codes for cells in table.columns.values())
    repeats = are_repeats(codes)
    if may_be_alike:
        follows = repeats & np.append(False, repeats[:-1] & (np.diff(codes) == 1))
        runs = np.cumsum(~follows)
        # By chance, runs would repeat in a table with few distinct rows, or in a very long one.
        long_enough = np.bincount(runs)[runs] >= shortest
        repeats = repeats & long_enough & (repeats.mean() <= 2 / 3)
    if repeats.any():
        sheet.notes.append(
            f"Earlier rows are repeated exactly in {table.place(np.flatnonzero(repeats))}, and were counted again. "
            "If they were pasted twice, delete them."
        )


def _may_repeat_a_run(table: RawTable, length: int) -> bool:
    """Whether two runs of rows have one hash. Sorting those is quicker than telling a million rows apart."""
    rows = np.zeros(len(table.row_numbers), np.int64)
    for cells in table.columns.values():
        rows *= _MIXING
        rows += cells.codes
    runs = np.zeros(max(len(rows) - length + 1, 0), np.int64)
    for start in range(length):
        runs *= _MIXING + 2
        runs += rows[start : start + len(runs)]
    runs.sort()
    return bool((runs[1:] == runs[:-1]).any())
