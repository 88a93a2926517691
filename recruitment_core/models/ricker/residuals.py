"""Check a fitted model's assumptions against its residuals."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from recruitment_core.common.display import Summarised, named, table_of
from recruitment_core.models.ricker.fit import design_columns
from recruitment_core.models.ricker.models import RickerModels
from recruitment_core.models.shared.autocorrelation import autocorrelation

_LONGEST_SHAPIRO = 5000
_TESTS = {"independence": "Ljung-Box", "normality": "Shapiro-Wilk", "even_spread": "Breusch-Pagan"}


@dataclass(frozen=True, eq=False, repr=False)
class ResidualChecks(Summarised):
    """Diagnostics of one model, on the scale of log recruits.

    Attributes:
        predictors: The model's predictors.
        points: For each row used: spawners, fitted (median recruits), residual, standardised,
            normal_quantile, leverage, cooks_distance and, where there are years, year_class.
        autocorrelation: For each lag in years: correlation, pairs, and the 95% limit for independent
            errors. Empty unless the rows form one series in time.
        p_values: Of the tests that could be made: "independence" (Ljung-Box), "normality" (Shapiro-Wilk)
            and "even_spread" (Koenker's Breusch-Pagan).
    """

    predictors: tuple[str, ...]
    points: pd.DataFrame
    autocorrelation: pd.DataFrame
    p_values: dict[str, float]
    _title: str

    def summary(self) -> pd.DataFrame:
        """For each assumption that could be tested, the `test` and its `p_value`."""
        return table_of({"assumption": name, "test": _TESTS[name], "p_value": p} for name, p in self.p_values.items())

    def _heading(self) -> list[str]:
        return [
            f"Residual checks of {self._title}, with {named(self.predictors, 'spawners alone')}",
            "A small p_value is evidence against the assumption. Each residual is in .points.",
        ]


def check_residuals(models: RickerModels, predictors: Iterable[str] | None = None) -> ResidualChecks:
    """Test one Ricker model's residuals for independence, normality and an even spread.

    Args:
        models: From `compare_ricker_models`.
        predictors: The codes of the model to check. By default it is the best one.

    Returns:
        `ResidualChecks`, with each residual in `points`, their `autocorrelation`, and the tests' `p_values`.

    Example:
        >>> from recruitment_core import check_residuals, compare_ricker_models, load_dataset
        >>> models = compare_ricker_models(load_dataset("michigan-alewife"), ["PRED", "SUMMER"])
        >>> {name: round(p, 2) for name, p in check_residuals(models).p_values.items()}
        {'independence': 0.14, 'normality': 0.03, 'even_spread': 0.3}
    """
    # These take seconds to import, so they stay off the start-up path.
    from scipy.stats import shapiro
    from statsmodels.regression.linear_model import OLS
    from statsmodels.stats.diagnostic import het_breuschpagan

    sample = models.sample
    fit = models.best if predictors is None else models.model(predictors)
    conditions = sample.standardised_only(fit.predictors)
    design = np.column_stack([np.ones(sample.n), design_columns(sample.spawners / sample.spawners.std(), conditions)])
    result = OLS(np.log(sample.recruits / sample.spawners), design).fit()
    influence = result.get_influence()
    # A row that a predictor singles out is fitted exactly, and has no standardised residual.
    exact = influence.hat_matrix_diag > 1 - 1e-10
    with np.errstate(divide="ignore", invalid="ignore"):
        standardised = np.where(exact, np.nan, influence.resid_studentized_internal)
        cooks_distance = np.where(exact, np.nan, influence.cooks_distance[0])
    ranks = pd.Series(standardised).rank(method="first").to_numpy()
    points = pd.DataFrame(
        {
            **({"year_class": sample.years} if len(sample.years) else {}),
            "spawners": sample.spawners,
            "fitted": fit.fitted.centre,
            "residual": result.resid,
            "standardised": standardised,
            "normal_quantile": ndtri((ranks - 0.5) / (~exact).sum()),
            "leverage": influence.hat_matrix_diag,
            "cooks_distance": cooks_distance,
        }
    )

    p_values = {}
    correlations = autocorrelation(sample.years if sample.in_time else sample.years[:0], result.resid)
    if len(correlations.lags):
        p_values["independence"] = float(correlations.independence())
    if sample.n <= _LONGEST_SHAPIRO:
        p_values["normality"] = float(shapiro(result.resid).pvalue)
    p_values["even_spread"] = float(het_breuschpagan(result.resid, design)[1])
    return ResidualChecks(fit.predictors, points, correlations.table, p_values, sample.title)
