"""Summed Akaike weights, with the direction of each effect."""

import pandas as pd

from recruitment_core import RickerModels, wording
from recruitment_core.ricker.evidence import Evidence, Support
from yearclass.figures import marks
from yearclass.figures.axes import Axis
from yearclass.figures.chart import HEIGHT, Chart, plain
from yearclass.figures.style import GRID, MUTED, WARNING, predictor_colour
from yearclass.findings.effects import Effect, effects
from yearclass.findings.origin import source_line

_ROW_PIXELS = 66
_FEWEST_ROWS = 4


def summed_weights(models: RickerModels, evidence: Evidence) -> Chart:
    ranked = effects(models, models.average)
    dataset = models.sample.dataset
    rows = max(len(ranked), _FEWEST_ROWS)
    x = Axis("Summed Akaike weight", 0, 1, (0, 0.25, 0.5, 0.75, 1), ("0", "0.25", "0.5", "0.75", "1"))

    labels = []
    for row, effect in enumerate(ranked):
        labels += [
            marks.label(f"<b>{plain(effect.column.name, 44, lines=1)}</b>", 0, row - 0.3, yref="y"),
            marks.label(_direction(effect, evidence.support[effect.code]), 0, row + 0.28, yref="y", colour=MUTED),
            marks.label(f"<b>{_weight(effect)}</b>", effect.summed_weight, row, yref="y", xshift=4),
        ]
    bar = {
        "type": "bar",
        "orientation": "h",
        "y": list(range(len(ranked))),
        "width": 0.26,
        "hoverinfo": "skip",
    }
    weights = bar | {
        "x": [effect.summed_weight for effect in ranked],
        "marker": {
            "color": [predictor_colour(dataset, effect.code) for effect in ranked],
            "pattern": {
                "shape": ["/" if effect.contradicts_expectation else "" for effect in ranked],
                "solidity": 0.6,
            },
        },
    }
    return Chart(
        name="summed-weights",
        title="Evidence for each predictor",
        caption="Its share of the models' support. Chance can give 0.5 to 0.9.",
        source=source_line(models.sample),
        traces=[bar | {"x": [1] * len(ranked), "marker": {"color": GRID}, "opacity": 0.6}, weights],
        layout={
            "barmode": "overlay",
            "xaxis": x.spec,
            "yaxis": {"range": [(len(ranked) + rows) / 2 - 0.5, (len(ranked) - rows) / 2 - 0.5], "visible": False},
            "margin": {"l": 6, "r": 52, "t": 4, "b": x.depth},
            "annotations": labels,
        },
        numbers=pd.DataFrame(
            {
                "Predictor": [effect.column.name for effect in ranked],
                "Code": [effect.code for effect in ranked],
                "Summed weight": [effect.summed_weight for effect in ranked],
                "Direction": ["positive" if effect.positive else "negative" for effect in ranked],
                "Expected direction": [effect.column.expected_sign or "" for effect in ranked],
            }
        ),
        height=HEIGHT + _ROW_PIXELS * (rows - _FEWEST_ROWS),
    )


def _direction(effect: Effect, support: Support) -> str:
    if effect.per_unit.estimate == 0:
        return "In none of the models averaged"
    arrow, amount = ("▲", "more") if effect.positive else ("▼", "fewer")
    if effect.contradicts_expectation:
        flag = f'<span style="color:{WARNING}">opposite to expected</span>'
        return (
            f"{arrow} {amount.title()} recruits when higher: <b>{flag}</b>"
            if support == "clear"
            else f"{arrow} Leans to {amount} recruits: {flag}"
        )
    if support == "clear":
        return f"{arrow} {amount.title()} recruits when higher"
    return (
        f"{arrow} {'Perhaps' if support == 'possible' else 'No clear effect; leans to'} {amount} recruits when higher"
    )


def _weight(effect: Effect) -> str:
    return wording.weight(effect.summed_weight).replace("over ", "&gt;").replace("under ", "&lt;")
