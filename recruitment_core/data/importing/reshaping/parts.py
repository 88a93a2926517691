"""The parts that a year usually has, such as its ages or seasons, and the years that lack one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from recruitment_core.common.intervals import Floats, Mask
from recruitment_core.data.importing import brood
from recruitment_core.data.importing.reshaping.grouped import Grouped, alike
from recruitment_core.data.importing.reshaping.labels import TOTAL, part_named
from recruitment_core.data.tables.cells import as_text
from recruitment_core.data.tables.coded import are_repeats, together
from recruitment_core.data.tables.names import plain_spelling
from recruitment_core.data.tables.source import Cell

_MONTHS = 12
_MOST_PARTS = 100


@dataclass(frozen=True, eq=False)
class Parts:
    """`lacking` has, for each usual value of the `label`, the groups that have other rows but none of it.

    Parts are `needed` where no year is whole without them: every year has its seasons, but not every site is stocked.
    """

    label: str
    lacking: dict[str, Mask]
    needed: bool


def usual_parts(rows: Grouped, earlier: Mapping[str, Sequence[str]], *, of_fish: bool) -> Iterator[Parts]:
    """`earlier` are the parts of the file that this one updates, since a few new years cannot show what is usual."""
    timed = [name for name in rows.labels if part_named(rows.table, name) in ("age", "season", "month")]
    regular = rows.apart if rows.apart and not rows.left_by(rows.apart) else []
    known = {", ".join(labels): labels for labels in (*([name] for name in timed), regular) if labels}
    for label in earlier.keys() - known.keys():
        if all(name in rows.table.columns for name in label.split(", ")):
            known[label] = label.split(", ")
    for label, names in known.items():
        divided = [rows.table.columns[name].each(_is_a_part, bool) for name in names]
        present = (rows.count(np.all(divided, axis=0)) > 0) & rows.keys["year"].notna().to_numpy()
        has = _groups_with(rows, names)
        part = part_named(rows.table, names[0]) if len(names) == 1 else None
        needed = part == "season" or (part == "age" and of_fish) or (part == "month" and len(has) == _MONTHS)
        usual = {text: groups for text, groups in has.items() if 2 * groups.sum() >= present.sum() + (not needed)}
        whole = np.all(list(usual.values()), axis=0).sum() if usual else 0
        if not needed and (2 * whole <= present.sum() or len(usual) < 2):
            usual = {}
        spelt = {plain_spelling(text): groups for text, groups in has.items()}
        usual |= {text: spelt.get(plain_spelling(text), present & False) for text in earlier.get(label, ())}
        if usual:
            lacking = {text: present & ~groups for text, groups in usual.items()}
            yield Parts(label, lacking, needed or (part == "month" and len(usual) == _MONTHS))


def unreturned(rows: Grouped, values: Floats, label: str) -> Mask:
    """The rows whose zero stands for an age, in the column `label`, that its year class has not been counted at."""
    codes, cells = alike(rows.table, label), rows.table.columns[label]
    names = {code: as_text(cells[row]) for code, row in enumerate(np.flatnonzero(~are_repeats(codes)).tolist())}
    counts = np.zeros((len(names), len(rows.keys)))
    np.add.at(counts, (codes, rows.groups), np.nan_to_num(values))
    ages = {names[code]: counts[code] for code in sorted(names, key=lambda code: (len(names[code]), names[code]))}
    order = rows.keys.sort_values("year", kind="stable")
    series = [own.index.to_numpy() for _, own in order.groupby("unit")] if "unit" in order else [order.index.to_numpy()]
    short, _ = brood.incomplete(counts.sum(axis=0), ages, series)
    return np.asarray(np.isin(rows.groups, short) & (values == 0))


def _is_a_part(cell: Cell) -> bool:
    """A year may have one row for all its parts."""
    return cell != "" and not TOTAL.fullmatch(as_text(cell))


def _groups_with(rows: Grouped, names: Sequence[str]) -> dict[str, Mask]:
    codes = together(alike(rows.table, name) for name in names)
    first = np.flatnonzero(~are_repeats(codes))
    if len(first) > _MOST_PARTS:
        return {}
    texts = (", ".join(as_text(rows.table.columns[name][row]) for name in names) for row in first.tolist())
    return {text: rows.count(codes == code) > 0 for code, text in enumerate(texts) if _is_a_part(text)}
