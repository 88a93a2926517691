"""A stock's catch at age, and the recruits that are worked out from it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.dataset import AGE_KEY, AGES, AtAge, Dataset, with_info
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.placing import differs
from recruitment_core.data.importing.recipes import Source
from recruitment_core.data.importing.survey_error import with_errors
from recruitment_core.data.importing.update import fill_new_years
from recruitment_core.data.indices.strength.counts import reference_series, tidy_counts
from recruitment_core.data.indices.strength.index import strength_index


def with_counts(dataset: Dataset, counts: pd.DataFrame, sources: Sequence[Source] = ()) -> Dataset:
    """With each of `counts` in place of any for its survey, year and age, and its recruits worked out again.

    A count with no `month` or `plus` takes those of its survey's latest count at that age. New year classes get their
    predictors from any stored `sources`.
    """
    check_one_series(dataset)
    new = tidy_counts(counts)
    if (old := dataset.companions.get(AGES)) is not None:
        latest = new[["survey", "age"]].merge(old.drop_duplicates(["survey", "age"], keep="last"), how="left")
        new["month"] = new["month"].fillna(latest["month"])
        new["plus"] = new["plus"] if "plus" in counts else latest["plus"].fillna(0)
        new = overlaid(old, new)
    return fill_new_years(dataset, holding(dataset, new, dataset.info.at_age or AtAge())[0], sources, [])


def overlaid(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """The counts of both, and of `new` where they meet. The surveys of `old` keep their order."""
    both = pd.concat([old, new], ignore_index=True)
    order = both["survey"].factorize()[0].argsort(kind="stable")
    return tidy_counts(both.iloc[order].drop_duplicates(AGE_KEY, keep="last"))


def holding(dataset: Dataset, counts: pd.DataFrame, at_age: AtAge) -> tuple[Dataset, list[str]]:
    """With exactly these counts and any recruits that come from them; and notes on those."""
    info, roles = dataset.info.model_copy(update={"at_age": at_age}), dataset.info.roles
    new = replace(dataset, info=info, companions={**dataset.companions, AGES: counts})
    if not at_age.recruits:
        return new, []
    values, notes = _recruits(new)
    added = values.index.difference(list(dataset.years))
    if at_age == dataset.info.at_age and at_age.recruits == "count":  # those that were left out stay out
        added = added.difference(_recruits(dataset)[0].index)
    units = {roles.unit: dataset.units[0]} if roles.unit else {}
    table = pd.concat([dataset.table, pd.DataFrame({str(roles.year): added}).assign(**units)])
    table[roles.recruits] = table[roles.year].map(values["value"])
    new = replace(new, table=table.dropna(how="all", subset=table.columns.difference([*roles.key, *roles.errors])))
    if at_age == dataset.info.at_age and at_age.recruits == "count" and not roles.recruits_se:
        return new, notes  # its error has been assumed until now, and a new count is no reason to change that
    return with_errors(new, "recruits", new.table[roles.year].map(values["se"])), notes


def check_one_series(dataset: Dataset) -> None:
    if len(dataset.units) > 1:
        raise YearclassError(
            f"Catch at age is for one stock, and {dataset.id} would have {len(dataset.units)} spatial units beside it. "
            "Make a data set for each unit, taking its rows with --where."
        )
    if not dataset.years:
        raise YearclassError(f"Catch at age needs years, and {dataset.id} has none. Import it with a column of years.")


def same_recruits(one: Dataset, other: Dataset) -> bool:
    """Whether they are of one age, and alike in every year class."""
    if (one.info.recruit_age, one.info.roles.key) != (other.info.recruit_age, other.info.roles.key):
        return False
    both = pd.concat([each.keyed()[each.info.roles.recruits] for each in (one, other)], axis=1, keys=[0, 1])
    return not differs(both[0], both[1]).any()


def with_own_recruits(dataset: Dataset) -> Dataset:
    """The recruits stay as they are, and no longer follow the counts."""
    return with_info(dataset, at_age=dataset.info.at_age and AtAge(unit=dataset.info.at_age.unit))


def after_change_of_recruits(draft: Draft, old: Dataset) -> Draft:
    """Recruits that were changed in any other way than through the counts are the stock's own from then on."""
    new, was = draft.dataset, old.info.at_age
    if not (now := new.info.at_age):
        return draft
    check_one_series(new)
    if now.recruits and not _follow_counts(new, old):
        new, now = with_own_recruits(new), AtAge()
    if now.recruits or not (was and was.recruits):
        return draft
    note = (
        "The recruits are no longer worked out from the catch at age, so newer counts will not change them. The counts "
        "are kept, and still inform the outlook."
    )
    return replace(draft, dataset=new, notes=(note, *draft.notes))


def _follow_counts(new: Dataset, old: Dataset) -> bool:
    """Counts change only through `holding`, which leaves the recruits true to them."""
    assert new.info.at_age
    if not (old.info.at_age and new.companions[AGES].equals(old.companions[AGES])):
        return True
    if new.info.at_age == old.info.at_age and same_recruits(new, old):
        return True
    with suppress(YearclassError):
        return same_recruits(new, holding(new, new.companions[AGES], new.info.at_age)[0])
    return False


def _recruits(dataset: Dataset) -> tuple[pd.DataFrame, list[str]]:
    """Their `value` and `se`, by year class."""
    counts, at_age, age = dataset.companions[AGES], dataset.info.at_age, dataset.info.recruit_age
    if at_age is None or age is None:
        raise YearclassError(f"{dataset.id} does not give the age of its recruits. Give it under “Edit names”.")
    if at_age.recruits == "count":
        rows = counts[(counts["survey"] == at_age.survey) & (counts["age"] == age) & (counts["plus"] == 0)]
        return rows.set_axis(rows["year"] - age).rename(columns={"catch": "value"}), []
    index = strength_index(counts, reference_series(counts, at_age.survey or None, age))
    values, notes = index.table.dropna(subset="value").set_index("year"), list(index.notes)
    young = values.index + age > counts["year"].max()
    if young.any():
        notes.append(
            f"The fish hatched in {wording.spans(values.index[young])} had not reached age {age} by "
            f"{counts['year'].max()}, and are left for the outlook to forecast."
        )
    return values[~young], notes
