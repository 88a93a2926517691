"""The arguments that say which data a command uses."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from recruitment_core import Dataset, YearclassError, load_dataset
from recruitment_core.datasets.plain_csv import read_plain_csv
from recruitment_core.datasets.sample import Selection

Source = Annotated[str, typer.Argument(metavar="DATA", help="A data set's id, or a table file.")]
Predictors = Annotated[
    str | None, typer.Option(metavar="A,B", help="By default a data set uses its own, and a file uses none.")
]
Years = Annotated[str | None, typer.Option(metavar="FIRST-LAST", help="Use only these year classes.")]
LeaveOut = Annotated[str | None, typer.Option(metavar="YEAR,YEAR", help="Year classes to leave out.")]
OnlyUnit = Annotated[str | None, typer.Option(metavar="NAME", help="Use one spatial unit.")]
Zeros = Annotated[str, typer.Option(metavar="exclude|VALUE", help="Leave out zero recruits, or count them as VALUE.")]

Year = Annotated[str | None, typer.Option(metavar="COLUMN", help="In a file: the years.")]
Recruits = Annotated[str | None, typer.Option(metavar="COLUMN", help="In a file: the recruits.")]
Stock = Annotated[str | None, typer.Option(metavar="COLUMN", help="In a file: the spawners, or A+B for a sum.")]
Unit = Annotated[str | None, typer.Option(metavar="COLUMN", help="In a file: the spatial unit.")]
Lag = Annotated[
    int | None,
    typer.Option(min=0, max=100, metavar="N", help="In a file: recruits in year t+N came from the stock of year t."),
]


def open_data(source: str, predictors: str | None, **file_options: Any) -> tuple[Dataset, tuple[str, ...], list[str]]:
    """The data set, the codes of the chosen predictors, and notes on how a file was read."""
    names = None if predictors is None else split(predictors)
    given = {name: value for name, value in file_options.items() if value is not None}
    if Path(source).is_file() or re.search(r"[./\\]", source):
        dataset = read_plain_csv(Path(source), **given)
    else:
        dataset = load_dataset(source)
        if given:
            raise YearclassError(f"--{next(iter(given))} is for files, and {source} is a data set. Leave it out.")
    return dataset, dataset.find_predictors(dataset.info.roles.predictors if names is None else names), []


def split(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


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
