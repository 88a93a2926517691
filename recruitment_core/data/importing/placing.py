"""Put an index into a data set's table, and keep the marks on filled values true as the table changes."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.data.importing.recipes import Build, Source
from recruitment_core.data.indices.annual import AnnualIndex
from recruitment_core.data.indices.records import read_records, work_out
from recruitment_core.data.tables.names import respelt

Built = Sequence[tuple[Source, Build]]


def built_columns(sources: Sequence[Source]) -> dict[str, Built]:
    """The files and recipes behind each column that was built from records."""
    built = [(source, source.recipe) for source in sources if isinstance(source.recipe, Build)]
    return {build.name: [pair for pair in built if pair[1].name == build.name] for _, build in built}


def stored_index(built: Built) -> AnnualIndex:
    return work_out(built[-1][1], [read_records(source.file, build) for source, build in built])


def by_year_class(dataset: Dataset, index: AnnualIndex, lag: int) -> pd.DataFrame:
    """The index's `value` and `filled`, under the data set's own names for the year and any unit."""
    own, series = dataset.info.roles, index.table.dropna(subset="value")
    if own.year is None:
        raise YearclassError(f"{dataset.id} has no years to join by. Import it again with a column of years.")
    keys = {own.year: series["year"] - lag}
    if "unit" in series:
        if own.unit is None:
            raise Question(
                f"{dataset.id} has no spatial units. Make one series for the whole lake, or start a new data set.",
                "unit",
                "",
            )
        keys = {own.unit: respelt(series["unit"], dataset.units)} | keys
    return series[["value", "filled"]].set_axis(pd.DataFrame(keys).set_index(list(keys)).index)


def with_values(dataset: Dataset, code: str, series: pd.DataFrame, *, only_blanks: bool = False) -> Dataset:
    """`series`, from `by_year_class`, as a column. It adds no rows."""
    keys = dataset.table[list(map(str, series.index.names))]
    found = series.reindex(keys.set_index(list(keys)).index).set_axis(keys.index)
    if found["value"].isna().all() and not only_blanks:
        raise YearclassError(
            f"The series has no {'unit and ' * (keys.shape[1] > 1)}year in common with {dataset.id}: it gives year "
            f"classes {wording.spans(series.index.get_level_values(-1))}. Check the lag and the file."
        )
    taken = dataset.table[code].isna() if only_blanks else pd.Series(True, keys.index)
    values = found["value"].where(taken, dataset.table.get(code))
    marks = (found["filled"].eq(True) & taken) | (dataset.filled(code) & ~taken)
    return replace(dataset, table=dataset.table.assign(**{code: values})).with_filled(code, marks)


def without_stale_marks(old: Dataset, new: Dataset) -> Dataset:
    """A value that a file has replaced is no longer one that was filled in."""
    for code in (code for code, column in new.info.columns.items() if column.filled and code in old.table):
        comparable = old.info.roles.key == new.info.roles.key
        same = new.keyed()[code].eq(old.keyed()[code].reindex(new.keyed().index)).to_numpy() if comparable else False
        new = new.with_filled(code, new.filled(code) & same)
    return new
