"""The standard errors of recruits and spawners: find them in a table, and keep them true as a data set changes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.common.notes import Note
from recruitment_core.data.datasets.dataset import LARGEST_CV, Column, Dataset
from recruitment_core.data.importing import roles
from recruitment_core.data.importing.placing import differs
from recruitment_core.data.importing.recipes import Recipe
from recruitment_core.data.tables.names import all_words, folded, in_full, words
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.table import RawTable

Fish = Literal["recruits", "spawners"]

SETTINGS: dict[Fish, tuple[str, str]] = {
    "recruits": ("recruits_se", "recruits_cv"),
    "spawners": ("stock_se", "stock_cv"),
}
"""The fields of a recipe that name a column of standard errors, and one of CVs."""

_KINDS = (
    re.compile(r"\b(se|s e|sem|stderr|(std|st|standard) err(or)?)\b"),
    re.compile(r"\b(cv|c v|rse|coefficient of variation)\b"),
)
_SPREAD = re.compile(r"\b(sd|stdev|(std|st|standard) dev\w*)\b")
_PERCENT = re.compile(r"%|\b(pct|percent|per cent)\b")
_LEAST_CV, _SURELY_PERCENT = 0.005, 5.0
_FEWEST_TO_JUDGE = 3


@dataclass(frozen=True, eq=False)
class ErrorColumn:
    """A file's column, what it was taken for, and its values as standard errors."""

    name: str
    role: str
    values: Floats


def guess(table: RawTable, fish: Fish, counts: Sequence[str], taken: Sequence[str | None]) -> dict[str, str]:
    """The setting and the column whose name says that it is the error of the one column of `counts`, if one does."""
    for setting, kind in zip(SETTINGS[fish], _KINDS, strict=True):
        found = [name for name in table.numeric if name not in taken and _is_of(_rest(name, kind), fish, counts)]
        if len(found) == 1:
            return {setting: found[0]}
    return {}


def read_errors(
    converter: Converter,
    recipe: Recipe,
    series: Mapping[Fish, tuple[Sequence[str], Floats | None]],
    taken: Sequence[str | None],
) -> tuple[dict[Fish, ErrorColumn], dict[str, str | None]]:
    """The errors of each series, given as its columns and its values; and the answers for the recipe to keep.

    They come from the column that the recipe names, or else from a guess. A fault in a guess costs only that column.
    """
    table, found, taken = converter.table, {}, list(taken)
    answers: dict[str, str | None] = {}
    for fish, (counts, values) in series.items():
        named = {setting: name for setting in SETTINGS[fish] if (name := getattr(recipe, setting)) is not None}
        chosen = {setting: table.find(name) for setting, name in named.items() if name}
        if len(chosen) > 1:
            raise YearclassError(f"The {fish} have both standard errors and CVs. Name one of the two columns.")
        guessed = guess(table, fish, counts, taken)
        # Only a guess that was turned down needs recording, so other recipes keep their older format.
        answers |= dict.fromkeys(SETTINGS[fish]) | dict.fromkeys(guessed if named and not chosen else (), "")
        for setting, name in (chosen if named else guessed).items():
            if values is None or name in taken:
                fault = f"there are no {fish}" if values is None else "it has another role"
                raise YearclassError(f"{name!r} cannot be the survey error of the {fish}: {fault}. Check the columns.")
            taken.append(name)
            try:
                found[fish] = _read(converter, name, setting, fish, counts[0], values, named=bool(named))
                answers[setting] = name
            except YearclassError as fault:
                if named:
                    raise YearclassError(f"The survey error of the {fish} cannot be used. {fault}") from None
                converter.notes.append(f"The column {name!r} was not taken as the survey error of the {fish}. {fault}")
    lacking = {fish: counts for fish, (counts, _) in series.items() if counts and fish not in found}
    if series["spawners"][0] and (
        doubtful := [name for name in table.numeric if name not in taken and _may_be_of(name, lacking)]
    ):
        converter.notes.append(
            f"Not taken as survey error: {in_full(doubtful)}. To use a column of standard errors or CVs, name it with "
            "--recruits-se, --recruits-cv, --stock-se or --stock-cv."
        )
    return found, answers


def with_errors(dataset: Dataset, fish: Fish, errors: pd.Series) -> Dataset:
    """With these standard errors, row by row, in place of any that it had. With none, it has no such column."""
    own, role = dataset.info.roles, f"{fish}_se"
    code = getattr(own, role) or error_code(getattr(own, fish), list(dataset.table))
    table, columns = dataset.table.assign(**{code: errors}), dataset.info.columns | {code: error_column(fish)}
    if not (errors > 0).any():
        del table[code], columns[code]
    update = {"roles": own.model_copy(update={role: code if code in table else None}), "columns": columns}
    return replace(dataset, table=table, info=dataset.info.model_copy(update=update))


def stored_errors(dataset: Dataset, fish: Fish, new: Dataset) -> pd.Series:
    """For each row of `new`, the standard error that `dataset` has for that very value."""
    was, now = dataset.info.roles, new.info.roles
    if not (code := getattr(was, f"{fish}_se")) or was.key != now.key:
        return pd.Series(np.nan, new.table.index)
    old = dataset.keyed().reindex(new.keyed().index).set_axis(new.table.index)
    return old[str(code)].mask(differs(old[getattr(was, fish)], new.table[getattr(now, fish)]))


def error_code(counts: str, taken: Sequence[object]) -> str:
    code = f"{counts} SE"
    return error_code(f"{counts} survey", taken) if code in taken else code


def error_column(fish: Fish) -> Column:
    return Column(name=f"Standard error of {fish}")


def _rest(name: str, kind: re.Pattern[str]) -> str | None:
    """The words of a name beside those for this kind of error, or None if it has none for it."""
    spelt = all_words(name) if kind.search(words(name)) is None else words(name)
    return " ".join(re.sub(r"\b(of|pct|percent)\b", "", kind.sub("", spelt)).split()) if kind.search(spelt) else None


def _is_of(rest: str | None, fish: Fish, counts: Sequence[str]) -> bool:
    if not rest or len(counts) != 1:
        return False
    return folded(rest) == folded(words(counts[0])) or roles.is_plainly("stock" if fish == "spawners" else fish, rest)


def _may_be_of(name: str, series: Mapping[Fish, Sequence[str]]) -> bool:
    """Whether a column may be the error of one of these series, though its name does not settle that."""
    rests = [rest for kind in (*_KINDS, _SPREAD) if (rest := _rest(name, kind)) is not None]
    bare = [" ".join(re.sub(r"\b(log|ln)\b", "", rest).split()) for rest in rests]
    return any(not rest or _is_of(rest, fish, counts) for rest in bare for fish, counts in series.items())


def _read(
    converter: Converter, name: str, setting: str, fish: Fish, counts: str, values: Floats, *, named: bool
) -> ErrorColumn:
    numbers = converter.numbers(name)
    if len(negative := np.flatnonzero(numbers < 0)):
        raise YearclassError(
            f"{name}, {converter.table.place(negative, name)}: an error cannot be negative. Correct it."
        )
    if setting.endswith("_cv"):
        return ErrorColumn(name, f"CVs of {fish}", _as_fractions(converter, name, numbers) * np.abs(values))
    _check_size(converter.table, name, counts, numbers, values, named=named)
    return ErrorColumn(name, f"standard errors of {fish}", numbers)


def _as_fractions(converter: Converter, name: str, cvs: Floats) -> Floats:
    table = converter.table
    if _is_percent(table, name):
        return cvs / 100
    usual = _usual(cvs)
    if usual >= _SURELY_PERCENT:
        converter.notes.append(Note(f"The CVs in {name!r} were taken as percentages.", "method"))
        return cvs / 100
    if usual > LARGEST_CV:
        raise YearclassError(
            f"The CVs in {name!r} are near {wording.number(usual, 2)}, which could be a percentage or a fraction. "
            "Put (%) after the column's name, or write 30% as 0.3."
        )
    return cvs


def _check_size(table: RawTable, name: str, counts: str, errors: Floats, values: Floats, *, named: bool) -> None:
    """An error of logs, or in another unit, would pass for a perfect survey or a useless one."""
    own, theirs = table.measure_of(name), table.measure_of(counts)
    if own and theirs and folded(own) != folded(theirs) and not _KINDS[0].search(own.lower()):
        raise YearclassError(f"{name!r} is in {own}, and {counts!r} in {theirs}. Give both in one unit.")
    if _is_percent(table, name) != _is_percent(table, counts) or roles.is_logged(f"{name} {own}"):
        raise YearclassError(f"{name!r} is in per cent or of logarithms. Name it as a CV, not as a standard error.")
    if named and np.count_nonzero(errors > 0) < _FEWEST_TO_JUDGE:
        return
    usual = _usual(errors[values > 0] / values[values > 0])
    if usual > LARGEST_CV or (usual < _LEAST_CV and not named):
        raise YearclassError(
            f"{name!r} is about {wording.number(usual, 2)} times {counts!r}, which is unlike a standard error in the "
            "same unit. If it is a CV, or the error of logarithms, name it as a CV."
        )


def _is_percent(table: RawTable, name: str) -> bool:
    marked = any(str(cell).endswith("%") for cell in table.columns[name])
    return marked or _PERCENT.search(f"{name} {table.measure_of(name)}".lower().replace("_", " ")) is not None


def _usual(values: Floats) -> float:
    return float(np.median(values[values > 0])) if (values > 0).any() else np.nan
