"""Summed Akaike weights, with the direction of each effect."""

from recruitment_core import RickerModels
from recruitment_core.models.ricker.evidence import Evidence, Support
from yearclass.figures.chart import Chart
from yearclass.figures.style import WARNING
from yearclass.figures.weights import WeightBar, weight_bars
from yearclass.findings.effects import Effect, effects


def summed_weights(models: RickerModels, evidence: Evidence) -> Chart:
    ranked = effects(models, models.average)
    return weight_bars(
        models.sample,
        [
            WeightBar(
                effect.code,
                effect.summed_weight,
                _direction(effect, evidence.support[effect.code]),
                effect.contradicts_expectation,
                evidence.chance.get(effect.code),
            )
            for effect in ranked
        ],
        "Its share of the support. "
        + ("A useless one can reach the black tick." if evidence.chance else "Chance can give 0.5 to 0.9."),
        chance_level=[evidence.chance.get(effect.code) for effect in ranked],
        direction=["positive" if effect.positive else "negative" for effect in ranked],
        expected_direction=[effect.column.expected_sign or "" for effect in ranked],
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
