"""The Overview's tiles: each a large figure or verdict, and one line."""

from collections.abc import Mapping
from dataclasses import dataclass

from recruitment_core import Dataset, Outlook, RickerModels
from recruitment_core.common import wording
from recruitment_core.models.regional.targets import Target
from recruitment_core.models.ricker.evidence import Evidence
from recruitment_core.models.skill.methods import OUTLOOK
from recruitment_core.models.skill.scores import Trial
from recruitment_core.models.skill.verdict import against_rules
from yearclass.findings import scores
from yearclass.findings.drivers import could_be_chance, named_links
from yearclass.findings.effects import ADVERBS
from yearclass.findings.outlook import record_warning
from yearclass.findings.regional import STANDINGS, recent_years
from yearclass.findings.sentences import name_of, rough, rough_amount, short
from yearclass.findings.target import is_target
from yearclass.findings.year_classes import probable_strength


@dataclass(frozen=True)
class Tile:
    verdict: str
    line: str


def target_tile(dataset: Dataset, target: Target, *, one_of_several: bool) -> Tile:
    where = f"{short(target.region.name)}: " * one_of_several
    recent = (
        "" if target.recent is None else f"{rough_amount(dataset.spawners, target.recent)} in {recent_years([target])}"
    )
    if target.peak is None or not is_target(target.peak):
        said = f"Spawners averaged {recent}. " * bool(recent)
        return Tile("No target can be set", f"{where}{said}Losing spawners could still do harm.")
    goal = target.peak.s_max
    about = f"about {rough(goal.estimate or 0)} ({rough(goal.low or 0)} to {rough(goal.high or 0)})"
    return Tile(
        STANDINGS[target.standing] + " target" * (target.standing != "cannot tell"),
        f"{where}{recent}, against a target of {about}." if recent else f"{where}The target is {about}.",
    )


def driver_tile(models: RickerModels, evidence: Evidence, chance: Mapping[str, float]) -> Tile:
    dataset, named = models.sample.dataset, named_links(models, evidence)
    if len(models.table) == 1:
        return Tile("Not tested", f"With only {models.sample.size}, no predictor can be.")
    if not named and evidence.twins:
        first, second = (name_of(dataset.column(code)) for code in evidence.twins)
        return Tile("One of two", f"These data cannot tell {first} from {second}.")
    if not named:
        return Tile("Cannot tell", "No predictor has a clear or probable link.")
    lead, years = named[0], evidence.rests_on.get(named[0].code)
    link = f"{ADVERBS[lead.link.grade].title()} {'more' if lead.positive else 'fewer'} recruits when higher"
    link += ", unexpectedly" * lead.contradicts_expectation
    if could_be_chance(lead, chance):
        link += ", but it could be chance"
    elif years:
        link += f", but that rests on {years[0]}–{years[1]}"
    return Tile(wording.capitalised(lead.name), f"{link}.")


def outlook_tile(outlook: Outlook) -> Tile:
    made, recruits = outlook.forecasts[0], outlook.inputs.dataset.recruits
    about, span = rough_amount(recruits, made.median), f"anything from {rough(made.low)} to {rough(made.high)}"
    if verdict := probable_strength(made):
        return Tile(wording.capitalised(verdict), f"For {made.year_class}: about {about}, and {span}.")
    return Tile(f"About {about}", f"For the {made.year_class} year class, and it could be {span}.")


def record_tile(outlook: Outlook, trial: Trial) -> Tile:
    if (match := against_rules(trial, OUTLOOK)) is None:
        return Tile("Not tested", "The series is too short to test the outlook.")
    years = f"{len(trial.years)} past years"
    line = f"It typically missed by a factor of {scores.typical_miss(trial.mse(OUTLOOK))}, over {years}."
    if sure := scores.surely(match):
        verdict = f"{sure.title()} {'beats' if match.chance > 0.5 else 'loses to'} a simple rule"
    elif scores.is_ahead(match):
        verdict, line = "Cannot tell", f"It beat simple rules over {years}, but that could be luck."
    else:
        verdict = "No better than a simple rule"
    return Tile(verdict, record_warning(outlook, trial) or line)
