"""The set-up script, on a tiny project with a package index in a folder, and the pins that each platform gets."""

import os
import re
import shutil
import socket
import subprocess
import sys
import sysconfig
import tarfile

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from support import ROOT

PROJECT = """
[build-system]
requires = []
build-backend = "hatchling.build"
[project]
name = "yearclass"
version = "1"
[tool.hatch.build.targets.wheel]
packages = ["app/yearclass"]
dev-mode-dirs = ["app"]
"""


def pins(**platform):
    lines = re.findall(r"(?m)^[a-z].*(?= \\)", (ROOT / "requirements.lock").read_text())
    chosen = (pin for pin in map(Requirement, lines) if not pin.marker or pin.marker.evaluate(platform))
    return {pin.name: Version(next(iter(pin.specifier)).version) for pin in chosen}


@pytest.mark.parametrize("machine", ["arm64", "x86_64"])
def test_a_mac_gets_the_last_versions_that_were_built_for_it(machine):
    """Their wheels' names say so. scripts/check_dependencies.py asks the index itself."""
    chosen = pins(sys_platform="darwin", platform_machine=machine)
    assert chosen["netcdf4"] <= Version("1.7.4")
    assert (chosen["numba"] <= Version("0.62.1")) == (machine == "x86_64")


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    root = tmp_path_factory.mktemp("agency") / "Pêches et Océans"
    for folder in ("scripts", "app/yearclass", "index/pip", "index/compiled"):
        (root / folder).mkdir(parents=True)
    shutil.copy(ROOT / "scripts/environment.py", root / "scripts")
    (root / "pyproject.toml").write_text(PROJECT)
    (root / "app/yearclass/__init__.py").write_text("print('started')")
    (root / "setup.py").write_text("raise SystemExit('a build from source began')")
    with tarfile.open(root / "index/compiled/compiled-1.0.tar.gz", "w:gz") as source:
        source.add(root / "setup.py", "compiled-1.0/setup.py")
    (root / "index/compiled/index.html").write_text('<a href="compiled-1.0.tar.gz">source</a>')
    (root / "index/pip/index.html").write_text('<a href="pip-25.0-py3-none-any.whl">pip</a>')
    return root


def prepare(checkout, lock, index):
    (checkout / "trial.lock").write_text(lock)
    variables = {name: value for name, value in os.environ.items() if not re.match("(?i)pip_|.*_proxy", name)}
    variables |= {"PIP_CONFIG_FILE": os.devnull, "PIP_INDEX_URL": index, "PIP_RETRIES": "0"}
    variables |= {"PIP_NO_BUILD_ISOLATION": "0", "PYTHONPATH": sysconfig.get_path("purelib")}  # borrows hatchling
    command = [sys.executable, "-c", "import environment; print(environment.prepare('trial.lock'))"]
    return subprocess.run(command, cwd=checkout / "scripts", env=variables, capture_output=True, text=True)


@pytest.mark.slow
def test_a_checkout_under_a_name_with_accents_starts_whatever_the_code_page(checkout):
    done = prepare(checkout, "", (checkout / "index").as_uri())
    assert done.returncode == 0, done.stderr
    assert list(checkout.glob("app/yearclass/__pycache__/*.pyc"))
    as_on_windows = (
        "import io, site, sys, sysconfig; real = io.TextIOWrapper; sys.prefix = sys.argv[1];"
        "io.TextIOWrapper = lambda stream, encoding: real(stream, 'cp1252');"
        "site.addsitedir(sysconfig.get_path('purelib', 'venv', {'base': sys.prefix})); import yearclass"
    )
    command = [sys.executable, "-I", "-S", "-c", as_on_windows, checkout / ".venv"]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "started\n"


@pytest.mark.slow
def test_a_package_with_no_wheel_is_named_and_not_built_or_blamed_on_the_network(checkout):
    lock = f"compiled==1.0 --hash=sha256:{'0' * 64}"
    said = prepare(checkout, lock, (checkout / "index").as_uri()).stderr
    assert "no ready-made compiled==1.0 for this computer: Python 3." in said
    assert not re.search("network|from source", said)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        said = prepare(checkout, lock, f"http://127.0.0.1:{closed.getsockname()[1]}").stderr
    assert "cannot be reached. Check the network" in said
