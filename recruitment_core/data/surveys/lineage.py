"""The recipes behind a data set, whether they are its own or its survey's, without opening the original files."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.data.datasets.objectives import Counts
from recruitment_core.data.importing.credit import files_credited
from recruitment_core.data.importing.recipes import INDEX, Build, StoredSource, listed_in
from recruitment_core.data.surveys.recipe import Plan
from recruitment_core.data.surveys.stocks import description, method_text
from recruitment_core.data.surveys.stored import SurveyPlace, described


@dataclass(frozen=True)
class Lineage:
    """`own` are the data set's sources. A stock of a survey also has the survey's `plan` and sources, as `surveyed`.

    `counted` says which of its series that plan made. `originals` says where each file is kept, by its `stored_as`.
    """

    own: tuple[StoredSource, ...] = ()
    plan: Plan | None = None
    surveyed: tuple[StoredSource, ...] = ()
    counted: tuple[Counts, ...] = ()
    originals: dict[str, Path] = field(default_factory=dict)


def lineage_of(dataset: Dataset) -> Lineage:
    """Empty for one that is bundled, public or not stored.

    A survey's recipe goes with its stocks' latest versions alone, since an earlier one may come from other files.
    """
    if (version := store.version_with(dataset.id, dataset.checksum)) is None:
        return Lineage()
    own = _sources_in(version.folder)
    originals = _originals(own, version.folder)
    if dataset.info.survey and version == store.versions(dataset.id)[-1]:
        place = SurveyPlace(dataset.info.survey.id)
        with suppress(YearclassError):  # its stocks open without it
            latest, surveyed = described(place, -1), _sources_in(place.versions()[-1])
            plan, is_current = latest.plan, _has_the_latest_files(dataset, latest.replaced, surveyed)
            if surveyed and is_current and (counted := _counted_by(plan, surveyed[-1], dataset)):
                return Lineage(own, plan, surveyed, counted, originals | _originals(surveyed, place.files))
    return Lineage(own, originals=originals)


def _has_the_latest_files(dataset: Dataset, replaced: Mapping[str, int], sources: Sequence[StoredSource]) -> bool:
    """Not if the stock went back alone since the survey's last update, or was in the trash and missed it."""
    if replaced and dataset.id not in replaced:
        return dataset.info.source == files_credited(source.name for source in reversed(sources))
    own = replaced.get(dataset.id, 0) + 1
    return not (replaced and any(one.is_restored for one in store.versions(dataset.id) if one.number > own))


def _counted_by(plan: Plan, latest: StoredSource, dataset: Dataset) -> tuple[Counts, ...]:
    """A series may have been replaced by one from elsewhere."""
    if not isinstance(latest.recipe, Build):
        return ()
    method, all_ages = method_text(plan, latest.recipe), dataset.info.all_ages
    return tuple(
        fish
        for fish in plan.parts
        if getattr(dataset, fish).description
        == description(method, plan, fish, is_whole=all_ages and fish == "recruits")
    )


def _sources_in(folder: Path) -> tuple[StoredSource, ...]:
    try:
        return tuple(listed_in((folder / INDEX).read_bytes()))
    except (OSError, ValueError):
        return ()


def _originals(sources: tuple[StoredSource, ...], folder: Path) -> dict[str, Path]:
    names = (file.stored_as for source in sources for file in (source, source.tows) if file)
    return {name: folder / Path(name).name for name in names}
