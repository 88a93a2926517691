"""The credit under a data set's charts, kept true as the data set changes."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from recruitment_core.common import wording
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.data.datasets.fetched import is_public
from recruitment_core.data.datasets.folder import DamagedError
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.recipes import LAKE_CONDITION, Build, Recipe, Source, from_attachments

CHANGED = ", with your changes"

_MOST_NAMED = 3


def credit_after(draft: Draft, old: Dataset, old_sources: Sequence[Source]) -> str:
    """A credit that names files follows them. One that the user typed stays, and a publisher's is qualified."""
    credit = draft.dataset.info.source
    if store.is_bundled(old.id) or is_public(old.id):
        return credit.removesuffix(CHANGED) + CHANGED
    if credit == old.info.source and (credit == _files_named(old_sources) or credit in _first_files(old.id)):
        return _files_named(draft.sources) or credit
    return credit


def files_credited(names: Iterable[str]) -> str:
    once = list(dict.fromkeys(names))
    return wording.listed(once, most=_MOST_NAMED) + " files" * (len(once) > _MOST_NAMED)


def _files_named(sources: Sequence[Source]) -> str:
    """The newest table of recruits leads, and then the newest of the other files."""
    tables = [source for source in sources if isinstance(source.recipe, Recipe)]
    others = [
        source
        for source in reversed(sources)
        if source not in tables and not (isinstance(source.recipe, Build) and source.recipe.index == LAKE_CONDITION)
    ]
    return files_credited(source.file.name for source in (*tables[:1], *others, *tables[1:]))


def _first_files(dataset_id: str) -> list[str]:
    """Some stored data sets credit only their first file, however often they were updated."""
    with suppress(DamagedError, IndexError):
        return [source.file.name for source in from_attachments(store.versions(dataset_id)[0].attachments())]
    return []
