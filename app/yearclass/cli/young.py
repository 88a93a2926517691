"""Open data for the outlook. A file gives only the columns that are named, so its counts of young fish are sought."""

from dataclasses import dataclass, replace
from pathlib import Path

from recruitment_core import Dataset, YearclassError
from recruitment_core.common import wording
from recruitment_core.common.errors import Question
from recruitment_core.data.importing.count_files import with_count_as_recruits
from recruitment_core.data.importing.draft import draft_dataset, recruits_table
from recruitment_core.data.importing.recipes import Recipe
from recruitment_core.data.tables.ages import age_columns
from recruitment_core.data.tables.reading import Reading
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.data.tables.vocabulary import younger
from yearclass.cli.counts import reads_as_counts, wide_hint
from yearclass.cli.data import is_file, open_counts, open_data
from yearclass.cli.options import AnalysisOptions, CountOptions, SeriesOptions, flag, split


@dataclass(frozen=True, kw_only=True)
class OutlookOptions(SeriesOptions, CountOptions):
    """For a data set, a table of recruits, or catch at age."""


def open_for_outlook(
    given: OutlookOptions, predictors: str | None, recruit_age: int | None, larvae: str | None
) -> tuple[Dataset, tuple[str, ...], list[str]]:
    """From a file of catch at age, or with --survey, the recruits are one survey's count."""
    if is_file(given.source):
        file = SourceFile.read(Path(given.source))
        if reads_as_counts(given, file):
            return open_counts(given, file, split(predictors or ""), recruit_age, part="count")
        try:
            dataset, codes, notes = open_with_young(given, predictors, recruit_age, larvae)
        except Question as question:
            ages = question.setting == "recruits" and age_columns(recruits_table(file, Recipe(**given.answers())))
            if not ages or recruit_age is None or predictors or given.answers().keys() - Reading.model_fields.keys():
                raise
            return open_counts(given, file, None, recruit_age, part="count")
        return dataset, codes, [*notes, *wide_hint(given, file)]
    if for_files := [*given.count_settings().keys() - {"survey"}, *["tows"] * bool(given.tows)]:
        raise YearclassError(f"{flag(for_files[0])} is for files, and {given.source} is a data set. Leave it out.")
    dataset, codes, notes = open_data(given, predictors)
    if given.survey:
        dataset = with_count_as_recruits(dataset, given.survey, recruit_age)
    return dataset, tuple(code for code in codes if code in dataset.table), notes


def open_with_young(
    given: AnalysisOptions,
    predictors: str | None,
    recruit_age: int | None,
    larvae: str | None = None,
    *,
    needs_stock: bool = False,
) -> tuple[Dataset, tuple[str, ...], list[str]]:
    """As `open_data`. The counts that it adds are columns of the data set, and not among its predictors."""
    if not is_file(given.source) or larvae == "" or reads_as_counts(given, SourceFile.read(Path(given.source))):
        return open_data(given, predictors, needs_stock=needs_stock)
    named = split(predictors or "")
    ages, unread = _young_columns(given, named, recruit_age, larvae)
    dataset, codes, notes = open_data(given, [*named, *ages], needs_stock=needs_stock)
    roles, table = dataset.info.roles, dataset.table.copy()
    chosen, young = codes[: len(codes) - len(ages)], codes[len(codes) - len(ages) :]
    for code, age in zip(young, ages.values(), strict=True):
        if given.lag and age > 0:
            earlier = table[[*roles.key, code]].assign(**{str(roles.year): table[roles.year] - age})
            table = table.drop(columns=code).merge(earlier, how="left", on=roles.key)
            notes.append(f"{code} was moved {wording.counted(age, 'year')} earlier, to its own year class.")
    info = dataset.info.model_copy(update={"roles": roles.model_copy(update={"predictors": chosen})})
    return replace(dataset, info=info, table=table), chosen, [*notes, *unread]


def _young_columns(
    given: AnalysisOptions, named: list[str], recruit_age: int | None, larvae: str | None
) -> tuple[dict[str, int], list[str]]:
    """Those not named as predictors, with their ages; and a note on each that cannot be read."""
    file = SourceFile.read(Path(given.source))

    def read(names: list[str]) -> Dataset:
        return draft_dataset(file, Recipe(**given.answers(), predictors=tuple(names)), only_named=True).dataset

    dataset, table = read(named), recruits_table(file, Recipe(**given.answers()))
    taken = [table.match(str(code)) for code in dataset.table]
    free = [name for name in table.numeric if name not in taken]
    ages, unread = younger(free, dataset.info.roles.recruits, recruit_age), []
    for name in list(ages):
        try:
            read([name])
        except YearclassError as refusal:
            del ages[name]
            unread.append(f"The outlook does not use {name}. {refusal}")
    if larvae and (name := table.match(larvae) or larvae) not in taken:
        ages.setdefault(name, 0)
    return ages, unread
