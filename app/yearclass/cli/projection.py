"""yearclass project"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Annotated, Any

import typer

from recruitment_core import Dataset, Projection, YearclassError
from recruitment_core.data.datasets.dataset import with_info
from recruitment_core.data.datasets.fishery import Fishery
from recruitment_core.data.importing.draft import draft_dataset, recruits_table
from recruitment_core.data.importing.recipes import Recipe
from recruitment_core.data.importing.saving import open_stored
from recruitment_core.data.tables.names import in_full
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.data.tables.vocabulary import FISHERY_NAMES, suggests
from recruitment_core.models.projection.checks import LEAD, PastRecord, account_for_spawners, past_record
from recruitment_core.models.projection.comparison import Productivity, project_both_ways, with_changed
from recruitment_core.models.projection.draws import draw_paths
from recruitment_core.models.projection.fishery import in_force
from recruitment_core.models.projection.life import Life
from recruitment_core.models.projection.limits import choose_limit
from recruitment_core.models.projection.options import HARVEST, QUOTA, SHORT_NAMES, SUBJECTS, Option, parse_options
from recruitment_core.models.projection.plans import NEEDS_FISHERY, NEEDS_SCALE, subject_of
from recruitment_core.models.projection.remembering import propose_fishery
from recruitment_core.models.projection.timeline import LONGEST_HORIZON, ProjectionSettings
from recruitment_core.models.target.estimate import TargetSettings
from yearclass.analyses.projection import links_on_drivers
from yearclass.analyses.target import spawner_target
from yearclass.cli.data import is_file, open_data
from yearclass.cli.options import Predictors, RecruitAge, SeriesOptions, flag, parsed, spread
from yearclass.cli.output import fitted_json, print_json, print_notes, print_table
from yearclass.findings import assumptions
from yearclass.findings import projection as findings
from yearclass.findings.origin import source_line
from yearclass.findings.target import supported_target
from yearclass.view.fishery import read_fishery
from yearclass.view.options import SURVEY_CV

_OPTION = (
    'As in "Cut: PRED=-25% over 5", "Fixed: quota=400000", "End: stocking=-100%" or "Rule: harvest=20% below 30". '
    "Up to four."
)
_HORIZON = "Years; by default 10, or as many as an option needs to reach the spawners."


def _text(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


@spread
def project_command(
    given: SeriesOptions,
    option: Annotated[list[str] | None, _text('"NAME: CHANGE; CHANGE"', _OPTION)] = None,
    horizon: Annotated[int | None, typer.Option(min=1, max=LONGEST_HORIZON, metavar="N", help=_HORIZON)] = None,
    limit: Annotated[
        float | None, _text("S", "Spawners; by default the objective, the limit or the lowest fifth.")
    ] = None,
    productivity: Annotated[
        Productivity,
        typer.Option(help="Whether it and the predictors return to their usual levels, or persist as of late."),
    ] = "returns",
    harvest: Annotated[str, _text("AMOUNT", "Today's yearly harvest. This and the next two may name a column.")] = "",
    harvest_rate: Annotated[str, _text("SHARE", "The share of adults that the fishery now takes each year.")] = "",
    adult_survival: Annotated[str, _text("SHARE", "The share that would live another year without fishing.")] = "",
    survival: Annotated[
        str, _text("A,B,...", "A schedule, from the recruits' age: survival with today's fishing.")
    ] = "",
    weight: Annotated[str, _text("A,B,...", "The schedule's weights; all 1 where spawners are numbers.")] = "",
    maturity: Annotated[str, _text("A,B,...", "The schedule's shares mature.")] = "",
    stocked_spawners: Annotated[str, _text("COLUMN", "The stocked part of the spawners.")] = "",
    stocked_weight: Annotated[str, _text("X", "The young that one of them leaves, against a wild one's.")] = "",
    stocking: Annotated[str, _text("COLUMN", "The fish stocked of each year class.")] = "",
    recruits_per_stocked: Annotated[str, _text("X", "The recruits that one unit of that column becomes.")] = "",
    save: Annotated[bool, typer.Option("--save", help="Keep the harvest, life history and stocking.")] = False,
    predictors: Predictors = None,
    recruit_age: RecruitAge = None,
    survey_cv: Annotated[str, _text("CV|SPAWNERS,RECRUITS", "The surveys' error; by default from the data.")] = "",
) -> None:
    """Carry the stock forward, and compare options by their risk of low spawners."""
    options = parse_options(option or ())
    texts = {"harvest": harvest, "harvest_rate": harvest_rate, "adult_survival": adult_survival}
    texts |= {"survival": survival, "weight": weight, "maturity": maturity, "stocking": stocking}
    texts |= {"stocked_spawners": stocked_spawners, "stocked_weight": stocked_weight}
    texts |= {"recruits_per_stocked": recruits_per_stocked}
    if any((survival, weight, maturity)) and not (weight and maturity):
        raise YearclassError("A schedule needs --survival, --weight and --maturity. Give a value for each age in each.")
    if save and is_file(given.source):
        raise YearclassError("--save keeps figures with a data set, and this is a file. Import it first.")
    dataset, codes, reading_notes = _open(given, predictors, options, asked=any(texts.values()))
    fishery, cvs = read_fishery(texts, {part: flag(part) for part in texts}, dataset), parsed(SURVEY_CV, survey_cv)
    settings = ProjectionSettings(codes, given.selection, given.age(recruit_age), fishery, cvs, horizon)
    draws = draw_paths(dataset, settings)
    _ask_for_fishery(draws.life, {subject_of(change, dataset) for one in options for change in one.changes})
    made, other = project_both_ways(draws, options, choose_limit(draws.timeline, limit), productivity)
    stocked = [dataset.column(code).name for code in (draws.life.stocking, draws.life.stocked) if code]
    if is_file(given.source) and (read := [*(one.name for one in draws.life.read), *stocked]):
        reading_notes = [*reading_notes, f"The projection also reads {in_full(read)}, for the fishery."]
    if save:
        reading_notes = [*reading_notes, _save(dataset, given.selection.unit, fishery)]

    sample, account, past = draws.timeline.sample, account_for_spawners(draws), past_record(dataset, settings)
    target = supported_target(spawner_target(dataset, TargetSettings(codes, sample.selection, cvs)))
    links = links_on_drivers(made)
    finding, rests_on = findings.projection_finding(made), assumptions.assumptions(made, other, links)
    tested = [*findings.account_finding(draws), *findings.record_finding(dataset, past)]
    notes = list(dict.fromkeys([*assumptions.warnings(made, other, past, links), *made.notes, *reading_notes]))
    if given.as_json:
        print_json(
            fitted_json(dataset, sample.n, sample.years.tolist())
            | {"finding": finding, "predictors": codes, "limit": made.limit, "target": target}
            | {"limit_source": made.limit_source, "harvest_unit": draws.timeline.harvest_column.unit}
            | {"productivity": productivity, "options": _options_json(made, other, target)}
            | {"ranking_survives": assumptions.ranking_survives(made, other)}
            | {"account": {"explained": account.explained, "holds": account.holds}, "hindcast": _record_json(past)}
            | {"assumptions": rests_on, "notes": notes}
        )
    else:
        print(source_line(sample), "", *finding, "", sep="\n")
        print_table(findings.decision_table(made, target))
        print("", *rests_on, "", *tested, sep="\n")
    print_notes(notes)


def _open(
    given: SeriesOptions, predictors: str | None, options: Sequence[Option], *, asked: bool
) -> tuple[Dataset, tuple[str, ...], list[str]]:
    """Unless the predictors are named, they include any that an option changes.

    A file's other columns come too if one may describe its fishery, or if any part of that was `asked` for.
    """
    if not is_file(given.source):
        dataset, codes, notes = open_data(given, predictors)
        return dataset, with_changed(dataset, codes, options) if predictors is None else codes, notes
    file, answers = SourceFile.read(Path(given.source)), given.answers()
    table = cache(partial(recruits_table, file, Recipe(**answers)))  # not before `open_data` has had its say
    changes = [change for one in options for change in one.changes]
    named = {change.subject.casefold(): change.subject for change in changes}
    columns = [name for folded, name in named.items() if folded not in (*SUBJECTS, *SHORT_NAMES)]
    if any(change.signed for change in changes if change.subject.casefold() == "quota"):
        columns += ["quota"] * bool(table().match("quota"))  # a predictor, as before there were quotas
    dataset, codes, notes = open_data(given, columns if predictors is None else predictors, needs_stock=True)
    shorts = (SHORT_NAMES.keys() & named.keys()) - {"quota", *map(str.casefold, codes)}
    for short in sorted(shorts & set(map(str.casefold, table().numeric))):
        raise YearclassError(
            f"The file has a column called {short}. To change it, name it in --predictors. To change the "
            f"{SHORT_NAMES[short]}, write “{SHORT_NAMES[short]}=” in the option."
        )
    if dataset.years and (asked or any(suggests(name, part) for name in table().numeric for part in FISHERY_NAMES)):
        dataset = _with_other_columns(dataset, file, Recipe(**answers, predictors=()))
    return dataset, codes, notes


def _with_other_columns(dataset: Dataset, file: SourceFile, recipe: Recipe) -> Dataset:
    """An analysis reads a file only for the columns that it names."""
    try:
        whole = draft_dataset(file, recipe).dataset
    except YearclassError:  # a fault in a column that nobody asked for
        return dataset
    key, others = dataset.info.roles.key, [code for code in whole.predictors if code not in dataset.table]
    table = dataset.table.merge(whole.table[[*key, *others]], how="left", on=key)
    return with_info(replace(dataset, table=table), columns=whole.info.columns | dataset.info.columns)


def _ask_for_fishery(life: Life, subjects: set[str]) -> None:
    """In the words of the flags."""
    if QUOTA in subjects and not (life.per_spawner or life.harvest) and life.harvest_rate != 0:
        raise YearclassError(
            " ".join([NEEDS_SCALE, "Give --harvest, --harvest-rate and --adult-survival.", *life.unused])
        )
    if subjects & {HARVEST, QUOTA} and not life.can_harvest:
        raise YearclassError(" ".join([NEEDS_FISHERY, "Give --harvest-rate and --adult-survival.", *life.unused]))


def _save(dataset: Dataset, unit: str | None, fishery: Fishery) -> str:
    if unit is None and dataset.units[1:] and fishery.harvest is not None and not isinstance(fishery.harvest, str):
        raise YearclassError("An amount of harvest belongs to one spatial unit. Name it with --only-unit.")
    stored = open_stored(dataset.id)
    proposal = propose_fishery(stored, in_force(dataset, unit or "", fishery), unit, for_each=unit is None)
    saved = proposal.save()
    return (
        "Nothing changed, so no new version was saved."
        if saved is stored.dataset
        else f"{proposal.summary}, as {saved.id}."
    )


def _options_json(made: Projection, other: Projection, target: float | None) -> list[dict[str, Any]]:
    chances = made.chance_of_reaching(target) if target else {}
    return [
        {"name": one.plan.name, "years": made.years}
        | {"median": one.band.centre.tolist(), "low": one.band.low.tolist(), "high": one.band.high.tolist()}
        | {"risk": one.risk, "final_risk": one.final_risk, "target_chance": chances.get(one.plan.name)}
        | {"harvest": one.harvest, "shortfall": one.shortfall, "wild_share": one.wild_share}
        | {"other_productivity": {"risk": twin.risk, "final_risk": twin.final_risk}}
        for one, twin in zip(made._futures, other._futures, strict=True)
    ]


def _record_json(past: PastRecord) -> dict[str, Any]:
    columns = past.table.rename(columns={"year": "years"})
    return {"lead": LEAD, **{str(name): values.tolist() for name, values in columns.items()}}
