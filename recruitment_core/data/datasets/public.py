"""What the public catalogue holds. Yearclass ships addresses and recipes, never the files."""

import tomllib
from functools import cache
from typing import Any

from pydantic import Field

from recruitment_core.common.locations import bundled
from recruitment_core.common.schema import Schema
from recruitment_core.data.datasets.dataset import Column, DatasetInfo


class PublicFile(Schema):
    url: str
    sha256: str
    licence: str
    citation: str


class PublicSeries(Schema):
    """A monthly series: a table, or the mean of a NetCDF file over an `area` (south, north, west, east)."""

    file: str
    column: Column
    area: tuple[float, float, float, float] | None = None


class Entry(Schema):
    """Something to fetch: a data set if it has `info`, or else supporting files with a `title`.

    A data set is of use without its monthly `series`, so their files are not among those that it needs.
    `conditions` names the lake condition behind a column. Only a `reserved` id is kept from users. A later entry's
    cannot be, since a user's data or script may have it already. `update` tells the owner of an older copy what is new.
    """

    files: tuple[str, ...]
    title: str = ""
    info: DatasetInfo | None = None
    series: dict[str, PublicSeries] = Field(default_factory=dict)
    conditions: dict[str, str] = Field(default_factory=dict)
    reserved: bool = False
    first_year_class: int = 0
    update: str = "records how its numbers were obtained, and changes none of them"

    @property
    def name(self) -> str:
        if self.info is None:
            return self.title
        return ", ".join(filter(None, [f"{self.info.lake} {self.info.species.lower()}", self.info.title]))


class Catalogue(Schema):
    files: dict[str, PublicFile]
    entries: dict[str, Entry]

    @property
    def datasets(self) -> list[str]:
        return [entry_id for entry_id, entry in self.entries.items() if entry.info]

    @property
    def reserved(self) -> list[str]:
        return [entry_id for entry_id, entry in self.entries.items() if entry.reserved]

    def credit(self, entry: Entry) -> dict[str, str]:
        """The citation and the licence of an entry's files."""
        files = [self.files[name] for name in entry.files]
        return {
            "citation": " ".join(dict.fromkeys(f"{file.citation}." for file in files)),
            "licence": " / ".join(dict.fromkeys(file.licence for file in files)),
        }


@cache
def catalogue() -> Catalogue:
    return Catalogue.model_validate({name: catalogue_part(name) for name in ("files", "entries")})


def catalogue_part(name: str) -> dict[str, Any]:
    return tomllib.loads((bundled("data") / "catalogue" / f"{name}.toml").read_text(encoding="utf-8"))
