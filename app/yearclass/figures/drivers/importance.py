"""Summed Akaike weights, with the direction of each effect."""

from collections.abc import Mapping

from recruitment_core import RickerModels
from recruitment_core.models.ricker.links import Link
from yearclass.figures.chart import Chart
from yearclass.figures.style import WARNING
from yearclass.figures.weights import WeightBar, weight_bars
from yearclass.findings.effects import ADVERBS, Effect, effects


def summed_weights(models: RickerModels, links: Mapping[str, Link], chance: Mapping[str, float]) -> Chart:
    ranked = effects(models, links)
    return weight_bars(
        models.sample,
        [
            WeightBar(
                effect.code,
                effect.summed_weight,
                _direction(effect),
                effect.contradicts_expectation,
                chance.get(effect.code),
            )
            for effect in ranked
        ],
        "Its share of the support. "
        + ("A useless one can reach the black tick." if chance else "Chance can give 0.5 to 0.9."),
        chance_level=[chance.get(effect.code) for effect in ranked],
        direction=["positive" if effect.positive else "negative" for effect in ranked],
        expected_direction=[effect.column.expected_sign or "" for effect in ranked],
    )


def _direction(effect: Effect) -> str:
    if not effect.leans:
        return "No sign of an effect"
    arrow, amount = ("▲", "more") if effect.positive else ("▼", "fewer")
    grade = effect.link.grade
    if effect.contradicts_expectation:
        flag = f'<span style="color:{WARNING}">opposite to expected</span>'
        if grade == "unclear":
            return f"{arrow} Leans to {amount} recruits: {flag}"
        return f"{arrow} {ADVERBS[grade].title()} {amount} recruits: <b>{flag}</b>"
    return f"{arrow} {ADVERBS.get(grade, 'no clear effect; leans to').capitalize()} {amount} recruits when higher"
