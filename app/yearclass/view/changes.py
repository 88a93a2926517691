"""What a user's change does to the rest of the view."""

from collections.abc import Mapping

from recruitment_core.data.datasets.listing import listing
from yearclass.view import stocks
from yearclass.view.links import portable
from yearclass.view.options import OPTIONS, PATH_MODEL
from yearclass.view.outlook import NO_SURVEY
from yearclass.view.state import View
from yearclass.view.targets import tied_to_units


def apply_changes(view: View, changes: Mapping[str, str | None]) -> dict[str, str]:
    """The URL parameters after `changes`, in which None removes one. Besides parameters, `changes` may
    name a "lake" or a "species"."""
    if lake := changes.get("lake"):
        dataset_id = stocks.pick_lake(listing(), view.dataset, lake).id
    elif species := changes.get("species"):
        dataset_id = stocks.pick_species(listing(), view.dataset, species).id
    else:
        dataset_id = changes.get("data") or view.dataset.id
    if dataset_id != view.dataset.id:
        given = {key: text for key, text in changes.items() if key in OPTIONS and text is not None}
        return portable(view.parameters) | given | {"data": dataset_id}

    merged: dict[str, str | None] = {
        **view.parameters,
        **tied_to_units(view),
        **({"model": None, PATH_MODEL.key: None} if "predictors" in changes else {}),
        **(NO_SURVEY if changes.get("unit", view.unit) != view.unit else {}),
        **changes,
    }
    return {
        key: text for key, text in merged.items() if text is not None and key not in ("lake", "species", "checksum")
    }


def afresh(dataset_id: str) -> dict[str, str | None]:
    """The changes that show a data set with its own predictors and all its years."""
    own = [key for key, option in OPTIONS.items() if not option.portable]
    return {"data": dataset_id, **dict.fromkeys(("predictors", "from", "to", "without", "model", "version", *own))}
