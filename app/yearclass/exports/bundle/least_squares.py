"""The least-squares fits as refit.R reads them.

Rows and columns of the data's table go by their numbers from 1, so that no name of the user's has to be parsed in R.
"""

from contextlib import suppress

import numpy as np
import pandas as pd

from recruitment_core import RegionalModels, RickerModels, YearclassError
from recruitment_core.models.shared.sample import Sample
from recruitment_core.models.target.estimate import too_many_for_targets
from yearclass.analyses.drivers import ricker_models
from yearclass.view.options import HABITAT, HABITAT_USE
from yearclass.view.state import View
from yearclass.view.targets import drawn


def least_squares_files(view: View) -> dict[str, pd.DataFrame]:
    """None for a comparison that cannot be fitted, or for hundreds of regions, which R would fit as a dense matrix."""
    found: dict[str, pd.DataFrame] = {}
    if view.dataset.info.all_ages:
        return found
    with suppress(YearclassError):
        found |= _drivers(ricker_models(view.dataset, view.ricker_settings))
    with suppress(YearclassError):
        if view.dataset.units[1:] and not too_many_for_targets((models := drawn(view)[0]).sample):
            found |= _regions(view, models)
    return found


def _drivers(models: RickerModels) -> dict[str, pd.DataFrame]:
    effects = models.coefficients.set_axis(["log_alpha", "beta", *_effect_names(models.sample)], axis="columns")
    weights = [models.importance[code] for code in models.predictors]
    return {
        "drivers-setup": _setup(models.sample, models.criterion),
        "drivers-rows": pd.DataFrame({"row": models.sample.rows + 1}),
        "drivers-models": effects.join(models.table[["sigma", "score", "weight"]]),
        "drivers-summed-weights": pd.DataFrame({"predictor": list(models.predictors), "summed_weight": weights}),
    }


def _regions(view: View, models: RegionalModels) -> dict[str, pd.DataFrame]:
    sample, areas = models.sample, view.get(HABITAT)
    power = 1 if view.get(HABITAT_USE) == "multiply" else -1
    rows = {"row": sample.rows + 1, "scale": [areas.get(unit, 1.0) ** power for unit in sample.units.tolist()]}
    curves = []
    for rank, fit in enumerate(models.fits, 1):
        places = np.zeros(sample.n, dtype=int)
        for place, (region, (log_alpha, beta)) in enumerate(
            zip(fit.grouping.regions, fit.solution.curves, strict=True), 1
        ):
            places[fit.products.places(region.units)] = place
            curves.append({"rank": rank, "name": region.name, "log_alpha": log_alpha, "beta": beta})
        rows[f"region_in_{rank}"] = places
    shared = [int(fit.shared_alpha) for fit in models.fits]
    return {
        "regions-setup": _setup(sample, models.criterion),
        "regions-rows": pd.DataFrame(rows),
        "regions-models": models.table[["name", "rss", "score", "weight"]].assign(shared_alpha=shared),
        "regions-curves": pd.DataFrame(curves),
    }


def _setup(sample: Sample, criterion: str) -> pd.DataFrame:
    roles, columns, zeros = sample.dataset.info.roles, list(sample.dataset.table), sample.selection.zeros
    setup = {
        "recruits_column": columns.index(roles.recruits) + 1,
        "spawners_column": columns.index(roles.spawners) + 1,
        "predictor_columns": " ".join(str(columns.index(code) + 1) for code in sample.predictors),
        "zero_recruits": 0 if zeros == "exclude" else zeros,
        "criterion": criterion,
    }
    return pd.DataFrame([setup])


def _effect_names(sample: Sample) -> list[str]:
    return [f"effect_{place}" for place in range(1, len(sample.predictors) + 1)]
