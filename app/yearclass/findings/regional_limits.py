"""The regions' limits, in sentences, notes and a table of their curves."""

from collections.abc import Sequence

from recruitment_core import SpawnerLimit
from recruitment_core.common import wording
from recruitment_core.common.notes import Note
from recruitment_core.models.limit.curves import SHAPES, Curve
from recruitment_core.models.regional.targets import Target
from recruitment_core.models.shared.sample import Sample
from yearclass.findings.limit import has_standing, level_sentence, standing_sentence
from yearclass.findings.origin import in_terms_of
from yearclass.findings.sentences import Vital, Wordings, rough, rough_amount, short
from yearclass.findings.table import Heading, Table

_MOST_NAMED = 4
_BRIEFLY = {"below": "are probably under", "unclear": "could be under", "above": "are probably above"}
_NO_PREDICTORS = Note("The limit takes no predictors, and uses every year class that has both counts.", "method")


def limits_of(targets: Sequence[Target]) -> dict[str, SpawnerLimit]:
    """By region, for those that have one."""
    return {target.region.name: target.limit for target in targets if target.limit}


def in_places(said: str, names: Sequence[str]) -> tuple[str, ...]:
    """A sentence that ends with the regions' names, or else with their number."""
    places = wording.listed(map(short, names), most=_MOST_NAMED), wording.counted(len(names), "region")
    return tuple(Vital(f"{said.removesuffix('.')} in {place}.") for place in places)


def limit_sentences(limit: SpawnerLimit) -> list[str]:
    """The standing, and then the limit. With too little range for a standing, what was counted leads."""
    standing = standing_sentence(limit)
    if limit.grade == "narrow" and limit.recent is not None and limit.recent >= limit.seen[0]:
        amount = rough_amount(limit.sample.dataset.spawners, limit.recent)
        before = f"against {rough(limit.seen[0])} to {rough(limit.seen[1])} in the record"
        standing = f"Spawners in {wording.extent(limit.recent_years)} were about {amount}, {before}."
    return [standing, Vital(level_sentence(limit))] if limit.recent_years else [level_sentence(limit)]


def limits_sentence(targets: Sequence[Target]) -> Wordings:
    """Of several regions, only those with the most pressing standing. Empty where none has one."""
    limits = {name: limit for name, limit in limits_of(targets).items() if has_standing(limit)}
    for grade, briefly in _BRIEFLY.items():
        if names := [name for name, limit in limits.items() if limit.grade == grade]:
            said = standing_sentence(max(map(limits.__getitem__, names), key=lambda limit: limit.chance_below or 0))
            alike = [name for name in names if standing_sentence(limits[name]) == said]
            return (in_places(said, alike)[0], *in_places(f"Spawners {briefly} the limit", names))
    return ""


def curves_message(targets: Sequence[Target]) -> str:
    limits = list(limits_of(targets).values())
    said = level_sentence(limits[0])
    if len(targets) > 1:
        below, above = (sum(limit.grade == grade for limit in limits) or "none" for grade in ("below", "above"))
        said = (
            f"Of the {len(targets)} regions, spawners are probably under the limit in {below}, and above it in {above}."
        )
    return in_terms_of(limits[0].sample.dataset, said)


def limit_notes(sample: Sample, targets: Sequence[Target]) -> list[Note]:
    """Each doubt once, with its regions unless it holds for all."""
    limits, regions = limits_of(targets), dict[Note, list[str]]()
    for name, limit in limits.items():
        for note in (note for note in limit.notes if note not in limit.sample.notes):
            regions.setdefault(note, []).append(name)
    return [
        note
        if len(names) == len(targets)
        else Note(f"In {wording.listed(names, most=8)}, {note[0].lower()}{note[1:]}", note.kind)
        for note, names in regions.items()
    ] + [_NO_PREDICTORS] * bool(limits and sample.predictors)


def curves_table(targets: Sequence[Target]) -> Table:
    """A row for each curve where there is one region, and otherwise one for each region."""
    limits = limits_of(targets)
    if len(targets) > 1:
        return Table(
            [
                Heading("Region", "Each cell gives the curve's weight, then its parameters.", numeric=False),
                *(Heading(shape.name, f"{shape.formula}.", numeric=False) for shape in SHAPES.values()),
            ],
            [
                [name, *(f"{wording.weight(curve.weight)}: {_parameters(curve)}" for curve in limit.curves)]
                for name, limit in limits.items()
            ],
        )
    (limit,) = limits.values()
    dataset, curves = limit.sample.dataset, limit.curves
    terms = in_terms_of(dataset, "R is median recruits and S is spawners, in the data's units, with no predictors.")
    columns = {
        Heading("Curve", numeric=False): [curve.name for curve in curves],
        Heading("Weight", "The chance of this shape. The four add up to 1."): [
            wording.weight(c.weight) for c in curves
        ],
        Heading("Formula", terms, numeric=False): [curve.formula for curve in curves],
        Heading("Parameters", numeric=False): list(map(_parameters, curves)),
        Heading(dataset.spawners.titled("Halves recruitment at")): [
            "–" if curve.limit is None else wording.number(curve.limit) for curve in curves
        ],
    }
    return Table.of(columns)


def _parameters(curve: Curve) -> str:
    return ", ".join(f"{name}\u00a0=\u00a0{wording.number(value)}" for name, value in curve.parameters.items())
