"""The results that the page's sections share. Each raises `jobs.PendingError` while it is being worked out."""

from collections.abc import Mapping
from typing import TypeVar

from recruitment_core import DriftRun
from recruitment_core.models.drift.report import DriftReport, Sensitivity
from yearclass.analyses import drift as analyses
from yearclass.analyses import jobs
from yearclass.components.waiting import after
from yearclass.view import drift, options
from yearclass.view.state import View

Name = TypeVar("Name")


def report(view: View) -> DriftReport:
    return jobs.result("Following the larvae", analyses.report, drift.case(view), drift.biology(view))


def waters(view: View) -> analyses.Waters:
    return jobs.result("Reading the flow", analyses.waters, drift.source(view))


def other_eddies(view: View) -> list[float]:
    return jobs.result("Trying other eddies", analyses.with_other_eddies, drift.case(view), drift.biology(view))


def sensitivity(view: View) -> Sensitivity:
    return jobs.result("Varying food and size", analyses.sensitivity, drift.case(view), drift.biology(view))


def runs(view: View, cases: Mapping[Name, analyses.Case]) -> dict[Name, DriftRun]:
    found = jobs.result(
        "Following each summer's larvae", analyses.side_by_side, tuple(cases.values()), drift.biology(view)
    )
    return dict(zip(cases, found, strict=True))


def yearly_cases(view: View) -> dict[int, analyses.Case]:
    """Each whole summer of a model's output, or the idealised summers that stand for years."""
    base = drift.case(view)
    if view.get(options.FLOW):
        return {year: drift.in_year(base, year) for year in waters(view).years}
    kinds = drift.kinds_of_summer(view.get(options.SUMMERS))
    return {year: drift.in_summer(base, kinds[year]) for year in sorted(kinds)}


once_run = after(report)
