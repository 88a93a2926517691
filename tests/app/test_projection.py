"""The first part of the Options page, and `yearclass project`."""

import io
import json
import re

import numpy as np
import plotly.graph_objects as go
import pytest
from pptx import Presentation

from recruitment_core import YearclassError, estimate_target, project_stock
from recruitment_core.common.intervals import Band
from recruitment_core.data.datasets import store
from recruitment_core.models.projection.checks import PastRecord
from simulate_futures import TrueStock
from simulate_stock import as_dataset, surveyed_stock
from yearclass.components.transcript import transcribe
from yearclass.exports import Briefing, export
from yearclass.findings.assumptions import ranking_survives
from yearclass.findings.projection import record_finding
from yearclass.pages import PROJECTION
from yearclass.pages.projection import editor, sliders
from yearclass.view.links import read_view

pytestmark = pytest.mark.usefixtures("shared_results")

BLANK = dict.fromkeys(["Over years", "Name", "Cut below spawners"], "")
FISHED = {"Present harvest rate": "20%", "Adult survival without fishing": "0.6"}


def shown(**parameters):
    view, problems = read_view(parameters)
    assert problems == []
    return transcribe(PROJECTION, view)


def said(**parameters):
    return " ".join(shown(**parameters).points)


def added(parameters, subject, amount, **typed):
    argument = json.dumps(BLANK | {"Change": subject, "Amount or change": amount} | typed)
    return parameters | editor.add(read_view(parameters)[0], argument).parameters


def test_the_command_the_function_and_the_page_agree(yearclass, alewife):
    option = "Less: PRED=-25%"
    result = yearclass("project", "michigan-alewife", "--option", option, "--horizon", 6, "--limit", 20, "--json").json
    made = project_stock(alewife, [option], 6, limit=20)
    assert [one["name"] for one in result["options"]] == ["as now", "Less"]
    for one, (_, rows) in zip(result["options"], made.table.groupby("option", sort=False), strict=True):
        assert one["years"] == list(range(1999, 2005))
        assert [one[key] for key in ("median", "low", "high")] == rows[["median", "low", "high"]].T.to_numpy().tolist()
        assert one["risk"] == made.risks["risk"][one["name"]]
    page = shown(options=option, horizon="6", limit="20")
    assert [said.replace(" (trial with your limit)", "") for said in page.sentences("finding")] == result["finding"]
    assert [row[2] for row in page.tables[0].rows] == [f"{risk:.0%}" for risk in made.risks["risk"]]


def test_a_file_needs_only_its_columns_and_an_option_brings_its_own(yearclass, write):
    file = write(TrueStock(1).table.to_csv(index=False))
    result = yearclass("project", file, "--recruit-age", 3, "--option", "Up: x=+1", "--json").json
    assert (result["predictors"], result["options"][0]["harvest"]) == (["x"], None)
    asked = yearclass("project", file, "--option", "Cut: harvest=10%")
    assert (asked.code, "--harvest-rate" in asked.err) == (2, True)
    schedule = ["--survival", "0.5,0.5", "--weight", "1,2,3", "--maturity", "0.5,1,1", "--recruit-age", 3]
    fished = yearclass("project", file, "--option", "Cut: harvest=10%", "--harvest-rate", "20%", *schedule)
    assert ("Yearly harvest" in fished.out, "age by your schedule" in fished.out) == (True, True)


def test_a_column_called_harvest_in_a_file_is_asked_about(yearclass, write):
    file = write(TrueStock(1).table.rename(columns={"x": "harvest"}).to_csv(index=False))
    life = ["--harvest-rate", 0.2, "--adult-survival", 0.6]
    run = yearclass("project", file, "--option", "Cut: harvest=-10%", *life)
    assert (run.code, "harvest rate=" in run.err, "--predictors" in run.err) == (2, True, True)


def test_the_page_states_what_it_rests_on():
    words = said(options="Cut: PRED=-25%|Double: PRED=+100%")
    assert "The counts used end in 2001" in words
    assert "It takes salmon and trout predation as a cause, acting only on the young." in words
    assert "A predator eats no adults in this projection" in words
    assert re.search(r"predation is \d\d% sure here, and 96% on Drivers\. They differ because", words)
    assert "Each risk is of spawners under 37 kt, the estimated limit" in words
    assert "“Double” goes outside the observed range of salmon and trout predation (0.600 to 193)" in words
    assert "“Cut” goes outside" not in words
    assert "If it stays as in recent years instead" in words
    assert "Productivity stays as in recent years." in said(productivity="persists")
    assert "as a cause" not in said(options="Plant: stocking=1")


def test_it_says_when_past_year_classes_do_not_account_for_the_spawners():
    assert "do not account well" in said(data="example-bloater", predictors="")
    assert "do not account well" not in said()


def test_an_order_that_hangs_on_productivity_is_noticed(alewife):
    one, same, swapped = (
        project_stock(alewife, [f"A: PRED={a}%", f"B: PRED={b}%"]) for a, b in ((-20, -60), (-25, -50), (-60, -20))
    )
    assert (ranking_survives(one, same), ranking_survives(one, swapped)) == (True, False)


def test_only_a_supported_target_gets_a_column():
    stock = as_dataset(surveyed_stock(2, cv=0.05, rho=0))
    store.save(stock, "Trial", {}, after=None)
    target = estimate_target(stock)
    assert target.grade == "supported"
    table = shown(data="trial").tables[0]
    chance = project_stock(stock).chance_of_reaching(target.s_max.estimate)["as now"]
    assert (table.headings[3].text, table.rows[0][3]) == ("At the target in 2024", f"{chance:.0%}")
    assert not any("target" in heading.text for heading in shown().tables[0].headings)


def test_an_option_waits_in_the_link_while_its_predictor_is_off():
    page = shown(options="Cut: PRED=-25%|Plant: stocking=1", predictors="TP")
    assert [row[0] for row in page.tables[0].rows] == ["As now", "Plant"]
    assert "not among the chosen predictors" in " ".join(page.sentences("point"))


def test_the_form_builds_options_and_a_slider_renames_one_called_by_its_change():
    link = added({}, "PRED", "-25%")
    link = added(link, "stocked recruits", "2", Name="Plan | B", **{"Over years": "3"})
    with pytest.raises(YearclassError, match="present harvest rate and adult survival"):
        added(link, "harvest rate", "10%", Name="Plan | B")
    link = added(link, "harvest rate", "10%", Name="Plan | B", **FISHED)
    for place, index, value in ((0, 0, "-30"), (0, 0, "-40"), (1, 1, "5")):
        link |= sliders.move(read_view(link)[0], json.dumps([[place, index], value])).parameters
    assert link["options"] == (
        "Salmon and trout predation −40%: PRED=-40%|Plan %7C B: stocked recruits=2 over 3; harvest rate=5%"
    )
    assert shown(**link).tables[0].rows[2][0] == "Plan | B"


@pytest.mark.parametrize(
    ("subject", "amount", "typed", "option"),
    [
        ("PRED", "-25 kt", {}, "Salmon and trout predation −25 kt: PRED=-25 kt"),
        ("PRED", "− 25 %", {"Over years": "5 years"}, "Salmon and trout pre… −25% over 5 years: PRED=-25% over 5"),
        ("yearly quota", "400,000 lb", FISHED, "Quota 400,000 lb: yearly quota=400000 lb"),
        (
            "yearly quota",
            "3",
            FISHED | {"Cut below spawners": "30 kt"},
            "Quota 3 kt, cut below 30: yearly quota=3 below 30",
        ),
    ],
)
def test_the_form_takes_amounts_as_people_type_them(subject, amount, typed, option):
    assert added({}, subject, amount, **typed)["options"] == option


@pytest.mark.parametrize(
    ("amount", "typed", "words"),
    [
        ("a quarter less", {}, "Amount or change: “a quarter less” cannot be read. Type a share"),
        ("-25%; TP=+1", {}, "cannot be read. Type a share"),
        ("-25 °C", {}, "Give it in kt"),
        ("-500 kt", {}, "would be below zero"),
        ("-25%", {"Over years": "2.5"}, "Over years: type a whole number"),
    ],
)
def test_the_form_refuses_in_its_own_words(amount, typed, words):
    with pytest.raises(YearclassError, match=words) as refusal:
        added({}, "PRED", amount, **typed)
    assert "semicolon" not in str(refusal.value)


def test_options_whose_names_are_cut_short_do_not_replace_each_other():
    link = {"harvest_rate": "0.2", "adult_survival": "0.6"}
    for level in ("20", "30", "40"):
        link = added(link, "yearly quota", "0.35 million lb", **{"Over years": "5", "Cut below spawners": level})
    assert re.findall(r"below (\d+)(?:\||$)", link["options"]) == ["20", "30", "40"]


def test_a_limit_may_have_its_unit_but_is_no_share():
    def set_limit(text):
        return editor.set_terms(read_view({})[0], json.dumps({"Your own limit (kt)": text, "Years ahead": "12 years"}))

    assert set_limit("20,000 t").parameters == {"limit": "20", "horizon": "12"}
    with pytest.raises(YearclassError, match="type a level of spawners"):
        set_limit("50%")


def test_the_one_year_curve_is_left_out_unless_the_link_uses_it():
    links = {}, {"set": "PRED=120"}, {"set": "PRED=120", "open": "-sliders"}, {"open": "sliders"}
    drawn = ["outcomes" in [chart.name for chart in shown(**link).charts] for link in links]
    assert drawn == [False, True, False, True]
    assert "expect about" not in said()


def test_a_horizon_too_short_for_an_option_is_a_warning():
    warned = [
        "years to show. Look further ahead." in " ".join(shown(options=option, horizon="4").sentences("warning"))
        for option in ("Plant: stocking=1", "Same:")
    ]
    assert warned == [True, False]


def test_options_go_into_every_briefing_with_their_names_as_text():
    page = shown(options="=1+1 <b>x</b>: PRED=-25%")
    fans = page.charts[0]
    go.Figure(fans.figure)
    assert fans.layout["annotations"][1]["text"].startswith("<b>=1+1 &lt;b&gt;x&lt;/b&gt;</b><br>")
    briefing = Briefing("Trial", [page], full=True)
    assert "=1+1 &lt;b&gt;x&lt;/b&gt;</td>" in export(briefing, "html", "").decode()
    slides = Presentation(io.BytesIO(export(briefing, "pptx", ""))).slides
    words = " ".join(shape.text for slide in slides for shape in slide.shapes if shape.has_text_frame)
    assert f"“=1+1 <b>x</b>”: a risk of {page.tables[0].rows[1][1]} in 2008" in words


def test_two_predictors_may_share_a_name(yearclass, write):
    table = TrueStock(1).table.rename(columns={"x": "Temp (spring)"})
    file = write(table.assign(**{"Temp (fall)": table["Temp (spring)"][::-1].to_numpy()}).to_csv(index=False))
    result = yearclass("project", file, "--predictors", "Temp (spring),Temp (fall)", "--json").json
    assert len(result["predictors"]) == 2


def test_the_page_keeps_the_datas_caveats_where_no_projection_can_be_made():
    page = shown(**{"from": "1988"})
    assert "this projection needs 11" in " ".join(page.sentences("point"))
    assert "Saugatuck" in " ".join(page.sentences("caution"))


def test_ranges_that_failed_on_this_stock_are_not_recommended(alewife):
    seen = np.linspace(10, 20, 12)
    wide, narrow = (PastRecord(seen, seen, Band(seen * 2, seen * low, seen * 3), seen[::-1]) for low in (0.5, 1.5))
    assert "trust the ranges" in record_finding(alewife, wide)[-1]
    assert record_finding(alewife, narrow)[-1].endswith("so it is overconfident.")
