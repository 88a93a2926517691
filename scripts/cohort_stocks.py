"""A data set from a table of catch at age, for tests and benchmarks."""

from typing import Literal

import pandas as pd

from recruitment_core import Dataset, DatasetInfo, Roles, year_class_strength
from recruitment_core.data.datasets.dataset import AGES, AtAge
from recruitment_core.data.indices.strength.counts import tidy_counts


def stock_of(records: pd.DataFrame, survey: str, age: int, recruits: Literal["count", "strength"] = "count") -> Dataset:
    """Its recruits are this survey's "count" at this age, or the "strength" on that scale."""
    counts = tidy_counts(records)
    if recruits == "count":
        own = counts[(counts["survey"] == survey) & (counts["age"] == age)]
        table = pd.DataFrame({"year": own["year"] - age, "recruits": own["catch"]})
    else:
        found = year_class_strength(counts, recruit_age=age, survey=survey).table
        table = found.loc[found["year"] + age <= counts["year"].max(), ["year", "value", "se"]]
        table = table.rename(columns={"value": "recruits"})
    roles = Roles(year="year", recruits="recruits", recruits_se="se" if "se" in table else None)
    at_age = AtAge(recruits=recruits, survey=survey)
    info = DatasetInfo(lake="Lake Trial", species="Perch", roles=roles, recruit_age=age, at_age=at_age)
    return Dataset("trial", info, table, {AGES: counts})
