"""Tests of skill, and the chance level."""

from dataclasses import replace

from recruitment_core import Dataset, SkillReport, chance_levels
from recruitment_core.ricker.comparison import RickerSettings
from recruitment_core.skill.report import SkillSettings, assess
from yearclass.analyses import jobs
from yearclass.analyses.cache import cached, content_key
from yearclass.analyses.ricker import ricker_models

_BLINK_SECONDS = 0.02
"""A page waits this long for an addition to its answer, and otherwise draws it later."""


@cached
def skill_report(dataset: Dataset, settings: SkillSettings) -> SkillReport:
    return assess(dataset, settings, jobs.report)


@cached
def chance(dataset: Dataset, settings: RickerSettings) -> dict[str, float]:
    return chance_levels(ricker_models(dataset, settings), progress=jobs.report)


def awaited_report(dataset: Dataset, settings: SkillSettings, patience: float | None = None) -> SkillReport:
    """For a page: raises `jobs.PendingError` while the tests are still running."""
    label = "Testing the changing-effects models" if settings.dynamic else "Testing the models on past years"
    return jobs.awaited(
        content_key("skill", dataset, settings), label, lambda: skill_report(dataset, settings), patience
    )


def report_so_far(dataset: Dataset, settings: SkillSettings) -> tuple[SkillReport, jobs.Job | None]:
    """The whole report if it is ready. Otherwise the Ricker models' part, and the job that is adding the rest."""
    quick = awaited_report(dataset, replace(settings, dynamic=False))
    try:
        return awaited_report(dataset, settings, _BLINK_SECONDS), None
    except jobs.PendingError as pending:
        return quick, pending.job


def awaited_chance(dataset: Dataset, settings: RickerSettings, patience: float | None = None) -> dict[str, float]:
    key = content_key("chance", dataset, settings)
    return jobs.awaited(key, "Finding what chance alone gives", lambda: chance(dataset, settings), patience)


def chance_if_ready(dataset: Dataset, settings: RickerSettings) -> dict[str, float] | None:
    try:
        return awaited_chance(dataset, settings, _BLINK_SECONDS)
    except jobs.PendingError:
        return None
