"""Whether effects are changing, in sentences and tables."""

import numpy as np
import pandas as pd

from recruitment_core import DlmFit, DlmModels
from recruitment_core.common import wording
from recruitment_core.models.dlm.evidence import FAVOURS_CHANGE, POSSIBLE_WEIGHT, Spell, clear_spells
from yearclass.findings.origin import marked
from yearclass.findings.table import Heading, Table, ranking_cells, ranking_headings, weight_cell

CRITERION_NAMES = {"forecast": "Forecast score", "aicc": "AICc as published", "bic": "BIC as published"}

_MOST_NAMED = 3


def change_finding(models: DlmModels) -> list[str]:
    """Whether the data favour changing effects; which effects are clear, and when; and where the level is heading."""
    spells = clear_spells(models)
    sentences = [
        _verdict(models),
        *([_spells(models, spells)] if models.sample.predictors else []),
        _level(models.average),
    ]
    return marked(models.sample.dataset, sentences)


def model_name(models: DlmModels, predictors: tuple[str, ...]) -> str:
    return " + ".join(models.sample.dataset.column(code).name for code in predictors) or "Trend alone"


def models_table(models: DlmModels, most: int) -> Table:
    score_help = (
        "Minus twice the log-likelihood of forecasting each year from those before it. Lower is better."
        if models.criterion == "forecast"
        else "The misses of the smoothed fit, plus a penalty for each term. Lower is better."
    )
    return Table(
        [
            Heading("Rank"),
            Heading("Predictors", "Every model has a drifting level and growth as well.", numeric=False),
            *ranking_headings(CRITERION_NAMES[models.criterion], score_help),
            Heading(
                "Discounts",
                "For the trend, the effects and the scatter: the share of the past kept each year. 1 allows no change.",
            ),
        ],
        [
            [
                str(rank),
                model_name(models, row["predictors"]),
                *ranking_cells(row),
                ", ".join(
                    _discount(row[name]) if name != "regression" or row["predictors"] else "–"
                    for name in ("trend", "regression", "variance")
                ),
            ]
            for rank, row in models.table.head(most).iterrows()
        ],
    )


def models_numbers(models: DlmModels) -> pd.DataFrame:
    return models.table.assign(predictors=[" + ".join(codes) for codes in models.table["predictors"]]).reset_index()


def weights_table(models: DlmModels) -> Table:
    spells = clear_spells(models)
    return Table(
        [Heading("Predictor", numeric=False), Heading("Summed weight"), Heading("Clear effect", numeric=False)],
        [
            [
                models.sample.dataset.column(code).name,
                weight_cell(weight),
                spell_text([spell for spell in spells if spell.predictor == code]) or "in no years",
            ]
            for code, weight in models.importance.items()
        ],
    )


def spell_text(spells: list[Spell]) -> str:
    """As in "fewer recruits in 1975–1996"."""
    years = {
        positive: [
            year for spell in spells if spell.positive == positive for year in range(spell.first, spell.last + 1)
        ]
        for positive in dict.fromkeys(spell.positive for spell in spells)
    }
    return ", but ".join(
        f"{'more' if positive else 'fewer'} recruits in {wording.spans(chosen)}" for positive, chosen in years.items()
    )


def _verdict(models: DlmModels) -> str:
    if not models.sample.predictors:
        return "With no spawners or predictors, only the level of recruitment can be followed."
    if models.change_evidence is None:
        return "Your discounts hold every effect constant, so change was not tested."
    if models.rank(()) == 1 and models.criterion == "forecast":
        return "A drifting level alone forecasts these data best, so they show no changing effects."
    if models.change_evidence >= FAVOURS_CHANGE:
        return "The data favour effects that change over time: they forecast better than constant ones."
    return "The data do not show that effects are changing: constant ones forecast about as well."


def _spells(models: DlmModels, spells: list[Spell]) -> str:
    if not spells and (possible := clear_spells(models, POSSIBLE_WEIGHT)):
        code = possible[0].predictor
        name = wording.mid_sentence(models.sample.dataset.column(code).name)
        text = spell_text([spell for spell in possible if spell.predictor == code])
        return f"No effect is clear; higher {name} may go with {text}, but that could be chance."
    if not spells:
        return "No effect is clear in any run of years."
    years = models.average.years
    parts: list[str] = []
    changing = (models.change_evidence or 0) >= FAVOURS_CHANGE
    codes = list(dict.fromkeys(spell.predictor for spell in spells))
    for code in codes[:_MOST_NAMED]:
        text = spell_text([spell for spell in spells if spell.predictor == code]).replace(
            f"in {years[0]}–{years[-1]}", "throughout"
        )
        name = wording.mid_sentence(models.sample.dataset.column(code).name)
        strongest = next(spell for spell in spells if spell.predictor == code)
        when = f", most strongly in {strongest.peak}" if changing and len(codes) == 1 else ""
        parts.append(f"higher {name} {'with' if parts else 'went clearly with'} {text}{when}")
    more = (
        f" (the charts show {wording.counted(len(codes) - _MOST_NAMED, 'more', 'more')})"
        if len(codes) > _MOST_NAMED
        else ""
    )
    return f"{wording.capitalised('; '.join(parts))}{more}."


def _level(fit: DlmFit) -> str:
    growth, last = fit.growth(), fit.years[-1]
    level = "the level of recruitment" if not fit.predictors else "the underlying level"
    if growth.low[-1] <= 0 <= growth.high[-1]:
        return f"In {last}, {level} was not clearly rising or falling."
    low, high = sorted(abs(np.expm1(limit[-1])) for limit in (growth.low, growth.high))
    direction = "rising" if growth.centre[-1] > 0 else "falling"
    least = "up" if low < 0.005 else f"{low:.0%}"
    return f"In {last}, {level} was {direction} by {least} to {high:.0%} a year (90% interval)."


def _discount(value: float) -> str:
    return f"{value:.2f}" if round(value, 2) == value else f"{value:g}"
