import csv
import hashlib
import json
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pandas as pd
import pytest

from recruitment_core import compare_ricker_models, fit_early_forecast, list_datasets, load_dataset, recruitment_outlook
from recruitment_core.data.catalogue import download
from recruitment_core.data.catalogue.fetch import fetch
from recruitment_core.data.datasets.public import PublicFile, catalogue
from support import assert_matches_r, shared

MADE_UP = {
    "YPerchCB2.csv": b"yrclass,stock,recruits\n1975,1,2\n1976,3,4\n",
    "LakeTroutGIS.csv": b"year,stock,recruits\n1964,5,6\n1965,7,8\n",
}
PERCH, TROUT = "superior-yellow-perch", "superior-lake-trout-gull-island"


@pytest.fixture
def host(monkeypatch):
    """A server on loopback, with every address in the catalogue pointed at it. Set `fault` to spoil the perch file."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            content = MADE_UP[self.path[1:]]
            fault = server.fault if "Perch" in self.path else None
            if fault == "silence":
                return time.sleep(1)
            self.send_response(404 if fault == "absent" else 200)
            self.send_header("Content-Length", str(len(content) + (fault == "cut short")))
            self.end_headers()
            return self.wfile.write(content.replace(b"1,2", b"1,3") if fault == "changed" else content)

        def log_message(self, *_):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.fault, server.url = None, f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.02}, daemon=True).start()
    for name in list(catalogue().files):
        digest = hashlib.sha256(MADE_UP.get(name, b"")).hexdigest()
        monkeypatch.setitem(
            catalogue().files,
            name,
            PublicFile(url=f"{server.url}/{name}", sha256=digest, licence="CC0", citation="Trial"),
        )
    monkeypatch.delenv("YEARCLASS_MIRROR")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setattr(download, "SILENCE_SECONDS", 0.3)
    yield server
    server.shutdown()
    server.server_close()


def test_a_download_builds_a_credited_data_set_once(host, yearclass):
    assert yearclass("fetch", PERCH).out == f"[1/1] {PERCH}: ready\n"
    perch = load_dataset(PERCH)
    assert (perch.table["recruits"].tolist(), perch.info.citation, perch.info.licence) == ([2, 4], "Trial.", "CC0")
    assert yearclass("fetch", PERCH, "--json").json == [{"id": PERCH, "status": "present", "message": ""}]


@pytest.mark.parametrize(
    ("fault", "message"),
    [("changed", "checksum"), ("absent", "answered 404"), ("silence", "timed out"), ("cut short", "broke off")],
)
def test_a_failed_download_leaves_nothing_and_spares_the_others(host, yearclass, home, fault, message):
    host.fault = fault
    run = yearclass("fetch", PERCH, TROUT)
    assert run.code == 2
    assert message in run.err
    assert [path.name for path in (home / "datasets").iterdir()] == [TROUT]
    assert [path.name for path in (home / "public").iterdir()] == ["LakeTroutGIS.csv"]
    host.fault = None
    assert yearclass("fetch", PERCH).code == 0


def test_an_unreachable_host_points_to_the_offline_route(host):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        (outcome,) = fetch([PERCH], f"http://127.0.0.1:{closed.getsockname()[1]}")
    assert "Could not reach 127.0.0.1" in outcome.message
    assert "without internet" in outcome.message


def test_a_mirror_is_checked_too_and_never_falls_back_on_the_network(host, tmp_path, monkeypatch):
    (tmp_path / "YPerchCB2.csv").write_text("something else")
    monkeypatch.setenv("YEARCLASS_MIRROR", str(tmp_path))
    wrong, absent = fetch([PERCH, TROUT])
    assert "checksum" in wrong.message
    assert "has no LakeTroutGIS.csv" in absent.message


def test_each_file_of_the_catalogue_is_used_and_has_its_sources_address_checksum_and_credit():
    lists = (shared(name).read_text().splitlines() for name in ("data/sources.tsv", "data/to-add/sources.tsv"))
    rows = [row for lines in lists for row in csv.DictReader(lines, delimiter="\t")]
    sources, files = {row.pop("file"): row for row in rows}, catalogue().files
    assert {name: file.model_dump() for name, file in files.items()} == sources
    assert {name for entry in catalogue().entries.values() for name in entry.files} == set(files)


@pytest.mark.slow
def test_the_real_files_build_sixteen_data_sets(yearclass):
    assert yearclass("fetch", "--from", shared("data/public")).code == 0
    public = [dataset for dataset in list_datasets() if dataset.id in catalogue().datasets]
    assert len(public) == 16
    assert all(dataset.info.citation and dataset.info.licence and dataset.info.caveats for dataset in public)
    assert load_dataset("superior-lake-trout").units == ("MI3", "MI4", "MI5", "MI6", "MI7")
    levels = pd.read_csv(shared("data/public/miHuron1918.csv"), skiprows=2, index_col="year")
    for dataset in map(load_dataset, ("huron-bloater", "huron-yellow-perch")):
        np.testing.assert_allclose(
            dataset.table["lake_level"], levels.loc[list(dataset.years), ["may", "jun"]].mean(axis=1)
        )
    tables = list(shared("data/expected").glob("*.csv"))
    assert len(tables) == 5
    for path in tables:
        dataset, expected = load_dataset(path.stem), pd.read_csv(path)
        table = dataset.table[dataset.table["year_class"].isin(expected["year_class"])]
        assert set(table) == {*expected, *dataset.info.roles.errors}
        for code in expected:  # they have seven digits, and flows are rounded to whole numbers
            np.testing.assert_allclose(table[code], expected[code], rtol=5e-7, atol=0.5 * code.endswith("_cfs"))
    assert yearclass("forecast", "erie-walleye", "--json").json["forecasts"][0]["year_class"] == 2021
    walleye = load_dataset("erie-walleye")
    assert tuple(np.exp(fit_early_forecast(walleye).design.limits)) == recruitment_outlook(walleye).limits

    rows = pd.read_excel(shared("data/public/erie_odnr_trawl_LEPAS_sites.xlsx"), "data", engine="calamine")
    rows = rows.query("year == 2021 and t_mon in (8, 9)")
    perch = load_dataset("erie-yellow-perch").keyed()
    for ages, year_class, code in (("Age-0", 2021, "recruits"), ("Ages-2+", 2022, "spawners")):
        own = rows["fish_per_ha"].where((rows["common_name"] == "Yellow perch") & (rows["ages"] == ages), 0)
        tows = own.groupby(rows["crn"]).sum()
        assert perch.loc[year_class, [code, f"{code} SE"]].tolist() == pytest.approx([tows.mean(), tows.sem()])

    for dataset in map(load_dataset, ("erie-yellow-perch", "erie-walleye")):
        counts, age = dataset.companions["ages"].set_index(["survey", "age", "year"]), dataset.info.recruit_age
        own = counts["catch"].sort_index()[dataset.info.at_age.survey, age].rename(lambda year, age=age: year - age)
        np.testing.assert_array_equal(dataset.table["recruits"], own.reindex(dataset.years))
        assert dataset.info.thin_because == {"2021": "8 tows where 15 are usual, and none in September"}
        assert ("May", 1, 2003) in counts.index
        assert ("May", 1, 2004) not in counts.index  # no tows


@pytest.mark.parametrize(
    ("dataset_id", "places"), [("superior-cisco", 4), ("superior-bloater", 4), ("alaska-pollock", 3)]
)
def test_built_tables_match_the_reference_to_its_rounding(dataset_id, places):
    list(fetch([dataset_id], str(shared("data/public"))))
    table = load_dataset(dataset_id).table
    reference = pd.read_csv(shared(f"reference/{dataset_id.replace('-', '_')}.csv"))
    table = table[table["year_class"] <= reference["year_class"].max()]
    np.testing.assert_allclose(table, reference[table.columns], rtol=0, atol=0.5001 * 10**-places)


def test_a_public_data_set_that_is_here_keeps_what_its_user_added(host, yearclass, write):
    yearclass("fetch", PERCH)
    yearclass("join", PERCH, write("year,wind\n1975,3\n1976,4\n"))
    assert yearclass("fetch", PERCH).code == 0
    assert load_dataset(PERCH).table["wind"].tolist() == [3, 4]


@pytest.mark.slow
def test_a_users_data_set_keeps_an_id_that_the_catalogue_took_later(yearclass, write):
    yearclass("import", write("year,recruits\n2000,1\n2001,2\n"), "--lake", "Lake Erie", "--species", "Walleye")
    runs = [yearclass("fetch", "erie-walleye", "--from", shared("data/public"), "--json").json[0] for _ in range(2)]
    assert [run["status"] for run in runs] == ["fetched", "present"]
    assert "Its id is erie-walleye-public" in runs[0]["message"]
    assert (load_dataset("erie-walleye").years, load_dataset("erie-walleye-public").years[0]) == ((2000, 2001), 1995)


def test_walleye_matches_r():
    list(fetch(["escanaba-walleye"], str(shared("data/public"))))
    reference = json.loads(shared("reference/ricker_escanaba_walleye.json").read_text())
    assert_matches_r(compare_ricker_models(load_dataset("escanaba-walleye")), reference)
