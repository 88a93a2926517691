"""What a projection takes the fishery, the life history and the stocking to be."""

from recruitment_core.common import wording
from recruitment_core.data.datasets.dataset import suggested
from recruitment_core.data.datasets.fishery import UNSAID
from recruitment_core.models.projection.fishery import spawners_are_index
from recruitment_core.models.projection.history import LATEST_STOCKINGS
from recruitment_core.models.projection.plans import todays_harvest
from recruitment_core.models.projection.timeline import Timeline
from recruitment_core.models.shared.sample import RECENT_YEARS
from recruitment_core.models.shared.wild import WildShare
from yearclass.findings.sentences import rough
from yearclass.findings.tiles import Tile

_PARTS = {"harvest": "harvest", "harvest_rate": "rate", "adult_survival": "survival"}
_MISMATCH = 2
"""A harvest that is this many times what its rate would give, or as few, is doubted."""


def life_text(timeline: Timeline) -> str:
    life = timeline.life
    sentences = ["When fish mature and how long they live are estimated from the record."]
    if life.schedule:
        sentences = ["Year classes age by your schedule, scaled to the recent spawners."]
        sentences += ["Its survival is used in place of your adult survival."] * (life.adult_survival is not None)
    if timeline.record.recruit_age is None:
        sentences.append(
            "The recruits' age is not known. If they are counted late, that flatters the test on past years."
        )
    return " ".join(sentences)


def fishery_text(timeline: Timeline) -> str:
    life = timeline.life
    if life.harvest_rate is None:
        return ""
    amount = timeline.harvest_column.amount(rough(todays_harvest(timeline)))
    year = f" in {life.harvest.year_class + timeline.record.shift('spawners')}" if life.harvest else ""
    sentences = [
        f"The fishery now takes {life.harvest_rate:.0%} of the adults before they spawn, or about {amount}{year}."
    ]
    if life.carry_over is not None:
        sentences.append(
            f"Without fishing, {life.adult_survival:.0%} of adults would live another year. That leaves out their "
            "growth, which a schedule would add."
        )
    sentences += [f"The source is {life.said.source}."] * bool(life.said.source)
    for one in life.read:
        how = ", taken as an instantaneous rate" * one.instantaneous
        sentences.append(f"The {_PARTS[one.part]} is from “{one.name}” in {one.year}{how}.")
    if life.harvest and spawners_are_index(timeline.dataset):
        sentences.append("The spawners are only an index, so every harvest is scaled from today's.")
    elif life.harvest and life.said.harvest_rate not in UNSAID:
        sentences.append("Every harvest is scaled from that amount.")
    return " ".join([*sentences, "These figures decide what a change in harvest does, and do not move “as now”."])


def harvest_warning(timeline: Timeline) -> str:
    """Where today's harvest, its rate and the spawners cannot all be right."""
    life, today = timeline.life, timeline.life.harvest
    if not (today and life.harvest_rate and life.per_spawner):
        return ""
    implied = life.per_spawner * today.spawners * life.harvest_rate / (1 - life.harvest_rate)
    if 1 / _MISMATCH < today.amount / implied < _MISMATCH:
        return ""
    amount = timeline.harvest_column.amount(rough(implied))
    return f"Check today's harvest: its rate and these spawners would give {amount}."


def stocking_text(timeline: Timeline) -> str:
    life, column = timeline.life, timeline.stocking_column
    if life.stocking:
        years = timeline.record.counts(life.stocking).index[-LATEST_STOCKINGS:].tolist()
        level = column.amount(wording.number(timeline.stocking[-1]))
        sentences = [f"“As now” goes on stocking {level} a year class, the mean of {wording.spans(years)}."]
    elif timeline.stocked is not None:
        level = timeline.dataset.spawners.amount(rough(timeline.stocked[timeline.surveyed[-RECENT_YEARS:]].mean()))
        sentences = [
            f"The numbers stocked are not on record, so “as now” stocks enough to hold the stocked spawners near their "
            f"latest {RECENT_YEARS}-year mean, {level}. It cannot see a recent cut, which would make the risks higher."
        ]
    else:
        return f"“As now” carries on any fishing and stocking as they have been. {unused_stocking(timeline)}".strip()
    if timeline.stocked is None:
        each = timeline.dataset.recruits.amount(wording.round_number(timeline.recruits_per_stocked))
        sentences.append(f"Each unit stocked is taken to make recruits of {each}, which spawn as wild ones do.")
    elif life.stocked_weight == 1:
        sentences.append("A stocked spawner is taken to leave as many young as a wild one.")
    else:
        weight = wording.round_number(life.stocked_weight)
        sentences.append(
            f"Here a stocked spawner leaves {weight} times the young of a wild one. That credits more past young to "
            "wild fish, and so can lower the risks. It counts in full against the limit, and on other pages."
        )
    return " ".join([*sentences, "The recruits in the data are taken to be wild fish."])


def unused_stocking(timeline: Timeline) -> str:
    """A column that is called "stocked" may be of another species, so it is never taken for the stock's own."""
    dataset = timeline.dataset
    found = [f"“{dataset.column(code).name}”" for code in suggested(dataset, "stocked")]
    said = f"If {wording.listed(found, 'or', most=3)} is of this stock, name it as its stocking or stocked spawners."
    return said * bool(found and timeline.life.said.stocking is None and not timeline.life.is_stocked)


def wild_tile(wild: WildShare) -> Tile:
    """Each figure is the mean of the yearly shares."""
    now, years = f"{wild.latest.mean():.0%}", wording.extent(wild.latest.index.tolist())
    then = f"{wild.first.mean():.0%} in {wording.extent(wild.first.index.tolist())}" if len(wild.first) else ""
    against = f", against {then}" * bool(then)
    return Tile(
        "Wild share of spawners",
        f"{now} wild",
        f"In {years}{against}. The rest were stocked.",
        f"Wild fish made up {now} of the spawners in {years}{against}.",
    )
