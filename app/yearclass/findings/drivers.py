"""What drives recruitment, in sentences that claim no more than the fit shows."""

from collections.abc import Mapping

import pandas as pd

from recruitment_core import RickerFit, RickerModels, SpawnerTarget
from recruitment_core.common import wording
from recruitment_core.models.ricker.evidence import Evidence
from recruitment_core.models.ricker.residuals import ResidualChecks
from recruitment_core.models.ricker.shapes import CONSTANT, RICKER
from recruitment_core.models.shared.criteria import AS_GOOD_DELTA
from recruitment_core.models.target.result import LEVELS_OFF
from yearclass.findings.effects import ADVERBS, Effect, effects
from yearclass.findings.origin import marked
from yearclass.findings.target import is_target

SIGNIFICANT = 0.05


def drivers_finding(models: RickerModels, evidence: Evidence, chance: Mapping[str, float], target: str) -> list[str]:
    """Up to three sentences: the leading links; their doubts and the other links; and the one on the `target`."""
    sample = models.sample
    if len(models.table) > 1:
        sentences = [*_link_sentences(models, evidence, chance), target]
    elif models.predictors:
        sentences = [f"With only {sample.size}, no predictor can be tested, so this fit uses spawners alone.", target]
    elif sample.dataset.predictors:
        sentences = ["No predictors are chosen, so this fit uses spawners alone.", target]
    else:
        sentences = [target, "These data have no predictors."]
    return marked(sample.dataset, list(filter(None, sentences)))


def drivers_headline(models: RickerModels, evidence: Evidence, chance: Mapping[str, float]) -> list[str]:
    """The leading sentence, which must not travel without its doubt."""
    lead = drivers_finding(models, evidence, chance, "")[0]
    leading, others = _named(effects(models, evidence.links), evidence)
    doubted = any(effect.code in evidence.rests_on for effect in leading) or bool(
        _could_be_chance(leading + others, chance)
    )
    return [lead, *["Drivers gives reasons for doubt."] * doubted]


def peak_notes(evidence: Evidence, peak: SpawnerTarget | None) -> list[str]:
    levels_off = [f"{wording.capitalised(LEVELS_OFF)}."] if is_target(peak) and evidence.rivals else []
    return [*(peak.notes if peak else ()), *levels_off]


def explained(fit: RickerFit) -> str:
    if fit.r_squared < 0.005:
        return "The fit does no better than a constant level of recruitment."
    return f"The fit accounts for {min(fit.r_squared, 0.99):.0%} of the variation in past recruitment (log scale)."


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
    verdicts = {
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
    sentences = []
    for check, p_value in checks.p_values.items():
        test, passed, failed = verdicts[check]
        p_text = "p < 0.001" if p_value < 0.001 else f"p = {wording.number(p_value, 2)}"
        sentences.append(f"{failed if p_value < SIGNIFICANT else passed} ({test} test, {p_text}).")
    return sentences


def _named(ranked: list[Effect], evidence: Evidence) -> tuple[list[Effect], list[Effect]]:
    """The links that lead the finding, and the other probable ones. Twins are spoken of apart."""
    twins = evidence.twins or ()
    clear, probable = (
        [effect for effect in ranked if effect.link.grade == grade and effect.code not in twins]
        for grade in ("clear", "probable")
    )
    return (clear, probable) if clear or twins else (probable[:1], probable[1:])


def _link_sentences(models: RickerModels, evidence: Evidence, chance: Mapping[str, float]) -> list[str]:
    ranked, twins = effects(models, evidence.links), evidence.twins or ()
    leading, others = _named(ranked, evidence)
    unclear = [effect for effect in ranked if effect.link.grade == "unclear" and effect.code not in twins]
    clauses = [f"year classes were {_links(leading)}"] if leading else []
    if twins:
        first, second = (wording.mid_sentence(models.sample.dataset.column(code).name) for code in twins)
        clauses.append(
            f"either {first} or {second} is linked with recruitment, but they move together too closely to say which"
        )
    if not clauses:
        return ["No predictor has a clear or probable link with recruitment.", _too_small_to_see(ranked[0])]
    for effect in [effect for effect in leading if effect.code in evidence.rests_on][:2]:
        link = "that link" if len(leading) == 1 else f"the link with {_name(effect)}"
        clauses.append("{} rests on {}–{}".format(link, *evidence.rests_on[effect.code]))
    if len(others) == 1:
        clauses.append(
            f"higher {_name(others[0])} probably went with {_direction(others[0])} year classes{_surprise(others[0])}"
        )
    elif others:
        clauses.append(f"links with {wording.listed(map(_name, others), most=4)} are probable")
    clauses += _could_be_chance([*leading, *others], chance)
    if unclear and len(clauses) < 3:
        clauses.append(f"there is no sign of a link with {wording.listed(map(_name, unclear), 'or', most=4)}")
    return [f"{wording.capitalised(text)}." for text in (clauses[0], "; ".join(clauses[1:])) if text]


def _too_small_to_see(effect: Effect) -> str:
    return (
        f"For each extra {effect.step_text} of {_name(effect)}, the data allow changes from {effect.change_interval}."
    )


def _could_be_chance(named: list[Effect], chance: Mapping[str, float]) -> list[str]:
    """Of the links whose summed weight a useless predictor could win."""
    short = [effect for effect in named if effect.summed_weight <= chance.get(effect.code, 0)]
    if not short:
        return []
    names = wording.listed(map(_name, short), "or", most=3)
    if any(effect.link.grade == "clear" for effect in short):
        return [f"a look-alike series with no real link could fit as well as {names}"]
    if len(short) < len(named):
        return [f"a link with {names} could still be chance"]
    return [f"{'that link' if len(short) == 1 else 'those links'} could still be chance"]


def _links(alike: list[Effect]) -> str:
    """Of effects with one grade. The size is given only for a single one."""
    groups = {
        direction: [f"{_name(effect)}{_surprise(effect)}" for effect in alike if _direction(effect) == direction]
        for direction in dict.fromkeys(map(_direction, alike))
    }
    parts = (
        f"{direction} in years of higher {wording.listed(names, 'or', most=4)}" for direction, names in groups.items()
    )
    effect = alike[0]
    size = f": {effect.change} for each extra {effect.step_text} (95% interval {effect.change_interval})"
    return f"{ADVERBS[effect.link.grade]} {', and '.join(parts)}{size if len(alike) == 1 else ''}"


def _name(effect: Effect) -> str:
    return wording.mid_sentence(effect.column.name)


def _direction(effect: Effect) -> str:
    return "stronger" if effect.positive else "weaker"


def _surprise(effect: Effect) -> str:
    return " (the opposite of what was expected)" if effect.contradicts_expectation else ""
