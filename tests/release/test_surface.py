"""Programs written for a release keep working. Each .json here is a release's surface: never rewrite one."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import recruitment_core
import surface
from recruitment_core import RickerModels

pytestmark = pytest.mark.usefixtures("shared_results")

RELEASES = {path.stem: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*.json")}
RELEASE = RELEASES["e609b2c"]


def today(kind):
    owners = {owner for release in RELEASES.values() for owner in release[kind]}
    if kind == "homes":
        return surface.importable(owners)
    return surface.python(also=owners) if kind == "python" else surface.KINDS[kind]()


@pytest.mark.parametrize("kind", surface.KINDS)
def test_nothing_that_was_released_is_gone(kind):
    current = today(kind)
    assert [f"{name}: {fault}" for name in RELEASES for fault in surface.broken(RELEASES[name][kind], current)] == []


def test_a_class_at_its_released_home_is_the_one_that_functions_take_and_give():
    """In a new process, where that import is the first."""
    program = """
from recruitment_core.regional.fit import RegionalFit
from recruitment_core.datasets.dataset import ForecastRoles
import recruitment_core.drift.flow as flow
import recruitment_core.errors
import recruitment_core as core

cisco = core.load_dataset("example-cisco-regions")
assert type(core.compare_regional_models(cisco).best) is RegionalFit
assert type(core.idealised_flow()) is flow.Flow
assert core.DatasetInfo(lake="L", species="S", roles=cisco.info.roles, forecast=ForecastRoles(larvae="a")).forecast
assert issubclass(recruitment_core.errors.Question, core.YearclassError)
"""
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (ran.returncode, ran.stderr) == (0, "")


@pytest.mark.parametrize(
    ("changed", "faults"),
    [
        (lambda fit, recent_years=5, more=1, *, most=2: None, []),
        (lambda fit=None, recent_years=5: None, []),
        (lambda fit: None, ["lost 2: recent_years", "lost recent_years="]),
        (lambda fit, years=5: None, ["lost 2: recent_years", "lost recent_years="]),
        (lambda fit, more=1, recent_years=5: None, ["lost 2: recent_years"]),
        (lambda fit, recent_years: None, ["now needs recent_years"]),
        (lambda fit, recent_years=5, *, more: None, ["now needs more"]),
    ],
    ids=["added", "made optional", "removed", "renamed", "moved", "made required", "added and required"],
)
def test_the_guard_objects_to_a_changed_parameter_only_where_a_call_would_break(monkeypatch, changed, faults):
    monkeypatch.setattr(recruitment_core, "regional_targets", changed)
    released = {"regional_targets": RELEASE["python"]["regional_targets"]}
    assert surface.broken(released, today("python")) == [f"regional_targets {fault}" for fault in faults]


def test_the_guard_objects_to_a_lost_name_or_attribute(monkeypatch):
    monkeypatch.setattr(recruitment_core, "__all__", [name for name in recruitment_core.__all__ if name != "sex_ratio"])
    monkeypatch.delattr(RickerModels, "s_max")
    assert surface.broken(RELEASE["python"], today("python")) == ["sex_ratio is gone", "RickerModels lost s_max"]


def test_the_guard_lets_a_class_that_results_hold_become_a_public_name(monkeypatch):
    monkeypatch.setattr(recruitment_core, "Trial", recruitment_core.SkillReport.__annotations__["hindcast"], False)
    monkeypatch.setattr(recruitment_core, "__all__", [*recruitment_core.__all__, "Trial"])
    assert surface.broken(RELEASE["python"], today("python")) == []


def test_threads_may_import_a_released_home_at_once():
    program = """
from concurrent.futures import ThreadPoolExecutor

def first_import(_):
    from recruitment_core.ricker.fit import RickerFit
    return RickerFit

assert len(set(ThreadPoolExecutor(4).map(first_import, range(4)))) == 1
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


@pytest.mark.parametrize("flag", ["--version", "--help"])
def test_the_version_and_the_help_import_no_science(flag):
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "yearclass", flag], capture_output=True, text=True)
    assert ("earclass" in done.stdout, "typer" in done.stderr, "numpy" in done.stderr) == (True, True, False)
