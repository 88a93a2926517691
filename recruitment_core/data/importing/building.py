"""Add a series built from survey records to a data set."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import count

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.data.datasets.dataset import MOST_PREDICTORS, Column, Dataset, DatasetInfo, Roles
from recruitment_core.data.datasets.objectives import Counts
from recruitment_core.data.importing import likeness, placing, survey_error
from recruitment_core.data.importing.count_files import draft_counts
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.placing import Built, built_columns, by_year_class
from recruitment_core.data.importing.recipes import STRENGTH, Build, Source
from recruitment_core.data.importing.saving import Stored
from recruitment_core.data.importing.update import fill_new_years
from recruitment_core.data.indices.annual import AnnualIndex
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.indices.windows import Window
from recruitment_core.data.records.combining import still_needed, work_out
from recruitment_core.data.records.reading import read_records
from recruitment_core.data.tables.source import SourceFile

YEAR, UNIT = "Year class", "Spatial unit"
_LONGEST_NAME = 100
_SAME_SERIES = ("index", "columns", "settings", "where", "lag", "part")


@dataclass(frozen=True, eq=False)
class BuiltSeries:
    """An index, and the files that it needs. Their recipes have every guess settled.

    `account` says how the latest file was read, and `before` is the index without that file. A series that
    describes itself has a `column`. `working` takes one of that file's tows from its cells to its rate.
    """

    index: AnnualIndex
    sources: tuple[Source, ...]
    recipe: Build
    account: tuple[str, ...]
    before: AnnualIndex | None = None
    column: Column | None = None
    working: str = ""

    @property
    def name(self) -> str:
        return self.column.name if self.column else self.recipe.name


def build_series(
    file: SourceFile,
    recipe: Build,
    *,
    tows: SourceFile | None = None,
    beside: Stored | None = None,
    earlier: Built = (),
    species: str = "",
) -> BuiltSeries:
    """A series with no name gets one that is free `beside` a data set's columns.

    With `earlier` files, the new one replaces the years or days that it has, and the rest are kept. It must be
    of their species or, where they name none, of `species`.
    """
    records = read_records(file, recipe, tows, "newer" if earlier else "first")
    recipe = recipe.model_copy(update={"columns": records.columns, "read_as": records.read_as})
    if "event" in records.rows:  # a newer file may be too short to show it
        recipe = recipe.model_copy(update={"settings": recipe.settings | {"events": "yes"}})
    settled = {"sheet": records.sheet or None, "name": name_for(recipe, _usual_name(recipe), beside)}
    recipe = recipe.model_copy(update=settled | {"unit": recipe.unit.strip() or records.measure})
    source = Source(file, recipe, tows)
    if not earlier:
        index = _without_offers(work_out(recipe, [records]), recipe.settings)
        return BuiltSeries(index, (source,), recipe, records.account, working=records.working)
    parts, sources = placing.stored_records(earlier), [*(source for source, _ in earlier), source]
    likeness.check_newer(file, recipe, parts[-1], records, species)
    needed = tuple(sources[position] for position in still_needed([*parts, records]))
    index, before = work_out(recipe, [*parts, records]), work_out(recipe, parts)
    index = _without_offers(index, find_kind(recipe.index).settings)
    if doubt := likeness.lost_unit(parts[-1], records):  # no question, since scripts rely on such updates
        index = replace(index, notes=(f"{doubt} The unit was taken to be the same.", *index.notes))
    return BuiltSeries(index, needed, recipe, records.account, before, working=records.working)


def _without_offers(index: AnnualIndex, settled: Collection[str]) -> AnnualIndex:
    """No other choice is offered for a setting that the user gave, or that a stored series has."""
    notes = (
        Note(note, "method") if isinstance(note, Note) and note.offer and note.offer.setting in settled else note
        for note in index.notes
    )
    return replace(index, notes=tuple(notes))


def draft_build(
    dataset: Dataset | None, sources: Sequence[Source], series: BuiltSeries, *, recompute: bool = False
) -> Draft:
    """Without a data set, the series becomes the recruits of a new one, whose lake and species are left blank.

    Recruits and spawners add rows for their year classes, and take the place of the old ones. A predictor adds no rows.
    A series from a newer file changes only the years that the file changes, or with `recompute` all that have records.
    Year-class strength brings its counts with it, as `draft_counts` describes.
    """
    if series.recipe.index == STRENGTH:
        part = "recruits" if series.recipe.part == "predictor" and not dataset else series.recipe.part
        source = replace(series.sources[-1], recipe=series.recipe.model_copy(update={"part": part}))
        return draft_counts(dataset, sources, source)
    if series.index.table["value"].isna().all():
        raise YearclassError("No year has a value, so there is nothing to add. See the notes for what is missing.")
    recipe = series.recipe if dataset else series.recipe.model_copy(update={"part": "recruits"})
    if recipe.part == "count":
        raise YearclassError("Only catch at age has counts to choose from. Add this series as the recruits instead.")
    code, notes = recipe.name, list(series.index.notes)
    dataset = dataset or _new_dataset(series)
    own = dataset.info.roles
    replaced = None if recipe.part == "predictor" else getattr(own, recipe.part)
    if code != replaced and code in (*own.reserved, *(dataset.predictors if recipe.part != "predictor" else ())):
        raise Question(
            f"The column {code!r} has another role in {dataset.id}. Give the series another name.", "name", "NAME"
        )
    values = by_year_class(dataset, series.index, recipe.lag)
    changing = (
        values
        if recompute or not series.before
        else _changed(by_year_class(dataset, series.before, recipe.lag), values)
    )

    table = dataset.table
    if recipe.part == "predictor":
        new = code not in table and len(own.predictors) < MOST_PREDICTORS
        roles = own.model_copy(update={"predictors": (*own.predictors, *[code] * new)})
    else:
        if own.unit and own.unit not in values.index.names:
            raise Question(
                f"{dataset.id} has {recipe.part} for each spatial unit. Which column holds it?", "unit", "COLUMN"
            )
        roles = own.model_copy(update={recipe.part: code})
        rows = pd.concat([table, changing.dropna(subset="value").index.to_frame(index=False)]).drop_duplicates(own.key)
        table = rows.rename(columns={replaced: code} if replaced else {})
    if not series.before:
        table = table.assign(**{code: float("nan")})
    columns = {other: column for other, column in dataset.info.columns.items() if other in table}
    columns[code] = _described(series, dataset, code)
    counted = {"spawner_lag": -recipe.lag if -100 <= recipe.lag <= 0 else None} if recipe.part == "spawners" else {}
    info = dataset.info.model_copy(update={"roles": roles, "columns": columns, **counted})
    built = replace(dataset, info=info, table=table)
    if placing.in_rows(built, values)["value"].isna().all():
        years = wording.spans(values["value"].dropna().index.get_level_values(-1))
        raise YearclassError(
            f"The series has no {'unit and ' * (values.index.nlevels > 1)}year in common with {dataset.id}: it gives "
            f"year classes {years}. Check the lag and the file."
        )
    touched = placing.in_rows(built, changing)["filled"].notna() | (not series.before)
    notes[:0] = placing.disagreement(built, recipe, values, ~touched & placing.rows_of(dataset, built))
    if series.before and recipe.part != "predictor":
        notes += _absent(built, values)
    built = placing.with_values(built, code, values, touched)
    if recipe.part != "predictor":
        # A stored value takes the index's standard error only where it is the index's value.
        found = placing.in_rows(built, values)
        errors = found["se"].mask(placing.differs(found["value"], built.table[code]))
        kept = survey_error.stored_errors(dataset, recipe.part, built)
        built = survey_error.with_errors(built, recipe.part, errors.fillna(kept))
        built = _with_thin(built, recipe.part, series.index, recipe.lag)

    others = placing.without_built(sources, code, replaced)
    built = fill_new_years(dataset, built, others, notes)
    own_sources = [replace(s, recipe=s.recipe.model_copy(update={"part": recipe.part})) for s in series.sources]
    working = (series.working,) if series.working else ()
    return Draft(built, (*others, *own_sources), tuple(notes), account=series.account, working=working)


def _with_thin(dataset: Dataset, part: Counts, index: AnnualIndex, lag: int) -> Dataset:
    """The marks go by the data set's own recruit age, which need not be the series' lag."""
    shift = (dataset.info.recruit_age or 0 if part == "recruits" else -(dataset.info.spawner_lag or 0)) - lag
    thin = {year + shift: lacking for year, lacking in index.thin.items()}
    units = {year + shift: named for year, named in index.thin_units.items()}
    return placing.with_thin(dataset, thin, index.table.dropna(subset="n")["year"] + shift, of=part, units=units)


def _changed(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """The years of `after` that are new or different."""
    was = before.reindex(after.index)
    return after[placing.differs(was["value"], after["value"]) | (was["filled"].eq(True) != after["filled"])]


def _absent(dataset: Dataset, values: pd.DataFrame) -> list[str]:
    """Year classes that were removed, or once had no value, do not come back unasked."""
    if not (
        years := wording.spans(values["value"].dropna().index.difference(dataset.keyed().index).get_level_values(-1))
    ):
        return []
    return [f"The records give {years}, which the data set lacks. To add that, update with --recompute."]


def name_for(recipe: Build, usual: str, beside: Stored | None) -> str:
    """The recipe's own, or else the `usual` one made free. The same recipe again takes its own column's place."""
    if given := " ".join(recipe.name.split())[:_LONGEST_NAME]:
        return given
    taken = set()
    if beside and recipe.index != STRENGTH:
        for code, built in built_columns(beside.sources).items():
            if all(getattr(built[-1][1], key) == getattr(recipe, key) for key in _SAME_SERIES):
                return code
        taken = taken_names(beside.dataset)
    return next(name for n in count(1) if (name := usual if n == 1 else f"{usual} {n}").casefold() not in taken)


def taken_names(dataset: Dataset) -> set[str]:
    """The columns' codes and names, in lower case."""
    return {name.casefold() for code in map(str, dataset.table) for name in (code, dataset.column(code).name)}


def _usual_name(recipe: Build) -> str:
    kind = find_kind(recipe.index)
    settings = {key: recipe.settings.get(key) or kind.default(key) for key in kind.settings}
    if recipe.index == "window":
        return f"{recipe.columns['value'] or 'Series'}, {Window.parse(settings['months']).text} {settings['statistic']}"
    if recipe.index == "trawl":
        sizes = [
            f"{word} {settings[key]} mm"
            for key, word in (("min_length", "from"), ("max_length", "under"))
            if settings[key].isdigit()
        ]
        return " ".join(["Trawl index", *sizes])
    return f"Biomass at age {settings['age']}" if recipe.index == "age" else kind.title


def _described(series: BuiltSeries, dataset: Dataset, code: str) -> Column:
    """Any name and expected sign that the column had are kept."""
    recipe, fresh = series.recipe, series.column or Column(name=code, description=_description(series))
    column = dataset.info.columns.get(code, fresh)
    return column.model_copy(update={"unit": recipe.unit, "description": fresh.description})


def _description(series: BuiltSeries) -> str:
    recipe, kind = series.recipe, find_kind(series.recipe.index)
    chosen = [*kind.in_words(recipe.settings), *wording.lagged("value", recipe.lag)]
    files = wording.listed(dict.fromkeys(source.file.name for source in series.sources), most=4)
    return " ".join([f"{kind.title}, built from {files}.", *chosen])


def _new_dataset(series: BuiltSeries) -> Dataset:
    """The rows, with nothing in them yet."""
    known, code = series.index.table.dropna(subset="value"), series.recipe.name
    units = {UNIT: known["unit"]} if "unit" in known else {}
    if code in (YEAR, UNIT):
        raise Question(f"A series cannot be called {code!r}. Give it another name.", "name", "NAME")
    roles = Roles(year=YEAR, unit=UNIT if units else None, recruits=code)
    file, lag = series.sources[-1].file.name, series.recipe.lag
    age = lag if 0 <= lag <= 100 else None
    info = DatasetInfo(lake="", species="", source=file, roles=roles, recruit_age=age, basis="survey")
    return Dataset(file, info, pd.DataFrame({**units, YEAR: known["year"] - lag, code: float("nan")}))
