"""Each test imitates one habit of Windows."""

import errno
import gc
import json
import mimetypes
import os
import re
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr

from calls import Caller
from flows import EAST, NORTH, eastward, grid_file, saved
from recruitment_core import YearclassError, load_dataset
from recruitment_core.common import files
from recruitment_core.data import netcdf
from recruitment_core.data.datasets import store, trash
from recruitment_core.data.tables.source import SourceFile
from support import ROOT, dataset_of, simulated_table
from yearclass.pages.data.wizard import uploads
from yearclass.server.app import create_app
from yearclass.view import agendas

PIN = agendas.Pin(page="drivers", query="")


def test_files_keep_their_types_whatever_the_registry_says(monkeypatch):
    mimetypes.init()
    for suffix in (".js", ".css", ".svg", ".csv"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    client = create_app().server.test_client()
    linked = re.findall(r'(?:src|href)="([^"]+)"', client.get("/drivers").text)
    served = {
        (Path(path.partition("?")[0]).suffix, client.get(path).mimetype)
        for path in (*linked, "/download/data/table.csv")
    }
    assert served == {(".js", "text/javascript"), (".css", "text/css"), (".svg", "image/svg+xml"), (".csv", "text/csv")}


IN_A_CLOSED_FOLDER = """
import json, os, sys, tempfile, types

def refuse(event, given):
    writes = event == "open" and given[2] & (os.O_WRONLY | os.O_RDWR)
    if (writes or event == "os.mkdir") and str(given[0]).startswith(sys.argv[1]) and not os.path.isdir(given[0]):
        raise PermissionError(13, "Permission denied", given[0])

sys.addaudithook(refuse)  # os.access still says yes, as it does under an access list
tempfile._os = types.SimpleNamespace(**vars(os) | {"name": "nt", "O_TEMPORARY": 0})
tempfile.TMP_MAX, tempfile.TemporaryFile = 2**31 - 1, tempfile.NamedTemporaryFile

from calls import Caller, eventually
from recruitment_core.data.catalogue.fetch import fetch
from yearclass.server.app import create_app

if sys.argv[2] == "kernel":
    from recruitment_core.common.compiling import compiled
    print(json.dumps(compiled(lambda x: x + 1)(1)))
else:
    caller = Caller(create_app().server.test_client())
    said = [caller.health(), caller.act("pin", "drivers"), next(fetch(["superior-yellow-perch"])).message]
    print(json.dumps([*said, eventually(lambda: caller.section("forecast/answer", ""), '"finding"')]))
"""


@pytest.mark.slow
def test_a_folder_that_refuses_writing_hangs_nothing(home, write, monkeypatch):
    for name in ("cache", "locks", "public", "agendas", "compiled"):
        (home / name).mkdir(parents=True)
    script = write(IN_A_CLOSED_FOLDER, "closed.py")
    monkeypatch.setenv("YEARCLASS_MIRROR", str(write("year", "YPerchCB2.csv").parent))
    variables = os.environ | {"PYTHONPATH": str(ROOT / "tests")}

    def answer(folder, what):
        command = [sys.executable, script, folder, what]
        return json.loads(subprocess.run(command, env=variables, stdout=subprocess.PIPE, timeout=90).stdout)

    health, pinning, fetching, page = answer(home, "pages")
    assert (health["status"], health["storage"]) == ("degraded", False)
    assert "cannot be written to (Permission denied)" in pinning
    assert "cannot be written to (Permission denied)" in fetching
    assert "year class" in page
    (script.parent / "__pycache__").mkdir()
    assert answer(script.parent, "kernel") == 2


def test_nothing_that_is_kept_was_made_where_only_its_owner_may_go(home, monkeypatch):
    """There a folder made with the mode 700 has an access list of its own, which its files keep when they are moved."""
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: modes.append(mode) or mkdir(path, mode))
    store.save(dataset_of(simulated_table()), "", {}, after=None)
    agendas.edit("Spring", lambda _: [PIN])
    uploads.keep(SourceFile("a.csv", b"1"))
    assert set(modes) == {0o777}
    (usual := home / "usual").touch()
    kept = [path for name in ("datasets", "agendas", "uploads") for path in (home / name).rglob("*") if path.is_file()]
    assert [path.stat().st_mode for path in kept] == [usual.stat().st_mode] * 5


@pytest.fixture
def hold(monkeypatch):
    """Refuse so many renamings in a row, each time, as while another program has the file open."""
    monkeypatch.setattr(files.time, "sleep", lambda _: None)
    refusals = {"wanted": 0, "made": 0}

    def held(rename):
        def renaming(source, target):
            if refusals["made"] < refusals["wanted"]:
                refusals["made"] += 1
                error = PermissionError(errno.EACCES, "Access is denied")
                error.winerror = 5 if os.path.isdir(source) else 32  # noqa: PTH112
                raise error
            refusals["made"] = 0
            rename(source, target)

        return renaming

    for name in ("rename", "replace"):
        monkeypatch.setattr(os, name, held(getattr(os, name)))
    return lambda times: refusals.update(wanted=times)


def test_a_file_that_is_being_scanned_is_waited_for(hold):
    hold(3)
    dataset = dataset_of(simulated_table())
    store.save(dataset, "", {}, after=None)
    trash.delete("trial")
    trash.recover("trial")
    agendas.edit("Spring", lambda _: [PIN])
    assert (load_dataset("trial").checksum, agendas.load("Spring").pins) == (dataset.checksum, (PIN,))


def test_a_file_that_stays_open_is_named_and_nothing_is_lost(hold, home):
    store.save(dataset_of(simulated_table()), "", {}, after=None)
    agendas.edit("Spring", lambda _: [PIN])
    hold(1000)
    with pytest.raises(
        YearclassError, match=r"Nothing was changed.*datasets.trial be moved.* Another program, such as Excel"
    ):
        trash.delete("trial")
    said = Caller(create_app().server.test_client()).act("pin", "change", "?agenda=Spring")
    assert ("Excel" in said, "space" in said) == (True, False)
    assert (len(store.versions("trial")), agendas.load("Spring").pins) == (1, (PIN,))
    assert len(list((home / "agendas").iterdir())) == 1


@pytest.fixture
def garbled(tmp_path, monkeypatch):
    """A folder that netCDF4 cannot find, since it takes the name's UTF-8 for the Windows code page."""

    class Garbling(netcdf.netCDF4.Dataset):
        def __new__(cls, *given, **named):
            real = cls.__base__
            return real(str(given[0]).encode().decode("cp1252"), *given[1:], **named) if given else real.__new__(real)

    monkeypatch.setattr(netcdf, "netCDF4", SimpleNamespace(Dataset=Garbling))
    monkeypatch.setattr(netcdf, "_GARBLES_NAMES", True)
    (folder := tmp_path / "Pêches").mkdir()
    return folder


@pytest.mark.parametrize("layout", ["NETCDF4", "NETCDF3_64BIT"])
@pytest.mark.parametrize("size", [3, 99])
def test_netcdf_is_read_and_written_under_a_name_with_accents(layout, size, tmp_path, garbled, yearclass):
    grid_file(eastward, size=size).to_netcdf(tmp_path / "flow.nc", format=layout)
    flow = (tmp_path / "flow.nc").rename(garbled / "été.nc")
    run = yearclass("drift", "--flow", flow, f"--site={NORTH},{EAST},0", "--trajectories", garbled / "dérive.nc")
    assert run.code == 0, run.err
    paths = xr.load_dataset((garbled / "dérive.nc").rename(tmp_path / "paths.nc"))
    np.testing.assert_allclose(paths["lon"][0], EAST + 0.0864 * np.arange(3), atol=1e-6)


def test_so_is_a_file_that_is_nearly_all_header(garbled):
    described = {f"note{number}": "words " * 20 for number in range(40)}
    xr.Dataset({"sst": ("time", [4.5, 6.5])}, attrs=described).to_netcdf(garbled / "sst.nc", engine="scipy")
    with netcdf.opened(garbled / "sst.nc") as file:
        assert file["sst"].values.tolist() == [4.5, 6.5]


@pytest.mark.skipif(not Path("/proc/self/maps").exists(), reason="needs Linux")
@pytest.mark.parametrize("kept", [1, 0.9])
def test_such_a_file_is_let_go_even_if_it_is_damaged(kept, tmp_path, garbled):
    """Windows lets nobody replace a file that is still mapped."""
    whole = saved(grid_file(eastward, size=99), tmp_path).read_bytes()
    (garbled / "flow.nc").write_bytes(whole[: int(kept * len(whole))])
    outcome = nullcontext() if kept == 1 else pytest.raises(YearclassError, match="fresh copy")
    with outcome, netcdf.opened(garbled / "flow.nc"):
        assert str(garbled) in Path("/proc/self/maps").read_text()
    del outcome
    gc.collect()
    assert str(garbled) not in Path("/proc/self/maps").read_text()
