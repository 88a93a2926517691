"""What a stock remembers of its harvest, its life history and its stocking."""

from collections.abc import Mapping
from typing import Literal

from recruitment_core.common.schema import Schema

Currency = Literal["biomass", "numbers", "other"]

NOTHING = "-"
"""In place of a number or a column: there is none, whatever the names of the columns suggest."""

UNSAID = None, NOTHING

FISHING = ("harvest", "harvest_rate", "adult_survival")
"""The parts that may be a number or a column."""

SCHEDULE = ("survival", "weight", "maturity", "currency")


class Fishery(Schema):
    """None has not been said. Text in place of a number is the code of a column, whose latest value is meant.

    Attributes:
        harvest: Today's yearly harvest, in `harvest_unit`, which is by default that of the spawners.
        harvest_rate: The share of the adults that the fishery now takes each year, before they spawn.
        adult_survival: The share that would live another year without fishing.
        survival, weight, maturity: A schedule by age, from the recruits' own, with today's fishing.
        currency: Whether recruits and spawners are both "biomass", both "numbers", or in "other" units.
        stocking: The column that holds the fish stocked of each year class.
        recruits_per_stocked: The recruits that one unit of that column becomes.
        stocked_spawners: The column that holds the stocked part of the spawners.
        stocked_weight: The young that a stocked spawner leaves, as a multiple of a wild one's.
        year: The calendar year of a typed `harvest`. By default it is that of the latest spawners.
        source: Where the figures come from.
    """

    harvest: float | str | None = None
    harvest_unit: str = ""
    harvest_rate: float | str | None = None
    adult_survival: float | str | None = None
    survival: tuple[float, ...] = ()
    weight: tuple[float, ...] = ()
    maturity: tuple[float, ...] = ()
    currency: Currency = "biomass"
    stocking: str | None = None
    recruits_per_stocked: float | None = None
    stocked_spawners: str | None = None
    stocked_weight: float | None = None
    year: int | None = None
    source: str = ""

    @property
    def has_schedule(self) -> bool:
        return bool(self.survival or self.weight or self.maturity)

    def but(self, **changes: object) -> "Fishery":
        return Fishery.model_validate(self.model_dump() | changes)


def fishery_in(fisheries: Mapping[str, Fishery], unit: str | None) -> Fishery:
    """A spatial unit's own, or else the one that is kept under "" for each of them."""
    return fisheries.get(unit or "") or fisheries.get("") or Fishery()
