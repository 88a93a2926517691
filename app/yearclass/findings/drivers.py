"""What drives recruitment, in sentences that claim no more than the fit shows."""

import pandas as pd

from recruitment_core import Column, Interval, RickerFit, RickerModels, wording
from recruitment_core.ricker.residuals import ResidualChecks
from recruitment_core.ricker.shapes import CONSTANT, RICKER, peakless_rivals
from recruitment_core.selection import AS_GOOD_DELTA
from yearclass.findings.effects import Effect, effects
from yearclass.findings.origin import marked

SIGNIFICANT = 0.05


def drivers_finding(models: RickerModels) -> list[str]:
    """Up to three sentences on the model average: the leading predictors, the others, and the curve."""
    ranked = effects(models, models.average)
    clear = [effect for effect in ranked if effect.support == "clear"]
    rest = _other_predictors([effect for effect in ranked if effect.support != "clear"])
    if clear:
        sentences = [_clear_predictors(clear), *([f"{wording.capitalised(rest)}."] if rest else [])]
    elif ranked:
        sentences = ["No predictor has a clear link with recruitment.", f"{wording.capitalised(rest)}."]
    elif models.sample.dataset.predictors:
        sentences = ["No predictors are chosen, so this fit uses spawners alone."]
    else:
        sentences = ["These data have no predictors, so this fit uses spawners alone."]
    if not ranked:
        sentences.append(explained(models.average))
    return marked(models.sample.dataset, [*sentences, _peak_sentence(models)])


def explained(fit: RickerFit) -> str:
    if fit.r_squared < 0.005:
        return "The fit does no better than a constant level of recruitment."
    return f"The fit accounts for {min(fit.r_squared, 0.99):.0%} of the variation in past recruitment (log scale)."


def _peak_sentence(models: RickerModels) -> str:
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
    rivals, doubt = peakless_rivals(models), ""
    if CONSTANT in rivals:
        doubt = f", but a model that ignores {name} fits about as well or better"
    elif rivals:
        doubt = ", but one that levels off fits about as well or better"
    return (
        f"The fitted curve peaks with {name} near {spawners.amount(wording.number(s_max.estimate))} "
        f"(95% interval {wording.number(s_max.low)} to {wording.number(s_max.high)})"
        f"{'' if inside else ', outside the range observed'}{doubt}."
    )


def interval_text(interval: Interval, column: Column) -> str:
    """An estimate with its interval and unit, saying so where it is unbounded or does not exist."""
    if interval.estimate is None:
        return "no peak"
    estimate = column.amount(wording.number(interval.estimate))
    if interval.low is None:
        return f"{estimate} (no limits)"
    if interval.high is None:
        return f"at least {column.amount(wording.number(interval.low))} (estimate {estimate}, no upper limit)"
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


def _clear_predictors(clear: list[Effect]) -> str:
    if len(clear) == 1:
        effect = clear[0]
        return (
            f"Recruitment was {_direction(effect)} in years of higher {_name(effect)}{_surprise(effect)}: "
            f"{effect.change} for each extra {effect.step_text} (95% interval {effect.change_interval})."
        )
    links = [
        f"{_direction(effect)} with higher {_name(effect)}{_surprise(effect)} "
        f"({effect.change_interval} for each extra {effect.step_text})"
        for effect in clear
    ]
    return f"Recruitment was {wording.listed(links, most=3)}, with 95% confidence."


def _other_predictors(others: list[Effect]) -> str:
    possible = [effect for effect in others if effect.support == "possible"]
    little = [_name(effect) for effect in others if effect.support == "little"]
    parts = []
    if len(possible) == 1:
        effect = possible[0]
        parts.append(
            f"higher {_name(effect)} may go with {_direction(effect)} recruitment{_surprise(effect)}, "
            "but that could be chance"
        )
    elif possible:
        parts.append(f"links with {wording.listed(map(_name, possible), most=4)} are possible but could be chance")
    if little:
        parts.append(f"there is little support for {wording.listed(little, 'or', most=4)}")
    return "; ".join(parts)


def _name(effect: Effect) -> str:
    return wording.mid_sentence(effect.column.name)


def _direction(effect: Effect) -> str:
    return "higher" if effect.positive else "lower"


def _surprise(effect: Effect) -> str:
    return " (the opposite of what was expected)" if effect.contradicts_expectation else ""
