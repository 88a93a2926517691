"""The arguments that name daily or monthly series."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.data.importing.companions import read_series
from recruitment_core.data.tables.dated import DatedSeries
from recruitment_core.data.tables.dates import DateOrder
from recruitment_core.data.tables.source import SourceFile
from yearclass.cli.options import file_and_part, numbers

Monthly = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=FILE[#COLUMN]", help="A monthly or daily series, as a table or NetCDF. May be repeated."
    ),
]
Area = Annotated[
    str | None,
    typer.Option(metavar="SOUTH,NORTH,WEST,EAST", help="In NetCDF: the degrees to average over; by default all."),
]
Dates = Annotated[DateOrder | None, typer.Option(help="How to read a date such as 03/04/05.")]


def read_monthly(
    given: Sequence[str], area: str | None, order: DateOrder | None
) -> tuple[dict[str, DatedSeries], list[str]]:
    """The series by name, and notes on how they were read."""
    found, notes = {}, []
    for text in given:
        name, _, place = text.partition("=")
        if not (name and place):
            raise YearclassError(f"--monthly cannot be {text!r}. Give a name and a file, as in wind=wind.csv.")
        file, column = file_and_part(place)
        try:
            found[name], said = read_file(Path(file), column or None, area, order)
        except Question as question:
            if question.setting != "value":
                raise
            raise YearclassError(f'{question} Answer as in --monthly "{name}={file}#{question.example}"') from None
        notes += said
    return found, notes


def read_file(
    path: Path, column: str | None, area: str | None, order: DateOrder | None
) -> tuple[DatedSeries, list[str]]:
    from recruitment_core.data import netcdf

    if netcdf.is_netcdf(path):
        south, north, west, east = numbers("--area", area or "-90,90,0,360", 4)
        return netcdf.area_mean(path, column, (south, north, west, east)), []
    return read_series(SourceFile.read(path), column, order)
