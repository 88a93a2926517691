"""Stored surveys. <home>/surveys/<id>/v1, v2 and so on hold the recipes, and files/ beside them each original once.

A survey does not list its stocks. Each data set names its survey, so it can be deleted or recovered alone.
"""

import re
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

import tomli_w
from pydantic import Field

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.locations import home
from recruitment_core.common.schema import Schema
from recruitment_core.data.datasets import journal, store, trash
from recruitment_core.data.datasets.commits import ABSENT, Change, check_unchanged, commit, digest
from recruitment_core.data.datasets.dataset import Surveyed
from recruitment_core.data.datasets.folder import FORMAT, DamagedError, read_description
from recruitment_core.data.datasets.listing import Listed, listing
from recruitment_core.data.importing.recipes import INDEX, Source, as_attachments, from_attachments
from recruitment_core.data.surveys.recipe import Plan

_FORMAT, _DESCRIPTION, _FILES = 10, "survey.toml", "files"
_COMMITTEES = ("objectives", "reference_period", "comments", "fishery")
_TOGETHER = timedelta(seconds=5)


class _Description(Schema):
    """`replaced` has the number of each stock's version that this one took the place of."""

    format: int = _FORMAT
    summary: str
    plan: Plan
    replaced: dict[str, int] = Field(default_factory=dict)


@dataclass(frozen=True)
class SurveyPlace:
    """A survey's id and whatever is stored under it, with its stocks. One whose stocks are all deleted is absent."""

    survey_id: str

    @property
    def folder(self) -> Path:
        return home() / "surveys" / self.survey_id

    @property
    def files(self) -> Path:
        return self.folder / _FILES

    def stocks(self) -> list[Listed]:
        return [one for one in listing() if one.info.survey and one.info.survey.id == self.survey_id]

    def versions(self) -> list[Path]:
        folder, names = journal.contents(self.folder)
        folders = [folder / name for name in names if re.fullmatch(r"v[1-9][0-9]*", name)]
        return sorted(folders, key=lambda path: int(path.name[1:]))

    def stamp(self) -> str:
        if not (stocks := self.stocks()):
            return ABSENT
        stamps = (store.Place(one.id).stamp() for one in stocks)
        return digest(*(text.encode() for text in (str(len(self.versions())), *stamps)))

    def news(self) -> str:
        what = "or one of its stocks has changed" if self.stocks() else "has been deleted"
        return f"The survey {self.survey_id[:80]} {what} since you saw it here."


@dataclass(frozen=True, eq=False)
class Survey:
    """`sources` are its files, oldest first. `stamp` is that of its `SurveyPlace` when the user began."""

    id: str
    plan: Plan
    sources: list[Source]
    stocks: list[Listed]
    stamp: str


class _Originals(dict[str, bytes]):
    """Each is read when it is asked for."""

    def __init__(self, version: Path) -> None:
        super().__init__({INDEX: (version / INDEX).read_bytes()})
        self._folder = version.parent / _FILES

    def __missing__(self, name: str) -> bytes:
        return self.setdefault(name, (self._folder / Path(name).name).read_bytes())


def survey_ids() -> list[str]:
    return sorted({one.info.survey.id for one in listing() if one.info.survey})


def open_survey(survey_id: str, seen: str | None = None) -> Survey:
    place = SurveyPlace(survey_id)
    stamp = _stamp_of(place, seen)
    description, sources = _read(place, -1)
    return Survey(survey_id, description.plan, sources, place.stocks(), stamp)


def new_survey_version(
    survey_id: str, plan: Plan, sources: Sequence[Source], summary: str, seen: str, replaced: Mapping[str, int]
) -> list[Change]:
    """The changes that add a version, and any original that the survey lacks."""
    store.check_id(survey_id)
    place, originals = SurveyPlace(survey_id), as_attachments(sources, by_content=True)
    entry = _Description(summary=summary, plan=plan, replaced=dict(replaced)).model_dump(exclude_defaults=True)
    own = {_DESCRIPTION: tomli_w.dumps({"format": _FORMAT, **entry}).encode(), INDEX: originals.pop(INDEX)}
    number = max((int(path.name[1:]) for path in place.versions()), default=0) + 1
    paths = {place.files / name: content for name, content in originals.items()}
    kept = journal.contents(place.files)[1]
    lacking = [path for path, content in paths.items() if path.name not in kept or path.read_bytes() != content]
    version = Change(place, seen, own, place.folder / f"v{number}")
    return [*(Change(place, seen, paths[path], path) for path in lacking), version]


def can_undo(survey_id: str) -> bool:
    try:
        return bool(described(SurveyPlace(survey_id), -1).replaced)
    except YearclassError:
        return False


def undo_update(survey_id: str, seen: str | None = None) -> str:
    """Bring back the files and the stocks as they were before the last update, and say so. Twice undoes it.

    What a committee has set since then stays.
    """
    place = SurveyPlace(survey_id)
    stamp, stocks = _stamp_of(place, seen), {one.id for one in place.stocks()}
    if not (replaced := {one: number for one, number in described(place, -1).replaced.items() if one in stocks}):
        raise YearclassError(f"The survey {survey_id} has had no update, so there is none to undo.")
    before, sources = _read(place, -2)
    current = {one: store.versions(one)[-1].number for one in replaced}
    summary = "Undid the last update"
    edited = [one for one, number in replaced.items() if _was_edited(store.versions(one), number)]
    changes = [
        store.restoring(one, number, keeping=_COMMITTEES) for one, number in replaced.items() if number != current[one]
    ]
    commit(*new_survey_version(survey_id, before.plan, sources, summary, stamp, current), *changes)
    also = f" Later changes to {wording.listed(edited, most=6)} went too, and are among the earlier versions."
    return f"Undid the survey's last change, in {wording.counted(len(replaced), 'stock')}.{also * bool(edited)}"


def _was_edited(versions: Sequence[store.Version], replaced: int) -> bool:
    """In more than its committee's settings, since the update."""
    later = [version.load() for version in versions if version.number > replaced]
    infos = [one.info.model_dump(exclude=set(_COMMITTEES)) for one in later]
    return len(later) > 1 and (infos[0] != infos[-1] or not later[0].table.equals(later[-1].table))


def delete_survey(survey_id: str, seen: str | None = None) -> list[str]:
    """Move its stocks to the trash, and give their ids. Its files stay, for any stock that is recovered."""
    place = SurveyPlace(survey_id)
    _stamp_of(place, seen)
    stocks = [one.id for one in place.stocks()]
    commit(*map(trash.deleting, stocks))
    return stocks


def recover_survey(survey_id: str) -> list[str]:
    """Bring back the stocks that were deleted with its last one, and give their ids. Empty if there are none."""
    own = [item for item in trash.deleted() if (survey := _survey_of(item)) and survey.id == survey_id]
    return [trash.recover(item.name) for item in own[::-1] if own[0].when - item.when < _TOGETHER]


def _survey_of(item: trash.Deleted) -> Surveyed | None:
    with suppress(YearclassError):
        return read_description(home() / "trash" / item.name / "v1", item.dataset_id)[0].survey
    return None


def _stamp_of(place: SurveyPlace, seen: str | None) -> str:
    if (stamp := check_unchanged(place, seen)) == ABSENT:
        known = wording.choices(place.survey_id[:80], survey_ids()) if survey_ids() else "Add one first."
        raise YearclassError(f"There is no survey called {place.survey_id[:80]!r}. {known}")
    return stamp


def described(place: SurveyPlace, position: int) -> _Description:
    try:
        found = tomllib.loads((place.versions()[position] / _DESCRIPTION).read_text(encoding="utf-8"))
        if found["format"] <= FORMAT:
            return _Description.model_validate(found)
    except (OSError, ValueError, LookupError, TypeError) as error:
        raise _damaged(place) from error
    raise YearclassError(
        f"The survey {place.survey_id} is stored in format {found['format']}, and this Yearclass reads up to format "
        f"{FORMAT}. Upgrade Yearclass to update it."
    )


def _read(place: SurveyPlace, position: int) -> tuple[_Description, list[Source]]:
    description = described(place, position)
    try:
        return description, from_attachments(_Originals(place.versions()[position]))
    except (OSError, DamagedError) as error:
        raise _damaged(place) from error


def _damaged(place: SurveyPlace) -> DamagedError:
    return DamagedError(
        f"The files of the survey {place.survey_id} are damaged or gone, so it cannot be updated. Its stocks still "
        f"open. Put back {place.folder} from a backup, or add the survey again under another id."
    )
