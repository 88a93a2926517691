"""How the conclusions moved as years were added, and with each year dropped."""

from dataclasses import dataclass

from recruitment_core.common.intervals import Estimate, Interval
from recruitment_core.models.ricker.models import RickerModels

SWAYED_WEIGHT = 0.2
SWAYED_PEAK = 1.25


@dataclass(frozen=True)
class Conclusions:
    """A comparison's summed weights, its averaged effects for one of each predictor's units, and its S_max."""

    weights: dict[str, float]
    effects: dict[str, Estimate]
    s_max: Interval

    @classmethod
    def of(cls, models: RickerModels) -> "Conclusions":
        return cls(models.importance, {code: models.average.effect(code) for code in models.predictors}, models.s_max)


@dataclass(frozen=True)
class Retest:
    """`up_to` has the conclusions from the year classes up to each year, and `without` those with each year dropped."""

    whole: Conclusions
    up_to: dict[int, Conclusions]
    without: dict[int, Conclusions]

    def swaying_weight(self, predictor: str) -> list[int]:
        """The years without which a summed weight moves by 0.2 or more, the most telling first."""
        moves = {
            year: abs(part.weights[predictor] - self.whole.weights[predictor]) for year, part in self.without.items()
        }
        return sorted((year for year, move in moves.items() if move >= SWAYED_WEIGHT), key=lambda year: -moves[year])

    def swaying_peak(self) -> list[int]:
        """The years without which S_max gains or loses its upper limit, or moves by a quarter."""
        whole = self.whole.s_max

        def sways(part: Interval) -> bool:
            if not (whole.high and whole.estimate and part.high and part.estimate):
                return bool(whole.high) != bool(part.high)
            return max(part.estimate / whole.estimate, whole.estimate / part.estimate) >= SWAYED_PEAK

        return [year for year, part in self.without.items() if sways(part.s_max)]
