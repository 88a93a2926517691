"""The science behind Yearclass, usable from a notebook.

    alewife = load_dataset("michigan-alewife")
    models = compare_ricker_models(alewife, predictors=["PRED", "SUMMER"])
    models.summary(), models.table, models.importance

The names in __init__.pyi are the public interface. The modules beneath are internal.
"""

from importlib import import_module
from typing import Any

import lazy_loader

from recruitment_core import _released
from recruitment_core.data.datasets import witness as _witness

_public, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
_released.keep_released_homes()


def _said_of(*versions: Any) -> Any:
    """The models are loaded only once an update needs them."""
    from recruitment_core.models.status.issuing import said_of

    return said_of(*versions)


_witness.ask = _said_of


def __getattr__(name: str) -> object:
    old = f"{__name__}.{name}"
    return import_module(old) if old in _released.HOMES else _public(name)
