"""yearclass project"""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from recruitment_core import Dataset, Projection, YearclassError
from recruitment_core.data.importing.draft import recruits_table
from recruitment_core.data.importing.recipes import Recipe
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.models.projection.checks import LEAD, PastRecord, account_for_spawners, past_record
from recruitment_core.models.projection.comparison import Productivity, project_both_ways, with_changed
from recruitment_core.models.projection.draws import draw_paths
from recruitment_core.models.projection.life import Life
from recruitment_core.models.projection.options import HARVEST, SHORT_NAMES, STOCKING, Option, parse_options
from recruitment_core.models.projection.plans import NEEDS_FISHERY, subject_of
from recruitment_core.models.projection.timeline import LONGEST_HORIZON, USUAL_HORIZON, ProjectionSettings
from recruitment_core.models.scenarios.replacement import Schedule
from recruitment_core.models.target.estimate import TargetSettings
from yearclass.analyses.target import spawner_target
from yearclass.cli.data import is_file, open_data
from yearclass.cli.options import Predictors, RecruitAge, SeriesOptions, parsed, spread
from yearclass.cli.output import fitted_json, print_json, print_notes, print_table
from yearclass.findings import assumptions
from yearclass.findings import projection as findings
from yearclass.findings.origin import source_line
from yearclass.findings.target import supported_target
from yearclass.view.options import ADULT_SURVIVAL, HARVEST_RATE, SCHEDULE, SURVEY_CV

_OPTION = 'As in "Cut: PRED=-25% over 5", "Plant: stocking=2" or "Rule: harvest=20% below 30". Up to four.'


def _text(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


@spread
def project_command(
    given: SeriesOptions,
    option: Annotated[list[str] | None, _text('"NAME: CHANGE; CHANGE"', _OPTION)] = None,
    horizon: Annotated[int, typer.Option(min=1, max=LONGEST_HORIZON, metavar="N", help="Years.")] = USUAL_HORIZON,
    limit: Annotated[float | None, _text("S", "Spawners; by default the top of the record's lowest fifth.")] = None,
    productivity: Annotated[
        Productivity, typer.Option(help="Whether it returns to its long-term level, or persists as of late.")
    ] = "returns",
    harvest_rate: Annotated[str, _text("SHARE", "The share of adults that the fishery now takes each year.")] = "",
    adult_survival: Annotated[str, _text("SHARE", "The share that would live another year without fishing.")] = "",
    survival: Annotated[
        str, _text("A,B,...", "A schedule, from the recruits' age: survival with today's fishing.")
    ] = "",
    weight: Annotated[str, _text("A,B,...", "The schedule's weights; all 1 where spawners are numbers.")] = "",
    maturity: Annotated[str, _text("A,B,...", "The schedule's shares mature.")] = "",
    predictors: Predictors = None,
    recruit_age: RecruitAge = None,
    survey_cv: Annotated[str, _text("CV|SPAWNERS,RECRUITS", "The surveys' error; by default from the data.")] = "",
) -> None:
    """Carry the stock forward, and compare options by their risk of low spawners."""
    options = parse_options(option or ())
    dataset, codes, reading_notes = _open(given, predictors, options)
    life = Life(
        parsed(HARVEST_RATE, harvest_rate),
        parsed(ADULT_SURVIVAL, adult_survival),
        _schedule(survival, weight, maturity),
    )
    subjects = [subject_of(change, dataset) for one in options for change in one.changes]
    if HARVEST in subjects and not life.can_harvest:
        raise YearclassError(f"{NEEDS_FISHERY} Give --harvest-rate and --adult-survival.")
    cvs = parsed(SURVEY_CV, survey_cv)
    settings = ProjectionSettings(codes, given.selection, given.age(recruit_age), life, cvs, horizon)
    draws = draw_paths(dataset, settings)
    made, other = project_both_ways(draws, options, limit, productivity)

    sample, account, past = draws.timeline.sample, account_for_spawners(draws), past_record(dataset, settings)
    target = supported_target(spawner_target(dataset, TargetSettings(codes, sample.selection, cvs)))
    finding, rests_on = findings.projection_finding(made), assumptions.assumptions(made, other)
    tested = [*findings.account_finding(draws), *findings.record_finding(dataset, past)]
    notes = list(dict.fromkeys([*assumptions.warnings(made, other, past), *made.notes, *reading_notes]))
    if given.as_json:
        print_json(
            fitted_json(dataset, sample.n, sample.years.tolist())
            | {"finding": finding, "predictors": codes, "limit": made.limit, "target": target}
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
    given: SeriesOptions, predictors: str | None, options: Sequence[Option]
) -> tuple[Dataset, tuple[str, ...], list[str]]:
    """Unless the predictors are named, they include any that an option changes."""
    if not is_file(given.source):
        dataset, codes, notes = open_data(given, predictors)
        return dataset, with_changed(dataset, codes, options) if predictors is None else codes, notes
    named = {change.subject.casefold(): change.subject for one in options for change in one.changes}
    columns = [name for folded, name in named.items() if folded not in (HARVEST, STOCKING, *SHORT_NAMES)]
    dataset, codes, notes = open_data(given, columns if predictors is None else predictors, needs_stock=True)
    if shorts := (SHORT_NAMES.keys() & named.keys()) - set(map(str.casefold, codes)):
        _refuse_if_columns(given, shorts)
    return dataset, codes, notes


def _refuse_if_columns(given: SeriesOptions, shorts: set[str]) -> None:
    table = recruits_table(SourceFile.read(Path(given.source)), Recipe(**given.answers()))
    if short := min(shorts & set(map(str.casefold, table.numeric)), default=None):
        raise YearclassError(
            f"The file has a column called {short}. To change it, name it in --predictors. To change the "
            f"{SHORT_NAMES[short]}, write “{SHORT_NAMES[short]}=” in the option."
        )


def _schedule(*texts: str) -> Schedule | None:
    if not any(texts):
        return None
    if not (texts[1] and texts[2]):
        raise YearclassError("A schedule needs --survival, --weight and --maturity. Give a value for each age in each.")
    survival, weight, maturity = (parsed(option, text) for option, text in zip(SCHEDULE.values(), texts, strict=True))
    return Schedule(survival, weight, maturity)


def _options_json(made: Projection, other: Projection, target: float | None) -> list[dict[str, Any]]:
    chances = made.chance_of_reaching(target) if target else {}
    return [
        {"name": one.plan.name, "years": made.years}
        | {"median": one.band.centre.tolist(), "low": one.band.low.tolist(), "high": one.band.high.tolist()}
        | {"risk": one.risk, "final_risk": one.final_risk, "target_chance": chances.get(one.plan.name)}
        | {"harvest": one.harvest, "other_productivity": {"risk": twin.risk, "final_risk": twin.final_risk}}
        for one, twin in zip(made._futures, other._futures, strict=True)
    ]


def _record_json(past: PastRecord) -> dict[str, Any]:
    columns = past.table.rename(columns={"year": "years"})
    return {"lead": LEAD, **{str(name): values.tolist() for name, values in columns.items()}}
