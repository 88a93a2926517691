"""Everything random in a projection, drawn once for all options."""

import math
from dataclasses import dataclass, replace

import numpy as np

from recruitment_core.common.intervals import Floats
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.models.projection.life import Life
from recruitment_core.models.projection.maturing import Maturing, fit_maturing
from recruitment_core.models.projection.recruiting import Recruiting, fit_recruiting
from recruitment_core.models.projection.stocked import Stocked, fit_stocked
from recruitment_core.models.projection.timeline import SHORTEST_USUAL, ProjectionSettings, Timeline, gather

_STEP, _LONGEST_USUAL = 5, 40


@dataclass(frozen=True, eq=False)
class Draws:
    """`survey` is what each path's survey will find, as a multiple of the spawners, in each year from the start."""

    timeline: Timeline
    maturing: Maturing
    recruiting: Recruiting
    stocked: Stocked | None
    survey: Floats

    @property
    def life(self) -> Life:
        return self.timeline.life

    @property
    def reach(self) -> int:
        return _reach(self.timeline, self.maturing)

    @property
    def harvest_scale(self) -> Floats | float:
        """The harvest, in its own unit, that goes with taking one unit of the spawners."""
        today, rate = self.life.harvest, self.life.harvest_rate
        if not (today and rate):
            return self.life.per_spawner or 1.0
        timeline, place = self.timeline, today.year_class - self.timeline.years[0]
        spawners: Floats | float = today.spawners
        if 0 <= place < timeline.start:  # each path has its own view of the survey's error in that year
            spawners = np.exp(self.maturing.past[place]) + (0 if timeline.stocked is None else timeline.stocked[place])
        return today.amount * (1 - rate) / (rate * spawners)


def draw_paths(dataset: Dataset, settings: ProjectionSettings) -> Draws:
    """Without a horizon, it is ten years, or the next multiple of five in which an option can reach the spawners."""
    timeline, paths = gather(dataset, settings), settings.paths
    first, second, third, fourth = np.random.default_rng(settings.seed).spawn(4)
    maturing = fit_maturing(timeline, paths, first)
    if settings.horizon is None and (reach := _reach(timeline, maturing)) > SHORTEST_USUAL:
        return draw_paths(dataset, replace(settings, horizon=min(_STEP * math.ceil(reach / _STEP), _LONGEST_USUAL)))
    if timeline.stocked is not None and timeline.errors[0] is None:
        # It was estimated from the wild fish alone, and cannot be more than the whole stock's steps allow.
        steps = np.diff(np.log(timeline.spawners[timeline.surveyed]))
        maturing = replace(maturing, survey_sd=maturing.survey_sd.clip(max=np.sqrt(np.mean(steps**2) / 2)))
    wild = np.exp(maturing.past)
    recruiting = fit_recruiting(timeline, np.log(timeline.breeding(wild)).mean(axis=1), paths, second)
    survey = np.exp(third.standard_normal((timeline.horizon, paths)) * maturing.survey_sd)
    return Draws(timeline, maturing, recruiting, fit_stocked(timeline, maturing, fourth), survey)


def _reach(timeline: Timeline, maturing: Maturing) -> int:
    """The years that a lasting change in recruits needs to show in the spawners."""
    return timeline.first_open - timeline.start + maturing.years_to_show
