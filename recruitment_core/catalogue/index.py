"""What the public catalogue holds. Yearclass ships addresses and recipes, never the files."""

import tomllib
from functools import cache

from recruitment_core.datasets.dataset import DatasetInfo
from recruitment_core.locations import bundled
from recruitment_core.records import Record


class PublicFile(Record):
    url: str
    sha256: str
    licence: str
    citation: str


class Entry(Record):
    """Something to fetch: a data set if it has `info`, or else supporting files with a `title`."""

    files: tuple[str, ...]
    title: str = ""
    info: DatasetInfo | None = None

    @property
    def name(self) -> str:
        if self.info is None:
            return self.title
        return ", ".join(filter(None, [f"{self.info.lake} {self.info.species.lower()}", self.info.title]))


class Catalogue(Record):
    files: dict[str, PublicFile]
    entries: dict[str, Entry]

    @property
    def datasets(self) -> list[str]:
        return [entry_id for entry_id, entry in self.entries.items() if entry.info]

    def credit(self, entry: Entry) -> dict[str, str]:
        """The citation and the licence of an entry's files."""
        files = [self.files[name] for name in entry.files]
        return {
            "citation": " ".join(dict.fromkeys(f"{file.citation}." for file in files)),
            "licence": " / ".join(dict.fromkeys(file.licence for file in files)),
        }


@cache
def catalogue() -> Catalogue:
    folder = bundled("data") / "catalogue"
    parts = {
        name: tomllib.loads((folder / f"{name}.toml").read_text(encoding="utf-8")) for name in ("files", "entries")
    }
    return Catalogue.model_validate(parts)
