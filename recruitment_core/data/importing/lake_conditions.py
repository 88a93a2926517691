"""The lake conditions that a data set holds, and taking them out."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.dataset import Dataset, with_info
from recruitment_core.data.datasets.lakes import great_lake
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.placing import built_columns, without_built
from recruitment_core.data.importing.recipes import LAKE_CONDITION, Build, Source


class Sourced(Protocol):
    """A data set with its files, whether stored or drafted."""

    @property
    def dataset(self) -> Dataset: ...

    @property
    def sources(self) -> Sequence[Source]: ...


def conditions_in(held: Sourced) -> dict[str, Build]:
    """The recipe of each, by its column's code."""
    recipes = {code: built[-1][1] for code, built in built_columns(held.sources).items()}
    return {
        code: recipes[code]
        for code in held.dataset.predictors
        if code in recipes and recipes[code].index == LAKE_CONDITION
    }


def draft_without(held: Sourced, code: str) -> Draft:
    dataset = held.dataset
    if code not in conditions_in(held):
        raise YearclassError(f"{dataset.id} has no such lake condition. It may have been removed already.")
    if (terms := dataset.info.forecast) and code in (terms.larvae, terms.predator, terms.temperature, *terms.linear):
        raise YearclassError(
            f"The early forecast's saved terms use {wording.mid_sentence(dataset.column(code).name)}. Save others "
            "first, with: yearclass forecast --save"
        )
    dataset = switched_off(dataset, code)
    info = dataset.info.model_copy(update={"columns": {k: v for k, v in dataset.info.columns.items() if k != code}})
    sources = without_built(held.sources, code)
    return Draft(replace(dataset, info=info, table=dataset.table.drop(columns=code)), tuple(sources), ())


def switched_off(dataset: Dataset, code: str) -> Dataset:
    roles = dataset.info.roles
    roles = roles.model_copy(update={"predictors": tuple(other for other in roles.predictors if other != code)})
    return with_info(dataset, roles=roles)


def after_change_of_lake(draft: Draft, old_lake: str) -> Draft:
    """Conditions go when the stock moves to another Great Lake.

    A name that is not known as one may still be a part of the old lake, so there they stay, with a caveat.
    """
    name = draft.dataset.info.lake
    if name == old_lake or not name:
        return draft
    for code, recipe in conditions_in(draft).items():
        column, lake = draft.dataset.column(code), great_lake(name)
        whose = f"{column.name} is Lake {recipe.settings['lake']}'s"
        if lake in (None, recipe.settings["lake"]):
            caveat = "" if lake else f"{whose}. Unless {name} is part of that lake, remove it."
            columns = draft.dataset.info.columns | {code: column.model_copy(update={"caveat": caveat})}
            dataset = with_info(draft.dataset, columns=columns)
            draft = replace(draft, dataset=dataset, notes=(*draft.notes, *filter(None, [caveat])))
        else:
            without = draft_without(draft, code)
            note = f"{whose}, so it is removed. “Add lake conditions” offers Lake {lake}'s."
            draft = replace(draft, dataset=without.dataset, sources=without.sources, notes=(*draft.notes, note))
    return draft
