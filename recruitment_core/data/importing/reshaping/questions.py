"""What to ask of a table that has several species, or several rows for one year."""

import re
from collections.abc import Sequence

import numpy as np

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.data.importing.reshaping.grouped import Grouped, alike
from recruitment_core.data.importing.reshaping.labels import TOTAL, has_total, names_places, part_named
from recruitment_core.data.tables.cells import as_text, is_missing
from recruitment_core.data.tables.coded import are_repeats
from recruitment_core.data.tables.names import in_full, words
from recruitment_core.data.tables.table import RawTable

_MOST_NAMED, _MOST_OFFERED = 4, 12
_TALLY = re.compile(r"\b(total|stocked|released|planted|harvest\w*|land(ed|ings))\b(?!.*\bper\b)")

_ADD = Answer("repeated", "sum", "Add them up, as parts of the year's total")
_AVERAGE = Answer("repeated", "mean", "Take their mean, since each measures the whole year")


def which_species(table: RawTable, name: str, *, may_combine: bool) -> Question:
    """Predictors `may_combine` several species, as a stock may not."""
    names, sizes = _values(table, name), np.bincount(alike(table, name)).tolist()
    answers = [Answer("where", f"{name}={one}", one, sizes[code]) for one, code in names.items()]
    if may_combine:
        answers.append(Answer("spread", name, "A column for each species"))
        answers += [Answer("where", f"{name}={','.join(names)}", "All of them together")] * (
            len(names) <= _MOST_OFFERED
        )
    return Question.offering(f"{table.file_name} holds more than one species, in “{name}”. Which is meant?", *answers)


def why_repeated(
    rows: Grouped, wanted: Sequence[str], filtered: Sequence[str], *, may_spread: bool, may_divide: bool
) -> YearclassError:
    """`wanted` are the columns to be read. `may_divide` if a column could still be named as the spatial unit."""
    table, apart = rows.table, rows.apart
    fault = f"{table.file_name} has more than one row for {_repeated_years(rows)}."
    years, repeated = np.count_nonzero(rows.sizes), np.count_nonzero(rows.sizes > 1)
    if 2 * repeated < years and not any(rows.differing(name).any() for name in rows.gives):
        return YearclassError(f"{fault} They are the same, so this is a duplicate year. Delete the extra row.")
    joined = [_ADD, _AVERAGE] if not wanted or any(has_total(table, name) for name in wanted) else [_AVERAGE]
    if wanted and len(joined) > 1 and all(_TALLY.search(words(name)) for name in wanted):
        joined = [_ADD]
    if not apart or (repeated == 1 and len(table.columns[apart[0]].distinct) > rows.sizes.max()):
        told = f"Only {in_full(apart)} tells" if apart else "No label tells"
        mend = "If it is a duplicate year, correct or delete the row. If not, what are the rows?"
        return Question.offering(f"{fault} {told} them apart. {mend}", *joined)
    left, name = rows.left_by(apart), apart[0]
    parts = [part_named(table, label) for label in apart]
    if "age" in parts and len(joined) > 1:
        joined = [_ADD]
    elif "month" in parts:
        joined.reverse()
    answers, codes = [], alike(table, name)
    if name not in filtered and not left and len(values := _values(table, name)) <= _MOST_OFFERED:
        usual = [text for text, code in values.items() if 2 * np.count_nonzero(rows.count(codes == code)) >= years]
        answers = [Answer("where", f"{name}={text}", f"Use only {text} in “{name}”") for text in usual]
    if may_spread and not left and len(apart) == 1 and 2 * codes.max() < len(codes):
        answers.append(Answer("spread", name, f"Make a column of each value of “{name}”"))
    places = [label for label, part in zip(apart, parts, strict=True) if may_divide and not part]
    answers += [
        Answer("unit", label, f"Each value of “{label}” is a place with its own stock")
        for label in places
        if names_places(label) or (not left and 2 * len(table.columns[label].distinct) <= len(codes))
    ]
    totals = [one for one in answers if one.setting == "where" and TOTAL.fullmatch(one.value.partition("=")[2])]
    verb = f"tell{'s' * (len(apart) == 1)} {'some of ' * bool(left)}them apart"
    return Question.offering(
        f"{fault} {in_full(apart)} {verb}. What is to be done with them?", *dict.fromkeys([*totals, *joined, *answers])
    )


def _repeated_years(rows: Grouped) -> str:
    """The first, with some of its rows, and how many more."""
    first, *more = np.flatnonzero(rows.sizes > 1).tolist()
    own = np.flatnonzero(rows.groups == first)
    place = rows.table.place(own) if len(wording.runs(own)) <= _MOST_NAMED else f"as in {rows.table.place(own[:2])}"
    said = f"{' '.join(map(as_text, rows.keys.iloc[first]))} ({place})"
    return f"{said} and {wording.counted(len(more), 'other year')}" if more else said


def _values(table: RawTable, name: str) -> dict[str, int]:
    """Each label as it is first spelt, with its code."""
    cells, first = table.columns[name], np.flatnonzero(~are_repeats(alike(table, name))).tolist()
    return {as_text(cells[row]): code for code, row in enumerate(first) if not is_missing(cells[row])}
