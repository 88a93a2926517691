"""The options that several commands share, each declared once. A command takes a group of them as one parameter."""

import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, is_dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from recruitment_core import YearclassError
from recruitment_core.data.records.recipe import parse_where
from recruitment_core.data.tables.cells import DecimalMark, to_number
from recruitment_core.data.tables.reading import parse_read_as
from recruitment_core.models.shared.record import Selection, Zeros

if TYPE_CHECKING:  # it brings the analyses, which a command that only reads files would wait for
    from yearclass.view.options import Parameter, Value

Command = Callable[..., None]

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document instead of a summary.")]
Predictors = Annotated[
    str | None, typer.Option(metavar="A,B", help="By default a data set uses its own, and a file uses none.")
]
RecruitAge = Annotated[
    int | None, typer.Option(min=0, max=100, metavar="N", help="By default the data set's, or a file's --lag.")
]


def column(text: str) -> Any:
    return typer.Option(metavar="COLUMN", help=text)


Year = Annotated[str | None, column("In a file: the years.")]
Unit = Annotated[str | None, column("In a file: the spatial unit.")]
HeaderRow = Annotated[int | None, typer.Option(min=1, metavar="N", help="In a file: the row of column names.")]
Lag = Annotated[
    int | None,
    typer.Option(min=0, max=100, metavar="N", help="In a file: recruits in year t+N came from the stock of year t."),
]


@dataclass(frozen=True, kw_only=True)
class FileOptions:
    """How any file is written. Every group of options builds on this one."""

    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="In a file: the sheet or table.")] = None
    header_row: HeaderRow = None
    decimal: Annotated[DecimalMark | None, typer.Option(help="In a file: the decimal mark.")] = None
    read_as: Annotated[
        list[str] | None,
        typer.Option(metavar="TEXT=VALUE", help='In a file: what a cell means, as in "<0.1=0.05" or "X=missing".'),
    ] = None

    def answers(self) -> dict[str, Any]:
        """Those about a file that the user gave, as fields of a recipe."""
        answers = {name: value for name in _names(TableOptions) if (value := vars(self).get(name)) not in (None, [])}
        if "stock" in answers:
            answers["stock"] = (answers["stock"],) if answers["stock"] else ()
        if "read_as" in answers:
            answers["read_as"] = parse_read_as(answers["read_as"])
        if "where" in answers:
            answers["where"] = parse_where(answers["where"])
        for name, known in (("repeated", ("sum", "mean")), ("absent", ("missing", "zero"))):
            if answers.get(name) in ("", "ask"):
                answers[name] = None
            elif answers.get(name) not in (None, *known):
                raise YearclassError(f"{flag(name)} cannot be {answers[name]!r}. Give {' or '.join(known)}.")
        return answers


@dataclass(frozen=True, kw_only=True)
class ShapeOptions(FileOptions):
    """For a table that has more than one row for a year."""

    where: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=A,B", help="In a file: use only these rows. May be repeated.")
    ] = None
    spread: Annotated[str | None, column("In a file: make a column of each name in this one.")] = None
    repeated: Annotated[
        str | None,
        typer.Option(metavar="sum|mean", help="In a file: what to do with several rows for a year, or a year and age."),
    ] = None
    absent: Annotated[
        str | None, typer.Option(metavar="missing|zero", help="In a file: what an age or season with no count means.")
    ] = None


@dataclass(frozen=True, kw_only=True)
class TableOptions(ShapeOptions):
    """For a table of recruits."""

    year: Year = None
    recruits: Annotated[str | None, column("In a file: the recruits, or A+B for a sum.")] = None
    stock: Annotated[str | None, column("In a file: the spawners, or A+B for a sum.")] = None
    unit: Unit = None
    lag: Lag = None
    doubtful: Annotated[
        Literal["keep", "leave-out"] | None,
        typer.Option(help="In a file: incomplete or assumed recruits. An analysis leaves them out; import keeps them."),
    ] = None
    recruits_se: Annotated[str | None, column("In a file: the recruits' standard errors.")] = None
    recruits_cv: Annotated[str | None, column("In a file: the recruits' CVs.")] = None
    stock_se: Annotated[str | None, column("In a file: the spawners' standard errors.")] = None
    stock_cv: Annotated[str | None, column("In a file: the spawners' CVs.")] = None


def _for_counts(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=f"In catch at age: {text}.")


@dataclass(frozen=True, kw_only=True)
class CountOptions(ShapeOptions):
    """For a file of catch at age. `yearclass index strength` has the rarer ones."""

    survey: Annotated[
        str | None, _for_counts("NAME", "the recruits' survey. With it, any file is read as catch at age")
    ] = None
    tows: Annotated[str | None, _for_counts("FILE[#SHEET]", "every set of aged fish, with the empty ones")] = None
    plus_group: Annotated[str | None, _for_counts("AGE|none", "the age that holds the older fish too")] = None
    missed: Annotated[str | None, _for_counts("YEARS|none", "years of zeros that were not surveyed")] = None
    gear_change: Annotated[str | None, _for_counts("YEAR", "the first year of a new gear")] = None

    def count_settings(self) -> dict[str, str]:
        names = inspect.get_annotations(CountOptions)
        return {name: text for name in names if name != "tows" and (text := getattr(self, name))}


@dataclass(frozen=True, kw_only=True)
class AnalysisOptions(TableOptions):
    """For an analysis of every spatial unit."""

    source: Annotated[str, typer.Argument(metavar="DATA", help="A data set's id, or a table file.")]
    years: Annotated[str | None, typer.Option(metavar="FIRST-LAST", help="Use only these year classes.")] = None
    leave_out: Annotated[str | None, typer.Option(metavar="YEAR,YEAR", help="Year classes to leave out.")] = None
    zeros: Annotated[
        str, typer.Option(metavar="exclude|VALUE", help="Leave out zero recruits, or count them as VALUE.")
    ] = "exclude"
    as_json: AsJson = False

    @property
    def selection(self) -> Selection:
        first, last = year_span(self.years or "-")
        try:
            omitted = tuple(sorted({int(year) for year in split(self.leave_out or "")}))
        except ValueError:
            raise YearclassError(f"--leave-out cannot be {self.leave_out!r}. Give years, as in 1963,1998.") from None
        try:
            zeros: Zeros = "exclude" if self.zeros == "exclude" else float(self.zeros)
        except ValueError:
            raise YearclassError(f"--zeros cannot be {self.zeros!r}. Give a positive number, or exclude.") from None
        return Selection(vars(self).get("only_unit"), first, last, omitted, zeros)


@dataclass(frozen=True, kw_only=True)
class SeriesOptions(AnalysisOptions):
    """For an analysis that can keep to one spatial unit."""

    only_unit: Annotated[str | None, typer.Option(metavar="NAME", help="Use one spatial unit.")] = None

    def age(self, recruit_age: int | None) -> int | None:
        """The recruits' age, for which a file's lag stands in."""
        return (self.lag or None) if recruit_age is None else recruit_age


def spread(command: Command) -> Command:
    """`command` as Typer needs it: with an option for each field of the one group that it takes, after its own."""
    own = dict(inspect.signature(command).parameters)
    (name,) = (name for name, parameter in own.items() if is_dataclass(parameter.annotation))
    group = own.pop(name).annotation

    @wraps(command)
    def gathering(**given: Any) -> None:
        command(**{name: group(**{field: given.pop(field) for field in _names(group)})}, **given)

    return taking(gathering, [*own.values(), *map(inspect.signature(group).parameters.__getitem__, _names(group))])


def taking(command: Command, parameters: Iterable[inspect.Parameter]) -> Command:
    """Declare what a function of keywords takes."""
    named = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters]
    command.__signature__ = inspect.Signature(named)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in named}
    return command


def _names(group: type) -> list[str]:
    """Its own fields first, as the help lists them."""
    return [name for part in group.__mro__ for name in inspect.get_annotations(part)]


def flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")


def parsed(option: "Parameter[Value]", text: str) -> "Value":
    """A flag that is written as its link parameter is."""
    try:
        return option.parse(text)
    except ValueError as error:
        raise YearclassError(f"{flag(option.key)} cannot be {text!r}. It must be {error}.") from None


def split(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def file_and_part(text: str) -> tuple[str, str]:
    """From FILE or FILE#PART."""
    file, mark, part = text.rpartition("#")
    return (file, part) if mark and not Path(text).exists() else (text, "")


def numbers(option: str, text: str, count: int | None = None) -> tuple[float, ...]:
    found = [to_number(part, "point") for part in split(text)]
    if None in found or len(found) != (count or len(found) or 1):
        raise YearclassError(f"{option} cannot be {text!r}. Give {count or 'some'} numbers with commas between.")
    return tuple(value for value in found if value is not None)


def year_span(text: str, option: str = "--years") -> list[int | None]:
    """The first and the last year."""
    if (span := re.fullmatch(r"(\d{4})?\s*[-–:]\s*(\d{4})?", text.strip())) is None:
        raise YearclassError(f"{option} cannot be {text!r}. Give the first and last year, as in 1970-1998.")
    return [int(year) if year else None for year in span.groups()]
