"""yearclass outlook"""

from dataclasses import asdict
from typing import Annotated

import typer

from recruitment_core import assess_outlook, recruitment_outlook
from recruitment_core.models.outlook.inputs import FURTHEST_AHEAD
from yearclass.cli.options import Predictors, RecruitAge, column, spread
from yearclass.cli.output import fitted_json, print_json, print_notes, print_table
from yearclass.cli.trials import hindcast_json
from yearclass.cli.young import OutlookOptions, open_for_outlook
from yearclass.findings import outlook as findings
from yearclass.findings.origin import source_line
from yearclass.findings.scores import hindcast_table, scored


@spread
def outlook(
    given: OutlookOptions,
    predictors: Predictors = None,
    recruit_age: RecruitAge = None,
    horizon: Annotated[
        int | None,
        typer.Option(min=1, max=FURTHEST_AHEAD, metavar="N", help="Year classes; 3, or more if more have hatched."),
    ] = None,
    larvae: Annotated[str | None, column('A count of young fish whose name does not say so; "" for none.')] = None,
) -> None:
    """Forecast the next year classes of any stock, with the forecast's record on past years."""
    age = given.age(recruit_age)
    dataset, codes, reading_notes = open_for_outlook(given, predictors, age, larvae)
    chosen = asdict(given.selection)
    made = recruitment_outlook(dataset, codes, recruit_age=age, horizon=horizon, larvae=larvae, **chosen)
    record = assess_outlook(made)
    finding = findings.outlook_finding(made)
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
        print(source_line(made.inputs.sample), "", *finding, "", sep="\n")
        print_table(findings.outlook_table(made))
        print("", *findings.steps(made, made.forecasts[0]), "", sep="\n")
        print(*findings.record_finding(made, record), "", sep="\n")
        print_table(hindcast_table(scored(record.trial)))
    print_notes(notes)
