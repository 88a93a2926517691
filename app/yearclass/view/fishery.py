"""A fishery from what a link, a form or a command says of each part."""

from collections.abc import Callable, Mapping

from recruitment_core import Dataset, YearclassError
from recruitment_core.data.datasets.dataset import code_called
from recruitment_core.data.datasets.fishery import FISHING, NOTHING, Fishery
from yearclass.view import values
from yearclass.view.options import FISHERY

_PARSERS: dict[str, Callable[[str], object]] = {
    **{part: option.parse for part, option in FISHERY.items()},
    **dict.fromkeys(("stocking", "stocked_spawners"), lambda text: text or None),
    "recruits_per_stocked": values.positive,
}


def fishery_of(parsed: Mapping[str, object]) -> Fishery:
    amount, unit = today if isinstance(today := parsed.get("harvest"), tuple) else (today, "")
    return Fishery.model_validate({**parsed, "harvest": amount, "harvest_unit": unit})


def read_fishery(texts: Mapping[str, str], labels: Mapping[str, str], dataset: Dataset) -> Fishery:
    """From a form or a command, which unlike a link may name columns."""
    parsed: dict[str, object] = {}
    for part, text in texts.items():
        takes_column = part in FISHING
        try:
            parsed[part] = NOTHING if takes_column and text == NOTHING else _PARSERS[part](text)
        except ValueError as error:
            if not (takes_column and (code := code_called(dataset, text))):
                column = ", or the name of a column" * takes_column
                raise YearclassError(f"{labels[part]} must be {error}{column}.") from None
            parsed[part] = code
    return fishery_of(parsed)
