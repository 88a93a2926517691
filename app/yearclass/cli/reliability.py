"""yearclass skill"""

from dataclasses import asdict
from typing import Annotated

import typer

from recruitment_core.models.ricker.comparison import RickerSettings
from recruitment_core.models.ricker.models import Criterion
from recruitment_core.models.skill.report import SkillSettings
from yearclass.analyses.drivers import chance
from yearclass.analyses.reliability import skill_report
from yearclass.cli import data
from yearclass.cli.output import AsJson, print_json, print_notes, print_table, trial_json
from yearclass.findings.origin import source_line
from yearclass.findings.reliability import reliability_finding, retest_finding, trial_table


def skill(
    context: typer.Context,
    source: data.Source,
    predictors: data.Predictors = None,
    recruit_age: data.RecruitAge = None,
    criterion: Annotated[Criterion, typer.Option(help="The score that ranks the Ricker models.")] = "aicc",
    no_dlm: Annotated[bool, typer.Option("--no-dlm", help="Leave out the dynamic models, which take longest.")] = False,
    years: data.Years = None,
    leave_out: data.LeaveOut = None,
    only_unit: data.OnlyUnit = None,
    zeros: data.Zeros = "exclude",
    year: data.Year = None,
    recruits: data.Recruits = None,
    stock: data.Stock = None,
    unit: data.Unit = None,
    lag: data.Lag = None,
    sheet: data.Sheet = None,
    header_row: data.HeaderRow = None,
    decimal: data.Decimal = None,
    read_as: data.ReadAs = None,
    as_json: AsJson = False,
) -> None:
    """Test whether the models would have predicted years that they had not seen."""
    dataset, codes, reading_notes = data.open_data(context, source, predictors)
    ricker = RickerSettings(codes, criterion, "all", data.selection(years, leave_out, only_unit, zeros))
    report = skill_report(
        dataset, SkillSettings(ricker, (lag or None) if recruit_age is None else recruit_age, not no_dlm)
    )
    models, finding, notes = report.models, reliability_finding(report), [*report.notes, *reading_notes]
    trials = {
        "hindcast": report.hindcast,
        "leave_one_out": report.leave_one_out,
        "cross_validation": report.cross_validation,
    }
    if as_json:
        retest = {
            name: [{"year": year, **asdict(part)} for year, part in parts.items()]
            for name, parts in (("up_to", report.retest.up_to), ("without", report.retest.without))
        }
        print_json(
            {
                "dataset": dataset.id,
                "origin": dataset.info.origin,
                "n": models.n,
                "years": models.years,
                "finding": finding,
            }
            | {"verdict": asdict(report.verdict), **{name: trial_json(trial) for name, trial in trials.items()}}
            | {"in_sample_mse": float((models.average.residuals**2).mean()), "retest": retest, "notes": notes}
            | {"chance_level": chance(dataset, RickerSettings(codes, criterion, "all", models.sample.selection))}
        )
    else:
        print(source_line(models.sample), "", *finding, *retest_finding(report), sep="\n")
        for title, trial in zip(
            ("Hindcast", "Each year left out", "Cross-validation, as published"), trials.values(), strict=True
        ):
            print(f"\n{title}")
            print_table(trial_table(report, trial, published=trial is report.cross_validation))
    print_notes(notes)
