"""What the underlying level of a dynamic model did, in sentences."""

import numpy as np

from recruitment_core import DlmFit, DlmModels
from recruitment_core.common import wording
from recruitment_core.models.dlm.level import Swing, level_swings
from yearclass.findings.sentences import Vital, Wordings, times

_WORTH_SAYING = 2.0
"""The factor from which a swing is reported even if it could be a run of years."""


def level_sentences(models: DlmModels) -> list[Wordings]:
    """The headline, and whatever must go with it."""
    fit, swings = models.average, reported_swings(models.average)
    if not (swings and swings[0].probable) and (whole := level_swings(models.model(()))[0]).probable:
        tied = "Recruitment itself probably {} after {}, but the fit ties some of that to the effects."
        return [_headline(fit, swings), Vital(tied.format("fell" if whole.ratio < 1 else "rose", whole.since))]
    if not swings or swings[0].probable:
        return [_headline(fit, swings)]
    change, years = ("fall", "poor") if swings[0].ratio < 1 else ("rise", "good")
    if swings[1:]:
        change, years = "change", "good or poor"
    return [_headline(fit, swings), Vital(f"These data cannot tell a lasting {change} from a run of {years} years.")]


def level_message(fit: DlmFit, *, smoothed: bool) -> str:
    if not (swings := reported_swings(fit, smoothed=smoothed)):
        return f"The fitted level was always within a factor of {_WORTH_SAYING:g} of that in {fit.years[-1]}."
    return f"The fitted level in {fit.years[-1]} is {', but '.join(_against(fit, swing) for swing in swings)}."


def growth_message(fit: DlmFit, *, smoothed: bool) -> str:
    rate = float(np.expm1(fit.growth(smoothed=smoothed).centre[-1]))
    if abs(rate) < 0.005:
        return f"In {fit.years[-1]}, the fitted level was about flat."
    size = wording.round_number(100 * abs(rate), 2 if abs(rate) >= 0.1 else 1)
    return f"In {fit.years[-1]}, the fitted level was {'rising' if rate > 0 else 'falling'} by about {size}% a year."


def landmark_name(fit: DlmFit, swing: Swing) -> str:
    """The first year is no peak, since nothing is known of those before it."""
    return f"{swing.since} {'level' if swing.since == fit.years[0] else 'peak' if swing.ratio < 1 else 'low'}"


def reported_swings(fit: DlmFit, *, smoothed: bool = True) -> list[Swing]:
    return [swing for swing in level_swings(fit, smoothed=smoothed) if swing.probable or swing.fold >= _WORTH_SAYING]


def _headline(fit: DlmFit, swings: list[Swing]) -> Wordings:
    if not swings:
        return "There is no sign that underlying recruitment has risen or fallen."
    first, last = swings[0], fit.years[-1]
    said = f"Underlying recruitment in {last} was {_against(fit, first)}"
    if first.probable:
        way = "fell" if first.ratio < 1 else "rose"
        said = f"Underlying recruitment probably {way}, to {_against(fit, first)} by {last}"
    return (*(f"{said}, but {_against(fit, other)}." for other in swings[1:]), f"{said}.")


def _against(fit: DlmFit, swing: Swing) -> str:
    return f"{times(swing.ratio)} its {landmark_name(fit, swing)}"
