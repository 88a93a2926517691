"""Summed Akaike weights, with the direction of each effect."""

from collections.abc import Mapping

from recruitment_core import RickerModels
from recruitment_core.models.ricker.evidence import Evidence
from yearclass.figures.chart import Chart
from yearclass.figures.style import WARNING
from yearclass.figures.weights import WeightBar, weight_bars
from yearclass.findings.drivers import could_be_chance, weights_message
from yearclass.findings.effects import ADVERBS, Effect, effects


def summed_weights(models: RickerModels, evidence: Evidence, chance: Mapping[str, float]) -> Chart:
    ranked = effects(models, evidence.links)
    return weight_bars(
        models.sample,
        [
            WeightBar(
                effect.code,
                effect.summed_weight,
                _direction(effect, chance, evidence.rests_on.get(effect.code)),
                effect.contradicts_expectation,
                chance.get(effect.code),
                f"{effect.change} per {effect.step_text}" if effect.link.grade != "unclear" else "",
            )
            for effect in ranked
        ],
        "Support, not a probability. " + ("Luck can reach the black tick." if chance else "Luck can give 0.5 to 0.9."),
        weights_message(models, evidence, chance),
        chance_level=[chance.get(effect.code) for effect in ranked],
        direction=["positive" if effect.positive else "negative" for effect in ranked],
        expected_direction=[effect.column.expected_sign or "" for effect in ranked],
    )


def _direction(effect: Effect, chance: Mapping[str, float], years: tuple[int, int] | None) -> str:
    flag = f'<span style="color:{WARNING}"><b>opposite to expected</b></span>'
    if effect.link.grade == "unclear":
        return f"Cannot tell; {flag} so far" if effect.contradicts_expectation else "Cannot tell"
    arrow, amount = ("▲", "more") if effect.positive else ("▼", "fewer")
    said = f"{arrow} {ADVERBS[effect.link.grade].title()} {amount} recruits"
    if effect.contradicts_expectation:
        return f"{said}: {flag}"
    if could_be_chance(effect, chance):
        return f"{said}, but it could be luck"
    return f"{said}, but it rests on {years[0]}–{years[1]}" if years else f"{said} when higher"
