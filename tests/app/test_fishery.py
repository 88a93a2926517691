"""What a stock remembers of its harvest and stocking, and the wild share of its spawners."""

import json
import math

import pandas as pd
import pytest

from recruitment_core import YearclassError, load_dataset
from recruitment_core.data.catalogue.fetch import fetch
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.fishery import Fishery
from simulate_futures import HatcheryStock, TrueStock
from support import shared
from yearclass.components.transcript import transcribe
from yearclass.pages import OVERVIEW, PROJECTION
from yearclass.pages.projection import editor, fishery
from yearclass.view.links import read_view

pytestmark = pytest.mark.usefixtures("shared_results", "rough_targets")

QUOTA = "--option", "Fixed: quota=10", "--horizon", 3, "--json"
EMPTY = dict.fromkeys(fishery.LABELS, "") | {"currency": "biomass"}


@pytest.fixture
def imported(yearclass, write):
    def run(table, *flags):
        file = write(table.to_csv(index=False))
        done = yearclass("import", file, "--id", "trial", "--lake", "Trial", "--species", "Trout", *flags)
        assert done.code == 0, done.err

    return run


def short(**columns):
    """Too short for a hindcast, which is slow."""
    return TrueStock(1).table.drop(columns="x").assign(**columns).tail(16)


def press(action, link=None, **typed):
    boxes = {fishery.LABELS.get(part, "Holds for"): text for part, text in (EMPTY | typed).items()}
    return action(read_view({"data": "trial"} | (link or {}))[0], json.dumps(boxes))


def test_figures_are_typed_once_and_outlast_an_update(imported, yearclass, write):
    imported(short()[:-1])
    assert "--harvest-rate" in yearclass("project", "trial", *QUOTA).err
    typed = yearclass("project", "trial", *QUOTA, "--harvest", 8, "--adult-survival", "70%", "--save").json
    assert yearclass("project", "trial", *QUOTA).json["options"] == typed["options"]
    assert yearclass("import", write(short().to_csv(index=False)), "--id", "trial").code == 0
    assert load_dataset("trial").info.fishery == {"": Fishery(harvest=8, adult_survival=0.7, year=2013)}
    rate = 8 / (8 + short()["spawners"].iloc[-2])
    said = " ".join(yearclass("project", "trial", *QUOTA).json["assumptions"])
    assert f"takes {rate:.0%} of the adults before they spawn, or about 8.0 in 2013" in said


@pytest.mark.parametrize(
    "columns",
    [
        {"F": -math.log(0.8), "M": -math.log(0.7)},
        {"Exploitation rate (%)": 20, "Natural mortality (%)": 30},
        {"Landings": lambda table: table["spawners"] / 4, "Natural survival": 0.7},
    ],
)
def test_plainly_named_columns_are_read_from_a_file(yearclass, write, columns):
    typed = yearclass(
        "project", write(short().to_csv(index=False)), *QUOTA, "--harvest-rate", 0.2, "--adult-survival", 0.7
    )
    read = yearclass("project", write(short(**columns).to_csv(index=False)), *QUOTA).json
    assert read["options"][1]["median"] == pytest.approx(typed.json["options"][1]["median"], rel=0.02)
    assert all(name.split(" (")[0] in " ".join(read["assumptions"]) for name in columns)
    assert read["predictors"] == []


def test_a_column_called_quota_is_still_a_predictor(yearclass, write):
    file = write(short(**{"Quota (t)": TrueStock(1).table["x"]}).to_csv(index=False))
    result = yearclass("project", file, "--option", "quota=+1", "--json").json
    assert (result["predictors"], "is changed as a predictor" in " ".join(result["notes"])) == (["quota"], True)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"F": 0.2, "M": 140}, "“M” is 140, which is no rate of mortality"),
        ({"Landings": 400_000, "M": 0.2}, "over 90% of the adults. Check its unit"),
        ({"Landings (lb)": 4, "M": 0.2}, "To take today's harvest from “Landings”, name that column"),
        ({"Exploitation rate": 25, "M": 0.2}, "Put (%) in the column's name"),
        ({"F": lambda table: 0.2 + 0 * table["spawners"][:24], "M": 0.2}, "“F” ends in 2003"),
    ],
)
def test_a_column_that_cannot_be_todays_is_not_used_and_the_refusal_says_why(yearclass, write, columns, words):
    assert words in yearclass("project", write(short(**columns).to_csv(index=False)), *QUOTA).err


def test_one_column_can_be_switched_off_and_leave_the_other(imported, yearclass):
    imported(short(Landings=9, F=0.2, M=0.3))
    assert yearclass("project", "trial", *QUOTA, "--harvest", "-", "--save").code == 0
    assert load_dataset("trial").info.fishery[""] == Fishery(harvest="-", harvest_rate="F", adult_survival="M")


def test_an_index_asks_for_todays_harvest_and_then_speaks_in_its_unit(imported, yearclass):
    imported(short().rename(columns={"spawners": "Spawners (fish/ha)"}))
    rates = "--harvest-rate", 0.2, "--adult-survival", 0.7
    assert "only an index" in yearclass("project", "trial", *QUOTA, *rates).err
    result = yearclass("project", "trial", *QUOTA, *rates, "--harvest", "0.4 million lb").json
    assert (result["harvest_unit"], result["options"][1]["harvest"]) == ("lb", pytest.approx(10))


def test_a_harvest_that_its_rate_cannot_give_is_doubted(imported):
    imported(short())
    page = transcribe(PROJECTION, read_view({"data": "trial", "harvest": "9000", "harvest_rate": "0.2"})[0])
    assert "Check today's harvest" in " ".join(page.sentences("warning"))


def test_the_form_tries_numbers_in_the_link_and_saves_columns_with_the_stock(imported):
    imported(short(M=0.3, Planted=100))
    tried = press(fishery.try_out, harvest_rate="20%", adult_survival="M").parameters
    assert {key: text for key, text in tried.items() if text} == {"harvest_rate": "0.2"}
    with pytest.raises(YearclassError, match="History of stocking: that change cannot be tried in a link"):
        press(fishery.try_out, adult_survival="M", stocking="Planted")
    with pytest.raises(YearclassError, match="Give the recruits from each unit stocked"):
        press(fishery.save, stocking="Planted")
    with pytest.raises(YearclassError, match="Present harvest rate must be a share"):
        press(fishery.save, harvest_rate="20")
    assert len(store.versions("trial")) == 1
    saved = press(fishery.save, {"harvest_rate": "0.2"}, stocking="Planted", recruits_per_stocked="0.01")
    assert saved.parameters["harvest_rate"] is None
    expected = Fishery(adult_survival="-", stocking="Planted", recruits_per_stocked=0.01)
    assert load_dataset("trial").info.fishery == {"": expected}


def test_each_spatial_unit_keeps_its_own(imported):
    imported(pd.concat([short(unit="East"), short(unit="West")]))
    press(fishery.save, harvest_rate="0.1", place="")
    press(fishery.save, {"unit": "West"}, harvest_rate="0.3", place="West")
    for unit, rate in (("East", 10), ("West", 30)):
        page = transcribe(PROJECTION, read_view({"data": "trial", "unit": unit})[0])
        assert f"The fishery now takes {rate}% of the adults" in " ".join(page.points)


def test_wild_and_stocked_spawners_that_are_added_up_are_also_kept_apart(imported, yearclass):
    table = HatcheryStock(0).table.drop(columns=["spawners", "released"])
    imported(table, "--stock", "wild+stocked")
    assert load_dataset("trial").info.roles.predictors == ()
    shares = yearclass("status", "trial", "--json").json["wild_share"]["shares"]
    assert shares == pytest.approx((table["wild"] / (table["wild"] + table["stocked"])).tolist())


def test_michigan_whitefish_has_its_fishery_from_its_assessment(yearclass):
    """The catalogue's figures are checked against the file's last year."""
    values = pd.read_csv(shared("data/public/wfm03_ADMBResults.csv"), header=None, index_col=0)[1]
    fishing, natural = values["Ftrap"].iloc[-1] + values["FGill"].iloc[-1], values["M"]
    caught = fishing / (fishing + natural) * -math.expm1(-fishing - natural) * values["SPBiomass"].iloc[-1]
    list(fetch(["michigan-whitefish"], str(shared("data/public"))))
    kept = load_dataset("michigan-whitefish").info.fishery[""]
    assert (kept.harvest_rate, kept.adult_survival) == (round(-math.expm1(-fishing), 3), round(math.exp(-natural), 3))
    assert kept.harvest == round(caught, -3)
    now, quota = yearclass("project", "michigan-whitefish", "--option", "Q: quota=400000", "--json").json["options"]
    assert (quota["final_risk"] > now["final_risk"], 0 < quota["shortfall"] < 1) == (True, True)
    assert now["harvest"] < quota["harvest"] < 400_000


def test_lake_trout_show_their_wild_share_and_their_stocking_can_end():
    list(fetch(["superior-lake-trout"], str(shared("data/public"))))
    link = {"data": "superior-lake-trout", "unit": "MI3"}
    said = "Wild fish made up 70% of the spawners in 1987–1991, against 4% in 1971–1975."
    assert said in transcribe(OVERVIEW, read_view(link)[0]).standings
    boxes = {"Change": "stocked recruits", "Over years": "", "Name": "", "Cut below spawners": ""}
    with pytest.raises(YearclassError, match="To end it, type -100%"):
        editor.add(read_view(link)[0], json.dumps(boxes | {"Amount or change": "0"}))
    for amount in ("end", "+3"):
        link |= editor.add(read_view(link)[0], json.dumps(boxes | {"Amount or change": amount})).parameters
    table = transcribe(PROJECTION, read_view(link)[0]).tables[0]
    now, ended, more = (int(row[1].rstrip("%")) for row in table.rows)
    assert (table.rows[1][0], table.rows[1][-1], more + 10 < now < ended - 10) == ("Stocking ended", "100%", True)
    idle = transcribe(PROJECTION, read_view(link | {"options": "End: stocking=0"})[0])
    assert "“End” adds no fish, and stocking goes on. To end it, give -100%." in idle.sentences("warning")
