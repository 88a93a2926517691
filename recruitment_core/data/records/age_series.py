"""From counts as files give them to a series for each survey and gear, with its zeros and its plus group settled."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.data.datasets.dataset import AGE_COLUMNS
from recruitment_core.data.indices.annual import remark
from recruitment_core.data.indices.coverage import Coverage, thin_among
from recruitment_core.data.indices.kinds import find_kind
from recruitment_core.data.indices.strength.counts import with_gear
from recruitment_core.data.records.recipe import IndexRecipe
from recruitment_core.data.tables.names import in_full, plain_spelling, respelt

FOUND = (*AGE_COLUMNS, "gear", "holes", "sampling")
"""The counts as a file gives them. `holes` is "zero" or "missing" where the layout says what an absent count means.
`sampling` is the year's `Sampling`, where the file has its sets."""

BY_CLASS = "by year class"
"""In `holes`, for a table whose first and last years lack the year classes that it does not list."""

MAYBE = 0.5
"""In `plus`, until it is settled."""

YEAR, CELL = ["survey", "gear", "year"], ["survey", "gear", "year", "age"]

_FEWEST_YEARS, _USUALLY = 5, 0.6


def answers_in(recipe: IndexRecipe) -> dict[str, Any]:
    settings = find_kind(recipe.index).settings
    return {key: settings[key].value(text) for key, text in recipe.settings.items() if key in settings}


def settled(found: pd.DataFrame, recipe: IndexRecipe) -> tuple[pd.DataFrame, list[str]]:
    """The long table that the index takes, and what was assumed on the way. `thin` says what a thin year lacked."""
    answers, notes, series, holes = answers_in(recipe), list[str](), [], dict[str, int]()
    surveys = list(found["survey"].unique())
    for key in ("plus_group", "gear_change"):
        for name in filter(None, answers.get(key, ())):
            if plain_spelling(name) not in map(plain_spelling, surveys):
                notes.append(f"No survey is called {name}, so its {key.replace('_', ' ')} was not used.")
    for survey, rows in found.groupby("survey", sort=False):
        changes, plus = (_own(answers.get(key, {}), str(survey)) for key in ("gear_change", "plus_group"))
        oldest = rows["age"] == rows["age"].max()  # a newer file may not mark its plus group again
        marked = rows.assign(plus=rows["plus"].mask(oldest, rows.loc[oldest, "plus"].max()))
        for name, own in _by_gear(marked, str(survey), changes or (), notes).items():
            if own["catch"].notna().any():
                thin = _thin_years(own, name, notes)
                own, holes[name] = _with_zeros(own, name, answers.get("absent"), notes)
                own = _with_plus(own, name, plus, notes)
                series.append(own.assign(survey=name, thin=own["year"].map(thin.get)))
    if not series:
        raise YearclassError("No row has a year, an age and a catch. Check which column is which.")
    counts = pd.concat(series, ignore_index=True)
    if holed := [name for name, count in holes.items() if count]:
        zeroless = not (counts["catch"].eq(0) & counts["survey"].isin(holed)).any()
        notes.append(
            f"In the years surveyed, the ages{' of ' * any(holed)}{wording.listed(holed)} lack "
            f"{wording.counted(sum(holes.values()), 'count')}"
            f"{', and none is zero, so the zeros may have been left out' * zeroless}. An absent count was taken as not "
            "known. If it means that none was caught, say --absent zero."
        )
    if maybe := list(counts.loc[counts["plus"] == MAYBE, "survey"].unique()):
        notes.append(
            f"The oldest age{' of ' * any(maybe)}{wording.listed(maybe)} may hold the older fish too, and was taken as "
            "a plus group. If it does not, say --plus-group none."
        )
    counts["plus"] = counts["plus"] > 0
    return counts[[*AGE_COLUMNS, "thin"]].astype({"survey": str, "year": int, "age": int, "plus": int}), notes


def newest(files: Sequence[pd.DataFrame]) -> dict[int, pd.DataFrame]:
    """By position, the counts that no later file replaces: a file replaces the years that it has of each survey."""
    known = pd.DataFrame(columns=[*CELL, "catch", "file"])
    naming = set[int]()  # a file is also needed if a later one takes its survey's name
    for position, rows in enumerate(files):
        if position:
            naming |= {known["file"].min()} if not rows["survey"].any() and known["survey"].all() else set()
            known, rows = _named_alike(known, rows)
            later = pd.MultiIndex.from_frame(rows[["survey", "year"]])
            known = known[~pd.MultiIndex.from_frame(known[["survey", "year"]]).isin(later)]
        known = pd.concat([*[known] * bool(len(known)), rows.assign(file=position)], ignore_index=True)
    return {at: known.loc[known["file"] == at, list(FOUND)] for at in sorted({*known["file"], *naming})}


def _named_alike(known: pd.DataFrame, rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A file with no names of surveys is of the only stored one. A stored one with none is known by its counts."""
    old, new = list(known["survey"].unique()), list(rows["survey"].unique())
    if new == [""] and "" not in old:
        if len(old) > 1:
            raise YearclassError(
                f"The newer file does not say which survey it is. Give it a column Survey, with {in_full(old, 'or')}."
            )
        return known, rows.assign(survey=old[0])
    if "" in old and "" not in new:
        shared = rows.merge(known[known["survey"] == ""], on=["year", "age"]).query("catch_x > 0")
        alike = pd.Series(np.isclose(shared["catch_x"], shared["catch_y"], rtol=0.01), shared["survey_x"])
        if len(shares := alike.groupby(level=0).mean()) and shares.max() > 0.5:
            known = known.assign(survey=known["survey"].replace("", str(shares.idxmax())))
    return known, rows.assign(survey=respelt(rows["survey"], old), gear=respelt(rows["gear"], known["gear"].unique()))


def _own(answers: Mapping[str, Any], survey: str) -> Any:
    named = {plain_spelling(name): answer for name, answer in answers.items()}
    return named.get(plain_spelling(survey), named.get(""))


def _by_gear(rows: pd.DataFrame, survey: str, changes: Sequence[int], notes: list[str]) -> dict[str, pd.DataFrame]:
    """A survey keeps its own name for its first gear, so that a later change renames nothing that is stored."""
    rows, of = rows.sort_values("year", kind="stable"), f" of {survey}" * bool(survey)
    gear = rows["gear"].where(rows["gear"] != "").ffill().bfill().fillna("")
    if (unnamed := gear != rows["gear"]).any():
        notes.append(
            f"The gear{of} is not given for {wording.spans(rows.loc[unnamed, 'year'])}, so it was taken to be that of "
            "the year before, or else the first that is named. If it changed, name the year with --gear-change."
        )
    era = pd.Series("", rows.index)
    for year in sorted(year for year in changes if rows["year"].min() < year <= rows["year"].max()):
        era = era.mask(era == "", f"before {year}").mask(rows["year"] >= year, f"from {year}")
    if changes and not era.any():
        notes.append(f"The counts{of} do not span {wording.spans(changes)}, so no change of gear was made there.")
    labels = ((gear if gear.nunique() > 1 else "") + " " + era).str.strip()
    parts = {str(label): part for label, part in rows.groupby(labels, sort=False)}
    if len(parts) > 1:
        first, second, *_ = (part["year"].min() for part in parts.values())
        names = [with_gear(survey, label) for label in parts]
        names[0] = survey if survey and first < second else names[0]
        parts = dict(zip(names, parts.values(), strict=True))
        spans = (f"“{name}” ({wording.spans(part['year'])})" for name, part in parts.items())
        notes.append(
            f"The gear or vessel{of} changes, so each has its own catchability: {wording.listed(spans)}."
            + ' If the catches are corrected for that, choose no such column, as with --gear "" --vessel "".'
            * (gear.nunique() > 1)
        )
    else:
        parts = {survey: rows}
    if any(part.duplicated(["year", "age"]).any() for part in parts.values()):
        raise Question(f"Some counts{of} have no gear, in a year that has others. Name it in each row.", "gear", "")
    return parts


def _thin_years(rows: pd.DataFrame, name: str, notes: list[str]) -> dict[int, str]:
    known = rows.dropna(subset="sampling")
    thin = thin_among(dict(zip(known["year"].astype(int), known["sampling"], strict=True)), "set")
    notes += [Note(f"{name}: {note}", note.kind) if name else note for note in Coverage(thin).notes]
    return thin


def _with_zeros(rows: pd.DataFrame, name: str, absent: str | None, notes: list[str]) -> tuple[pd.DataFrame, int]:
    """The known counts, and how many holes are left. A hole is an age with no count, in a year that has others."""
    of, sampled = f" of {name}" * bool(name), rows["catch"].notna().groupby(rows["year"]).any()
    notes += remark(f"There is no count{of} for {{}}, which was taken as not surveyed.", ~sampled)
    rows = rows.dropna(subset="catch").sort_values(["year", "age"], ignore_index=True)
    if len(rows) == sampled.sum() * (rows["age"].max() - rows["age"].min() + 1):
        return rows, 0
    years = rows.assign(oldest=rows["age"].where(rows["plus"] == 1)).groupby("year")[["month", "holes", "oldest"]]
    ages = pd.DataFrame({"age": np.arange(rows["age"].min(), rows["age"].max() + 1)})
    holes = years.first().reset_index().merge(ages, how="cross").merge(rows[["year", "age", "catch"]], how="left")
    holes = holes[holes["catch"].isna() & ~(holes["age"] > holes["oldest"])]
    classes = rows["year"] - rows["age"]
    holes = holes[(holes["holes"] != BY_CLASS) | (holes["year"] - holes["age"]).between(classes.min(), classes.max())]
    meaning = holes["holes"].replace(["", BY_CLASS], "zero" if absent == "zero" else "")
    left = int((meaning == "").sum())
    zeros = holes[meaning == "zero"]
    pooled = rows.loc[rows["plus"] > 0, "age"].min()
    zeros = zeros.assign(catch=0.0, plus=(zeros["age"] >= pooled) * rows["plus"].max())
    return pd.concat([rows, *[zeros] * bool(len(zeros))]).sort_values(["year", "age"], ignore_index=True), left


def _with_plus(rows: pd.DataFrame, name: str, answer: float | None, notes: list[str]) -> pd.DataFrame:
    """`answer` is the age at which the plus group begins, which is infinite for none."""
    oldest = rows["age"].max()
    if answer is not None:
        rows = rows.assign(plus=(rows["plus"] == 1) | (rows["age"] >= answer), age=rows["age"].clip(upper=answer))
        return added_up(rows.astype({"plus": float}), ["year", "age"])
    if rows["year"].nunique() < _FEWEST_YEARS or rows.loc[rows["age"] == oldest, "plus"].any():
        return rows
    last = rows.pivot(index="year", columns="age", values="catch").reindex(columns=oldest - np.arange(3)).dropna()
    old, before, younger = last[last.iloc[:, :2].sum(axis=1) > 0].to_numpy().T
    # Catches also rise with age while fish are still growing into the gear.
    if len(old) < _FEWEST_YEARS or (old > before).mean() < _USUALLY or not before.sum() < min(old.sum(), younger.sum()):
        return rows
    notes.append(
        f"Age {oldest:g}{f' of {name}' * bool(name)} outnumbers age {oldest - 1:g} in {(old > before).sum()} of "
        f"{len(old)} years, so it was taken as a plus group. If it is one age, say --plus-group none."
    )
    return rows.assign(plus=(rows["age"] == oldest).astype(float))


def added_up(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """One row for each of `keys`, with the errors of its parts taken as independent."""
    groups = rows.assign(se=rows["se"] ** 2).groupby(keys, sort=False)
    sums = groups[["catch", "se"]].sum(min_count=1)
    return groups.first().assign(catch=sums["catch"], se=sums["se"] ** 0.5, plus=groups["plus"].max()).reset_index()
