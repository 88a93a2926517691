"""The classes that public functions take and give stay importable from the modules that they were released in."""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED_TO = {
    "common": "errors intervals",
    "data": "datasets.dataset indices.annual",
    "models": "dlm.comparison dlm.fit drift.flow drift.growth drift.run drift.transport forecast.checks "
    "forecast.design forecast.fit forecast.larvae forecast.model forecast.search regional.comparison regional.fit "
    "regional.targets ricker.fit ricker.models ricker.peak ricker.residuals scenarios.outcomes skill.report "
    "skill.retest skill.scores skill.verdict",
}
_NOW = {
    f"{__package__}.{old}": f"{__package__}.{room}.{old}" for room, moved in _MOVED_TO.items() for old in moved.split()
}
_NOW[f"{__package__}.forecast.outlook"] = f"{__package__}.models.forecast.ahead"

HOMES = {*_NOW, *(old.rpartition(".")[0] for old in _NOW)} - {__package__}
"""The old modules and their folders."""


class _OldNames:
    """Finds and loads them for Python's import system."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=name not in _NOW) if name in HOMES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if name in _NOW:
            sys.modules[name] = moved = import_module(_NOW[name])
            vars(module)["__getattr__"] = partial(getattr, moved)  # another thread may be holding this stand-in
        for old in _NOW:
            if old.startswith(f"{name}."):
                import_module(old)


def keep_released_homes() -> None:
    sys.meta_path.append(_OldNames())
