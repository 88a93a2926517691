"""A grouping's targets beside recent spawners, with the reasons to doubt each."""

from dataclasses import dataclass, replace

import numpy as np

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.data.datasets.checks import weak_evidence_notes
from recruitment_core.data.geography import span_km, unit_positions
from recruitment_core.models.regional.curve import Standing
from recruitment_core.models.regional.fit import RegionalFit, RegionFit
from recruitment_core.models.ricker.comparison import RickerSettings, compare
from recruitment_core.models.ricker.shapes import peakless_rivals
from recruitment_core.models.shared.sample import RECENT_YEARS, Selection

BIAS = (
    "A short series and error in the survey of spawners both tend to make S_max too low. No interval here allows for "
    "that, so a target is more likely too low than too high."
)


@dataclass(frozen=True, eq=False)
class Target:
    """`recent` is the mean of the region's spawners over `recent_years`, and None for data without years.

    `peak_in_doubt` says that, on this region's data alone, a curve with no peak fits about as well or better.
    """

    region: RegionFit
    n: int
    observed: tuple[float, float]
    recent: float | None
    recent_years: tuple[int, ...]
    span_km: float | None
    peak_in_doubt: bool
    thin: bool

    @property
    def standing(self) -> Standing:
        return "cannot tell" if self.recent is None else self.region.cautious.standing(self.recent)

    @property
    def extrapolated(self) -> bool:
        estimate = self.region.independent.s_max.estimate
        return estimate is not None and not self.observed[0] <= estimate <= self.observed[1]


def regional_targets(fit: RegionalFit, recent_years: int = RECENT_YEARS) -> list[Target]:
    """Recent spawners come from the latest chosen years that have them, even where recruits are not yet known."""
    if recent_years < 1:
        raise YearclassError(f"Recent spawners cannot be a mean of {recent_years} years. Give 1 or more.")
    sample = fit.products.sample
    dataset, roles, chosen = sample.dataset, sample.dataset.info.roles, sample.selection
    positions = unit_positions(dataset)
    alone = RickerSettings(sample.predictors, selection=Selection(zeros=chosen.zeros))
    targets = []
    for region in fit.regions:
        rows = dataset.table[dataset.table[roles.unit].isin(region.units)] if roles.unit else dataset.table
        recent, years = None, []
        if roles.year:
            rows = rows[
                rows[roles.year].between(chosen.first_year or 0, chosen.last_year or np.inf)
                & ~rows[roles.year].isin(chosen.leave_out)
            ]
            surveyed = rows[rows[roles.spawners] >= 0]
            surveyed = surveyed[surveyed[roles.year] > surveyed[roles.year].max() - recent_years]
            # Each unit counts once, however many of those years it was surveyed in.
            by_unit = surveyed.groupby(roles.unit)[roles.spawners].mean() if roles.unit else surveyed[roles.spawners]
            recent, years = float(by_unit.mean()), sorted(set(surveyed[roles.year].tolist()))
        try:
            in_doubt = bool(peakless_rivals(compare(replace(dataset, table=rows), alone)))
        except YearclassError:  # too few years to show a shape of its own
            in_doubt = True
        spawners = sample.spawners[fit.products.mask(region.units)]
        span = span_km(positions[unit] for unit in region.units) if set(region.units) <= set(positions) else None
        observed = float(spawners.min()), float(spawners.max())
        targets.append(
            Target(
                region,
                len(spawners),
                observed,
                recent,
                tuple(years),
                span,
                in_doubt,
                bool(weak_evidence_notes(spawners)),
            )
        )
    return targets


def target_notes(targets: list[Target]) -> list[str]:
    notes = []
    for faulty, text in (
        ([t for t in targets if t.extrapolated], "S_max lies outside the observed spawners, so it is an extrapolation"),
        (
            [t for t in targets if t.peak_in_doubt],
            "a curve with no peak fits about as well or better, so the target rests on the Ricker shape",
        ),
        (
            [t for t in targets if t.thin],
            "there are under 10 observations, or spawners vary under 4-fold, so density dependence is poorly "
            "determined",
        ),
    ):
        if faulty:
            where = f"In {wording.listed((t.region.name for t in faulty), most=8)}, " if len(targets) > 1 else ""
            notes.append(wording.capitalised(f"{where}{text}."))
    return [*notes, BIAS]
