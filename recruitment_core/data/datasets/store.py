"""Find, save, restore and delete data sets.

The user's live in <home>/datasets/<id>/v1, v2 and so on, and the highest version is the current one. A version never
changes once it is committed.
"""

import re
import tomllib
import unicodedata
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache, lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import tomli_w

from recruitment_core.common import files, wording
from recruitment_core.common.display import SummarisedList
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.locations import bundled, home
from recruitment_core.data.datasets import journal
from recruitment_core.data.datasets.commits import ABSENT, Change, check_unchanged, commit, digest
from recruitment_core.data.datasets.dataset import Dataset, DatasetInfo, having_tried, with_info
from recruitment_core.data.datasets.folder import (
    COMPANIONS,
    DESCRIPTION,
    TABLE,
    DamagedError,
    folder_files,
    read_description,
    read_folder,
    tables_of,
)
from recruitment_core.data.datasets.public import catalogue

_ID = re.compile(r"[a-z0-9][a-z0-9_-]{0,79}")
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")
_SAVED = "saved.toml"
_RESTORED = "Restored version"


@dataclass(frozen=True)
class Version:
    """One saved state of a data set. Number 0 is a folder that the user put in place by hand."""

    dataset_id: str
    number: int
    folder: Path

    def load(self) -> Dataset:
        return _read(self.folder, self.dataset_id, by_hand=self.number == 0)

    @property
    def stamp(self) -> str:
        """Unlike its number, this tells it from a version of a later data set with the same id."""
        paths = (self.folder / name for name in (_SAVED, DESCRIPTION, TABLE))
        return digest(f"{self.dataset_id}/{self.number}".encode(), *map(_content, paths))

    @property
    def is_restored(self) -> bool:
        return self.saved()[1].startswith(_RESTORED)

    def attachments(self) -> dict[str, bytes]:
        """The files kept beside the table, such as the original that was imported."""
        own = (DESCRIPTION, TABLE, _SAVED, *COMPANIONS.values())
        return {
            path.name: path.read_bytes() for path in self.folder.iterdir() if path.is_file() and path.name not in own
        }

    def saved(self) -> tuple[datetime | None, str]:
        """When it was saved, and what was done."""
        entry = _saved_entry(self.folder)
        return entry.get("saved"), entry.get("summary", "Put in place by hand")


@dataclass(frozen=True)
class Place:
    """An id and whatever is stored under it: the subject of a change."""

    dataset_id: str

    def stamp(self) -> str:
        if is_bundled(self.dataset_id):
            return self.dataset_id
        return saved[-1].stamp if (saved := versions(self.dataset_id)) else ABSENT

    def news(self) -> str:
        if not (saved := versions(self.dataset_id)):
            return f"{self.dataset_id[:80]} has been deleted since you saw it here. The Data page can recover it."
        return (
            f"{self.dataset_id} has changed since you saw it here (version {saved[-1].number}: {saved[-1].saved()[1]})."
        )


def list_datasets() -> SummarisedList[Dataset]:
    """Every data set that can be opened: the bundled ones, then the user's.

    Returns:
        A list of `Dataset`, whose `summary()` has a row for each. One that is damaged is left out.

    Example:
        >>> from recruitment_core import list_datasets
        >>> "michigan-alewife" in [dataset.id for dataset in list_datasets()]
        True
    """
    return SummarisedList(survey()[0], _row, ["Data sets, each of which load_dataset opens by its id"])


def _row(dataset: Dataset) -> dict[str, object]:
    info = dataset.info
    named = {"id": dataset.id, "species": info.species, "lake": info.lake, "origin": info.origin}
    return named | {"years": len(dataset.years), "units": len(dataset.units), "predictors": len(dataset.predictors)}


def load_dataset(dataset_id: str) -> Dataset:
    """Open a bundled data set, or the newest version of one of the user's. Nothing is downloaded.

    Args:
        dataset_id: An id that `list_datasets` shows, such as "michigan-alewife".

    Returns:
        A `Dataset`, with the numbers in `table`, their description in `info`, and its `years`, `units` and
        `predictors`.

    Example:
        >>> from recruitment_core import load_dataset
        >>> alewife = load_dataset("michigan-alewife")
        >>> len(alewife.years), alewife.predictors
        (34, ('PRED', 'SUMMER', 'WINTER', 'TP'))
    """
    if is_bundled(dataset_id):
        return _read(bundled("data") / "datasets" / dataset_id, dataset_id, by_hand=True)
    if saved := versions(dataset_id):
        return saved[-1].load()
    if dataset_id in catalogue().datasets:
        raise YearclassError(
            f"{dataset_id} is a public data set that has not been downloaded. Choose “Get public data” on the Data "
            f"page, or run: yearclass fetch {dataset_id}"
        )
    raise YearclassError(
        f"There is no data set called {dataset_id[:80]!r}. " + wording.choices(dataset_id[:80], _ids())
    )


def survey() -> tuple[list[Dataset], dict[str, str]]:
    """The data sets that can be opened, and by id what is wrong with each of the others."""
    return journal.steadily(lambda _: _opened())


def _opened() -> tuple[list[Dataset], dict[str, str]]:
    datasets, faults = [], {}
    for dataset_id in _ids():
        try:
            datasets.append(load_dataset(dataset_id))
        except YearclassError as fault:
            faults[dataset_id] = str(fault)
    return datasets, faults


@cache
def bundled_ids() -> list[str]:
    return list(filter(_ID.fullmatch, files.names(bundled("data") / "datasets")))


def is_bundled(dataset_id: str) -> bool:
    return dataset_id in bundled_ids()


def versions(dataset_id: str) -> list[Version]:
    """The saved versions of one of the user's data sets, oldest first."""
    return versions_in(dataset_id, *journal.contents(user_folder() / dataset_id)) if _ID.fullmatch(dataset_id) else []


def versions_in(dataset_id: str, folder: Path, names: list[str]) -> list[Version]:
    """Those among the names in its folder."""
    if not _ID.fullmatch(dataset_id):
        return []
    numbers = sorted(int(name[1:]) for name in names if re.fullmatch(r"v[1-9][0-9]*", name))
    by_hand = [Version(dataset_id, 0, folder)] if DESCRIPTION in names else []
    return by_hand + [Version(dataset_id, number, folder / f"v{number}") for number in numbers]


def version_with(dataset_id: str, checksum: str) -> Version | None:
    """The latest version whose checksum starts like this."""
    for version in reversed(versions(dataset_id)):
        with suppress(YearclassError):
            if version.load().checksum.startswith(checksum):
                return version
    return None


def stamp_of(dataset: Dataset) -> str:
    """For a change that begins from this data set as it was loaded, whatever has been saved since."""
    if is_bundled(dataset.id):
        return Place(dataset.id).stamp()
    return version.stamp if (version := version_with(dataset.id, dataset.checksum)) else ABSENT


def free_id(*words: str, besides: Collection[str] = ()) -> str:
    """An id made from a lake and a species, that no data set has or is reserved for, and that is none `besides`."""
    plain = unicodedata.normalize("NFKD", " ".join(words)).encode("ascii", "ignore").decode().lower()
    stem = "-".join(re.findall(r"[a-z0-9]+", plain.removeprefix("lake ")))[:60].strip("-")
    stem = stem if stem and not _WINDOWS_DEVICES.fullmatch(stem) else "data"
    taken = {*_ids(), *catalogue().reserved, *besides}
    return next(name for n in range(1, len(taken) + 2) if (name := stem if n == 1 else f"{stem}-{n}") not in taken)


def check_id(dataset_id: str) -> None:
    """Refuse an id that cannot be saved under."""
    if not _ID.fullmatch(dataset_id) or _WINDOWS_DEVICES.fullmatch(dataset_id):
        raise YearclassError(
            f"{dataset_id[:80]!r} cannot be an id. Use up to 80 small letters, digits and hyphens, as in huron-cisco."
        )
    if is_bundled(dataset_id):
        raise YearclassError(f"{dataset_id} comes with Yearclass and cannot be changed. Choose another id.")


def new_version(
    dataset: Dataset, summary: str, attachments: Mapping[str, bytes], seen: str, least_format: int = 1
) -> Change:
    """The change that adds a version. `seen` is the stamp of the one that it was made from."""
    check_id(dataset.id)
    rows = {name: len(table) for name, table in tables_of(dataset).items()}
    entry = tomli_w.dumps({"saved": datetime.now(UTC).replace(microsecond=0), "summary": summary, "rows": rows})
    contents = {**attachments, **folder_files(dataset, least_format), _SAVED: entry.encode()}
    number = max((version.number for version in versions(dataset.id)), default=0) + 1
    return Change(Place(dataset.id), seen, contents, user_folder() / dataset.id / f"v{number}")


def save(dataset: Dataset, summary: str, attachments: Mapping[str, bytes], *, after: int | None) -> Version:
    """Add a version at once. `after` is the number of the one that it was made from, or None for a new data set."""
    folder = user_folder() / dataset.id / (f"v{after}" if after else "")
    seen = ABSENT if after is None else Version(dataset.id, after, folder).stamp
    return _committed(new_version(dataset, summary, attachments, seen))


def restore(dataset_id: str, number: int | None = None, seen: str | None = None) -> Version:
    """Make an earlier version, by default the one before this, current again. It is saved anew, so none is lost."""
    return _committed(restoring(dataset_id, number, seen))


def restoring(dataset_id: str, number: int | None, seen: str | None = None, keeping: Collection[str] = ()) -> Change:
    """`keeping` names fields of the description that stay as they are now."""
    seen = check_unchanged(Place(dataset_id), seen)
    *earlier, current = own_versions(dataset_id)
    wanted = [version for version in earlier if number in (None, version.number)]
    if not wanted:
        known = (
            f"Choose from {wording.spans(version.number for version in earlier)}." if earlier else "It has only one."
        )
        raise YearclassError(f"{dataset_id} has no such earlier version. {known}")
    chosen = wanted[-1]
    _, its_format = read_description(chosen.folder, dataset_id)
    summary = f"{_RESTORED} {chosen.number}"
    dataset = chosen.load()
    with suppress(DamagedError):  # going back does not undo the looking
        now = read_description(current.folder, dataset_id)[0]
        kept = with_info(dataset, **{key: getattr(now, key) for key in keeping})
        dataset = having_tried(kept, now.conditions_tried)
    return new_version(dataset, summary, chosen.attachments(), seen, its_format)


def undone(dataset_id: str) -> list[DatasetInfo]:
    """The descriptions of the versions that a restore took the place of, oldest first."""
    found = []
    for version, following in pairwise(versions(dataset_id)):
        if following.is_restored:
            with suppress(YearclassError):
                found.append(read_description(version.folder, dataset_id)[0])
    return found


def own_versions(dataset_id: str) -> list[Version]:
    """`versions`, refusing a data set that is bundled or absent."""
    check_id(dataset_id)
    if not (saved := versions(dataset_id)):
        load_dataset(dataset_id)  # refuses, with the nearest name
    return saved


def user_folder() -> Path:
    return home() / "datasets"


def _committed(change: Change) -> Version:
    commit(change)
    return Version(change.target.parent.name, int(change.target.name[1:]), change.target)


def _ids() -> list[str]:
    own = [name for name in journal.contents(user_folder())[1] if versions(name)]
    return list(dict.fromkeys([*bundled_ids(), *own]))


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:
        return b""


def _saved_entry(folder: Path) -> dict[str, Any]:
    try:
        return tomllib.loads((folder / _SAVED).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}


def _read(folder: Path, dataset_id: str, *, by_hand: bool) -> Dataset:
    try:
        stamps = tuple(
            (s.st_mtime_ns, s.st_size, s.st_ino) for s in ((folder / name).stat() for name in (DESCRIPTION, TABLE))
        )
    except OSError:
        return read_folder(folder, dataset_id)  # refuses, naming the missing file
    return _read_unchanged(folder, dataset_id, stamps, by_hand=by_hand)


@lru_cache(maxsize=2048)
def _read_unchanged(folder: Path, dataset_id: str, _stamps: object, *, by_hand: bool) -> Dataset:
    entry = {} if by_hand else _saved_entry(folder)
    return read_folder(folder, dataset_id, entry.get("rows", {}) if entry else None)
