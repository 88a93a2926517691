"""What the code offers to programs, as plain data: by kind and by owner, a list of facts.

A release's surface is kept in tests/release. To add one, run this in a checkout of it:

    .venv/bin/python tests/surface.py > tests/release/COMMIT.json
"""

import dataclasses
import inspect
import io
import json
import os
import re
import sys
import tempfile
from collections import defaultdict
from contextlib import chdir, redirect_stdout, suppress
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Literal, get_args, get_origin, get_type_hints
from unittest.mock import patch

import pandas as pd
import typer

import recruitment_core as core
import yearclass
from yearclass import cli
from yearclass.pages import PAGES
from yearclass.runtime.settings import Settings
from yearclass.server.app import create_app
from yearclass.view import links
from yearclass.view.options import OPTIONS

NEEDS = "needs "
"""Begins a fact that binds the caller. Such a fact may go, and none may come."""

MADE_BY_CALLERS = ("Column", "Dataset", "DatasetInfo", "ForecastRoles", "Interval", "Roles", "Weighting")
INTERNAL_TO_RESULTS = ("sample", "series", "products", "solution")
ONLY_PUBLIC = {"Flow": ["times"]}

_STOCK = "example-cisco-regions"
JSON_COMMANDS = {
    "datasets": "datasets",
    "fetch": "fetch michigan-depths",
    "import": "import table.csv --lake L --species S --id mine",
    "join": "join mine ice.csv",
    "index": "index transect transect.csv",
    "index --add-to": "index trawl tows.csv --lake L --species S --add-to built",
    "index update": "index update built tows.csv",
    "ricker": "ricker michigan-alewife --predictors PRED --checks",
    "dlm": "dlm michigan-alewife --predictors PRED --discounts 0.9,0.95,1",
    "regional": f"regional {_STOCK} --search ring",
    "skill": "skill michigan-alewife --predictors PRED",
    "outlook": "outlook michigan-alewife --predictors PRED",
    "project": "project michigan-alewife --predictors PRED --option Cut:PRED=-25%",
    "conditions": "conditions --lake Erie",
    "forecast": "forecast example-pollock --temperature sst:Dec --linear wind:May",
    "drift": "drift --particles 20 --catches catches.csv --years 1998-2001",
}


def broken(released, current):
    """What a program written for `released` could no longer rely on."""
    faults = [f"{owner} is gone" for owner in released if owner not in current]
    for owner in (owner for owner in released if owner in current):
        was, now = set(released[owner]), set(current[owner])
        faults += [f"{owner} lost {fact}" for fact in sorted(was - now) if not fact.startswith(NEEDS)]
        faults += [f"{owner} now {fact}" for fact in sorted(now - was) if fact.startswith(NEEDS)]
    return faults


def python(also=()):
    """Each public name, and whatever can be reached from it: by the shortest way, and by the ways in `also`."""
    found = {}
    waiting = [(name, getattr(core, name)) for name in core.__all__]
    seen = {thing for _, thing in waiting}
    for path, thing in waiting:
        if inspect.isclass(thing):
            members = _members(thing)
            found[path] = [*members, *["is a ValueError"] * issubclass(thing, ValueError)]
            if thing.__name__ in MADE_BY_CALLERS:
                found[f"{path}()"] = _parameters(thing)
            waiting += [(f"{path}.{name}", method) for name, method in members.items() if inspect.isroutine(method)]
            gives = {f"{path}.{name}": hint for name, hint in members.items() if not inspect.isroutine(hint)}
        else:
            found[path] = _parameters(thing)
            gives = {f"{path}()": get_type_hints(thing).get("return")}
        for way, hint in gives.items():
            for given in _own_classes(hint):
                if given not in seen or way in also:
                    seen.add(given)
                    waiting.append((way, given))
    return found


def homes():
    """By module, the public classes and those that a public function or method takes or gives."""
    public = [getattr(core, name) for name in core.__all__]
    classes = list(filter(inspect.isclass, public))
    hints = [hint for thing in classes for hint in _members(thing).values()]
    routines = filter(inspect.isroutine, [*public, *hints])
    hints += [hint for routine in routines for hint in get_type_hints(routine).values()]
    refusals = filter(inspect.isclass, vars(inspect.getmodule(core.YearclassError)).values())
    found = defaultdict(set)
    for one in (*classes, *refusals, *(one for hint in hints for one in _own_classes(hint))):
        found[one.__module__].add(one.__name__)
    return {module: sorted(names) for module, names in sorted(found.items())}


def importable(modules):
    """What each of these modules offers today."""
    found = {}
    for module in modules:
        with suppress(ImportError):
            found[module] = dir(import_module(module))
    return found


def tables():
    """The columns of the tables that the docstrings describe."""
    alewife, pollock = core.load_dataset("michigan-alewife"), core.load_dataset("example-pollock")
    ricker = core.compare_ricker_models(alewife, ["PRED"])
    found = {
        "RickerModels.table": ricker.table,
        "RickerModels.coefficients": ricker.coefficients,
        "compare_curve_shapes()": core.compare_curve_shapes(ricker),
        "DlmModels.table": core.compare_dlm_models(alewife, [], discounts=(0.9, 0.95, 1)).table,
        "RegionalModels.table": core.compare_regional_models(core.load_dataset(_STOCK)).table,
        "SkillReport.hindcast.table": core.assess_skill(alewife, [], dynamic=False).hindcast.table,
        "Outlook.table": core.recruitment_outlook(alewife, ["PRED"]).table,
        "Projection.table": (projection := core.project_stock(alewife, predictors=["PRED"])).table,
        "Projection.risks": projection.risks,
        "AnnualIndex.table": core.swept_area_index(pd.DataFrame({"unit": ["A"], "year": 2000, "catch": 1.0})).table,
        "larval_index()": core.larval_index(pollock.companions["stations"]),
        "DriftRun.larvae": core.simulate_drift(particles=3).larvae.drop(columns=["home", "last_row"], errors="ignore"),
    }
    return {owner: list(table.columns) for owner, table in found.items()}


def commands(command=None, name="yearclass"):
    command = command or typer.main.get_command(cli.app)
    facts = []
    arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
    for parameter in command.params:
        flags = [f"argument {arguments.index(parameter) + 1}"] if parameter in arguments else parameter.opts
        takes = "" if getattr(parameter, "is_flag", False) else " VALUE"
        listed = (parameter.metavar or "").split("|") if re.fullmatch(r"[a-z|-]+", parameter.metavar or "") else ()
        facts += [flag + takes for flag in flags]
        facts += [f"{flags[0]} {choice}" for choice in _choices_of(parameter) or listed]
        facts += [f"{flags[0]} repeats"] * (parameter.multiple or parameter.nargs == -1)
        facts += [NEEDS + flags[0]] * parameter.required
    found = {name: facts}
    for word, below in getattr(command, "commands", {}).items():
        found |= commands(cli.load(word) if name == "yearclass" else below, f"{name} {word}")
    return found


def json_keys():
    """Every path into the documents that the commands print. They are run in order, in an empty data folder."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("table.csv").write_text("year,spawners,recruits\n2000,1,2\n2001,2,3\n")
        Path("ice.csv").write_text("year,ice\n2000,60\n2001,40\n")
        Path("catches.csv").write_text("Year,IL\n1998,4\n1999,0.5\n2000,2\n2001,1\n")
        Path("tows.csv").write_text(_printed("index trawl --template"))
        Path("transect.csv").write_text(_printed("index transect --template"))
        documents = {owner: json.loads(_printed(f"{line} --json")) for owner, line in JSON_COMMANDS.items()}
    return {owner: sorted(set(_paths(document))) for owner, document in documents.items()}


def link_parameters():
    """With their choices, where they have a fixed set, and the sections of each page that `open` can name."""
    found = {key: [] for key in links._KEYS}
    for key, option in OPTIONS.items():
        if inspect.isfunction(option.parse):
            found[key] = list(inspect.getclosurevars(option.parse).nonlocals.get("allowed", ()))
    found["open"] = [page.key(section) for page in PAGES for section in page.sections if section.title]
    return found


def routes():
    with patch.dict(os.environ, YEARCLASS_EDITOR_PASSWORD="so that there is a sign-in"):
        server = create_app().server
        health = server.test_client().get("/health").json
    own = [rule for rule in server.url_map.iter_rules() if not re.search(r"^/_|<", rule.rule)]
    return {
        **{rule.rule: sorted(rule.methods) for rule in own},
        **{page.path: [] for page in PAGES},
        **{f"/download/{page.name}/{name}": [] for page in PAGES for name in page.downloads},
        "/health": list(health),
    }


def settings():
    sources = [path for package in (core, yearclass) for path in Path(package.__file__).parent.rglob("*.py")]
    read = re.findall(r'environ\.get\("(YEARCLASS_\w+)', "".join(path.read_text("utf-8") for path in sources))
    return {name: [] for name in sorted({*read, *(f"YEARCLASS_{name.upper()}" for name in Settings.model_fields)})}


KINDS = {
    kind.__name__: kind for kind in (python, homes, tables, commands, json_keys, link_parameters, routes, settings)
}


def _members(thing):
    """By name: a method, or the type of an attribute."""
    own = [base for base in reversed(thing.__mro__) if base.__module__.startswith(core.__name__)]
    hints = get_type_hints(thing) if dataclasses.is_dataclass(thing) or hasattr(thing, "_fields") else {}
    found = hints | {name: field.annotation for name, field in getattr(thing, "model_fields", {}).items()}
    for name, member in (item for base in own for item in vars(base).items()):
        if isinstance(member, property | cached_property):
            found[name] = get_type_hints(getattr(member, "fget", None) or member.func).get("return")
        elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            found[name] = getattr(thing, name)
    internal = () if thing.__name__ in MADE_BY_CALLERS else INTERNAL_TO_RESULTS
    names = ONLY_PUBLIC.get(thing.__name__) or [name for name in found if name[0] != "_" and name not in internal]
    return {name: found[name] for name in names if name in found}


def _parameters(routine):
    facts = []
    parameters = [parameter for parameter in inspect.signature(routine).parameters.values() if parameter.name != "self"]
    for place, parameter in enumerate(parameters, 1):
        name, kind = parameter.name, parameter.kind
        if kind is parameter.VAR_POSITIONAL:
            facts.append(f"{place}: any number")
            continue
        facts += [f"{place}: {name}"] * (kind is not parameter.KEYWORD_ONLY)
        facts += [f"{name}="] * (kind is not parameter.POSITIONAL_ONLY)
        facts += [f"{name}={choice}" for choice in _choices(parameter.annotation)]
        facts += [NEEDS + name] * (parameter.default is parameter.empty)
    return facts


def _choices_of(parameter):
    """Older versions of Typer keep them where Click does."""
    described = getattr(parameter, "type_descriptor", None)
    return _choices(described.annotation) if described else getattr(parameter.type, "choices", ())


def _choices(hint):
    return get_args(hint) if get_origin(hint) is Literal else [c for part in get_args(hint) for c in _choices(part)]


def _own_classes(hint):
    if inspect.isclass(hint) and hint.__module__.startswith(core.__name__):
        return [hint]
    return [found for part in get_args(hint) for found in _own_classes(part)]


def _printed(line):
    with (
        patch.object(sys, "argv", ["yearclass", *line.split()]),
        redirect_stdout(io.StringIO()) as printed,
        suppress(SystemExit),
    ):
        cli.main()
    return printed.getvalue()


def _paths(value, path=""):
    if isinstance(value, dict):
        for key, part in value.items():
            yield f"{path}.{key}"
            yield from _paths(part, f"{path}.{key}")
    elif isinstance(value, list):
        for part in value:
            yield from _paths(part, f"{path}[]")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"YEARCLASS_HOME": home, "YEARCLASS_MIRROR": home}
        blocks = [
            f'"{kind}": {{\n' + ",\n".join(f"  {json.dumps({k: v})[1:-1]}" for k, v in describe().items()) + "\n}"
            for kind, describe in KINDS.items()
        ]
    print("{\n" + ",\n".join(blocks) + "\n}")
