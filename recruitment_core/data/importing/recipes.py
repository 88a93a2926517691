"""How a file becomes part of a data set. Recipes are stored with the original file, so that they can be used again."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Annotated, Literal

from pydantic import Field, TypeAdapter

from recruitment_core.common.schema import Schema
from recruitment_core.data.datasets.commits import digest
from recruitment_core.data.datasets.folder import DamagedError
from recruitment_core.data.indices.roles import LATER_ROLES
from recruitment_core.data.records.columns import TIMES
from recruitment_core.data.records.recipe import IndexRecipe
from recruitment_core.data.tables.reading import Reading
from recruitment_core.data.tables.source import SourceFile

INDEX = "sources.json"
_EXTENSIONS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")


class Shaping(Reading):
    """How a table comes to have one row for each year. A field that is None is not stored, and needs no newer format.

    `where` gives, by column, the values of the rows to keep, with commas between. The names in the column `spread`
    become columns, and "" forbids that. `repeated` says what becomes of the several rows of one year, and `absent`
    what a part that a year lacks stands for. `added` and `parts` record the columns that were added and the usual
    values of the labels that divide a year, for a newer file that is too short to show them.
    """

    where: dict[str, str] | None = None
    spread: str | None = None
    repeated: Literal["sum", "mean"] | None = None
    absent: Literal["missing", "zero"] | None = None
    added: tuple[str, ...] | None = None
    parts: dict[str, tuple[str, ...]] | None = None

    @property
    def reshapes(self) -> bool:
        return (self.where, self.spread, self.repeated) != (None, None, None)


class Recipe(Shaping):
    """The columns of a table of recruits. None asks for a guess, and "" or () says that there is no such column.

    `stock` lists columns to add together. `predictors` are the ones switched on at first. Recruits in the row of
    year t + `lag` belong to year class t. Recruits from year class `incomplete_from` onwards count as missing.
    So do those that the numbers show to be incomplete or assumed by a model, if `doubtful` says to leave them out.
    The survey error of each series is in a column of standard errors or in one of CVs.
    """

    kind: Literal["recruits"] = "recruits"
    year: str | None = None
    recruits: str | None = None
    stock: tuple[str, ...] | None = None
    unit: str | None = None
    predictors: tuple[str, ...] | None = None
    lag: int = 0
    incomplete_from: int | None = None
    doubtful: Literal["keep", "leave-out"] | None = None
    recruits_se: str | None = None
    recruits_cv: str | None = None
    stock_se: str | None = None
    stock_cv: str | None = None

    @property
    def names_errors(self) -> bool:
        return {self.recruits_se, self.recruits_cv, self.stock_se, self.stock_cv} != {None}


class Join(Shaping):
    """The columns of a second table of predictors. Its values for year t + `lag` belong to year class t.

    `called` follows the columns' names, where other rows of such a table were joined under the names themselves.
    """

    kind: Literal["join"] = "join"
    year: str | None = None
    unit: str | None = None
    predictors: tuple[str, ...] | None = None
    lag: int = 0
    called: str | None = None


Part = Literal["predictor", "recruits", "spawners", "count"]
"""The last is for catch at age alone, and makes one survey's count the recruits."""

STRENGTH, COUNTS = "strength", "Catch at age"
"""The `index` of a recipe for catch at age, and the `name` that it is stored under, which is no column's."""

LAKE_CONDITION = "lake-condition"
"""The `index` of a recipe whose `settings` name a lake condition, and whose file is a table of `year` and `value`."""


class Build(IndexRecipe):
    """An index that makes the column `name`. Its value for year t + `lag` belongs to year class t.

    A data set may keep several files under one name, oldest first. Their records are used together.
    """

    kind: Literal["index"] = "index"
    name: str = ""
    unit: str = ""
    part: Part = "predictor"
    lag: int = 0

    @property
    def has_later_roles(self) -> bool:
        """Whether it reads catches in a way that came with format 9. Catch at age had an effort of one column."""
        used = {role for role in LATER_ROLES if self.columns.get(role)}
        if self.index == STRENGTH:
            return bool(used - {"effort"}) or TIMES in self.columns.get("effort", "")
        return (
            bool(used) or self.columns.get("catch") == "" or (self.index == "gillnet" and not self.columns.get("net"))
        )


@dataclass(frozen=True)
class Source:
    """`tows` is the list of all tows that goes with a file of catches."""

    file: SourceFile
    recipe: Recipe | Join | Build
    tows: SourceFile | None = None


class _StoredFile(Schema):
    name: str
    stored_as: str


class StoredSource(_StoredFile):
    recipe: Annotated[Recipe | Join | Build, Field(discriminator="kind")]
    tows: _StoredFile | None = None


_STORED = TypeAdapter(list[StoredSource])


def as_attachments(sources: Sequence[Source], *, by_content: bool = False) -> dict[str, bytes]:
    """The files to store. An original is stored under a name of our own making: its number, or its content's digest."""
    names: dict[bytes, str] = {}  # a file that makes several columns is stored once

    def stored(file: SourceFile) -> _StoredFile:
        extension = PurePosixPath(file.name).suffix.lower()
        mark = digest(file.content) if by_content else len(names) + 1
        fresh = f"original-{mark}{extension if extension in _EXTENSIONS else '.txt'}"
        return _StoredFile(name=file.name, stored_as=names.setdefault(file.content, fresh))

    index = [
        StoredSource(
            **dict(stored(source.file)), recipe=source.recipe, tows=stored(source.tows) if source.tows else None
        )
        for source in sources
    ]
    return {name: content for content, name in names.items()} | {
        INDEX: _STORED.dump_json(index, indent=2, exclude_none=True)
    }


def format_for(sources: Sequence[Source]) -> int:
    """The oldest format of data set that can hold these recipes."""
    if any(_needs_format_10(source.recipe) for source in sources):
        return 10
    if any(_needs_format_9(source.recipe) for source in sources):
        return 9
    indices = [source.recipe.index for source in sources if isinstance(source.recipe, Build)]
    if STRENGTH in indices:
        return 8
    if any(isinstance(source.recipe, Recipe) and source.recipe.names_errors for source in sources):
        return 5
    return 4 if LAKE_CONDITION in indices else 3 if indices else 1


def _needs_format_10(recipe: Recipe | Join | Build) -> bool:
    return isinstance(recipe, Build) and ("site" in recipe.columns or "estimator" in recipe.settings)


def _needs_format_9(recipe: Recipe | Join | Build) -> bool:
    if isinstance(recipe, Build):
        return recipe.has_later_roles or "events" in recipe.settings
    return recipe.reshapes or (isinstance(recipe, Recipe) and bool(recipe.doubtful))


def listed_in(index: bytes) -> list[StoredSource]:
    """The sources in a stored INDEX, without their files. Raises ValueError for a damaged one."""
    return _STORED.validate_json(index)


def from_attachments(files: Mapping[str, bytes]) -> list[Source]:
    def opened(entry: _StoredFile) -> SourceFile:
        return SourceFile(entry.name, files[entry.stored_as])

    try:
        index = listed_in(files.get(INDEX, b"[]"))
        return [Source(opened(entry), entry.recipe, opened(entry.tows) if entry.tows else None) for entry in index]
    except (ValueError, KeyError) as error:
        raise DamagedError(
            f"The {INDEX} of this data set is damaged, or an original file is gone. Restore an earlier version, "
            "or import the data again."
        ) from error
