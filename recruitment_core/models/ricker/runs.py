"""A Ricker model refitted with errors that come in runs. Two drifting series often look linked without it."""

import numpy as np

from recruitment_core.common.intervals import Estimate, t_estimate
from recruitment_core.models.ricker.fit import RickerFit, design_columns

_CORRELATIONS = np.linspace(0, 0.99, 100)


def fit_with_runs(fit: RickerFit) -> dict[str, Estimate]:
    """Each predictor's standardised effect with AR(1) errors, whose correlation is chosen by REML to within 0.01.

    The correlation between two year classes is phi to the power of the years between them, so gaps are allowed for.
    """
    sample = fit.sample
    columns = design_columns(sample.spawners / sample.spawners.std(), sample.standardised_only(fit.predictors))
    data = np.column_stack([np.ones(sample.n), columns, np.log(sample.recruits / sample.spawners)])
    # Whiten the rows for every correlation at once. The first year has no earlier one to lean on.
    carried = _CORRELATIONS[:, np.newaxis] ** np.diff(sample.years, prepend=-np.inf)
    scale = np.sqrt(1 - carried**2)
    whitened = (data - carried[..., np.newaxis] * np.roll(data, 1, axis=0)) / scale[..., np.newaxis]
    triangles = np.asarray(np.linalg.qr(whitened, mode="r"))
    log_diagonals = np.log(np.abs(np.diagonal(triangles, axis1=1, axis2=2)))
    deviance = (
        np.log(scale).sum(axis=1) + log_diagonals[:, :-1].sum(axis=1) + fit.degrees_of_freedom * log_diagonals[:, -1]
    )

    best = triangles[deviance.argmin()]
    inverse = np.linalg.inv(best[:-1, :-1])
    errors = np.linalg.norm(inverse, axis=1) * abs(best[-1, -1]) / np.sqrt(fit.degrees_of_freedom)
    effects = zip(fit.predictors, (inverse @ best[:-1, -1])[2:], errors[2:], strict=True)
    return {code: t_estimate(value, se, fit.degrees_of_freedom) for code, value, se in effects}
