"""The Ricker skill report on alewife, with 1,000 surrogates for each predictor, against a loop of statsmodels OLS."""

from itertools import combinations

import numpy as np
from statsmodels.regression.linear_model import OLS

from recruitment_core import assess_skill, chance_levels, load_dataset
from recruitment_core.models.ricker.comparison import RickerSettings
from recruitment_core.models.shared.criteria import akaike_weights
from recruitment_core.models.skill import folds
from recruitment_core.models.skill.chance import surrogates
from recruitment_core.models.skill.report import SkillSettings, assess
from timing import describe_machine, report, side_by_side


def main() -> None:
    alewife = load_dataset("michigan-alewife")
    sample = assess_skill(alewife, dynamic=False).models.sample
    y, count = np.log(sample.recruits / sample.spawners), len(sample.predictors)
    design = np.column_stack([np.ones(sample.n), sample.spawners, sample.standardised])
    subsets = [[0, 1, *subset] for size in range(count + 1) for subset in combinations(range(2, 2 + count), size)]

    def ours() -> list[float]:
        result = assess(alewife, SkillSettings(RickerSettings(sample.predictors), dynamic=False, outlook=False))
        return [result.hindcast.table["mse"]["model-average"], *chance_levels(result.models).values()]

    def fit(rows: np.ndarray, columns: np.ndarray) -> tuple[float, np.ndarray]:
        result, k = OLS(y[rows], columns[rows], hasconst=True).fit(), columns.shape[1] + 1
        return -2 * result.llf + 2 * k + 2 * k * (k + 1) / (len(rows) - k - 1), result.params

    def averaged_miss(fold: folds.Fold) -> np.ndarray:
        fits = [fit(fold.train, design[:, subset]) for subset in subsets]
        predictions = [design[fold.test][:, subset] @ params for subset, (_, params) in zip(subsets, fits, strict=True)]
        return akaike_weights(np.array([score for score, _ in fits])) @ predictions - y[fold.test]

    def peer() -> list[float]:
        """It is spared the intervals and the retest, and refits only the models that hold the surrogate."""
        error = np.mean([averaged_miss(fold) ** 2 for fold in folds.hindcast(sample.record, sample.years, 3)])
        for fold in (*folds.leave_one_out(sample.n), *folds.stratified(sample.recruits, 0)):
            averaged_miss(fold)
        levels, every = [], np.arange(sample.n)
        for column, code in enumerate(sample.predictors, 2):
            without = [fit(every, design[:, subset])[0] for subset in subsets if column not in subset]
            swapped, weights = design.copy(), []
            for swapped[:, column] in surrogates(sample, code, 0).T:
                holding = [fit(every, swapped[:, subset])[0] for subset in subsets if column in subset]
                weights.append(akaike_weights(np.array(holding + without))[: len(holding)].sum())
            levels.append(np.percentile(weights, 95))
        return [error, *levels]

    np.testing.assert_allclose(ours(), peer(), rtol=1e-8)
    describe_machine()
    our_time, peer_time = side_by_side("the report and statsmodels", ours, peer, repeats=5)
    ratio = peer_time / our_time
    report(
        f"Yearclass {our_time * 1000:.0f} ms, statsmodels {peer_time:.2f} s: {ratio:.0f} times faster",
        "50 times",
        met=ratio >= 50,
    )


if __name__ == "__main__":
    main()
