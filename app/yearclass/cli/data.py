"""Open the data set or the file that an analysis is given."""

import re
from pathlib import Path

from recruitment_core import Dataset, YearclassError, load_dataset
from recruitment_core.common.errors import Question
from recruitment_core.data.datasets.dataset import FEWEST_YEARS
from recruitment_core.data.importing.doubtful import is_automatic
from recruitment_core.data.importing.draft import Draft, draft_dataset, recruits_table
from recruitment_core.data.importing.recipes import Part, Recipe
from recruitment_core.data.importing.roles import could_predict, possible_counts
from recruitment_core.data.importing.stocks import of_other_stocks
from recruitment_core.data.tables.names import in_full, likeliest
from recruitment_core.data.tables.source import SourceFile
from yearclass.cli.counts import read_counts, reads_as_counts
from yearclass.cli.options import AnalysisOptions, flag, split
from yearclass.cli.output import opening
from yearclass.findings.origin import NEEDS_YOUNG


def open_data(
    given: AnalysisOptions,
    predictors: str | list[str] | None,
    *,
    stock_counts: bool = False,
    needs_stock: bool = False,
    needs_young: bool = True,
) -> tuple[Dataset, tuple[str, ...], list[str]]:
    """The data set, the codes of the chosen predictors, and notes on how a file was read.

    For a method in which the stock counts as a predictor, naming it among them is allowed and changes nothing.
    """
    names = split(predictors) if isinstance(predictors, str) else predictors
    source, answers = given.source, given.answers()
    if is_file(source):
        file = SourceFile.read(Path(source))
        if reads_as_counts(given, file):
            return open_counts(given, file, names, needs_stock=needs_stock)
        if stock_counts and names:
            names = _without_stock(
                names, draft_dataset(file, Recipe(**answers, predictors=()), only_named=True).dataset
            )
        answers.setdefault("doubtful", "leave-out")
        draft = draft_dataset(file, Recipe(**answers, predictors=tuple(names or ())), only_named=True)
        set_aside = _set_aside(draft)
        if needs_stock and not draft.dataset.info.roles.spawners and given.stock is None:
            _ask_for_stock(file, Recipe(**answers), draft.dataset)
        unpaired = [lag_note(draft)] if given.lag is None and draft.likely_lag else []
        notes = [*opening([*draft.account, *set_aside], as_json=given.as_json), *unpaired]
        notes += [note for note in draft.notes if not is_automatic(note)]
        # The fit itself reports gaps, zeros and short series.
        doubts = [check.message for check in draft.checks if check.kind in ("incomplete", "assumed", "outlier")]
        return draft.dataset, draft.dataset.info.roles.predictors, [*notes, *doubts]
    dataset = load_dataset(source)
    if needs_young and dataset.info.all_ages:
        raise YearclassError(f"This command {NEEDS_YOUNG} To see that catch, run: yearclass status {dataset.id}")
    if answers:
        raise YearclassError(f"{flag(next(iter(answers)))} is for files, and {source} is a data set. Leave it out.")
    if stock_counts and names:
        names = _without_stock(names, dataset)
    codes = dataset.find_predictors(dataset.info.roles.predictors if names is None else names)
    return dataset, codes, [*dataset.caveats(codes)]


def open_counts(
    given: AnalysisOptions,
    file: SourceFile,
    predictors: list[str] | None,
    recruit_age: int | None = None,
    *,
    part: Part = "recruits",
    needs_stock: bool = False,
) -> tuple[Dataset, tuple[str, ...], list[str]]:
    """As `open_data`, for catch at age."""
    if predictors or needs_stock:
        raise YearclassError(
            f"{file.name} is catch at age, which has no {'spawners' if needs_stock else 'predictors'}. Make a data set "
            "of it with yearclass import, and add spawners with import --id, or predictors with join."
        )
    draft = read_counts(given, file, recruit_age, part=part)
    return draft.dataset, (), [*opening(draft.account, as_json=given.as_json), *draft.notes]


def lag_note(draft: Draft) -> str:
    if lag := draft.likely_lag:
        return (
            f"The recruits are of age {lag}, but were paired with the spawners in their own row. If the rows are "
            f"calendar years, give --lag {lag}; if they are year classes, --lag 0."
        )
    return "Each row was taken as one year class. If rows are calendar years, give --lag."


def is_file(source: str) -> bool:
    return Path(source).is_file() or re.search(r"[./\\]", source) is not None


def _set_aside(draft: Draft) -> list[str]:
    """What is said of the recruits that were left out. Too few may remain for any analysis."""
    dataset = draft.dataset
    said = " ".join(filter(is_automatic, dataset.info.caveats))
    if said and dataset.table[dataset.info.roles.recruits].count() < FEWEST_YEARS:
        raise YearclassError(
            f"{said} That leaves too few to analyse, and a model fits the recruits exactly where they were assumed. "
            "Give more years that were counted, or estimated one by one."
        )
    return [f"{said} To use them all the same, give --doubtful keep."] if said else []


def _ask_for_stock(file: SourceFile, recipe: Recipe, dataset: Dataset) -> None:
    table = recruits_table(file, recipe)
    taken = [table.match(str(code)) for code in dataset.table]
    taken += of_other_stocks(table, taken)
    if free := possible_counts(
        table, [name for name in table.numeric if name not in taken and could_predict(table, name)]
    ):
        question = f"{file.name} has recruits but no spawners by that name. Are they in {in_full(free, 'or')}?"
        raise Question(question, "stock", likeliest(free))


def _without_stock(names: list[str], dataset: Dataset) -> list[str]:
    return [name for name in names if name.casefold() != (dataset.info.roles.spawners or "").casefold()]
