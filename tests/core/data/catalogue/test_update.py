import hashlib
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from recruitment_core import load_dataset
from recruitment_core.data.catalogue.fetch import fetch
from recruitment_core.data.catalogue.update import on_offer
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.commits import MAY_WRITE
from recruitment_core.data.datasets.dataset import AGE_COLUMNS, AtAge
from recruitment_core.data.datasets.public import Entry, PublicFile, catalogue
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.draft import Draft
from yearclass.pages.data import public
from yearclass.view.links import read_view

ID, NAN = "made-up", np.nan
OLD = "year,r,s,ice,se\n2000,10,1,50,1\n2001,20,2,60,2\n2002,30,3,70,3\n2003,40,4,80,4\n"
NEW = (
    "year,r,s,ice,se,wild\n2000,10,1,50,1,7\n2001,20,2,60,2,7\n2002,30,3,70,3,7\n2003,40,4,80,4,7\n"
    "2004,50,5,90,5,7\n2005,,6,95,,7\n"
)


@pytest.fixture(autouse=True)
def old_copy(mirror, tmp_path, monkeypatch):
    """A data set that was fetched before its entry grew."""

    def publish(text, ice, **details):
        (tmp_path / "mirror" / "made-up.csv").write_bytes(text.encode())
        file = PublicFile(url="", sha256=hashlib.sha256(text.encode()).hexdigest(), licence="CC0", citation="Trial")
        columns = {code: {"name": ice if code == "ice" else code} for code in text.split()[0].split(",")[1:]}
        roles = {"year": "year", "recruits": "r", "spawners": "s", "recruits_se": "se", "predictors": ["ice"]}
        info = {"lake": "Lake Erie", "species": "Perch", "source": "Us", "roles": roles, "columns": columns, **details}
        monkeypatch.setitem(catalogue().files, "made-up.csv", file)
        monkeypatch.setitem(catalogue().entries, ID, Entry(files=["made-up.csv"], info=info, update="adds two years"))

    publish(OLD, "Ice cover", caveats=["Old."])
    assert (next(fetch([ID])).status, on_offer(ID)) == ("fetched", False)
    objectives = [{"name": name, "of": "recruits", "at_least": 50} for name in ("Floor", "Goal")]
    publish(NEW, "Maximum ice cover", caveats=["Old.", "New."], basis="survey", spawner_lag=0, objectives=objectives)


def edit(change=lambda table: table, **details):
    stored = saving.open_stored(ID)
    dataset = replace(stored.dataset, table=change(stored.dataset.keyed()).reset_index())
    saving.propose(saving.described(Draft(dataset, tuple(stored.sources), ()), details), stored, "Edited").save()


def updated():
    outcome = next(fetch([ID], update={ID: store.Place(ID).stamp()}))
    assert (outcome.status, on_offer(ID)) == ("updated", False), outcome.message
    return load_dataset(ID)


def test_an_update_is_announced_without_a_download_and_waits_to_be_asked_for(yearclass, home, tmp_path):
    shutil.rmtree(home / "public")
    said = yearclass("fetch", ID, "--from", tmp_path, "--json").json
    assert said == [{"id": ID, "status": "present", "message": "An update adds two years. Take it with --update."}]
    assert yearclass("fetch", ID, "--from", tmp_path, "--update").code == 2
    assert len(store.versions(ID)) == 1
    assert "updated. Adds year class 2004–2005. Adds wild." in yearclass("fetch", ID, "--update").out
    assert yearclass("fetch", ID, "--update", "--json").json == [{"id": ID, "status": "present", "message": ""}]


def test_the_update_page_offers_it_until_it_is_taken():
    def shown():
        return str(public.refresh(read_view({"data": ID})[0]))

    assert "an update that adds two years" in shown()
    assert store.Place(ID).stamp() in shown()
    updated()
    assert "up to date with the catalogue" in shown()


def test_an_untouched_copy_becomes_a_fresh_one_and_can_be_restored(tmp_path, monkeypatch):
    before, after = load_dataset(ID), updated()
    assert (store.restore(ID).load().checksum, on_offer(ID)) == (before.checksum, True)
    monkeypatch.setenv("YEARCLASS_HOME", str(tmp_path / "other"))
    list(fetch([ID]))
    assert [(said.version, said.brought) for said in after.info.said] == [(1, (2004,))]
    assert load_dataset(ID).checksum == replace(after, info=after.info.model_copy(update={"said": ()})).checksum


def test_the_users_values_and_gaps_win():
    def change(table):
        table.loc[2001, ["r", "s"]] = 21, NAN
        table.loc[2004, "r"] = 55
        return table.drop(2000)

    edit(change)
    table = updated().keyed()
    assert table.index.tolist() == [2001, 2002, 2003, 2004, 2005]
    expected = [[21, 30, 40, 55, NAN], [NAN, 3, 4, 5, 6], [2, 3, 4, NAN, NAN]]
    np.testing.assert_array_equal(table[["r", "s", "se"]].T, expected)


def test_the_users_descriptions_and_choices_win():
    info = load_dataset(ID).info.model_dump()
    own = {
        "roles": info["roles"] | {"predictors": ()},
        "columns": info["columns"] | {"ice": {"name": "Our ice"}, "wild": {"name": "Ours"}},
        "groupings": {"Shores": {"West": ("A",)}},
    }
    own["objectives"] = [{"name": "floor", "of": "recruits", "at_least": 7}]
    edit(lambda table: table.assign(wild=1.0), caveats=["Mine."], spawner_lag=2, **own)
    dataset = updated()
    info = dataset.info
    assert [(one.name, one.at_least) for one in info.objectives] == [("floor", 7), ("Goal", 50)]
    assert (info.caveats, info.basis, info.spawner_lag, info.roles.predictors) == (("Mine.", "New."), "survey", 2, ())
    assert (info.columns["ice"].name, info.columns["wild"].name, info.groupings) == (
        "Our ice",
        "Ours",
        own["groupings"],
    )
    np.testing.assert_array_equal(dataset.table["wild"], [1, 1, 1, 1, NAN, NAN])


def test_joined_predictors_and_lake_conditions_reach_the_new_years(yearclass, write):
    assert yearclass("join", ID, write("year,wind,ice\n2003,3,80\n2004,4,11\n")).code == 0
    assert yearclass("conditions", "--add-to", ID, "--series", "level").code == 0
    sources = saving.open_stored(ID).sources
    table = updated().keyed().loc[2004:]
    np.testing.assert_array_equal(table[["wind", "ice"]], [[4, 11], [NAN, 95]])
    assert table["level_may_jun"].notna().all()
    assert saving.open_stored(ID).sources == sources


def test_a_series_in_another_unit_is_not_mixed_with_the_catalogues():
    edit(lambda table: table.assign(s=table["s"] * 2.2))
    assert updated().keyed().loc[2004:, ["r", "s"]].count().tolist() == [1, 0]


def test_undoing_a_part_of_the_update_by_hand_does_not_bring_the_offer_back():
    updated()
    edit(caveats=["Old."])
    assert not on_offer(ID)


@pytest.mark.parametrize(("factor", "recruits"), [(1, "count"), (2, None)])
def test_catch_at_age_is_offered_and_is_the_recruits_unless_the_user_changed_those(monkeypatch, factor, recruits):
    entry, ages = (
        catalogue().entries[ID],
        {"ages": pd.DataFrame([("May", 2000, 0, 10.0, NAN, 0, 5.0)], columns=AGE_COLUMNS)},
    )
    info = entry.info.model_copy(update={"at_age": AtAge(recruits="count", survey="May")})
    monkeypatch.setitem(catalogue().entries, ID, entry.model_copy(update={"info": info}))
    monkeypatch.setattr("recruitment_core.data.catalogue.fetch.build_companions", lambda *_: ages)
    edit(lambda table: table.assign(r=table["r"] * factor), title="Mine")
    dataset = updated()
    assert (dataset.info.at_age.recruits, dataset.table["r"][0]) == (recruits, 10 * factor)
    pd.testing.assert_frame_equal(dataset.companions["ages"], ages["ages"])


def test_a_colleagues_save_or_a_viewer_stops_the_update():
    seen = store.Place(ID).stamp()
    edit(title="Theirs")
    assert "has changed since you saw it" in next(fetch([ID], update={ID: seen})).message
    token = MAY_WRITE.set(False)
    try:
        assert "viewer" in next(fetch([ID], update={ID: None})).message
    finally:
        MAY_WRITE.reset(token)
    assert len(store.versions(ID)) == 2
