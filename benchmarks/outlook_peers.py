"""Run statsforecast's AutoETS and AutoARIMA for benchmarks/outlook.py, in their own environment.

It reads a list of yearly series of log recruits as JSON, and writes each model's seconds and its forecasts, one to
three years ahead, from the first 15 years on.
"""

import json
import sys
import time
import warnings

import numpy as np
from statsforecast.models import AutoARIMA, AutoETS


def hindcast(model, series):
    model().forecast(series[:15], h=3)  # warms up
    start = time.perf_counter()
    forecasts = [model().forecast(series[:known], h=3)["mean"].tolist() for known in range(15, len(series))]
    return {"forecasts": forecasts, "seconds": time.perf_counter() - start}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    stocks = [np.array(series) for series in json.load(sys.stdin)]
    results = {model.__name__: [hindcast(model, series) for series in stocks] for model in (AutoETS, AutoARIMA)}
    json.dump(results, sys.stdout)
