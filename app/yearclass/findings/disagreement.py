"""Why Drivers and Change over time can differ on a predictor."""

from collections.abc import Mapping

from recruitment_core import DlmModels
from recruitment_core.common import wording
from recruitment_core.common.notes import Note
from recruitment_core.models.dlm.evidence import CLEAR_WEIGHT, POSSIBLE_WEIGHT, Spell, clear_spells
from recruitment_core.models.ricker.links import PROBABLE_WEIGHT, Link
from yearclass.findings.change import judged_by
from yearclass.findings.sentences import name_of

_SLOW = 0.5
"""The year-to-year correlation from which a predictor can pass for a drifting level."""

_FAR_APART = 0.3
"""The gap between two summed weights, on either side of a half, that a reader would ask about."""


def disagreements(links: Mapping[str, Link], weights: Mapping[str, float], models: DlmModels) -> list[Note]:
    """Each predictor whose verdict, direction or weight differs, with why. `links` and `weights` are from Drivers."""
    said = (_difference(code, link, weights[code], models) for code, link in links.items() if code in models.importance)
    return [Note(one, "disagreement") for one in said if one]


def _difference(code: str, link: Link, there: float, models: DlmModels) -> str:
    name, here = name_of(models.sample.dataset.column(code)), models.importance[code]
    spells = [spell for spell in clear_spells(models, 0) if spell.predictor == code]
    alike = [spell for spell in spells if spell.positive == (link.estimate > 0)]
    if spells and here >= CLEAR_WEIGHT:
        if link.grade != "unclear" and alike == spells:
            return ""
        found = f"Change over time finds a probable effect of {name} that Drivers does not."
        return f"{found} {_why_only_changing(spells, models)}"
    if link.grade != "unclear":
        found = f"Drivers finds a {link.grade} link with {name}, and Change over time does not."
        return f"{found} {_why_only_steady(code, alike, models)}"
    if abs(there - here) >= _FAR_APART and min(there, here) < POSSIBLE_WEIGHT <= max(there, here):
        weights = f"{wording.weight(there)} on Drivers and {wording.weight(here)} on Change over time"
        why = _why_only_steady(code, [], models) if there > here else "Only Change over time lets the level drift."
        return f"Neither page finds a link with {name}, which weighs {weights}. {why}"
    return ""


def _why_only_changing(spells: list[Spell], models: DlmModels) -> str:
    years = [year for spell in spells for year in range(spell.first, spell.last + 1)]
    if len({spell.positive for spell in spells}) > 1 or len(years) < len(models.average.years):
        return f"It shows in {wording.spans(years)}, and Drivers blurs it by fitting one effect to all the years."
    return "It shows once the level of recruitment is allowed to drift, which Drivers does not do."


def _why_only_steady(code: str, alike: list[Spell], models: DlmModels) -> str:
    """`alike` are the years in which the band misses zero on the side that Drivers finds."""
    sample, weight = models.sample, models.importance[code]
    if weight >= CLEAR_WEIGHT:
        return "An effect that is free to change has a wider band, and this one includes zero."
    if alike and weight >= POSSIBLE_WEIGHT:
        bars = f"Change over time asks for a weight of {CLEAR_WEIGHT} and Drivers for {PROBABLE_WEIGHT}"
        return f"They agree on its direction, but {bars}."
    if sample.next_year_correlation(sample.conditions[:, sample.predictors.index(code)]) >= _SLOW:
        return "It changes slowly, so a drifting level can take its place."
    gain = f"Once the level can drift, it adds too little to {judged_by(models)}."
    return f"Its path points the same way. {gain}" if alike else gain
