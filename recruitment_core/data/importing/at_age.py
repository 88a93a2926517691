"""A stock's catch at age, and the recruits that are worked out from it."""

from dataclasses import replace

import pandas as pd

from recruitment_core.data.datasets.dataset import AtAge, Dataset
from recruitment_core.data.importing.placing import differs


def same_recruits(one: Dataset, other: Dataset) -> bool:
    """Whether they are of one age, and alike in every year class."""
    if (one.info.recruit_age, one.info.roles.key) != (other.info.recruit_age, other.info.roles.key):
        return False
    both = pd.concat([each.keyed()[each.info.roles.recruits] for each in (one, other)], axis=1, keys=[0, 1])
    return not differs(both[0], both[1]).any()


def with_own_recruits(dataset: Dataset) -> Dataset:
    """The recruits stay as they are, and no longer follow the counts."""
    at_age = dataset.info.at_age and AtAge(unit=dataset.info.at_age.unit)
    return replace(dataset, info=dataset.info.model_copy(update={"at_age": at_age}))
