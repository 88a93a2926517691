"""What drives recruitment, in sentences that claim no more than the fit shows."""

from collections.abc import Mapping

import pandas as pd

from recruitment_core import RickerFit, RickerModels, SpawnerTarget
from recruitment_core.common import wording
from recruitment_core.common.notes import Note
from recruitment_core.models.ricker.evidence import Evidence
from recruitment_core.models.ricker.residuals import ResidualChecks
from recruitment_core.models.ricker.shapes import CONSTANT, RICKER
from recruitment_core.models.shared.criteria import AS_GOOD_DELTA
from recruitment_core.models.target.result import LEVELS_OFF, as_sentence
from yearclass.findings.effects import ADVERBS, Effect, effects
from yearclass.findings.sentences import Vital, Wordings, finding, name_of
from yearclass.findings.target import is_target

SIGNIFICANT = 0.05

_CHECKS = {
    "independence": (
        "Ljung-Box",
        "No sign that misses in nearby years are related",
        "Misses in nearby years are related, so the intervals and weights look surer than they are",
    ),
    "normality": (
        "Shapiro-Wilk",
        "No sign that the misses depart from a bell curve",
        "The misses do not follow a bell curve, so the prediction band is approximate",
    ),
    "even_spread": (
        "Breusch-Pagan",
        "No sign that the size of the misses changes with spawners or predictors",
        "The size of the misses changes with spawners or predictors, so the intervals are approximate",
    ),
}
"""Each test of the residuals: its name, and what to say if it passes and if it fails."""


def drivers_finding(models: RickerModels, evidence: Evidence, chance: Mapping[str, float], target: str) -> list[str]:
    """The leading link, its doubts, and the next link. With nothing to test, the sentence on the `target` follows."""
    sample = models.sample
    if len(models.table) > 1:
        return finding(sample.dataset, *_link_sentences(models, evidence, chance))
    if models.predictors:
        return finding(sample.dataset, f"With only {sample.size}, no predictor can be tested.", target)
    if sample.dataset.predictors:
        return finding(sample.dataset, "No predictors are chosen, so this fit uses spawners alone.", target)
    return finding(sample.dataset, "These data have no predictors to test, only spawners.", target)


def named_links(models: RickerModels, evidence: Evidence) -> list[Effect]:
    """The clear links, then the probable ones. Twins are spoken of apart, and outrank the probable."""
    ranked, twins = effects(models, evidence.links), evidence.twins or ()
    grades = ("clear",) if twins else ("clear", "probable")
    return [effect for grade in grades for effect in ranked if effect.link.grade == grade and effect.code not in twins]


def could_be_chance(effect: Effect, chance: Mapping[str, float]) -> bool:
    """Whether a useless predictor could win its summed weight."""
    return bool(effect.summed_weight <= chance.get(effect.code, 0))


def weights_message(models: RickerModels, evidence: Evidence, chance: Mapping[str, float]) -> str:
    ranked = effects(models, evidence.links)
    name, weight = wording.capitalised(ranked[0].name), wording.weight(ranked[0].summed_weight)
    if len(ranked) == 1:
        reach = f", where a useless predictor can reach {wording.weight(max(chance.values()))}" if chance else ""
        return f"{name} has a summed weight of {weight}{reach}."
    doubt = ", but no more than chance can give" * could_be_chance(ranked[0], chance)
    return f"{name} has the most support{doubt}."


def effect_message(effect: Effect) -> str:
    if effect.link.grade == "unclear":
        return f"These data cannot tell whether {effect.name} matters."
    return f"Each extra {effect.step_of_what} went with {effect.change_in_words}."


def link_notes(models: RickerModels, evidence: Evidence) -> list[Note]:
    """For each link that rests on a few years, other than the one that the finding speaks of."""
    lead, column = [effect.code for effect in named_links(models, evidence)[:1]], models.sample.dataset.column
    return [
        Note(f"The link with {name_of(column(code))} rests on the year classes of {first}–{last}.", "few-years-decide")
        for code, (first, last) in evidence.rests_on.items()
        if code not in lead
    ]


def peak_notes(evidence: Evidence, peak: SpawnerTarget | None) -> list[Note]:
    levels_off = [as_sentence(LEVELS_OFF)] if is_target(peak) and evidence.rivals else []
    return [*(peak.notes if peak else ()), *levels_off]


def explained(fit: RickerFit) -> str:
    if fit.r_squared < 0.005:
        return "The fit does no better than a constant level of recruitment."
    return f"The fit accounts for {min(fit.r_squared, 0.99):.0%} of the ups and downs in past recruitment."


def model_name(models: RickerModels, predictors: tuple[str, ...]) -> str:
    return " + ".join(models.sample.dataset.column(code).name for code in predictors) or "Spawners alone"


def shapes_finding(shapes: pd.DataFrame) -> str:
    """Whether the data single out one curve shape."""
    rivals = shapes.loc[shapes["delta"] < AS_GOOD_DELTA, "shape"].tolist()
    names = [wording.mid_sentence(shape) if shape == CONSTANT else f"the {shape} curve" for shape in rivals]
    if len(rivals) == 1:
        sentence = f"{wording.capitalised(names[0])} fits best"
    else:
        sentence = f"The data cannot choose between {wording.listed(names)}"
    if CONSTANT in rivals:
        return f"{sentence}, so they do not show that the number of spawners matters at all."
    if rivals != [RICKER]:
        return f"{sentence}, so recruitment may level off with more spawners instead of falling past a peak."
    return f"{sentence}."


def residuals_finding(checks: ResidualChecks) -> list[str]:
    """One sentence for each test of the residuals."""
    sentences = []
    for check, p_value in checks.p_values.items():
        p_text = "p < 0.001" if p_value < 0.001 else f"p = {wording.number(p_value, 2)}"
        sentences.append(f"{residual_verdict(check, p_value)} ({_CHECKS[check][0]} test, {p_text}).")
    return sentences


def residual_verdict(check: str, p_value: float) -> str:
    _, passed, failed = _CHECKS[check]
    return failed if p_value < SIGNIFICANT else passed


def _link_sentences(models: RickerModels, evidence: Evidence, chance: Mapping[str, float]) -> list[Wordings]:
    named, twins = named_links(models, evidence), _twin_sentences(models, evidence)
    if not named:
        return twins or [
            "No predictor has a clear or probable link with recruitment.",
            _too_small_to_see(effects(models, evidence.links)[0]),
        ]
    lead, *others = named
    years, lucky = evidence.rests_on.get(lead.code), could_be_chance(lead, chance)
    firm = [other for other in others if not could_be_chance(other, chance) and other.code not in evidence.rests_on]
    luck = f"could {'also' if years else 'still'} be chance: a series with no real link can fit as well."
    surprise = ", the opposite of what was expected" * lead.contradicts_expectation
    link = f"Year classes were {_link(lead)}"
    return [
        (f"{link}{surprise}.", f"{link}, unexpectedly." if surprise else ""),
        Vital(f"That link rests on the year classes of {years[0]}–{years[1]}." if years else ""),
        Vital(f"{'It' if years else 'That link'} {luck}" * lucky),
        *(f"They were {_link(other)}{', unexpectedly' * other.contradicts_expectation}." for other in firm[:1]),
        *twins[:1],
        effect_message(lead) * (not (years or lucky)),
    ]


def _twin_sentences(models: RickerModels, evidence: Evidence) -> list[Wordings]:
    if not evidence.twins:
        return []
    first, second = (name_of(models.sample.dataset.column(code)) for code in evidence.twins)
    return [
        f"Either {first} or {second} is linked with recruitment.",
        Vital("They move together, so these data cannot tell which."),
    ]


def _too_small_to_see(effect: Effect) -> Vital:
    return Vital(
        f"Each extra {effect.step_of_what} could change recruitment by anything from {effect.change_interval}."
    )


def _link(effect: Effect) -> str:
    direction = "stronger" if effect.positive else "weaker"
    return f"{ADVERBS[effect.link.grade]} {direction} in years of higher {effect.name}"
