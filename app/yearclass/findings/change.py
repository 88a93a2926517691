"""Whether effects are changing, in sentences and tables."""

import numpy as np
import pandas as pd

from recruitment_core import DlmFit, DlmModels
from recruitment_core.common import wording
from recruitment_core.models.dlm.evidence import FAVOURS_CHANGE, Spell, clear_spells
from yearclass.findings.sentences import Vital, finding, name_of, times
from yearclass.findings.table import Heading, Table, ranking_cells, ranking_headings, weight_cell

CRITERION_NAMES = {"forecast": "Forecast score", "aicc": "AICc as published", "bic": "BIC as published"}


def change_finding(models: DlmModels) -> list[str]:
    """Whether effects are changing, the best-supported one and its years, and where the level is heading.

    The bands hold 90%, so one that misses zero earns "probably" and never "clearly".
    """
    dataset, spells, trend = models.sample.dataset, clear_spells(models), trend_message(models.average)
    if not models.sample.predictors:
        return finding(dataset, trend, "With no spawners or predictors, there are no effects to follow.")
    links = [_link(models, code, spells) for code in dict.fromkeys(spell.predictor for spell in spells)]
    steady = models.change_evidence is not None and not _is_changing(models)
    return finding(
        dataset,
        _verdict(models),
        *links[:1],
        trend * _has_trend(models.average),
        *links[1:2],
        Vital(f"A small change would not show in {models.sample.size}." * steady),
    )


def trend_message(fit: DlmFit) -> str:
    growth, last = fit.growth(), fit.years[-1]
    level = "underlying recruitment" if fit.predictors else "recruitment"
    if not _has_trend(fit):
        return f"There is no sign that {level} was rising or falling in {last}."
    rate = float(np.expm1(growth.centre[-1]))
    size = wording.round_number(100 * abs(rate), 2 if abs(rate) >= 0.1 else 1)
    return f"In {last}, {level} was probably {'rising' if rate > 0 else 'falling'}, by about {size}% a year."


def level_message(fit: DlmFit, *, smoothed: bool) -> str:
    first, *_, last = fit.level(smoothed=smoothed).centre
    ratio = float(np.exp(np.clip(last - first, -50, 50)))
    return f"The fitted level in {fit.years[-1]} is {times(ratio)} that of {fit.years[0]}."


def paths_message(models: DlmModels) -> str:
    if spells := clear_spells(models):
        return _link(models, spells[0].predictor, spells)[-1]
    return "These data cannot tell any one effect from none, in any run of years."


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
    own = ([spell for spell in spells if spell.predictor == code] for code in models.importance)
    columns = {
        Heading("Predictor", numeric=False): [models.sample.dataset.column(code).name for code in models.importance],
        Heading("Summed weight"): [weight_cell(weight) for weight in models.importance.values()],
        Heading("Probable effect", numeric=False): [spell_text(some) or "in no years" for some in own],
    }
    return Table.of(columns)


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


def _is_changing(models: DlmModels) -> bool:
    trend_alone = models.rank(()) == 1 and models.criterion == "forecast"
    return (models.change_evidence or 0) >= FAVOURS_CHANGE and not trend_alone


def _has_trend(fit: DlmFit) -> bool:
    growth = fit.growth()
    return not growth.low[-1] <= 0 <= growth.high[-1]


def _verdict(models: DlmModels) -> str:
    if models.change_evidence is None:
        return "Your discounts hold every effect constant, so change was not tested."
    if _is_changing(models):
        return "The effects on recruitment have probably changed over time."
    return "There is no sign that the effects on recruitment are changing."


def _link(models: DlmModels, code: str, spells: list[Spell]) -> tuple[str, ...]:
    """With all its years, or else only with those of its first spell."""
    dataset, years = models.sample.dataset, models.average.years
    subject = "More spawners" if code == dataset.info.roles.spawners else f"Higher {name_of(dataset.column(code))}"
    own = [spell for spell in spells if spell.predictor == code]
    texts = (spell_text(some).replace(f"in {years[0]}–{years[-1]}", "throughout") for some in (own, own[:1]))
    return tuple(f"{subject} probably went with {text}." for text in texts)


def _discount(value: float) -> str:
    return f"{value:.2f}" if round(value, 2) == value else f"{value:g}"
