"""Catch at age by year, in which a strong year class shows as a dark diagonal."""

from itertools import pairwise

import numpy as np
import pandas as pd

from recruitment_core import Dataset
from recruitment_core.common import wording
from recruitment_core.data.datasets.age_series import tells_strength
from recruitment_core.data.datasets.dataset import AGES
from yearclass.figures import marks
from yearclass.figures.axes import plot_area, whole_axis
from yearclass.figures.chart import Chart
from yearclass.figures.style import SHADES, WARNING, Spec
from yearclass.findings.origin import credit

_STEPS = {"¼": 0.25, "½": 0.5, "1": 1, "2": 2, "4": 4}
_MOST_AGES, _FOLLOWED = 12, 3
_OVER_CELLS: Spec = {"xanchor": "center", "yanchor": "bottom", "bgcolor": "white"}
_IN_A_CELL: Spec = {"colour": "#f2a900", "xref": "x", "yref": "y", "xanchor": "center"}


def diagonals_chart(dataset: Dataset) -> Chart:
    """The surveys are averaged, each against its own usual catch. No model is fitted."""
    counts = _against_usual(dataset.companions[AGES])
    cells = counts.groupby(["age", "year"])["departure"].mean()
    ages, years = (np.arange(counts[name].min(), counts[name].max() + 1) for name in ("age", "year"))
    grid = cells.unstack().reindex(index=ages, columns=years).to_numpy()
    shades = len(_STEPS) - np.searchsorted(np.log(list(_STEPS.values())), grid, side="right")
    x, y = whole_axis("Year of the survey", years), whole_axis("Age", ages, _MOST_AGES + 2)
    strongest = _strongest(cells, len(years) / 11)
    traces: list[Spec] = [marks.cells(years, ages, np.where(np.isnan(grid), np.nan, shades))]
    limits = [f"under {next(iter(_STEPS))}", *(f"{a} to {b}" for a, b in pairwise(_STEPS)), f"over {[*_STEPS][-1]}"]
    labels = marks.colour_key("Times the<br>usual catch", dict(zip(reversed(limits), SHADES, strict=True)))
    for year_class in strongest:
        along = ages[np.isin(ages + year_class, years)]
        labels += [marks.label("●", age + year_class, age, **_IN_A_CELL) for age in along.tolist()]
        place = x.fraction(along[-1] + year_class), y.fraction(along[-1] + 0.5)
        labels.append(marks.label(f"<b>{year_class}</b> class", *place, colour=WARNING, **_OVER_CELLS))
    thin = [year for year in dataset.thin_surveys("recruits") if year in years]
    labels += [marks.label("◇", x.fraction(year), 0, colour=WARNING, **_OVER_CELLS) for year in thin]
    layout: Spec = plot_area(x, y, right=112, top=24) | {"annotations": labels}
    layout["yaxis"] |= {"showgrid": False}
    named = f"{wording.listed(map(str, sorted(strongest)))} year class{'es' * (len(strongest) > 1)}"
    return Chart(
        name="catch-at-age",
        title="Each year class, as it grows older",
        message=f"The {named} stood out most, from one age to the next." if strongest else "",
        caption="A year class moves up one age each year, so a strong one makes a dark diagonal. A dark column is a "
        "year in which every age was easy to catch."
        + f" The dots follow the {named}." * bool(strongest)
        + " ◇ Thin survey." * bool(thin),
        source=credit(dataset, years.tolist(), len(counts)),
        traces=traces,
        layout=layout,
        numbers=counts[["survey", "year", "age", "catch"]].assign(
            year_class=counts["year"] - counts["age"], times_usual=np.exp(counts["departure"]) * (counts["catch"] > 0)
        ),
        height=int(np.clip(110 + 30 * len(ages), 250, 400)),
    )


def _against_usual(counts: pd.DataFrame) -> pd.DataFrame:
    """With the `departure` of each log catch from the mean of its survey and age. A zero is half the least catch."""
    single = counts[tells_strength(counts)]
    series, caught = [single["survey"], single["age"]], single["catch"].where(single["catch"] > 0)
    logs = np.log(caught.fillna(caught.groupby(series).transform("min") / 2))
    found = single.assign(departure=logs - logs.groupby(series).transform("mean"))
    return pd.DataFrame(found[found["age"] < found["age"].min() + _MOST_AGES])


def _strongest(cells: pd.Series, apart: float) -> list[int]:
    """Among those seen at two ages or more, and far enough `apart` for their labels."""
    hatched = cells.index.get_level_values("year") - cells.index.get_level_values("age")
    means = cells.groupby(hatched).agg(["mean", "size"]).query("size > 1 and mean > 0")["mean"]
    found: list[int] = []
    for year_class in means.nlargest(_FOLLOWED).index:
        found += [int(year_class)] * all(abs(year_class - other) > apart for other in found)
    return found
