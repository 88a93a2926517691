"""Open the data set or the file that an analysis is given."""

import re
from pathlib import Path

from recruitment_core import Dataset, YearclassError, load_dataset
from recruitment_core.data.importing.draft import draft_dataset
from recruitment_core.data.importing.recipes import Recipe
from recruitment_core.data.tables.source import SourceFile
from yearclass.cli.options import AnalysisOptions, flag, split


def open_data(
    given: AnalysisOptions, predictors: str | list[str] | None, *, stock_counts: bool = False
) -> tuple[Dataset, tuple[str, ...], list[str]]:
    """The data set, the codes of the chosen predictors, and notes on how a file was read.

    For a method in which the stock counts as a predictor, naming it among them is allowed and changes nothing.
    """
    names = split(predictors) if isinstance(predictors, str) else predictors
    source, answers = given.source, given.answers()
    if is_file(source):
        file = SourceFile.read(Path(source))
        if stock_counts and names:
            names = _without_stock(
                names, draft_dataset(file, Recipe(**answers, predictors=()), only_named=True).dataset
            )
        draft = draft_dataset(file, Recipe(**answers, predictors=tuple(names or ())), only_named=True)
        # The fit itself reports gaps, zeros and short series.
        doubts = [check.message for check in draft.checks if check.kind in ("incomplete", "outlier")]
        return draft.dataset, draft.dataset.info.roles.predictors, [*draft.notes, *doubts]
    dataset = load_dataset(source)
    if answers:
        raise YearclassError(f"{flag(next(iter(answers)))} is for files, and {source} is a data set. Leave it out.")
    if stock_counts and names:
        names = _without_stock(names, dataset)
    codes = dataset.find_predictors(dataset.info.roles.predictors if names is None else names)
    return dataset, codes, dataset.caveats(codes)


def is_file(source: str) -> bool:
    return Path(source).is_file() or re.search(r"[./\\]", source) is not None


def _without_stock(names: list[str], dataset: Dataset) -> list[str]:
    return [name for name in names if name.casefold() != (dataset.info.roles.spawners or "").casefold()]
