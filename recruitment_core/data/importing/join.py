"""Add predictors from a second table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.data.datasets.dataset import MOST_PREDICTORS, Dataset
from recruitment_core.data.importing import extract, roles
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.placing import without_stale_marks
from recruitment_core.data.importing.recipes import Join, Source
from recruitment_core.data.importing.reshaping.labels import place_candidates
from recruitment_core.data.importing.reshaping.reshaped import Reshaped
from recruitment_core.data.importing.reshaping.step import reshaped
from recruitment_core.data.tables.cells import as_text
from recruitment_core.data.tables.names import folded, in_full, likeliest, rejoined, respelt, without_measure
from recruitment_core.data.tables.numbers import Converter
from recruitment_core.data.tables.reading import choose_table, find_tables
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.data.tables.table import RawTable, sample_of


def predictors_table(dataset: Dataset, file: SourceFile, join: Join, *, stored: bool = False) -> Reshaped:
    def fitness(table: RawTable) -> int:
        return sum(table.match(name) is not None for name in join.predictors or ()) + bool(
            roles.candidates(table, "year")
        )

    table = choose_table(find_tables(file, join.header_row), join.sheet, fitness)
    if join.unit and not dataset.info.roles.unit:
        raise Question.offering(
            f"{dataset.id} has no spatial units to join by.", Answer("unit", "", "Join by year alone")
        )
    return reshaped(table, join, "stored" if stored else "first", partial(unit_columns, dataset))


def unit_columns(dataset: Dataset, table: RawTable, year: str | None) -> list[str]:
    """The columns that hold the data set's units, even where the table has only one of them."""
    known = {unit.casefold() for unit in dataset.units}
    holding = [
        name
        for name, cells in table.columns.items()
        if name != year
        and (name not in table.numeric or roles.is_plainly("unit", name))
        and known & {as_text(cell).casefold() for cell in sample_of(cells)}
    ]
    return holding or (place_candidates(table, year) if known else [])


def newer_joins(sources: Sequence[Source]) -> dict[str, Join]:
    """The latest recipe for each joined table, by the code of its first column."""
    joins = (source.recipe for source in sources if isinstance(source.recipe, Join))
    return {join.predictors[0] + code_suffix(join): join for join in joins if join.predictors}


def suits_join(dataset: Dataset, file: SourceFile, join: Join) -> bool:
    try:
        table = predictors_table(dataset, file, _for_newer(file, join, {})).table
    except YearclassError:
        return False
    return all(map(table.match, filter(None, [join.year, *(join.predictors or ())])))


def draft_newer_join(
    dataset: Dataset, sources: Sequence[Source], file: SourceFile, code: str, answers: Mapping[str, Any]
) -> Draft:
    """A newer table, joined as the one that began with the column `code` was. `answers` add to the stored ones."""
    if (join := newer_joins(sources).get(code)) is None:
        raise YearclassError(f"{dataset.id} has no joined table of {code}. Join the file instead.")
    return draft_join(dataset, sources, file, _for_newer(file, join, answers))


def _for_newer(file: SourceFile, join: Join, answers: Mapping[str, Any]) -> Join:
    """Where the header stands and how decimals are written belong to one file."""
    sheets = [table.sheet for table in find_tables(file, answers.get("header_row"))]
    fields: dict[str, Any] = dict(join) | {"header_row": None, "decimal": None}
    fields["sheet"] = join.sheet if join.sheet in sheets else None
    for key in answers.keys() & fields.keys():
        fields[key] = (fields[key] or {}) | answers[key] if isinstance(answers[key], dict) else answers[key]
    return Join(**fields)


def draft_join(
    dataset: Dataset, sources: Sequence[Source], file: SourceFile, join: Join, *, stored: bool = False
) -> Draft:
    """Join predictors by year, and by spatial unit where both tables have one. No year class is added.

    A blank withdraws the value that was there. A file that was `stored` earlier raises no new questions.
    """
    own = dataset.info.roles
    if own.year is None:
        raise YearclassError(f"{dataset.id} has no years to join by. Import it again with a column of years.")
    shaped = predictors_table(dataset, file, join, stored=stored)
    table, join = shaped.settled(), join.model_copy(update=shaped.answers)
    converter = Converter(table, join, stored=stored)
    if join.predictors:
        join = join.model_copy(update={"predictors": tuple(rejoined(join.predictors, table.match))})
    year = table.find(join.year) if join.year else None
    if join.year is None:
        year = roles.settle(table, "year", roles.candidates(table, "year"))
    if year is None:
        raise Question(
            f"Which column of {file.name} holds the years: {in_full(table.columns, 'or')}?",
            "year",
            "COLUMN",
            list(table.columns),
        )
    unit = table.find(join.unit) if join.unit else None
    if join.unit is None and own.unit:
        unit = roles.settle(table, "unit", unit_columns(dataset, table, year))
    if join.predictors is None:
        found = extract.other_predictors(converter, [year, unit, *(join.where or ())], year)
    else:
        found = {name: converter.numbers(name) for name in map(table.find, join.predictors)}
    if not found:
        free = [name for name in table.numeric if name not in (year, unit)]
        question = f"Which columns of {file.name} should be added? It has {in_full(free) or 'no other numbers'}."
        raise Question(question, "predictors", likeliest(free, "A,B"), free)

    join = join if stored else join.model_copy(update={"called": _called(join, list(found), sources)})
    suffix, spellings = code_suffix(join), [*(join.predictors or ()), *dataset.predictors]
    codes = {name: extract.code_for(table, name, spellings) + suffix for name in found}
    if clash := [name for name in found if name in (year, unit) or codes[name] in own.reserved]:
        raise YearclassError(
            f"{wording.listed(clash)} cannot be joined: that name has another role. Rename it or leave it out."
        )
    for name, code in codes.items():
        was, now = dataset.column(code).unit, table.measure_of(name)
        if was and now and folded(was) != folded(now) and not stored:
            raise YearclassError(
                f"{dataset.column(code).name}: the data set has {was}, and {file.name} gives {now}. Use the same "
                "unit, or give the column another name."
            )
    values = pd.DataFrame({codes[name]: numbers for name, numbers in found.items()})
    frame = extract.keyed(
        converter, values, (year, own.year), (unit, own.unit) if unit and own.unit else None, blanks=True
    )
    account = extract.account(shaped, {"years": [year], "spatial units": [unit]}, list(found), frame, own.year)
    frame[own.year] -= join.lag
    frame["\0row"] = frame.index
    if unit and own.unit:
        frame[own.unit] = respelt(frame[own.unit], dataset.units)
    old = dataset.keyed()
    joined = dataset.table[own.key].merge(frame, how="left", on=own.key if unit else own.year).set_axis(old.index)
    covered = joined["\0row"].notna()
    # Later years of a column that is there already wait for their year classes.
    if not covered.any() and not (set(values) <= set(dataset.predictors) and frame[own.year].min() > dataset.years[-1]):
        raise YearclassError(
            f"{file.name} has no {'unit and ' if unit else ''}year in common with {dataset.id}: it gives year classes "
            f"{wording.spans(frame[own.year])}. Check the lag, and that this is the right file."
        )

    merged = overlay(old, joined[list(values)], dict.fromkeys(codes.values(), covered))
    described = {codes[name]: extract.describe(table, name, without_measure(name) + suffix) for name in found}
    switched_on = tuple(dict.fromkeys([*own.predictors, *values]))
    update = {
        "columns": described | dataset.info.columns,
        "roles": own.model_copy(
            update={"predictors": switched_on if len(switched_on) <= MOST_PREDICTORS else own.predictors}
        ),
    }
    settled = {"year": year, "unit": unit or "", "predictors": tuple(found), "sheet": table.sheet or None}
    source = Source(file, join.model_copy(update=settled | {"read_as": converter.read_as}))
    return Draft(
        dataset=without_stale_marks(
            dataset, replace(dataset, info=dataset.info.model_copy(update=update), table=merged.reset_index())
        ),
        sources=(*(other for other in sources if other != source), source),
        notes=(*table.notes, *converter.notes),
        file_rows={code: joined["\0row"].map(pd.Series(table.rows_of(name))) for name, code in codes.items()},
        row_word=table.row_word,
        account=(account,),
    )


def code_suffix(join: Join) -> str:
    """The lag is part of a column's code, so that one column can be joined at two lags."""
    return f" of {join.called}" * bool(join.called) + f" {join.lag:+d} yr" * bool(join.lag)


def _called(join: Join, names: Sequence[str], sources: Sequence[Source]) -> str | None:
    """Burbot's harvest must not take the place of cisco's, though both come from one column."""
    earlier = [one.recipe for one in sources if isinstance(one.recipe, Join) and one.recipe.lag == join.lag]
    earlier = [one for one in earlier if one.where and set(names) & set(one.predictors or ())]
    own = {name: folded(text) for name, text in (join.where or {}).items()}

    def others(one: Join) -> list[str]:
        return [name for name, text in (one.where or {}).items() if own.get(name, folded(text)) != folded(text)]

    if same := [one for one in earlier if not others(one)]:
        return same[0].called
    return ", ".join((join.where or {})[name] for name in others(earlier[0])) if earlier else None


def overlay(old: pd.DataFrame, new: pd.DataFrame, covered: Mapping[str, pd.Series]) -> pd.DataFrame:
    """`old` with `new`'s values wherever the new file has a row for them, even a blank one."""
    merged = old.reindex(old.index.union(new.index, sort=False))
    for code in map(str, new):
        rows = new.index[covered[code].to_numpy(dtype=bool)]
        merged[code] = merged.get(code, np.nan)
        merged.loc[rows, code] = new.loc[rows, code]
    return merged
