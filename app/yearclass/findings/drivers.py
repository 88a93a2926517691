"""What drives recruitment, in sentences that claim no more than the fit shows."""

import pandas as pd

from recruitment_core import Column, Interval, RickerFit, RickerModels
from recruitment_core.common import wording
from recruitment_core.models.ricker.evidence import Evidence
from recruitment_core.models.ricker.residuals import ResidualChecks
from recruitment_core.models.ricker.shapes import CONSTANT, RICKER
from recruitment_core.models.shared.criteria import AS_GOOD_DELTA
from yearclass.findings.effects import Effect, effects
from yearclass.findings.origin import marked

SIGNIFICANT = 0.05


def drivers_finding(models: RickerModels, evidence: Evidence) -> list[str]:
    """Up to three sentences on the model average: the leading predictors, the doubts and the others, and the curve."""
    sample = models.sample
    if len(models.table) > 1:
        sentences = _predictor_sentences(effects(models, models.average), evidence, sample.dataset.spawners)
    elif models.predictors:
        sentences = [f"With only {sample.size}, no predictor can be tested, so this fit uses spawners alone."]
    elif sample.dataset.predictors:
        sentences = ["No predictors are chosen, so this fit uses spawners alone."]
    else:
        return marked(
            sample.dataset,
            [_peak_sentence(models, evidence), "These data have no predictors."],
        )
    return marked(sample.dataset, [*sentences, _peak_sentence(models, evidence)])


def peak_doubt(evidence: Evidence) -> str:
    """Why a peak that has an interval may still not exist; empty if there is no such reason."""
    if CONSTANT in evidence.rivals:
        return "the data do not show that spawners matter"
    return "a curve with no peak cannot be ruled out" if evidence.rivals else ""


def explained(fit: RickerFit) -> str:
    if fit.r_squared < 0.005:
        return "The fit does no better than a constant level of recruitment."
    return f"The fit accounts for {min(fit.r_squared, 0.99):.0%} of the variation in past recruitment (log scale)."


def _peak_sentence(models: RickerModels, evidence: Evidence) -> str:
    s_max, sample = models.s_max, models.sample
    spawners = sample.dataset.spawners
    name = wording.mid_sentence(spawners.name)
    if s_max.estimate is None or s_max.low is None:
        return f"No peak can be identified: recruits per spawner did not fall as {name} rose."
    if s_max.high is None:
        return (
            f"No peak can be identified: if there is one, it needs {name} of at least "
            f"{spawners.amount(wording.number(s_max.low))}."
        )
    inside = sample.spawners.min() <= s_max.estimate <= sample.spawners.max()
    peak = (
        f"with {name} near {spawners.amount(wording.number(s_max.estimate))} "
        f"(95% interval {wording.number(s_max.low)} to {wording.number(s_max.high)})"
        f"{'' if inside else ', outside the range observed'}"
    )
    if CONSTANT in evidence.rivals:
        return f"{wording.capitalised(peak_doubt(evidence))}, so do not rely on the curve's peak, {peak}."
    return f"The curve peaks {peak}{f', but {peak_doubt(evidence)}' if evidence.rivals else ''}."


def interval_text(interval: Interval, column: Column) -> str:
    """An estimate with its interval and unit, saying so where it is unbounded or does not exist."""
    if interval.estimate is None:
        return "no peak"
    estimate = column.amount(wording.number(interval.estimate))
    if interval.low is None:
        return f"{estimate} (no limits)"
    if interval.high is None:
        estimate_only = f"(estimate {wording.number(interval.estimate)}, no upper limit)"
        return f"at least {column.amount(wording.number(interval.low))} {estimate_only}"
    return f"{estimate} (95% interval {wording.number(interval.low)} to {wording.number(interval.high)})"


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


def _predictor_sentences(ranked: list[Effect], evidence: Evidence, spawners: Column) -> list[str]:
    by_code = {effect.code: effect for effect in ranked}
    twins = [by_code[code] for code in evidence.twins or ()]
    clear, possible, little = (
        [effect for effect in ranked if evidence.support[effect.code] == level and effect not in twins]
        for level in ("clear", "possible", "little")
    )
    clauses = []
    if twins:
        clauses.append(
            f"either {_name(twins[0])} or {_name(twins[1])} is linked with recruitment, "
            "but they move together too closely to say which"
        )
    beats_chance = {effect.code: effect.summed_weight > evidence.chance.get(effect.code, 0) for effect in ranked}
    if clear:
        lead = f"Allowing for {wording.mid_sentence(spawners.name)}, recruitment was {_links(clear)}"
    elif twins:
        lead = clauses.pop()
    else:
        lead = (
            "no predictor has a clear link with recruitment"
            if any(beats_chance.values())
            else "no predictor stands out from chance"
        )
        if nearest := [effect for effect in possible if effect.code in evidence.short_of_chance][:1]:
            possible.remove(nearest[0])
            lead += f", though recruitment was {_links(nearest)}"
            years = evidence.rests_on.get(nearest[0].code)
            rests = f", and that link rests on {years[0]}–{years[1]}" if years else ""
            clauses.append(f"a look-alike series with no real link can fit as well{rests}")
    clauses += _doubts(clear, evidence)
    if len(possible) == 1:
        effect = possible[0]
        doubt = "that is not certain" if evidence.chance and beats_chance[effect.code] else "that could be chance"
        clauses.append(
            f"higher {_name(effect)} may go with {_direction(effect)} recruitment{_surprise(effect)}, but {doubt}"
        )
    elif possible:
        clauses.append(f"links with {wording.listed(map(_name, possible), most=4)} are possible but not clear")
    if little and len(clauses) < 2:
        clauses.append(f"there is little support for {wording.listed(map(_name, little), 'or', most=4)}")
    return [f"{wording.capitalised(text)}." for text in (lead, "; ".join(clauses)) if text]


def _doubts(clear: list[Effect], evidence: Evidence) -> list[str]:
    """How the clear links stand against chance, and the years that they rest on."""
    stands_out = "stands out from chance" if evidence.chance else ""
    clauses = []
    for effect in [effect for effect in clear if effect.code in evidence.rests_on][:2]:
        link = "that link" if len(clear) == 1 else f"the link with {_name(effect)}"
        first, last = evidence.rests_on[effect.code]
        clauses.append(f"{link} {stands_out and f'{stands_out}, but '}rests on {first}–{last}")
    if clear and stands_out and not clauses:
        clauses.append(f"{'that link' if len(clear) == 1 else 'each of those links'} {stands_out}")
    return clauses


def _links(clear: list[Effect]) -> str:
    if len(clear) == 1:
        effect = clear[0]
        return (
            f"{_direction(effect)} in years of higher {_name(effect)}{_surprise(effect)}: "
            f"{effect.change} for each extra {effect.step_text} (95% interval {effect.change_interval})"
        )
    groups = {
        direction: [f"{_name(effect)}{_surprise(effect)}" for effect in clear if _direction(effect) == direction]
        for direction in dict.fromkeys(map(_direction, clear))
    }
    return ", and ".join(
        f"clearly {direction} in years of higher {wording.listed(names, 'or')}" for direction, names in groups.items()
    )


def _name(effect: Effect) -> str:
    return wording.mid_sentence(effect.column.name)


def _direction(effect: Effect) -> str:
    return "higher" if effect.positive else "lower"


def _surprise(effect: Effect) -> str:
    return " (the opposite of what was expected)" if effect.contradicts_expectation else ""
