"""The lake's report: what it says and draws, and the files that it makes."""

import io
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from pptx import Presentation

from calls import Caller
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.listing import listing
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.draft import Draft
from support import dataset_of
from yearclass.components import bar
from yearclass.components.transcript import transcribe
from yearclass.exports import export
from yearclass.figures.lake import year_grids
from yearclass.pages import LAKE, MEETING, OVERVIEW, lake
from yearclass.server.app import create_app
from yearclass.view import agendas
from yearclass.view.links import read_view

WEAK, AVERAGE, STRONG = [5, 9, 2, 7, 4, 8, 3, 6, 1], [1, 9, 2, 7, 4, 8, 3, 6, 5], [5, 1, 2, 7, 4, 8, 3, 6, 9]
"""Nine counts, so 1 to 3 are weak and 7 to 9 strong. Each is named for its last."""

SHUFFLED = np.random.default_rng(0).permutation(30) + 1.0


def save(name, counts, last=2020, units=(), **info):
    table = pd.DataFrame({"year": range(last - len(counts) + 1, last + 1), "recruits": counts})
    table = pd.concat([table.assign(unit=unit) for unit in units]) if units else table
    dataset = dataset_of(table, **{"lake": "Lake Erie", "species": name.title(), "recruit_age": 0} | info)
    store.save(replace(dataset, id=name), "", {}, after=None)


def shown(data, **parameters):
    view, problems = read_view({"data": data, **parameters})
    assert problems == []
    return transcribe(replace(LAKE, stock_pages=None), view)


@pytest.fixture
def erie():
    save("perch", STRONG, lake="L. Erie", objectives=[{"name": "Plenty", "of": "recruits", "at_least": 100}])
    save("smelt", WEAK, lake="erie")
    save("walleye", AVERAGE)
    save("cisco", STRONG, last=1960)
    save("made-up", STRONG, origin="simulated")
    save("bloater", STRONG, lake="Lake Huron")


@pytest.mark.usefixtures("erie")
def test_the_sentence_counts_only_this_lakes_observed_stocks_of_the_newest_year():
    report = shown("cisco")
    assert report.sentences("finding") == [
        "The 2020 year class was strong in 1 of 3 species and weak in 1.",
        "Strong: perch.",
        "Weak: smelt.",
    ]
    assert "This leaves out 1 stock whose counts ended in 1960." in report.sentences("warning")
    assert [row[0] for row in report.tables[0].rows] == ["Perch", "Smelt", "Walleye", "Cisco"]
    assert report.tables[0].rows[0][1:] == ["2020", "9.00", "Strong, 1 of 9", "Plenty: not met"]
    assert "Objectives: 1 not met." in report.standings


@pytest.mark.usefixtures("erie")
def test_simulated_stocks_have_their_own_report_and_their_own_heading_in_the_picker():
    report = shown("made-up")
    assert all("(simulated data)" in sentence for sentence in report.sentences("finding"))
    assert report.charts[0].figure["layout"]["annotations"][-1]["text"] == "SIMULATED"
    *lakes, simulated, _ = bar.choices(report.view, listing(), LAKE)["lake"]
    assert [one["label"] for one in lakes] == ["Lake Erie", "Lake Huron", "Lake Michigan"]
    assert [one["label"] for one in simulated["items"]] == ["Simulated data"]


def test_the_grid_gives_every_kind_of_year_a_shape():
    counts = [5, 0, 2, 7, np.nan, 4, 8, 3, 6, 9]
    save("perch", counts, last=2019, recruit_age=1, thin_surveys=[2020], thin_because={"2020": "8 tows, not 15"})
    report = shown("perch")
    (grid,) = report.charts
    go.Figure(grid.figure)
    assert {
        trace["marker"]["symbol"]: trace["x"] for trace in grid.traces[1:] if trace["marker"]["color"] != "white"
    } == {
        "triangle-up": [2019],
        "triangle-down": [2012, 2017],
        "circle-open": [2011],
        "x": [2014],
    }
    assert [trace["x"] for trace in grid.traces[1:3]] == [[2019], [2013, 2016]]  # thin, and strong on a full survey
    assert grid.traces[0]["z"] == [[3, 5, 5, 1, None, 3, 1, 5, 3, 1]]
    assert report.sentences("finding") == ["The 2019 year class was strong for perch (thin survey)."]
    assert report.sentences("warning")[0] == "The 2020 survey had 8 tows, not 15."


def test_a_reference_period_sets_the_shades_and_too_few_counts_get_none():
    save("perch", [1, 2, 3, 4, 5, 6, 30, 20, 10], reference_period=(2012, 2017))
    save("smelt", [1, 2, 3])
    report = shown("perch")
    newest = report.charts[0].numbers.groupby("stock")["standing"].last()
    assert newest.to_dict() == {"Perch": "strong", "Smelt": "too few counts"}
    assert report.sentences("finding") == ["The 2020 year class was strong for perch."]


def test_whole_catches_are_never_called_year_classes():
    save("perch", SHUFFLED, all_ages=True)
    save("smelt", SHUFFLED, all_ages=True)
    report = shown("perch")
    grid = report.charts[0]
    said = [*report.sentences("finding", "passage"), grid.title, grid.message, grid.caption, *grid.numbers]
    said += [heading.text + heading.help for table in report.tables for heading in table.headings]
    assert not re.search("year class|recruit", " ".join(said), re.IGNORECASE)
    assert report.sentences("passage") == ["Whole catches of perch and smelt clearly have their strong years together."]

    save("walleye", SHUFFLED)
    mixed = shown("perch")
    assert [chart.name for chart in mixed.charts] == ["lake-year-classes", "lake-catches"]
    assert len(mixed.tables[-1].rows) == 1


def test_one_species_counts_once_and_is_not_paired_with_itself():
    counts = [*SHUFFLED, 99]
    save("ours", counts, species="Lake whitefish", survey={"id": "ohio-survey", "species": "LWF"})
    save("theirs", counts, species="lake whitefish", source="USGS")
    save("older", SHUFFLED, last=2019, species="Whitefish")
    save("trout", [*SHUFFLED[::-1], 0.5], units=["North", "South"])
    report = shown("ours")
    assert report.sentences("finding")[0] == "The 2020 year class was strong in 1 of 2 species and weak in 1."
    names = ["Lake whitefish (Ohio survey)", "Lake whitefish (USGS)", "Trout, North", "Trout, South", "Whitefish"]
    assert [row[0] for row in report.tables[0].rows] == names
    assert [row[2] for row in report.tables[0].rows[1:3]] == ["99.0 at age 0", "0.500"]
    assert ["trout" in row[0].lower() for row in report.tables[1].rows] == [True, True]


def test_a_species_whose_stocks_disagree_is_neither_weak_nor_strong():
    save("east", STRONG, species="Perch")
    save("west", WEAK, species="Perch")
    save("smelt", WEAK)
    report = shown("east")
    assert report.sentences("finding")[0] == "The 2020 year class was strong in none of 2 species and weak in 1."
    assert "The stocks of perch disagree" in report.sentences("warning")[0]


def test_many_stocks_share_one_time_axis_and_all_count_in_the_sentence(monkeypatch):
    save("perch", STRONG, units=list("ABCDEFGHIJKLMNOPQRSTUV"))
    save("smelt", WEAK, last=2010)
    whole = shown("perch")
    assert whole.sentences("finding")[0] == "The 2020 year class was strong in all 20 stocks counted in 2020."
    assert "Perch has 22 spatial units" in whole.sentences("caution")[0]
    assert [chart.layout["xaxis"]["range"] for chart in whole.charts] == [[2001.5, 2020.5]] * 2
    assert {chart.message for chart in whole.charts} == {
        "The best year class was that of 2020: strong in 20 of 20 stocks."
    }

    monkeypatch.setattr(lake, "_MOST_DRAWN", 5)
    assert (shown("perch").sentences("finding"), len(shown("perch").tables[0].rows)) == (whole.sentences("finding"), 5)
    assert len(shown("michigan-alewife", in_full="Lake Erie").tables[0].rows) == 21


def test_a_lake_with_nothing_to_report_says_what_it_left_out():
    save("smelt", WEAK, lake="Lake Trial")
    (store.versions("smelt")[-1].folder / "table.csv").write_text("year,rec")
    store.save(dataset_of(pd.DataFrame({"recruits": WEAK, "spawners": STRONG})), "", {}, after=None)
    (said,) = shown("trial").points
    assert "no recruits by year: trial. Cannot be read: smelt." in said


@pytest.mark.usefixtures("erie")
def test_the_page_links_each_stock_and_downloads_its_report():
    page = Caller(create_app().server.test_client())
    drawn = page.section("overview/stocks/answer", "?data=smelt")
    assert re.findall(r'"/overview\?data=([\w-]+)"', drawn) == ["perch", "smelt", "walleye", "cisco"]
    download = page.get(re.search(r'/download/meeting/lake.xlsx[^"]*', drawn)[0])
    assert "lake-erie-report.xlsx" in download.headers["Content-Disposition"]
    sheets = pd.read_excel(io.BytesIO(download.data), sheet_name=None, engine="calamine")
    assert list(sheets)[2:5] == ["1 Lake", "2 Perch", "3 Smelt"]
    assert list(sheets)[-2:] == ["Data 3 Walleye", "Data 4 Cisco"]


@pytest.mark.usefixtures("erie")
def test_the_slides_are_the_lake_and_then_each_stock(yearclass, tmp_path):
    assert yearclass("briefing", "--lake", "erie", "-o", tmp_path / "erie.pptx").code == 0
    summary, *others = Presentation(tmp_path / "erie.pptx").slides
    assert summary.shapes.title.text == "The 2020 year class was strong in 1 of 3 species and weak in 1."
    cells = [shape for shape in summary.shapes if shape.name == "Cells"]
    assert [len(shape._element.xpath(".//a:close")) for shape in cells] == [9, 9, 9]  # cisco's are too long ago
    titles = [slide.shapes.title.text.partition(" year class")[0] for slide in others]
    assert titles == ["Perch: The 2020", "Smelt: The 2020", "Walleye: The 2020", "Cisco: The 1960", "Sources"]

    refusal = yearclass("briefing", "--lake", "Eerie", "-o", tmp_path / "none.pptx")
    assert (refusal.code, "Lake Erie" in refusal.err) == (2, True)
    assert yearclass("briefing", "perch", "--lake", "erie", "-o", tmp_path / "none.pptx").code == 2


def test_a_pinned_report_brings_its_stocks_and_their_names_stay_text():
    save("perch", STRONG, species="<b>Perch</b>")
    MEETING.page.actions["pin"](read_view({"data": "perch"})[0], LAKE.name)
    document = export(MEETING.agenda_briefing("Next meeting"), "html", "").decode().partition("<script>")[0]
    assert re.findall("<h2>(.*)</h2>", document)[1:3] == [
        f"1. Lake Erie: {LAKE.question}",
        "Lake Erie &lt;b&gt;Perch&lt;/b&gt;",
    ]
    assert "<b>Perch" not in document
    assert export(MEETING.agenda_briefing("Next meeting"), "xlsx", "")  # a sheet's name can hold no slash


def update(name, count):
    stored = saving.open_stored(name)
    table = pd.concat([stored.dataset.table, pd.DataFrame({"year": [2021], "recruits": [count]})], ignore_index=True)
    saving.propose(Draft(replace(stored.dataset, table=table), (), ()), stored, "Updated").save()


def test_a_report_is_always_of_every_stocks_latest_data_and_a_pin_says_that_they_changed():
    save("perch", STRONG)
    save("smelt", WEAK)
    MEETING.page.actions["pin"](read_view({"data": "perch", "version": "1", "to": "2018"})[0], LAKE.name)
    (pin,) = agendas.load("Next meeting").pins
    assert "pinned" not in " ".join(MEETING.transcribe(pin).points)
    update("smelt", 99)
    assert "changed since this report was pinned" in MEETING.transcribe(pin).vital[0]
    update("perch", 99)
    for report in (MEETING.transcribe(pin), shown("perch", version="1", to="2018", without="2015")):
        assert report.sentences("finding")[0] == "The 2021 year class was strong in both species."


def test_the_line_and_the_table_say_which_standings_an_update_changed():
    save("perch", STRONG, objectives=[{"name": "Plenty", "of": "recruits", "at_least": 1}])
    save("smelt", WEAK)
    save("walleye", STRONG)
    for name, count in {"perch": 0.01, "smelt": 99, "walleye": 99}.items():
        update(name, count)
    report = shown("perch")
    assert report.standings[0] == (
        "Standings changed since 2020: “Plenty” from met to not met for perch; "
        "recruitment up for smelt, and down for perch."
    )
    assert [row[-2:] for row in report.tables[0].rows] == [
        ["Weak, 10 of 10, was strong", "Plenty: not met, was met"],
        ["Strong, 1 of 10, was weak", "–"],
        ["Strong, 1 of 10", "–"],
    ]


def test_a_thin_survey_is_named_once_for_a_column_and_for_any_objective_that_includes_it():
    goal = {"name": "Plenty", "of": "recruits", "at_least": 100, "years": 3}
    save("perch", WEAK, thin_surveys=[2020], objectives=[goal])
    (table,) = shown("perch").tables
    assert (table.headings[2].text, table.rows[0][2]) == ("Recruits (thin survey)", "1.00")
    assert table.rows[0][-1] == "Plenty: not met (thin survey)"
    save("smelt", WEAK)
    assert [row[2] for row in shown("perch").tables[0].rows] == ["1.00\u00a0◇", "1.00"]


def test_the_stocks_that_ended_last_are_counted_apart():
    for name, last in {"perch": 2020, "smelt": 2019, "ruffe": 2019, "cisco": 1960}.items():
        save(name, WEAK, last=last)
    said = "This leaves out 2 stocks whose counts ended in 2019, and 1 that ended earlier."
    assert said in shown("perch").sentences("warning")


def test_a_stocks_page_gives_the_overviews_standing_against_the_limit():
    view, _ = read_view({"data": "michigan-alewife"})
    tile = replace(OVERVIEW, sections=[one for one in OVERVIEW.sections if one.name == "limit"])
    (standing,) = transcribe(tile, view).standings
    assert standing in transcribe(LAKE, view).stocks[0].standings


def test_a_phone_breaks_a_long_name_into_two_lines():
    save("west", WEAK, species="Yellow perch", title="Western Basin")
    save("ohio", WEAK, species="Yellow perch", title="Ohio trawl")
    report = lake.report_of(read_view({"data": "west"})[0])
    (grid,) = year_grids(report, report.lake.stocks, 390)
    assert "Yellow perch<br>(Western Basin)" in [label["text"] for label in grid.layout["annotations"]]
