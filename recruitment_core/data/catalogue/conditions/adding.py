"""Put a lake condition into a data set, or bring it up to date."""

from collections.abc import Sequence
from dataclasses import replace

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.catalogue.conditions.copies import refreshed_copy
from recruitment_core.data.catalogue.conditions.offer import known_lake
from recruitment_core.data.catalogue.conditions.series import build_condition, condition_of, usual_name
from recruitment_core.data.datasets.dataset import FEWEST_YEARS, Dataset, having_tried, tried_caution
from recruitment_core.data.datasets.lakes import great_lake
from recruitment_core.data.importing import placing
from recruitment_core.data.importing.building import BuiltSeries, draft_build
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.lake_conditions import conditions_in, switched_off
from recruitment_core.data.importing.saving import Stored, copies_of

ACCEPTED = "Accepted newer lake conditions"

_ALIKE = 0.99


def lake_of(stored: Stored, answer: str | None = None) -> str:
    """The lake that a data set names, or else the `answer` to that question, given now or before."""
    named = stored.dataset.info.lake
    own = great_lake(named)
    if answer is None:
        earlier = (recipe.settings["lake"] for recipe in conditions_in(stored).values())
        return own or next(earlier, None) or known_lake(named)
    if own not in (None, lake := known_lake(answer)):
        raise YearclassError(f"{stored.dataset.id} is from Lake {own}, not Lake {lake}. Leave the lake out.")
    return lake


def draft_condition(stored: Stored, series: BuiltSeries, in_use: Sequence[str] | None = None) -> Draft:
    """The first note says what it would cost beside the predictors `in_use`, by default the data set's own.

    It is switched on at first, unless that would leave nothing to fit.
    """
    old, code, lake = stored.dataset, series.recipe.name, series.recipe.settings["lake"]
    for other, recipe in conditions_in(stored).items():
        if recipe.settings["lake"] != lake:
            raise YearclassError(
                f"{old.column(other).name} in {old.id} is Lake {recipe.settings['lake']}'s, not Lake {lake}'s. Remove "
                "it first, under “Add lake conditions”, or restore a version without it."
            )
    others = [other for other in (old.info.roles.predictors if in_use is None else in_use) if other != code]
    earlier = [name for info in copies_of(old) for name in info.conditions_tried]
    draft = draft_build(having_tried(old, [*earlier, usual_name(series.recipe)]), stored.sources, series)
    dataset = draft.dataset
    before, after = _usable_years(dataset, others), _usable_years(dataset, [*others, code])
    notes = [_cost(before, after)]
    alike = dataset.table[list(dict.fromkeys([*others, code]))].corr()[code].abs()
    if len(after) < min(FEWEST_YEARS, len(before)):
        obstacle = "That leaves too few to fit"
    elif twin := next((other for other in others if alike[other] > _ALIKE), ""):
        obstacle = f"It is all but the same as {wording.mid_sentence(dataset.column(twin).name)}"
    else:
        obstacle = ""
    if obstacle:
        notes.append(f"{obstacle}, so it starts switched off.")
        dataset = switched_off(dataset, code)
    return replace(draft, dataset=dataset, notes=(*notes, *draft.notes, *filter(None, [tried_caution(dataset)])))


def draft_newer(stored: Stored) -> Draft | None:
    """The data set with those values of its conditions that a refresh has changed, if there are any."""
    draft = Draft(stored.dataset, tuple(stored.sources), ())
    accounts: list[str] = []
    notes: list[str] = []
    files = placing.built_columns(stored.sources)
    for code, recipe in conditions_in(stored).items():
        if copy := refreshed_copy(condition_of(recipe)):
            series, built = build_condition(recipe, copy), files[code]
            if series.sources[0].file != built[-1][0].file:
                draft = draft_build(draft.dataset, draft.sources, replace(series, before=placing.stored_index(built)))
                accounts += series.account
                notes += draft.notes
    return replace(draft, notes=tuple(notes), account=tuple(dict.fromkeys(accounts))) if accounts else None


def _usable_years(dataset: Dataset, predictors: Sequence[str]) -> set[int]:
    roles, rows = dataset.info.roles, dataset.table.dropna(subset=list(predictors))
    counted = (rows[[code for code in (roles.recruits, roles.spawners) if code]] > 0).all(axis=1)
    return set(rows.loc[counted, str(roles.year)])


def _cost(before: set[int], after: set[int]) -> str:
    in_use = f"the {wording.counted(len(before), 'year class')} in use"
    if not (lost := before - after):
        return f"It costs none of {in_use}."
    return f"It costs {len(lost)} of {in_use}: it has no value for {wording.spans(lost)}."
