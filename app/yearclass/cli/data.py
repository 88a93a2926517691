"""The arguments that say which data a command uses."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from recruitment_core import Dataset, YearclassError, load_dataset
from recruitment_core.data.importing.draft import draft_dataset
from recruitment_core.data.importing.recipes import Recipe
from recruitment_core.data.tables.cells import DecimalMark, to_number
from recruitment_core.data.tables.reading import parse_read_as
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.models.shared.sample import Selection

Source = Annotated[str, typer.Argument(metavar="DATA", help="A data set's id, or a table file.")]
Predictors = Annotated[
    str | None, typer.Option(metavar="A,B", help="By default a data set uses its own, and a file uses none.")
]
Years = Annotated[str | None, typer.Option(metavar="FIRST-LAST", help="Use only these year classes.")]
LeaveOut = Annotated[str | None, typer.Option(metavar="YEAR,YEAR", help="Year classes to leave out.")]
OnlyUnit = Annotated[str | None, typer.Option(metavar="NAME", help="Use one spatial unit.")]
Zeros = Annotated[str, typer.Option(metavar="exclude|VALUE", help="Leave out zero recruits, or count them as VALUE.")]
RecruitAge = Annotated[
    int | None, typer.Option(min=0, max=100, metavar="N", help="By default the data set's, or a file's --lag.")
]

Year = Annotated[str | None, typer.Option(metavar="COLUMN", help="In a file: the years.")]
Recruits = Annotated[str | None, typer.Option(metavar="COLUMN", help="In a file: the recruits.")]
Stock = Annotated[str | None, typer.Option(metavar="COLUMN", help="In a file: the spawners, or A+B for a sum.")]
Unit = Annotated[str | None, typer.Option(metavar="COLUMN", help="In a file: the spatial unit.")]
Lag = Annotated[
    int | None,
    typer.Option(min=0, max=100, metavar="N", help="In a file: recruits in year t+N came from the stock of year t."),
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="In a workbook: the sheet.")]
HeaderRow = Annotated[int | None, typer.Option(min=1, metavar="N", help="In a file: the row of column names.")]
Decimal = Annotated[DecimalMark | None, typer.Option(help="In a file: the decimal mark.")]
ReadAs = Annotated[
    list[str] | None,
    typer.Option(metavar="TEXT=VALUE", help='In a file: what a cell means, as in "<0.1=0.05" or "X=missing".'),
]

_FILE_OPTIONS = (
    "year",
    "recruits",
    "stock",
    "unit",
    "lag",
    "sheet",
    "header_row",
    "decimal",
    "read_as",
    "incomplete_from",
)


def file_answers(context: typer.Context) -> dict[str, Any]:
    """The options about a file that the user gave, as fields of a recipe."""
    answers = {name: value for name in _FILE_OPTIONS if (value := context.params.get(name)) not in (None, (), [])}
    if "stock" in answers:
        answers["stock"] = (answers["stock"],) if answers["stock"] else ()
    if "read_as" in answers:
        answers["read_as"] = parse_read_as(answers["read_as"])
    return answers


def open_data(
    context: typer.Context, source: str, predictors: str | list[str] | None, *, stock_counts: bool = False
) -> tuple[Dataset, tuple[str, ...], list[str]]:
    """The data set, the codes of the chosen predictors, and notes on how a file was read.

    For a method in which the stock counts as a predictor, naming it among them is allowed and changes nothing.
    """
    names = split(predictors) if isinstance(predictors, str) else predictors
    answers = file_answers(context)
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


def flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")


def split(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def numbers(option: str, text: str, count: int | None = None) -> tuple[float, ...]:
    found = [to_number(part, "point") for part in split(text)]
    if None in found or len(found) != (count or len(found) or 1):
        raise YearclassError(f"{option} cannot be {text!r}. Give {count or 'some'} numbers with commas between.")
    return tuple(value for value in found if value is not None)


def selection(years: str | None, leave_out: str | None, unit: str | None, zeros: str) -> Selection:
    span = re.fullmatch(r"(\d{4})?\s*[-–:]\s*(\d{4})?", (years or "-").strip())
    if span is None:
        raise YearclassError(f"--years cannot be {years!r}. Give the first and last year, as in 1970-1998.")
    first, last = (int(year) if year else None for year in span.groups())
    try:
        omitted = tuple(sorted({int(year) for year in split(leave_out or "")}))
    except ValueError:
        raise YearclassError(f"--leave-out cannot be {leave_out!r}. Give years, as in 1963,1998.") from None
    try:
        return Selection(unit, first, last, omitted, "exclude" if zeros == "exclude" else float(zeros))
    except ValueError:
        raise YearclassError(f"--zeros cannot be {zeros!r}. Give a positive number, or exclude.") from None
