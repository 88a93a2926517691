"""What a data set holds, in sentences and tables."""

import math
from collections.abc import Sequence

import pandas as pd

from recruitment_core import Dataset
from recruitment_core.common import wording
from recruitment_core.data.datasets.changes import Changes
from recruitment_core.data.datasets.checks import Check
from recruitment_core.data.datasets.dataset import AGES
from recruitment_core.models.shared.record import Record
from yearclass.findings.origin import year_title
from yearclass.findings.sentences import finding
from yearclass.findings.table import Heading, Table
from yearclass.findings.thin import Thin, named, survey_text


def data_finding(dataset: Dataset, checks: Sequence[Check]) -> list[str]:
    names = [wording.mid_sentence(dataset.column(code).name) for code in dataset.predictors]
    predictors = f"Its predictors are {wording.listed(names, most=6)}." if names else "It has no predictors."
    if len(names) == 1:
        predictors = f"Its one predictor is {names[0]}."
    thin = _thin(dataset)
    verdict = (
        f"The checks found {wording.counted(len(checks), 'thing')} to look at."
        if checks
        else f"The checks found nothing{' else' * bool(thin)} amiss."
    )
    counted = f"It has {wording.counted(len(names), 'predictor')}."
    return finding(
        dataset, contents_sentence(dataset), (survey_text(thin), named(thin)), verdict, (predictors, counted)
    )


def thin_notes(dataset: Dataset) -> list[str]:
    """What each thin survey lacked, where there are too many for the finding to say."""
    thin = _thin(dataset)
    return [survey_text({year: thin[year]}) for year in sorted(thin) if len(thin) > 1]


def contents_sentence(dataset: Dataset) -> str:
    """How many complete pairs there are, and whether years or spawners are lacking."""
    roles = dataset.info.roles
    complete = dataset.table.dropna(subset=[code for code in (roles.recruits, roles.spawners) if code])
    units = f" in {len(dataset.units)} spatial units" if len(dataset.units) > 1 else ""
    years = f", {wording.extent(complete[roles.year].tolist())}" if roles.year and len(complete) else ""
    if roles.spawners is None:
        count = wording.counted(len(complete), "row" if units or not roles.year else dataset.info.year_noun)
        if dataset.info.all_ages:
            return f"This data set has the catch of all ages for {count}{units}{years}."
        return f"This data set has recruits for {count}{units}{years}, and no spawners."
    pairs = f"This data set has {wording.counted(len(complete), 'pair')} of spawners and recruits{units}{years}"
    return f"{pairs}." if roles.year else f"{pairs}, but no years."


def counts_sentence(dataset: Dataset) -> str:
    """What catch at age there is, and what the recruits have to do with it. Empty without any."""
    if not (at_age := dataset.info.at_age):
        return ""
    counts, age = dataset.companions[AGES], dataset.info.recruit_age
    count = f"{at_age.survey or 'the survey'}’s count at age {age}".replace("s’s", "s’")
    use = {
        "strength": f"The recruits are the year classes’ strength, on the scale of {count}.",
        "count": f"The recruits are {count}.",
        None: "It informs the outlook, and the recruits are a separate series.",
    }
    return (
        f"Its catch at age has {wording.counted(len(counts), 'count')} from "
        f"{wording.counted(counts['survey'].nunique(), 'survey')}, {wording.extent(counts['year'].tolist())}. "
        f"{use[at_age.recruits]}"
    )


def counts_table(dataset: Dataset) -> Table:
    """A row for each survey and year, newest first, and a column for each age. A plus group is marked."""
    counts = dataset.companions[AGES]
    cells = counts.assign(text=counts["catch"].map(exact) + counts["plus"].map({0: "", 1: " (and older)"}))
    wide = cells.pivot(index=["year", "survey"], columns="age", values="text").fillna("").reset_index()
    wide = wide.sort_values("year", ascending=False, kind="stable")
    surveys = {Heading("Survey", numeric=False): wide.pop("survey")}
    thin = dataset.thin_surveys("recruits")
    years = wide.pop("year").map(lambda year: f"{year}{' (thin)' * (year in thin)}")
    keys = {Heading("Year"): years} | (surveys if counts["survey"].any() else {})
    return Table.of(keys | {Heading(f"Age {age}"): wide[age] for age in wide})


def values_table(dataset: Dataset, most: int) -> Table:
    """The year classes as they are paired. Of more than `most` rows, the first and the last are given."""
    roles, table = dataset.info.roles, dataset.table
    if len(table) > most:
        table = table.iloc[[*range(most // 2), *range(-most // 2, 0)]]
    labels = {
        roles.unit: "Unit",
        roles.year: year_title(dataset),
        roles.spawners: dataset.spawners.label,
        roles.recruits: dataset.recruits.label,
    }
    columns = {code: label for code, label in labels.items() if code} | {
        code: dataset.column(code).label for code in (*roles.errors, *dataset.predictors)
    }
    cells = [
        table[code].map(str)
        if code in roles.key
        else flagged_cells(table[code], dataset.filled(code)[table.index], Record(dataset).thin(code)[table.index])
        for code in columns
    ]
    return Table(
        [Heading(label, numeric=code != roles.unit) for code, label in columns.items()],
        [list(row) for row in zip(*cells, strict=True)],
    )


def changes_table(dataset: Dataset, changes: Changes, most: int) -> Table:
    return Table(
        [
            *(Heading(text, numeric=False) for text in (year_title(dataset), "Column")),
            Heading("Before"),
            Heading("After"),
        ],
        [
            [place, column, exact(before, 12), exact(after, 12)]
            for place, column, before, after in changes.cells.head(most).itertuples(index=False, name=None)
        ],
    )


def exact(value: float, digits: int = 6) -> str:
    """A value as it was typed, up to `digits` significant digits, and never rounded within its whole part."""
    if math.isnan(value):
        return "missing"
    return wording.round_number(value, max(digits, len(f"{abs(value):.0f}")))


def flagged_cells(values: pd.Series, filled: pd.Series, thin: pd.Series) -> pd.Series:
    """As in "390 (thin)"."""
    return values.map(exact) + filled.map({True: " (filled)", False: ""}) + thin.map({True: " (thin)", False: ""})


def with_flags(dataset: Dataset, table: pd.DataFrame) -> pd.DataFrame:
    """The data set's `table` for a spreadsheet, with a column that names each row's filled or thin values, if any."""
    for heading, flagged in (("Filled in", dataset.filled), ("Thin survey", Record(dataset).thin)):
        flags = {dataset.column(code).name: rows for code in map(str, dataset.table) if (rows := flagged(code)).any()}
        if flags and heading not in table:
            table = table.assign(
                **{heading: ["; ".join(name for name in flags if flags[name][row]) for row in table.index]}
            )
    return table


def _thin(dataset: Dataset) -> Thin:
    return dataset.thin_surveys("recruits") | dataset.thin_surveys("spawners")
