"""Tests of skill, and the chance level."""

from dataclasses import replace

from recruitment_core import Dataset, SkillReport, chance_levels
from recruitment_core.models.ricker.comparison import RickerSettings
from recruitment_core.models.ricker.evidence import Evidence
from recruitment_core.models.skill.report import SkillSettings, assess
from yearclass.analyses import jobs
from yearclass.analyses.cache import cached
from yearclass.analyses.ricker import ricker_evidence, ricker_models


@cached
def skill_report(dataset: Dataset, settings: SkillSettings) -> SkillReport:
    return assess(dataset, settings, jobs.report)


@cached
def chance(dataset: Dataset, settings: RickerSettings) -> dict[str, float]:
    return chance_levels(ricker_models(dataset, settings), progress=jobs.report)


def awaited_report(dataset: Dataset, settings: SkillSettings) -> SkillReport:
    """For a page: raises `jobs.PendingError` while the tests are still running."""
    label = "Testing the changing-effects models" if settings.dynamic else "Testing the models on past years"
    return jobs.result(label, skill_report, dataset, settings)


def report_so_far(dataset: Dataset, settings: SkillSettings) -> tuple[SkillReport, jobs.Job | None]:
    """The whole report if it is ready. Otherwise the Ricker models' part, and the job that is adding the rest."""
    quick = awaited_report(dataset, replace(settings, dynamic=False))
    whole, job = jobs.if_ready(lambda: awaited_report(dataset, settings))
    return whole or quick, job


def awaited_chance(dataset: Dataset, settings: RickerSettings) -> dict[str, float]:
    return jobs.result("Finding what chance alone gives", chance, dataset, settings)


def evidence_against(dataset: Dataset, settings: RickerSettings, levels: dict[str, float]) -> Evidence:
    """The evidence for each predictor, set against these chance levels."""
    return ricker_evidence(dataset, settings).against_chance(ricker_models(dataset, settings).importance, levels)
