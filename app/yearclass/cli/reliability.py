"""yearclass skill"""

from dataclasses import asdict
from typing import Annotated

import typer

from recruitment_core.models.outlook.inputs import OutlookSettings
from recruitment_core.models.ricker.comparison import RickerSettings
from recruitment_core.models.ricker.models import Criterion
from recruitment_core.models.skill.report import SkillSettings
from yearclass.analyses.drivers import chance
from yearclass.analyses.outlook import record
from yearclass.analyses.reliability import skill_report
from yearclass.cli.options import Predictors, RecruitAge, SeriesOptions, spread
from yearclass.cli.output import fitted_json, print_json, print_notes, print_table
from yearclass.cli.trials import hindcast_json, trial_json
from yearclass.cli.young import open_with_young
from yearclass.findings import reliability as findings
from yearclass.findings.origin import source_line
from yearclass.findings.scores import hindcast_table, published_table, scores_table


@spread
def skill(
    given: SeriesOptions,
    predictors: Predictors = None,
    recruit_age: RecruitAge = None,
    criterion: Annotated[Criterion, typer.Option(help="The score that ranks the Ricker models.")] = "aicc",
    no_dlm: Annotated[bool, typer.Option("--no-dlm", help="Leave out the dynamic models, which take longest.")] = False,
) -> None:
    """Test whether the models would have predicted years that they had not seen."""
    age = given.age(recruit_age)
    dataset, codes, reading_notes = open_with_young(given, predictors, age, needs_stock=True)
    ricker = RickerSettings(codes, criterion, "all", given.selection)
    # Only the JSON gives the outlook on the Ricker models' years. The tables give its own record.
    report = skill_report(dataset, SkillSettings(ricker, age, not no_dlm, outlook=given.as_json))
    models, outlook = report.models, record(dataset, OutlookSettings(codes, given.selection, age))
    finding = findings.reliability_finding(dataset, outlook, report)
    notes = [*findings.reliability_warnings(outlook, report), *findings.hindcast_notes(outlook, report), *reading_notes]
    if given.as_json:
        retest = {
            name: [{"year": year, **asdict(part)} for year, part in parts.items()]
            for name, parts in (("up_to", report.retest.up_to), ("without", report.retest.without))
        }
        print_json(
            fitted_json(dataset, models.n, models.years)
            | {"finding": finding, "verdict": asdict(report.verdict)}
            | {"outlook_verdict": asdict(outlook.verdict), "hindcast": hindcast_json(report.hindcast)}
            | {
                "leave_one_out": trial_json(report.leave_one_out),
                "cross_validation": trial_json(report.cross_validation),
            }
            | {"in_sample_mse": float((models.average.residuals**2).mean()), "retest": retest, "notes": notes}
            | {"chance_level": chance(dataset, RickerSettings(codes, criterion, "all", models.sample.selection))}
        )
    else:
        print(source_line(models.sample), "", *finding, *findings.retest_finding(report), sep="\n")
        tables = {
            "Hindcast": hindcast_table(findings.hindcast_rows(outlook, report)),
            "Each year left out": scores_table(findings.trial_rows(report, report.leave_one_out)),
            "Cross-validation, as published": published_table(findings.trial_rows(report, report.cross_validation)),
        }
        for title, table in tables.items():
            print(f"\n{title}")
            print_table(table)
    print_notes(notes)
