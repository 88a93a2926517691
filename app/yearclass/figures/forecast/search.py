"""What the search saw: AIC by threshold year, and by the windows of the monthly series."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from recruitment_core import EarlyForecast
from recruitment_core.common import wording
from recruitment_core.models.forecast.terms import WINDOWS, describe, window_name
from yearclass.figures import marks
from yearclass.figures.axes import Axis, linear_axis, plot_area, whole_axis
from yearclass.figures.chart import Chart
from yearclass.figures.style import ACCENT, FAINT, MUTED, SHADES, WARNING
from yearclass.findings.origin import source_line

_STEPS = (2, 4, 7, 10, 20)


def threshold_profile(model: EarlyForecast) -> Chart | None:
    """After Figure 3 of Bailey et al. (2012). None unless thresholds were searched."""
    fits = _fits(model)
    if fits["threshold_year"].nunique() < 2:
        return None
    ranked = fits.dropna(subset="aic").sort_values("aic").groupby("threshold_year")["aic"]
    best = pd.DataFrame({"best": ranked.min(), "second_best": ranked.agg(lambda aic: aic.iloc[1:2].min())})
    x, y = whole_axis("Last year class before the predator acts", best.index), linear_axis("AIC", best.to_numpy())
    chosen = fits.iloc[model.search.chosen]
    every_year = best.reindex(range(best.index.min(), best.index.max() + 1)).ffill()
    labels = [("Best", y.fraction(best["best"].iloc[-1]), ACCENT), ("◆ Chosen", 0, WARNING)]
    if best["second_best"].notna().any():
        labels.append(("Second best", y.fraction(best["second_best"].iloc[-1]), MUTED))
    return Chart(
        name="threshold-profile",
        message=f"The model chosen has the predator acting after {chosen['threshold_year']:.0f}.",
        title="When did the predator begin to matter?",
        caption="Lower is better. A flat stretch means that the year is not pinned down.",
        source=source_line(model.design.sample),
        traces=[
            marks.line(every_year.index, every_year["second_best"], colour=FAINT, width=2, dash="dash"),
            marks.line(every_year.index, every_year["best"]),
            marks.points([chosen["threshold_year"]], [chosen["aic"]], colour=WARNING, symbol="diamond", size=13),
        ],
        layout=plot_area(x, y, right=92) | {"annotations": marks.edge_labels(labels)},
        numbers=best.reset_index(),
        height=460 if len(fits.columns) > 2 else 326,
    )


def window_map(model: EarlyForecast) -> Chart | None:
    """After Figure 4, at the chosen threshold. With one series it is a single row. None with none."""
    fits = _fits(model)
    series = [str(code) for code in fits.columns[2:]]
    if not series:
        return None
    chosen = fits.iloc[model.search.chosen]
    if model.threshold_year is not None:
        fits = fits[fits["threshold_year"] == model.threshold_year]
    names, places = list(WINDOWS), tuple(range(len(WINDOWS)))
    behind = np.full((len(names) if series[1:] else 1, len(names)), np.nan)
    columns, *rows = ([names.index(window) for window in fits[code]] for code in series)
    behind[rows[0] if rows else 0, columns] = fits["aic"] - fits["aic"].min()
    shades = np.where(np.isnan(behind), np.nan, np.searchsorted(_STEPS, behind, side="right"))
    ticks = tuple(re.sub(r"(?<=\w{3})\w+", "", window_name(name)) if name != "Year" else name for name in names)
    x, *others = (Axis(describe(model.design.dataset, code).name, -0.5, 17.5, places, ticks) for code in series)
    y = others[0] if others else Axis("", -0.5, 0.5, (), ())
    limits = [f"under {_STEPS[0]}", *(f"{a} to {b}" for a, b in pairwise(_STEPS)), f"over {_STEPS[-1]}"]
    layout = plot_area(x, y, right=110)
    layout["xaxis"] |= {"tickangle": -90, "tickfont": {"size": 14}}
    layout["yaxis"] |= {"showgrid": False}
    layout["margin"]["b"] = 100
    layout["annotations"] = marks.colour_key("AIC behind<br>the best", dict(zip(limits, SHADES, strict=True)))
    place = [names.index(chosen[code]) for code in series]
    mark = marks.points(
        place[:1], place[1:] or [0], colour="white", symbol="diamond", size=11, line={"color": WARNING, "width": 2}
    )
    at = "" if model.threshold_year is None else f" The threshold is {model.threshold_year}."
    return Chart(
        name="window-map",
        message=f"The model chosen uses {wording.listed(window_name(chosen[code]) for code in series)}.",
        title="Which months matter?",
        caption=(
            "Darker is better, and ◇ is the choice, "
            f"{wording.listed(window_name(chosen[code]) for code in series)}.{at}"
        ),
        source=source_line(model.design.sample),
        traces=[marks.cells(places, places[: len(shades)], shades), mark],
        layout=layout,
        numbers=fits,
        height=460,
    )


def _fits(model: EarlyForecast) -> pd.DataFrame:
    """threshold_year, aic, and the window of each series that was searched."""
    forms = model.search.forms
    windows = {
        series: [next(code for code in form.codes if code in known).partition(":")[2] for form in forms]
        for series, options in model.design.options.items()
        if len(known := set(options)) > 1
    }
    aic = np.where(np.isinf(model.search.aic), np.nan, model.search.aic)
    return pd.DataFrame({"threshold_year": [form.threshold_year for form in forms], "aic": aic, **windows})
