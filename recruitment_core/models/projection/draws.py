"""Everything random in a projection, drawn once for all options."""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common.intervals import Floats
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.models.projection.life import Life
from recruitment_core.models.projection.maturing import Maturing, fit_maturing
from recruitment_core.models.projection.recruiting import Recruiting, fit_recruiting
from recruitment_core.models.projection.timeline import ProjectionSettings, Timeline, gather


@dataclass(frozen=True, eq=False)
class Draws:
    """`survey` is what each path's survey will find, as a multiple of the spawners, in each year from the start."""

    timeline: Timeline
    life: Life
    maturing: Maturing
    recruiting: Recruiting
    survey: Floats


def draw_paths(dataset: Dataset, settings: ProjectionSettings) -> Draws:
    timeline, paths = gather(dataset, settings), settings.paths
    first, second, third = np.random.default_rng(settings.seed).spawn(3)
    maturing = fit_maturing(timeline, settings.life, paths, first)
    recruiting = fit_recruiting(timeline, maturing.past.mean(axis=1), paths, second)
    survey = np.exp(third.standard_normal((len(timeline.years) - timeline.start, paths)) * maturing.survey_sd)
    return Draws(timeline, settings.life, maturing, recruiting, survey)
