"""yearclass skill"""

from dataclasses import asdict
from typing import Annotated

import typer

from recruitment_core.models.ricker.comparison import RickerSettings
from recruitment_core.models.ricker.models import Criterion
from recruitment_core.models.skill.report import SkillSettings
from yearclass.analyses.drivers import chance
from yearclass.analyses.reliability import skill_report
from yearclass.cli.data import open_data
from yearclass.cli.options import Predictors, RecruitAge, SeriesOptions
from yearclass.cli.output import fitted_json, print_json, print_notes, print_table, trial_json
from yearclass.findings.origin import source_line
from yearclass.findings.reliability import reliability_finding, retest_finding, trial_table


def skill(
    given: SeriesOptions,
    predictors: Predictors = None,
    recruit_age: RecruitAge = None,
    criterion: Annotated[Criterion, typer.Option(help="The score that ranks the Ricker models.")] = "aicc",
    no_dlm: Annotated[bool, typer.Option("--no-dlm", help="Leave out the dynamic models, which take longest.")] = False,
) -> None:
    """Test whether the models would have predicted years that they had not seen."""
    dataset, codes, reading_notes = open_data(given, predictors, needs_stock=True)
    ricker = RickerSettings(codes, criterion, "all", given.selection)
    age = (given.lag or None) if recruit_age is None else recruit_age
    report = skill_report(dataset, SkillSettings(ricker, age, not no_dlm))
    models, finding, notes = report.models, reliability_finding(report), [*report.notes, *reading_notes]
    trials = {
        "hindcast": report.hindcast,
        "leave_one_out": report.leave_one_out,
        "cross_validation": report.cross_validation,
    }
    if given.as_json:
        retest = {
            name: [{"year": year, **asdict(part)} for year, part in parts.items()]
            for name, parts in (("up_to", report.retest.up_to), ("without", report.retest.without))
        }
        print_json(
            fitted_json(dataset, models.n, models.years)
            | {"finding": finding, "verdict": asdict(report.verdict)}
            | {name: trial_json(trial) for name, trial in trials.items()}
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
