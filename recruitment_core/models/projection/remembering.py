"""Keep a fishery with its stock, once it is known to work."""

from contextlib import suppress

from recruitment_core.common.notes import Notes
from recruitment_core.data.datasets.fishery import Fishery, fishery_in
from recruitment_core.data.importing.objectives import Amended
from recruitment_core.data.importing.saving import Proposal, Stored
from recruitment_core.models.projection.draws import draw_paths
from recruitment_core.models.projection.fishery import settle
from recruitment_core.models.projection.timeline import NoProjectionError, ProjectionSettings
from recruitment_core.models.shared.record import Selection, one_series

_FEW_PATHS = 100


def propose_fishery(stored: Stored, fishery: Fishery, unit: str | None, *, for_each: bool = False) -> Proposal:
    """It replaces that spatial unit's. A typed harvest is dated and given its unit, which an update must not alter."""
    record, _ = one_series(stored.dataset, Selection(unit))
    old = fishery_in(stored.dataset.info.fishery, unit)
    if fishery.harvest == old.harvest and fishery.year is None:
        fishery = fishery.but(year=old.year)
    amended = Amended(stored.dataset).with_fishery(fishery, unit, for_each=for_each)
    today = settle(one_series(amended.dataset, record.selection)[0], fishery, Notes()).harvest
    with suppress(NoProjectionError):
        draw_paths(amended.dataset, ProjectionSettings(selection=record.selection, horizon=1, paths=_FEW_PATHS))
    if today and isinstance(fishery.harvest, float):
        fishery = fishery.but(harvest_unit=today.unit, year=today.year_class + record.shift("spawners"))
    return Amended(stored.dataset).with_fishery(fishery, unit, for_each=for_each).proposal(stored)
