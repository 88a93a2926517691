"""Weight each unit's spawners and recruits by its area of habitat, as Rook et al. (2012) suggest."""

import math
from collections.abc import Mapping
from typing import Literal, get_args

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.models.shared import guards

HabitatUse = Literal["multiply", "divide"]


def weighted_by_habitat(dataset: Dataset, areas: Mapping[str, float], use: HabitatUse) -> Dataset:
    """Densities are multiplied into totals, or totals divided into densities. The units' labels say which."""
    guards.refuse_unknown("use of habitat", use, get_args(HabitatUse))
    roles = dataset.info.roles
    for unit in areas:
        if unit not in dataset.units:
            raise YearclassError(
                f"An area was given for {unit!r}, which is no spatial unit here. "
                + wording.choices(unit, dataset.units)
            )
    if lacking := [unit for unit in dataset.units if not 0 < areas.get(unit, 0) < math.inf]:
        raise YearclassError(
            f"{wording.listed(lacking)}: no area of habitat. Give a positive area for every unit, or for none."
        )

    factors = dataset.table[roles.unit].map(areas) ** (1 if use == "multiply" else -1)
    codes = [code for code in (roles.recruits, roles.spawners, *roles.errors) if code]
    mark = "× area" if use == "multiply" else "per area"
    columns = {
        code: dataset.column(code).model_copy(update={"unit": f"{dataset.column(code).unit} {mark}".strip()})
        for code in codes
    }
    caveat = (
        f"Spawners and recruits are {'multiplied' if use == 'multiply' else 'divided'} by each unit's area of habitat."
    )
    info = dataset.info.model_copy(
        update={"columns": dataset.info.columns | columns, "caveats": (*dataset.info.caveats, caveat)}
    )
    return Dataset(dataset.id, info, dataset.table.assign(**{code: dataset.table[code] * factors for code in codes}))
