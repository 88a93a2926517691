"""The Overview's tiles, each a verdict and a line; or else the question that these data leave open."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from recruitment_core import Dataset, Outlook, RickerModels, SpawnerLimit
from recruitment_core.common import wording
from recruitment_core.models.regional.targets import Target
from recruitment_core.models.ricker.evidence import Evidence
from recruitment_core.models.skill.methods import OUTLOOK
from recruitment_core.models.skill.scores import Trial
from recruitment_core.models.skill.verdict import against_rules
from recruitment_core.models.status.stock import Status
from yearclass.findings import limit as limits
from yearclass.findings import scores
from yearclass.findings.drivers import could_be_chance, named_links
from yearclass.findings.effects import ADVERBS
from yearclass.findings.objectives import against_threshold
from yearclass.findings.outlook import record_warning, thin_behind
from yearclass.findings.regional import STANDINGS, recent_years, thin_mean
from yearclass.findings.sentences import name_of, rough, rough_amount, short
from yearclass.findings.target import below_any_peak, is_target
from yearclass.findings.thin import Thin, named, qualified
from yearclass.findings.year_classes import probable_strength


@dataclass(frozen=True)
class Tile:
    """`standing` is its verdict as a sentence, if that belongs in a summary."""

    title: str
    verdict: str
    line: str
    standing: str = ""


Unsettled = str
"""Words to follow "These data cannot tell". Empty where there is no question to ask."""

LIMIT_OPEN, TARGET_OPEN = "where the limit lies", "where recruitment peaks"
DRIVER_OPEN, OUTLOOK_OPEN = "what drives recruitment", "what is coming"


def objectives_tile(status: Status) -> Tile | Unsettled:
    objectives = status.objectives
    if len(objectives) < 2:
        return next(
            (Tile(one.name, one.verdict.capitalize(), against_threshold(status, one)) for one in objectives), ""
        )
    names: dict[str, list[str]] = {one.verdict: [] for one in objectives}
    for one in objectives:
        against = f" ({wording.number(one.value)} against {wording.round_number(one.threshold)})"
        names[one.verdict].append(f"“{short(one.name)}”{against * (len(objectives) == 2)}")
    line = " ".join(f"{verdict.capitalize()}: {wording.listed(some, most=2)}." for verdict, some in names.items())
    thin = {year: why for one in objectives for year, why in status.series[one.of].thin_in(one.years).items()}
    called = [f"{len(names[verdict])} {verdict}" for verdict in ("met", "not met") if verdict in names]
    return Tile(f"The {len(objectives)} objectives", ", ".join(called) or "None can be called", _with(line, thin))


def limit_tile(limit: SpawnerLimit | None) -> Tile | Unsettled:
    if limit is None:
        return LIMIT_OPEN
    if not (limits.has_standing(limit) or limits.is_untried(limit)):
        lowest = rough_amount(limit.sample.dataset.spawners, limit.seen[0])
        return f"{LIMIT_OPEN} (spawners under {lowest} are untested)" if limit.grade == "narrow" else LIMIT_OPEN
    line = " ".join(
        filter(None, [limits.share_sentence(limit), limits.other_causes(limit) or limits.level_sentence(limit)])
    )
    thin = limits.thin_spawners(limit)
    standing = qualified(limits.standing_sentence(limit), thin)
    return Tile("Spawners against their limit", limits.standing_text(limit), _with(line, thin), standing)


def target_tile(dataset: Dataset, target: Target) -> Tile | Unsettled:
    if target.peak is None:
        return TARGET_OPEN
    where, goal = f"{short(target.region.name)}: " * (len(dataset.units) > 1), target.peak.s_max
    thin = thin_mean(target)
    if not is_target(target.peak):
        below, least = below_any_peak(target.peak, target.recent), rough_amount(dataset.spawners, goal.low or 0)
        mean = f"{rough(target.recent)} in {recent_years([target])}" if below and target.recent is not None else ""
        line = f"{where}{mean}, where a Ricker curve's peak needs at least {least}."
        return Tile("Spawners against the peak", below.capitalize(), _with(line, thin)) if below else TARGET_OPEN
    beyond = " That is outside the spawners seen." * target.extrapolated
    span = f"({rough(goal.low or 0)} to {rough(goal.high or 0)})"
    if target.recent is None:
        return Tile(
            "The spawner target",
            f"About {rough_amount(dataset.spawners, goal.estimate or 0)}",
            f"{where}{span}{beyond}",
        )
    recent = f"{rough_amount(dataset.spawners, target.recent)} in {recent_years([target])}"
    if target.standing == "cannot tell":
        about = f"About {rough_amount(dataset.spawners, goal.estimate or 0)}"
        line = f"{where}95% range {span[1:-1]}. Spawners averaged {recent}.{beyond}"
        return Tile("The spawner target", about, _with(line, thin))
    line = f"{where}{recent}, against a target of about {rough(goal.estimate or 0)} {span}.{beyond}"
    return Tile("Spawners against the target", STANDINGS[target.standing], _with(line, thin))


def driver_tile(
    models: RickerModels, evidence: Evidence, chance: Callable[[], Mapping[str, float]]
) -> Tile | Unsettled:
    """`chance` is slow, and is asked for only where a link is named."""
    dataset, links = models.sample.dataset, named_links(models, evidence)
    if not links and evidence.twins:
        first, second = (name_of(dataset.column(code)) for code in evidence.twins)
        return f"whether {first} or {second} drives recruitment"
    if not links or len(models.table) == 1:
        return DRIVER_OPEN
    lead, years = links[0], evidence.rests_on.get(links[0].code)
    link = f"{ADVERBS[lead.link.grade].title()} {'more' if lead.positive else 'fewer'} recruits when higher"
    link += ", unexpectedly" * lead.contradicts_expectation
    if could_be_chance(lead, chance()):
        link += ", but it could be chance"
    elif years:
        link += f", but that rests on {years[0]}–{years[1]}"
    return Tile("The leading driver", wording.capitalised(lead.name), f"{link}.")


def outlook_tile(outlook: Outlook, record: str) -> Tile:
    made, dataset = outlook.forecasts[0], outlook.inputs.dataset
    about, span = rough_amount(dataset.recruits, made.median), f"{rough(made.low)} to {rough(made.high)}"
    title = f"Outlook for the {made.year_class} year class"
    if not made.seen_by:
        record = f"{record} {'Not estimated' if dataset.info.basis == 'assessment' else 'No survey has seen it'} yet."
    record = _with(record.strip(), thin_behind(outlook, made))
    if verdict := probable_strength(made):
        return Tile(title, wording.capitalised(verdict), f"About {about}, and anything from {span}. {record}".strip())
    return Tile(title, f"About {about}", f"Anything from {span}. {record}".strip())


def record_sentence(outlook: Outlook, trial: Trial) -> str:
    """What the outlook's past years settle about it, if anything. A year class that none has seen gets no verdict."""
    if (match := against_rules(trial, OUTLOOK)) is None:
        return ""
    sure = scores.surely(match)
    standing = "This outlook has not beaten a simple rule." * (not scores.is_ahead(match))
    if sure:
        standing = f"This outlook {sure} {'beats' if match.chance > 0.5 else 'loses to'} a simple rule."
    return record_warning(outlook, trial) or standing * bool(outlook.forecasts[0].seen_by)


def record_open(trial: Trial) -> Unsettled:
    match = against_rules(trial, OUTLOOK)
    return (
        ""
        if match and (scores.surely(match) or not scores.is_ahead(match))
        else "whether the outlook beats a simple rule"
    )


def _with(line: str, thin: Thin) -> str:
    return f"{line} {named(thin)}".strip()
