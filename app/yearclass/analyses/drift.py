"""Drift runs. Paths are cached apart from growth, so that a change of feeding does not move the larvae again."""

from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from recruitment_core.common.intervals import Floats
from recruitment_core.models.drift import report as reports
from recruitment_core.models.drift.files import FlowFiles, read_flow
from recruitment_core.models.drift.flow import Flow
from recruitment_core.models.drift.growth import Biology
from recruitment_core.models.drift.idealised import Summer, summer_flow
from recruitment_core.models.drift.release import Release, summers
from recruitment_core.models.drift.run import DriftRun, develop, sample
from recruitment_core.models.drift.transport import Paths, track
from yearclass.analyses import jobs
from yearclass.analyses.cache import cached

OTHER_EDDIES = 4
_MOST_CACHED = 10_000
_MOST_PICKS = 2500
_MOST_RECORDS = 12_000_000  # what a server can spare


@dataclass(frozen=True)
class Idealised:
    summer: Summer
    depths: Path | None


Source = Idealised | FlowFiles


@dataclass(frozen=True)
class Case:
    """Everything that decides where larvae go."""

    source: Source
    release: Release


@dataclass(frozen=True, eq=False)
class Waters:
    """A flow's whole summers, its edge as segments, and some of its points as rows of longitude and latitude."""

    years: list[int]
    edges: Floats
    points: Floats


def flow_of(source: Source, seed: int = 0) -> Flow:
    return summer_flow(source.summer, seed, source.depths) if isinstance(source, Idealised) else _read(source)


def move(case: Case) -> Paths:
    return track(flow_of(case.source, case.release.seed), case.release, jobs.report, _MOST_RECORDS)


@cached
def waters(source: Source) -> Waters:
    flow = flow_of(source)
    points = np.column_stack(flow.mesh.node_degrees)
    return Waters(summers(flow.times), flow.mesh.edges(), points[sample(len(points), _MOST_PICKS)])


@cached
def report(case: Case, biology: Biology) -> reports.DriftReport:
    return reports.summarise(develop(_paths(case), biology))


@cached
def sensitivity(case: Case, biology: Biology) -> reports.Sensitivity:
    return reports.sensitivity(_paths(_at_most(case, reports.MOST_VARIED)), biology)


@cached
def side_by_side(cases: tuple[Case, ...], biology: Biology) -> list[DriftRun]:
    return [report(_at_most(case, reports.MOST_VARIED), biology).run for case in jobs.in_turn(cases)]


@cached
def with_other_eddies(case: Case, biology: Biology) -> list[float]:
    """The shares that settle in the same idealised summer, when its arbitrary eddies are drawn afresh."""
    release = _at_most(case, Release.particles).release
    others = [replace(release, seed=release.seed + step) for step in range(1, OTHER_EDDIES + 1)]
    return [develop(_paths(Case(case.source, other)), biology).settled_share for other in jobs.in_turn(others)]


def _paths(case: Case) -> Paths:
    few = case.release.particles * max(len(case.release.sites), 1) <= _MOST_CACHED
    return (cached(move) if few else move)(case)


def _at_most(case: Case, particles: int) -> Case:
    return replace(case, release=replace(case.release, particles=min(case.release.particles, particles)))


@lru_cache(maxsize=2)
def _read(files: FlowFiles) -> Flow:
    return read_flow(files, lambda _: jobs.report(0))
