"""The early forecast's tables."""

from collections.abc import Mapping, Sequence

import pandas as pd

from recruitment_core import EarlyForecast
from recruitment_core.common import wording
from recruitment_core.models.forecast.checks import SIGNIFICANCE, check
from recruitment_core.models.forecast.fit import INTERCEPT, ThresholdFit
from recruitment_core.models.forecast.terms import describe
from recruitment_core.models.shared.year_classes import YearClassForecast
from yearclass.findings import year_classes
from yearclass.findings.forecast import basis
from yearclass.findings.table import Heading, Table


def forecasts_table(model: EarlyForecast, forecasts: Sequence[YearClassForecast]) -> Table:
    def remark(made: YearClassForecast) -> str:
        return "; ".join(basis(model, made)) or "has every predictor"

    return year_classes.forecasts_table(model.design.dataset.recruits, forecasts, "This forecast", remark)


def orders_table(model: EarlyForecast) -> Table:
    names = {order: f"AR({order})" if order else "None" for order in model.orders}
    fits = {names[order] + " (chosen)" * (fit is model.fit): fit for order, fit in model.orders.items()}
    return _comparison(Heading("Carry-over", "AR(2) lets each miss depend on the two before it.", numeric=False), fits)


def reduced_table(model: EarlyForecast) -> Table:
    return _comparison(Heading("Model", numeric=False), model.reduced)


def estimates_table(model: EarlyForecast) -> Table:
    form = model.fit.form

    def name(code: str) -> str:
        if code == INTERCEPT:
            return "Intercept"
        column = describe(model.design.dataset, code)
        return f"Log of {wording.mid_sentence(column.name)}" if code in (form.larvae, form.predator) else column.label

    rows = [
        [
            name(code),
            *map(wording.number, (one.estimate, one.se)),
            f"{wording.number(one.low)} to {wording.number(one.high)}",
        ]
        for code, one in model.fit.effects.items()
    ]
    rows += [[f"Carry-over at lag {lag}", wording.number(phi), "", ""] for lag, phi in enumerate(model.phi, 1)]
    estimate = Heading("Estimate", "The change in log recruits for one more unit of the term.")
    return Table([Heading("Term", numeric=False), estimate, Heading("SE"), Heading("95% interval")], rows)


def checks_table(model: EarlyForecast) -> Table:
    checks = model.checks
    tests = {"Bell-shaped (Shapiro-Wilk)": checks.normality, "Unrelated between years (Ljung-Box)": checks.independence}
    rows = [
        [name, "p < 0.001" if p < 0.001 else f"p = {p:.3f}", "Passed" if p >= SIGNIFICANCE else "Failed"]
        for name, p in tests.items()
    ]
    outliers = wording.spans(checks.outliers)
    rows.append(["Free of outliers (1.5 IQR fences)", outliers or "none", "Failed" if outliers else "Passed"])
    return Table([Heading(text, numeric=False) for text in ("The misses should be", "Found", "Result")], rows)


def survey_table(survey: pd.DataFrame) -> Table:
    headings = [
        Heading("Year", numeric=False),
        Heading("Stations"),
        Heading("Raw index", "The mean catch per station."),
        Heading("Weighted index", "The part of that expected to reach the critical size."),
        Heading("Temperature"),
        Heading("Mortality", "The factor on the schedule, for a year warmer or colder than the median."),
    ]
    rows = [
        [
            str(year),
            f"{row['stations']:.0f}",
            *("–" if pd.isna(row[name]) else wording.number(row[name]) for name in ("raw", "weighted", "temperature")),
            f"×{row['mortality_factor']:g}",
        ]
        for year, row in survey.iterrows()
    ]
    return Table(headings, rows)


def _comparison(first: Heading, fits: Mapping[str, ThresholdFit]) -> Table:
    headings = [
        first,
        Heading("AIC", "Rewards fit and penalises each term. Lower is better, and a gap under 2 is a tie."),
        Heading("Adjusted R²", "The share of variation in log recruits that is explained, allowing for the terms."),
        Heading("Terms", "Effective degrees of freedom, with the curve and the carry-over."),
        Heading("Residual checks", numeric=False),
    ]
    rows = [
        [
            name,
            wording.decimal(fit.aic, 1),
            f"{fit.adjusted_r_squared:z.0%}".replace("-", "−"),
            wording.decimal(fit.edf, 1),
            "Passed" if check(fit).passed else "Failed",
        ]
        for name, fit in fits.items()
    ]
    return Table(headings, rows)
