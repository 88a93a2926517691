"""What the level did and whether effects are changing, in sentences and tables."""

import pandas as pd

from recruitment_core import DlmModels
from recruitment_core.common import wording
from recruitment_core.models.dlm.evidence import CLEAR_WEIGHT, FAVOURS_CHANGE, Spell, clear_spells
from yearclass.findings.level import level_sentences, reported_swings
from yearclass.findings.sentences import Vital, Wordings, finding, name_of
from yearclass.findings.table import Heading, Table, ranking_cells, ranking_headings, weight_cell

CRITERION_NAMES = {"forecast": "Forecast score", "aicc": "AICc as published", "bic": "BIC as published"}


def change_finding(models: DlmModels) -> list[str]:
    """What the level did, whether the effects are changing, and a probable effect with its years.

    The bands hold 90%, so one that misses zero earns "probably" and never "clearly".
    """
    dataset, spells, level = models.sample.dataset, clear_spells(models), level_sentences(models)
    last = models.average.years[-1:] if reported_swings(models.average) else ()  # the level in that year is named
    thin = models.sample.record.thin_in(dataset.info.roles.recruits, last)
    if not models.sample.predictors:
        return finding(dataset, *level, "With no spawners or predictors, there are no effects to follow.", thin=thin)
    codes = sorted((spell.predictor for spell in spells), key=lambda code: code == dataset.info.roles.spawners)
    return finding(dataset, *level, _verdict(models), _link(models, codes[0], spells) if codes else "", thin=thin)


def paths_message(models: DlmModels) -> str:
    if spells := clear_spells(models):
        return _link(models, spells[0].predictor, spells)[-1]
    if faint := clear_spells(models, 0):
        name = name_of(models.sample.dataset.column(faint[0].predictor))
        return f"The band for {name} misses zero, but it adds too little to {judged_by(models)} to count."
    return "These data cannot tell any one effect from none, in any run of years."


def why_not_counted(models: DlmModels, code: str) -> str:
    """In a few words, for a chart. Empty for an effect that is probable in some years."""
    if code not in models.average.predictors:
        return "Too few years to try it"
    if not any(spell.predictor == code for spell in clear_spells(models, 0)):
        path = models.average.effect(code)
        return "Misses zero too briefly" if (path.low * path.high > 0).any() else "Its band includes zero"
    return f"Adds too little to {judged_by(models)}" * bool(models.importance[code] < CLEAR_WEIGHT)


def judged_by(models: DlmModels) -> str:
    """What a predictor must improve to earn its weight."""
    return "forecasts" if models.criterion == "forecast" else "the fit"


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
        Heading("Probable effect", numeric=False): [
            spell_text(some) or f"in no years: {why_not_counted(models, code).lower()}"
            for code, some in zip(models.importance, own, strict=True)
        ],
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


def _verdict(models: DlmModels) -> Wordings:
    if models.change_evidence is None:
        return Vital("Your discounts hold every effect constant, so change was not tested.")
    if _is_changing(models):
        return Vital("The effects on recruitment have probably changed over time.")
    said = "There is no sign that any effect has changed"
    return f"{said}, though a small change would not show in {models.sample.size}.", f"{said}."


def _link(models: DlmModels, code: str, spells: list[Spell]) -> tuple[str, ...]:
    """With all its years, or else only with those of its first spell."""
    dataset, years = models.sample.dataset, models.average.years
    subject = "More spawners" if code == dataset.info.roles.spawners else f"Higher {name_of(dataset.column(code))}"
    own = [spell for spell in spells if spell.predictor == code]
    texts = (spell_text(some).replace(f"in {years[0]}–{years[-1]}", "throughout") for some in (own, own[:1]))
    return tuple(f"{subject} probably went with {text}." for text in texts)


def _discount(value: float) -> str:
    return f"{value:.2f}" if round(value, 2) == value else f"{value:g}"
