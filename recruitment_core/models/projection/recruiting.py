"""How spawners make year classes.

    log R = a + log S - b S - log(1 + k S) + c'x + runs + scatter

A path has Ricker's curve, with k = 0, or Beverton and Holt's, with b = 0 and no peak.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from recruitment_core.common.intervals import Floats
from recruitment_core.models.projection.conditions import draw_departures
from recruitment_core.models.projection.regression import SCATTERS, Errors, draw_regressions
from recruitment_core.models.projection.timeline import Timeline
from recruitment_core.models.shared.sample import RECENT_YEARS

# Both are in units of the mean spawners.
_CROWDINGS, _LEVELLINGS = np.linspace(0.05, 5, 100), np.geomspace(0.1, 30, 30)
_WANDER = 2.0
_ROOTS = tuple((root, 0.0) for root in np.linspace(-0.4, 0.95, 10).tolist())


@dataclass(frozen=True, eq=False)
class Recruiting:
    """The last axis is the paths.

    Attributes:
        crowding: b, in the spawners' unit.
        levelling: k, likewise.
        effects: c, for one unit of each predictor.
        log_productivity: All but the terms in S, in each year, with the predictors returning to their means.
        persistence: What to add to that if recent productivity and conditions persist.
        recent: The runs' mean over the latest year classes.
    """

    crowding: Floats
    levelling: Floats
    effects: Floats
    log_productivity: Floats
    persistence: Floats
    recent: Floats


def fit_recruiting(timeline: Timeline, log_spawners: Floats, paths: int, random: Generator) -> Recruiting:
    """`log_spawners` are the best estimates for the years before the start, since survey error flattens a curve."""
    places, sample, years = timeline.fitted, timeline.sample, len(timeline.years)
    spawners = np.exp(log_spawners[places, None])
    crowding = np.append(_CROWDINGS, 0 * _LEVELLINGS) / spawners.mean()
    levelling = np.append(0 * _CROWDINGS, _LEVELLINGS) / spawners.mean()
    peaked = np.exp(-(((_CROWDINGS - 1) / 1.5) ** 2) / 2)  # as in the target's model
    drawing, scattering, varying = random.spawn(3)
    drawn = draw_regressions(
        np.log(timeline.recruits[places, None] / curve(spawners, crowding, levelling)),
        np.append(peaked / peaked.sum(), np.full(len(_LEVELLINGS), 1 / len(_LEVELLINGS))),
        np.column_stack([np.ones(sample.n), sample.standardised]),
        _errors(timeline),
        places=places,
        years=years,
        paths=paths,
        random=drawing,
    )
    effects = drawn.coefficients[1:] / sample.standard_deviations[:, None]
    scatter = scattering.standard_normal((years, paths)) * drawn.scatter_sd
    recent = drawn.runs[places[-RECENT_YEARS:]].mean(axis=0)
    returning, lasting = (timeline.conditions_as_now(persists=persists) for persists in (False, True))
    conditions = (returning - sample.means) @ effects
    conditions += draw_departures(timeline.courses, sample.conditions, effects, varying)
    faded = 1 - drawn.correlations[(np.arange(years) - places[-1]).clip(min=0)].clip(min=0)
    return Recruiting(
        crowding=crowding[drawn.response],
        levelling=levelling[drawn.response],
        effects=effects,
        log_productivity=drawn.coefficients[0] + drawn.runs + scatter + conditions,
        persistence=recent * faded + (lasting - returning) @ effects,
        recent=recent,
    )


def curve(spawners: Floats, crowding: Floats, levelling: Floats) -> Floats:
    """Recruits at a productivity of 1."""
    return np.asarray(spawners * np.exp(-crowding * spawners) / (1 + levelling * spawners))


def _errors(timeline: Timeline) -> Errors:
    """A known survey error is the least scatter, since year classes also differ for reasons of their own."""
    if (known := timeline.errors[1]) is None:
        return Errors(_ROOTS, SCATTERS, np.ones(timeline.sample.n), _WANDER)
    usual = float(np.median(known))
    return Errors(_ROOTS, np.sqrt(usual + SCATTERS**2), (1 + known[timeline.fitted] / usual) / 2, _WANDER)
