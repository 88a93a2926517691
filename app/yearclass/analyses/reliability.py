"""Would the model have predicted the past? The tests of skill."""

from dataclasses import replace

from recruitment_core import Dataset, SkillReport
from recruitment_core.models.skill.report import SkillSettings, assess
from yearclass.analyses import jobs
from yearclass.analyses.cache import cached


@cached
def skill_report(dataset: Dataset, settings: SkillSettings) -> SkillReport:
    return assess(dataset, settings, jobs.report)


def awaited_report(dataset: Dataset, settings: SkillSettings) -> SkillReport:
    """For a page: raises `jobs.PendingError` while the tests are still running."""
    label = "Testing the changing-effects models" if settings.dynamic else "Testing the models on past years"
    return jobs.result(label, skill_report, dataset, settings)


def report_so_far(dataset: Dataset, settings: SkillSettings) -> tuple[SkillReport, jobs.Job | None]:
    """The whole report if it is ready. Otherwise the Ricker models' part, and the job that is adding the rest."""
    quick = awaited_report(dataset, replace(settings, dynamic=False))
    whole, job = jobs.if_ready(lambda: awaited_report(dataset, settings))
    return whole or quick, job
