import json
import os
import sys
from dataclasses import dataclass

import pytest

from recruitment_core import load_dataset
from yearclass import cli

pytest.register_assert_rewrite("support")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own folder, or the public files' real addresses."""
    for name in [name for name in os.environ if name.startswith("YEARCLASS_") and name != "YEARCLASS_BROWSER"]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("YEARCLASS_MIRROR", str(tmp_path / "no-mirror"))
    monkeypatch.setenv("YEARCLASS_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def alewife():
    return load_dataset("michigan-alewife")


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def yearclass(monkeypatch, capsys):
    """Run the command line in this process."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["yearclass", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run
