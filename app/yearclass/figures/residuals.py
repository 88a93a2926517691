"""Plots of misses that any model can use. Each gives its two axes and its traces."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from recruitment_core.common.intervals import Floats
from yearclass.figures import marks
from yearclass.figures.axes import Axis, linear_axis, whole_axis
from yearclass.figures.style import Spec


def correlation_panel(autocorrelation: pd.DataFrame) -> tuple[Axis, Axis, list[Spec]]:
    lags, limits = autocorrelation["lag"], autocorrelation["limit"].to_numpy()
    steps = np.column_stack([lags - 0.5, lags + 0.5]).ravel()
    traces = [
        marks.bars(lags, autocorrelation["correlation"]),
        *(marks.guide(steps, sign * limits.repeat(2)) for sign in (1, -1)),
    ]
    return whole_axis("Years apart", lags, most_ticks=12), linear_axis("Correlation", [-1, 1], most_ticks=5), traces


def normality_panel(quantiles: Floats, standardised: Floats, names: Iterable[str]) -> tuple[Axis, Axis, list[Spec]]:
    ends = [np.nanmin(quantiles), np.nanmax(quantiles)]
    x, y = (
        linear_axis("Expected from a bell curve", quantiles),
        linear_axis("Standardised miss", [*standardised, *ends]),
    )
    return x, y, [marks.guide(ends, ends), marks.points(quantiles, standardised, names)]
