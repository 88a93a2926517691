"""What `ricker` and `regional` share on targets."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Annotated, Any

import typer

from recruitment_core import Dataset, Interval, SpawnerTarget, YearclassError
from recruitment_core.models.target.estimate import TargetSettings
from recruitment_core.models.target.survey_error import GivenCvs
from yearclass.analyses.target import targets_by_cv
from yearclass.cli.output import print_table
from yearclass.findings.target import by_cv_table, survey_sentence
from yearclass.view.options import SURVEY_CV

SurveyCv = Annotated[
    str,
    typer.Option(
        metavar="CV|SPAWNERS,RECRUITS",
        help="The surveys' error, as in 0.3 for 30%. By default it comes from the data, or 0.3 is assumed.",
    ),
]

REMEDY = "Give your own with --survey-cv."


def survey_cvs(text: str) -> GivenCvs:
    try:
        return SURVEY_CV.parse(text)
    except ValueError as error:
        raise YearclassError(f"--survey-cv cannot be {text!r}. It must be {error}.") from None


def target_json(peak: SpawnerTarget | None) -> dict[str, Any]:
    if peak is None:
        return asdict(Interval(None, None, None)) | {"grade": "none"}
    return asdict(peak.s_max) | {"grade": peak.grade}


def sampling_json(peak: SpawnerTarget | None) -> dict[str, Any] | None:
    names = ("survey_cv", "survey_cv_source", "converged", "r_hat", "effective_draws")
    return {name: getattr(peak, name) for name in names} if peak else None


def print_survey_error(dataset: Dataset, stocks: Mapping[str, TargetSettings], peaks: Sequence[SpawnerTarget]) -> None:
    if peaks:
        print(survey_sentence(peaks))
        if any(tried := targets_by_cv(dataset, tuple(stocks.values()))):
            print_table(by_cv_table(dataset, dict(zip(stocks, tried, strict=True))))
        print()
