"""What a data set holds, in sentences and tables."""

import math
from collections.abc import Sequence

from recruitment_core import Dataset
from recruitment_core.common import wording
from recruitment_core.data.datasets.changes import Changes
from recruitment_core.data.datasets.checks import Check
from recruitment_core.data.datasets.dataset import AGES
from yearclass.findings.sentences import finding
from yearclass.findings.table import Heading, Table

FILLED = " (filled)"


def data_finding(dataset: Dataset, checks: Sequence[Check]) -> list[str]:
    names = [wording.mid_sentence(dataset.column(code).name) for code in dataset.predictors]
    predictors = f"Its predictors are {wording.listed(names, most=6)}." if names else "It has no predictors."
    if len(names) == 1:
        predictors = f"Its one predictor is {names[0]}."
    verdict = (
        f"The checks found {wording.counted(len(checks), 'thing')} to look at."
        if checks
        else "The checks found nothing amiss."
    )
    counted = f"It has {wording.counted(len(names), 'predictor')}."
    return finding(dataset, contents_sentence(dataset), verdict, (predictors, counted))


def contents_sentence(dataset: Dataset) -> str:
    """How many complete pairs there are, and whether years or spawners are lacking."""
    roles = dataset.info.roles
    complete = dataset.table.dropna(subset=[code for code in (roles.recruits, roles.spawners) if code])
    units = f" in {len(dataset.units)} spatial units" if len(dataset.units) > 1 else ""
    years = f", {wording.extent(complete[roles.year].tolist())}" if roles.year and len(complete) else ""
    if roles.spawners is None:
        count = wording.counted(len(complete), "row" if units or not roles.year else "year class")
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
    keys = {Heading("Year"): wide.pop("year").map(str)} | (surveys if counts["survey"].any() else {})
    return Table.of(keys | {Heading(f"Age {age}"): wide[age] for age in wide})


def values_table(dataset: Dataset, most: int) -> Table:
    """The year classes as they are paired. Of more than `most` rows, the first and the last are given."""
    roles, table = dataset.info.roles, dataset.table
    if len(table) > most:
        table = table.iloc[[*range(most // 2), *range(-most // 2, 0)]]
    labels = {
        roles.unit: "Unit",
        roles.year: "Year class",
        roles.spawners: dataset.spawners.label,
        roles.recruits: dataset.recruits.label,
    }
    columns = {code: label for code, label in labels.items() if code} | {
        code: dataset.column(code).label for code in (*roles.errors, *dataset.predictors)
    }
    cells = [
        table[code].map(str)
        if code in roles.key
        else table[code].map(exact) + dataset.filled(code)[table.index].map({True: FILLED, False: ""})
        for code in columns
    ]
    return Table(
        [Heading(label, numeric=code != roles.unit) for code, label in columns.items()],
        [list(row) for row in zip(*cells, strict=True)],
    )


def changes_table(changes: Changes, most: int) -> Table:
    return Table(
        [Heading("Year class", numeric=False), Heading("Column", numeric=False), Heading("Before"), Heading("After")],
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
