"""The classes that public functions take and give stay importable from the modules that they were released in."""

import sys
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from types import ModuleType

_MOVED_TO = {
    "common": "errors intervals",
    "data": "datasets.dataset indices.annual",
    "models": "dlm.comparison dlm.fit drift.flow drift.growth drift.run drift.transport forecast.checks "
    "forecast.design forecast.fit forecast.larvae forecast.model forecast.search regional.comparison regional.fit "
    "regional.targets ricker.fit ricker.models ricker.peak ricker.residuals scenarios.outcomes skill.report "
    "skill.retest skill.scores skill.verdict",
}
_NOW = {old: f"{room}.{old}" for room, modules in _MOVED_TO.items() for old in modules.split()}
_NOW["forecast.outlook"] = "models.forecast.ahead"


def keep_released_homes() -> None:
    """Give each of those modules, which must be imported already, its old name too."""
    for old, new in _NOW.items():
        _register(f"{__package__}.{old}", sys.modules[f"{__package__}.{new}"])


def _register(name: str, module: ModuleType) -> None:
    folder, _, last = name.rpartition(".")
    if folder not in sys.modules:
        _register(folder, module_from_spec(ModuleSpec(folder, None, is_package=True)))
    sys.modules[name] = vars(sys.modules[folder])[last] = module
