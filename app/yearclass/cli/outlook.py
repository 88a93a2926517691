"""yearclass outlook"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from recruitment_core import assess_outlook
from recruitment_core.data.importing.draft import draft_dataset, recruits_table
from recruitment_core.data.importing.recipes import Recipe
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.models.outlook.forecast import look_ahead
from recruitment_core.models.outlook.series import FURTHEST_AHEAD, OutlookSettings
from recruitment_core.models.outlook.young import younger
from yearclass.cli.data import is_file, open_data
from yearclass.cli.options import Predictors, RecruitAge, SeriesOptions, column, split
from yearclass.cli.output import fitted_json, hindcast_json, print_json, print_notes, print_table
from yearclass.findings import outlook as findings
from yearclass.findings.origin import source_line
from yearclass.findings.scores import hindcast_table, scored


def outlook(
    given: SeriesOptions,
    predictors: Predictors = None,
    recruit_age: RecruitAge = None,
    horizon: Annotated[
        int | None,
        typer.Option(min=1, max=FURTHEST_AHEAD, metavar="N", help="Year classes; 3, or more if more have hatched."),
    ] = None,
    larvae: Annotated[str | None, column("A count of young fish, if its name does not say so.")] = None,
) -> None:
    """Forecast the next year classes of any stock, with the forecast's record on past years."""
    age, names = given.age(recruit_age), None if predictors is None else split(predictors)
    if is_file(given.source):
        names = list(dict.fromkeys([*(names or ()), *filter(None, [larvae]), *_young_columns(given, age)]))
    dataset, codes, reading_notes = open_data(given, names)
    index = dataset.find_predictors([larvae])[0] if larvae else None
    made = look_ahead(dataset, OutlookSettings(codes, given.selection, age, index), horizon)
    record = assess_outlook(made)
    finding = [*findings.outlook_finding(made), *findings.record_finding(made, record)]
    said = [
        *findings.warnings(made, record),
        *findings.outlook_notes(made),
        *record.notes,
        *reading_notes,
        *dataset.caveats(made.terms),
    ]
    notes = list(dict.fromkeys(said))
    if given.as_json:
        print_json(
            fitted_json(dataset, len(made.years), made.years)
            | {"finding": finding, "forecasts": list(map(asdict, made.forecasts))}
            | {"terms": made.terms, "limits": made.limits}
            | {"hindcast": hindcast_json(record.trial), "verdict": asdict(record.verdict), "notes": notes}
        )
    else:
        print(source_line(made.series.fitted), "", *finding, "", sep="\n")
        print_table(findings.outlook_table(made))
        print("", *findings.steps(made, made.forecasts[0]), "", sep="\n")
        print_table(hindcast_table(scored(record.trial)))
    print_notes(notes)


def _young_columns(given: SeriesOptions, recruit_age: int | None) -> list[str]:
    """Those of a file, which otherwise gives only the columns that are named."""
    file, recipe = SourceFile.read(Path(given.source)), Recipe(**given.answers(), predictors=())
    roles = draft_dataset(file, recipe, only_named=True).dataset.info.roles
    table = recruits_table(file, recipe)
    taken = [table.match(code) for code in roles.reserved]
    return list(younger([name for name in table.numeric if name not in taken], roles.recruits, recruit_age))
