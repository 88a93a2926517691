"""What the commands share on targets and limits."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Annotated, Any

import typer

from recruitment_core import Dataset, Interval, SpawnerLimit, SpawnerTarget
from recruitment_core.models.shared.sample import Sample
from recruitment_core.models.target.estimate import TargetSettings, too_many_for_targets
from yearclass.analyses.target import targets_by_cv
from yearclass.cli.output import print_table
from yearclass.findings.target import by_cv_table, survey_sentence

SurveyCv = Annotated[
    str,
    typer.Option(
        metavar="CV|SPAWNERS,RECRUITS",
        help="The surveys' error, as in 0.3 for 30%. By default it comes from the data, or 0.3 is assumed.",
    ),
]

REMEDY = "Give your own with --survey-cv."


def one_unit_offer(sample: Sample) -> list[str]:
    """A note, where there are too many units for a target."""
    if not (too_many_for_targets(sample) and sample.pooled):
        return []
    return [f'For the target of one unit, name it to yearclass ricker, as in --only-unit "{sample.units[0]}".']


def target_json(peak: SpawnerTarget | None) -> dict[str, Any]:
    if peak is None:
        return asdict(Interval(None, None, None)) | {"grade": "none"}
    return asdict(peak.s_max) | {"grade": peak.grade}


def limit_json(limit: SpawnerLimit | None) -> dict[str, Any] | None:
    if limit is None:
        return None
    standing = ("chance_below", "share", "share_range", "grade", "recent", "recent_years", "seen", "under_all_seen")
    parts = ("name", "formula", "parameters", "weight", "limit")
    curves = [{name: getattr(curve, name) for name in parts} for curve in limit.curves]
    return asdict(limit.limit) | {name: getattr(limit, name) for name in standing} | {"curves": curves}


def sampling_json(peak: SpawnerTarget | None) -> dict[str, Any] | None:
    names = ("survey_cv", "survey_cv_source", "converged", "r_hat", "effective_draws")
    return {name: getattr(peak, name) for name in names} if peak else None


def print_survey_error(dataset: Dataset, stocks: Mapping[str, TargetSettings], peaks: Sequence[SpawnerTarget]) -> None:
    if peaks:
        print(survey_sentence(peaks))
        if any((tried := targets_by_cv(dataset, stocks)).values()):
            print_table(by_cv_table(dataset, tried))
        print()
