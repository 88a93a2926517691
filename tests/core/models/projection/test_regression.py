"""The sampler behind both halves of a projection, against dense formulas."""

from itertools import product

import numpy as np
import pytest
from scipy import linalg, special, stats
from statsmodels.tsa.arima_process import arma_acovf

from recruitment_core.models.projection import regression
from recruitment_core.models.projection.regression import Errors, draw_regressions


def test_draws_match_the_posterior_worked_out_one_cell_at_a_time():
    random, places, years = np.random.default_rng(1), np.array([0, 1, 2, 4, 5, 6, 7, 9, 10, 11, 12, 13]), 17
    design = np.column_stack([np.ones(12), random.normal(size=12)])
    responses = (
        design @ [[1], [0.5]] + np.cumsum(random.normal(0, 0.3, (12, 1)), axis=0) + random.normal(0, 0.2, (12, 2))
    )
    errors = Errors([(0.3, 0), (0.9, 0.5)], np.array([0.1, 0.25, 0.4]), np.linspace(0.5, 2, 12), wander=1)
    prior = np.array([0.3, 0.7])

    cells = []
    for (first, second), shock, scatter, rival in product(errors.roots, regression._SHOCKS, errors.scatters, range(2)):
        runs = linalg.toeplitz(arma_acovf([1, -first - second, first * second], [1], years, shock**2))
        total = runs[np.ix_(places, places)] + np.diag(scatter**2 * errors.shares) + 1e4 * design @ design.T
        change = np.sqrt(2 * (runs[0, 0] - runs[0, 10]))
        log = np.log(prior[rival] * change) + stats.halfnorm.logpdf([change, scatter]).sum()
        log += stats.multivariate_normal.logpdf(responses[:, rival], cov=total)
        # The slope, and the run in the last year.
        across, own = np.array([1e4 * design[:, 1], runs[-1, places]]), np.array([1e4, runs[0, 0]])
        mean = across @ np.linalg.solve(total, responses[:, rival])
        cells.append(
            (log, rival, scatter, *mean, *(mean**2 + own - np.diag(across @ np.linalg.solve(total, across.T))))
        )
    logs, *moments = np.array(cells).T
    rival, scatter, slope, run, slope_squared, run_squared = moments @ special.softmax(logs)

    drawn = draw_regressions(responses, prior, design, errors, places=places, years=years, paths=200_000, random=random)
    assert [drawn.response.mean(), drawn.scatter_sd.mean()] == pytest.approx([rival, scatter], abs=1e-3)
    assert [drawn.coefficients[1].mean(), drawn.runs[-1].mean()] == pytest.approx([slope, run], abs=0.01)
    spreads = np.sqrt([slope_squared - slope**2, run_squared - run**2])
    assert [drawn.coefficients[1].std(), drawn.runs[-1].std()] == pytest.approx(spreads, rel=0.01)
