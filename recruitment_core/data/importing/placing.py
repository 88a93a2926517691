"""Put an index into a data set's table, and keep the marks on filled values true as the table changes."""

import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question, YearclassError
from recruitment_core.data.datasets.dataset import Dataset, with_info
from recruitment_core.data.datasets.objectives import Counts
from recruitment_core.data.importing.recipes import LAKE_CONDITION, Build, Source
from recruitment_core.data.indices.annual import AnnualIndex, annual
from recruitment_core.data.records.combining import work_out
from recruitment_core.data.records.reading import read_records
from recruitment_core.data.records.recipe import Records
from recruitment_core.data.tables.names import respelt

Built = Sequence[tuple[Source, Build]]


def built_columns(sources: Sequence[Source]) -> dict[str, Built]:
    """The files and recipes behind each column that was built from records."""
    built = [(source, source.recipe) for source in sources if isinstance(source.recipe, Build)]
    return {build.name: [pair for pair in built if pair[1].name == build.name] for _, build in built}


def without_built(sources: Sequence[Source], *columns: str | None) -> list[Source]:
    """All but the files that these columns were built from."""
    return [one for one in sources if not (isinstance(one.recipe, Build) and one.recipe.name in columns)]


def stored_records(built: Built) -> list[Records]:
    return [read_records(source.file, build, source.tows, "stored") for source, build in built]


def stored_index(built: Built) -> AnnualIndex:
    source, recipe = built[-1]
    if recipe.index != LAKE_CONDITION:
        return work_out(recipe, stored_records(built))
    try:
        table = pd.read_csv(io.BytesIO(source.file.content), dtype=str)  # so that every digit is kept
        return annual(table.astype({"year": int, "value": float}).set_index("year"), [])
    except (ValueError, KeyError) as error:
        raise YearclassError("Its stored values are damaged. Add the condition again.") from error


def by_year_class(dataset: Dataset, index: AnnualIndex, lag: int) -> pd.DataFrame:
    """The index's `value`, `se` and `filled`, under the data set's own names for the year and any unit.

    It has the years that have records, even where those give no value.
    """
    own, series = dataset.info.roles, index.table.dropna(subset=["value", "n"], how="all")
    if own.year is None:
        raise YearclassError(f"{dataset.id} has no years to join by. Import it again with a column of years.")
    keys = {own.year: series["year"] - lag}
    if "unit" in series:
        if own.unit is None:
            raise Question.offering(
                f"{dataset.id} has no spatial units. Make one series for the whole lake, or start a new data set.",
                Answer("unit", "", "One series for the whole lake"),
            )
        keys = {own.unit: respelt(series["unit"], dataset.units)} | keys
    return series[["value", "se", "filled"]].set_axis(pd.DataFrame(keys).set_index(list(keys)).index)


def in_rows(dataset: Dataset, series: pd.DataFrame) -> pd.DataFrame:
    """`series`, from `by_year_class`, for each row of the data set. `filled` is NaN where it has no records."""
    keys = dataset.table[list(map(str, series.index.names))]
    return series.reindex(keys.set_index(list(keys)).index).set_axis(keys.index)


def rows_of(old: Dataset, new: Dataset) -> pd.Series:
    """For each row of `new`, whether `old` has it."""
    comparable = old.info.roles.key == new.info.roles.key
    return pd.Series(new.keyed().index.isin(old.keyed().index) if comparable else False, new.table.index)


def with_values(dataset: Dataset, code: str, series: pd.DataFrame, rows: pd.Series) -> Dataset:
    """`series`, from `by_year_class`, in these rows of a column."""
    found = in_rows(dataset, series)
    values = found["value"].where(rows, dataset.table[code])
    marks = (found["filled"].eq(True) & rows) | (dataset.filled(code) & ~rows)
    return replace(dataset, table=dataset.table.assign(**{code: values})).with_filled(code, marks)


def with_thin(
    dataset: Dataset,
    thin: Mapping[int, str],
    years_covered: Iterable[int],
    *,
    of: Counts | None = None,
    units: Mapping[int, Sequence[str]] = {},
) -> Dataset:
    """With the calendar years that some records cover marked thin or not, as `AnnualIndex.thin` has them.

    The records are `of` the recruits or the spawners, or else of both. `units` is the index's `thin_units`. A year
    that was marked with no reason is somebody's own judgement, and stays.
    """
    info = dataset.info
    years, because, only = set(info.thin_surveys), dict(info.thin_because), dict(info.thin_only)
    every: dict[Counts, tuple[str, ...]] = {"recruits": (), "spawners": ()}
    for year in {*map(int, years_covered), *thin}:
        key = str(year)
        if year not in thin and key not in because:
            continue
        were = only.pop(key, every) if year in years else {}
        parts = {kind: where for kind, where in were.items() if of not in (None, kind) and getattr(info.roles, kind)}
        if year in thin:
            because[key] = thin[year]
            where = tuple(respelt(pd.Series(units.get(year, ()), dtype=str), dataset.units))
            parts |= {kind: where for kind in every if of in (None, kind)}
        if not parts:
            del because[key]
        elif parts != every:
            only[key] = dict(sorted(parts.items()))
        years = years | {year} if parts else years - {year}
    marks = {"thin_because": dict(sorted(because.items())), "thin_only": dict(sorted(only.items()))}
    return with_info(dataset, thin_surveys=tuple(sorted(years)), **marks)


def differs(these: pd.Series, those: pd.Series) -> pd.Series:
    return pd.Series(~np.isclose(these, those, rtol=1e-8, atol=0, equal_nan=True), these.index)


def disagreement(dataset: Dataset, recipe: Build, series: pd.DataFrame, rows: pd.Series) -> list[str]:
    """A note on the stored values in these rows that are not what their records give."""
    found, stored = in_rows(dataset, series), dataset.table[recipe.name]
    stale = rows & found["filled"].notna() & differs(stored, found["value"])
    if not stale.any():
        return []
    years = dataset.table.loc[stale, str(dataset.info.roles.year)]
    was, now = (
        "missing" if pd.isna(v) else wording.round_number(v)
        for v in (stored[stale].iloc[0], found["value"][stale].iloc[0])
    )
    remedy = (
        "A file of yours replaced them, and they were kept. For the provider's, add the condition again."
        if recipe.index == LAKE_CONDITION
        else "Unless you changed them, an earlier Yearclass misread the file and they are wrong. They were kept; to "
        "replace them, update the series with --recompute."
    )
    return [
        f"{dataset.column(recipe.name).name}: the stored values for {wording.spans(years)} are not what their records "
        f"give ({years.iloc[0]} is {was}, and the records give {now}). {remedy}"
    ]


def without_stale_marks(old: Dataset, new: Dataset) -> Dataset:
    """A value that a file has replaced is no longer one that was filled in."""
    for code in (code for code, column in new.info.columns.items() if column.filled and code in old.table):
        comparable = old.info.roles.key == new.info.roles.key
        same = new.keyed()[code].eq(old.keyed()[code].reindex(new.keyed().index)).to_numpy() if comparable else False
        new = new.with_filled(code, new.filled(code) & same)
    return new
