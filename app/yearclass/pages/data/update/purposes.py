"""What a newer file could be for, and which of those it suits."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from recruitment_core import Dataset, YearclassError
from recruitment_core.common import wording
from recruitment_core.data.importing.count_files import is_catch_at_age
from recruitment_core.data.importing.join import newer_joins, suits_join
from recruitment_core.data.importing.rebuilding import NewerFile, families, suits
from recruitment_core.data.importing.recipes import COUNTS, Recipe
from recruitment_core.data.importing.saving import Stored
from recruitment_core.data.importing.update import suits_table
from recruitment_core.data.records.at_age import at_age_layout
from recruitment_core.data.tables.reading import Reading
from recruitment_core.data.tables.source import SourceFile
from yearclass.pages.data import stored_surveys
from yearclass.pages.data.wizard.form import TABLE
from yearclass.view.links import DEFAULT_DATASET
from yearclass.view.stocks import plain_lake

Way = Literal["table", "series", "counts", "join", "survey"]


@dataclass(frozen=True)
class Purpose:
    """`name` is the code of a built column, the first column of a joined table, or a survey's id.

    It is `usual` if the data set's recruits came that way. A `listed` one came with a list of tows, and may need a
    newer list.
    """

    way: Way
    name: str
    label: str
    suited: bool
    usual: bool = False
    listed: bool = False

    @property
    def key(self) -> str:
        return TABLE if self.way == "table" else f"{self.way}:{self.name}"


def purposes(stored: Stored, file: SourceFile) -> list[Purpose]:
    dataset, built = stored.dataset, [*_surveys(stored.dataset, file), *_built(stored, file)]
    found = [*built, *_counts(stored, file, built)]
    as_ages = any(one.suited for one in found if one.way == "counts")
    as_table = False
    with suppress(YearclassError):  # the preview meets the same fault, and shows it
        as_table = not as_ages and suits_table(dataset, stored.sources, file)
    for first, join in newer_joins(stored.sources).items():
        label = f"The joined table of {wording.listed(join.predictors or (), most=3)}"
        found.append(Purpose("join", first, label, not as_table and suits_join(dataset, file, join)))
    usual = not any(one.usual for one in found) or any(isinstance(one.recipe, Recipe) for one in stored.sources)
    return [
        *found,
        Purpose("table", "", f"The table of {'years' if dataset.info.all_ages else 'year classes'}", as_table, usual),
    ]


def likely(found: list[Purpose]) -> list[Purpose]:
    """A file that suits none is read as the recruits were, and its preview says what it lacks."""
    return [one for one in found if one.suited] or [one for one in found if one.usual]


def _surveys(dataset: Dataset, file: SourceFile) -> list[Purpose]:
    """Its own, and any other that the file suits on its lake. From the stock that every view begins on, on any lake."""
    own, lake = dataset.info.survey and dataset.info.survey.id, plain_lake(dataset.info.lake)
    suited = {
        one.id: one
        for one in stored_surveys.suited_by(file)
        if one.id == own or dataset.id == DEFAULT_DATASET or plain_lake(one.plan.lake) == lake
    }
    found = [
        Purpose(
            "survey",
            key,
            wording.capitalised(stored_surveys.called(one)),
            suited=key == own or own not in suited,
            usual=key == own,
            listed=one.sources[-1].tows is not None,
        )
        for key, one in suited.items()
    ]
    if own and own not in suited:
        found.insert(0, Purpose("survey", own, f"Its survey ({own})", suited=False, usual=True))
    return found


def _built(stored: Stored, file: SourceFile) -> list[Purpose]:
    dataset, found = stored.dataset, []
    for family in families(dataset, stored.sources):
        if codes := [code for code in family if code != COUNTS]:
            names = wording.listed(COUNTS.lower() if code == COUNTS else dataset.column(code).name for code in family)
            suited = all(suits(NewerFile(file), *built[-1]) for built in family.values())
            usual, listed = dataset.info.roles.recruits in codes, family[codes[0]][-1][0].tows is not None
            found.append(Purpose("series", codes[0], f"Records for {names}", suited, usual, listed))
    return found


def _counts(stored: Stored, file: SourceFile, built: list[Purpose]) -> list[Purpose]:
    """Catch at age may come in any layout, and to a data set that has none yet."""
    dataset, at_age = stored.dataset, stored.dataset.info.at_age
    has_ages = suited = False
    with suppress(YearclassError):
        has_ages = at_age_layout(file, Reading()) is not None
        suited = has_ages and is_catch_at_age(file, {}, dataset)
    own = next((family for family in families(dataset, stored.sources) if COUNTS in family), {})
    if any(one.suited and (one.way == "survey" or one.name in own or not at_age) for one in built):
        suited = False  # those records bring the counts with them, or were never read for their ages
    elif own and not has_ages:
        suited = suits(NewerFile(file), *own[COUNTS][-1])
    usual = bool(at_age and at_age.recruits and not dataset.info.survey)
    return [Purpose("counts", "", COUNTS, suited, usual)] * bool(at_age or has_ages)
