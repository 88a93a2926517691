"""Why Drivers and Change over time can differ on a predictor."""

from collections.abc import Mapping

from recruitment_core import DlmModels
from recruitment_core.common import wording
from recruitment_core.common.notes import Note
from recruitment_core.models.dlm.evidence import POSSIBLE_WEIGHT, Spell, clear_spells
from recruitment_core.models.ricker.links import Link

_ANY_WEIGHT = 0.01
_SLOW = 0.5
"""The year-to-year correlation from which a predictor can pass for a drifting level."""


def disagreements(links: Mapping[str, Link], models: DlmModels) -> list[Note]:
    return list(differences(links, models).values())


def differences(links: Mapping[str, Link], models: DlmModels) -> dict[str, Note]:
    """Each link that one page finds and the other does not, or finds reversed, with a note that adds why."""
    clear, faint, said = clear_spells(models), clear_spells(models, _ANY_WEIGHT), {}
    for code, link in links.items():
        name, weight = wording.mid_sentence(models.sample.dataset.column(code).name), models.importance.get(code, 0)
        own = [spell for spell in clear if spell.predictor == code]
        hints = [spell for spell in faint if spell.predictor == code and spell.positive == (link.estimate > 0)]
        agrees = any(spell.positive == (link.estimate > 0) for spell in own)
        if own and (link.grade == "unclear" or not agrees):
            found = f"Change over time finds a probable effect of {name} that Drivers does not."
            said[found] = Note(f"{found} {_why_only_changing(own, models)}", "disagreement")
        elif not own and (
            link.grade == "clear" or (link.grade == "probable" and weight < POSSIBLE_WEIGHT and not hints)
        ):
            found = f"Drivers finds a {link.grade} link with {name}, and Change over time does not."
            said[found] = Note(f"{found} {_why_only_steady(code, hints, models)}", "disagreement")
    return said


def _why_only_changing(spells: list[Spell], models: DlmModels) -> str:
    if len({spell.positive for spell in spells}) > 1 or _is_part(spells, models):
        return f"It shows in {_years(spells)}, and Drivers blurs it by fitting one effect to all the years."
    return "It shows once the level of recruitment is allowed to drift, which Drivers does not do."


def _why_only_steady(code: str, spells: list[Spell], models: DlmModels) -> str:
    sample = models.sample
    if sample.next_year_correlation(sample.conditions[:, sample.predictors.index(code)]) >= _SLOW:
        return "That predictor changes slowly, so the drifting level on Change over time can take its place."
    harder = "asks whether it improves forecasts made year by year, which is a harder test"
    if spells and _is_part(spells, models):
        return f"Drivers pools all the years. Change over time sees it only in {_years(spells)}, and {harder}."
    return f"Drivers pools all the years, while Change over time {harder}."


def _is_part(spells: list[Spell], models: DlmModels) -> bool:
    return sum(spell.last - spell.first + 1 for spell in spells) < len(models.average.years)


def _years(spells: list[Spell]) -> str:
    return wording.spans(year for spell in spells for year in range(spell.first, spell.last + 1))
