"""1,024 Ricker models with standard errors on 50 simulated years, against a loop of statsmodels OLS."""

from itertools import combinations

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

from recruitment_core import Dataset, DatasetInfo, Roles, compare_ricker_models
from timing import describe_machine, report, side_by_side

YEARS, PREDICTORS = 50, 10


def main() -> None:
    random = np.random.default_rng(1)
    codes = tuple(f"x{i}" for i in range(PREDICTORS))
    conditions = random.normal(size=(YEARS, PREDICTORS))
    spawners = random.lognormal(4, 0.7, YEARS)
    response = 1 - 0.01 * spawners + 0.4 * conditions[:, 0] + random.normal(0, 0.6, YEARS)
    table = pd.DataFrame(conditions, columns=codes).assign(
        year=range(1970, 1970 + YEARS), s=spawners, r=spawners * np.exp(response)
    )
    roles = Roles(year="year", spawners="s", recruits="r", predictors=codes)
    dataset = Dataset("benchmark", DatasetInfo(lake="", species="", origin="simulated", roles=roles), table)
    # The peer gets plain arrays, which is its quickest input.
    design = np.column_stack([np.ones(YEARS), spawners, (conditions - conditions.mean(0)) / conditions.std(0, ddof=1)])
    subsets = [subset for size in range(PREDICTORS + 1) for subset in combinations(range(2, 2 + PREDICTORS), size)]

    def ours() -> pd.DataFrame:
        models = compare_ricker_models(dataset)
        _ = models.table, models.coefficients, models.importance
        return models.standard_errors

    def peer() -> list[tuple[np.ndarray, np.ndarray, float]]:
        fits = (OLS(response, design[:, [0, 1, *subset]]).fit() for subset in subsets)
        return [(fit.params, fit.bse, fit.llf) for fit in fits]

    np.testing.assert_allclose(np.sort(ours()["beta"]), np.sort([errors[1] for _, errors, _ in peer()]), rtol=1e-10)
    describe_machine()
    our_time, peer_time = side_by_side("the subsets and statsmodels", ours, peer, repeats=15)
    ratio = peer_time / our_time
    report(
        f"Yearclass {our_time * 1000:.1f} ms, statsmodels {peer_time * 1000:.0f} ms: {ratio:.0f} times faster",
        "20 times",
        met=ratio >= 20,
    )


if __name__ == "__main__":
    main()
