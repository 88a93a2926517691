import html
import io
import json
import re
import shutil
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pandas as pd
import pytest
from pptx import Presentation

from recruitment_core import Column, YearclassError
from recruitment_core.data.datasets import store
from support import ROOT, dataset_of, expected, simulated_table
from yearclass.components.baseline import against_baseline, set_baseline
from yearclass.components.exhibits import words_in
from yearclass.exports import export
from yearclass.pages import MEETING
from yearclass.pages.drivers import DRIVERS
from yearclass.view import agendas, values
from yearclass.view.description import settings
from yearclass.view.links import linked_version, read_view

pytestmark = pytest.mark.usefixtures("shared_results")

R_LM = expected("ricker_michigan_alewife.json")
HOSTILE = "=1+1 <script>alert(1)</script> **bold** [a](b)"
ACTIONS = MEETING.page.actions


def view_of(**parameters):
    return read_view(parameters)[0]


def slide_text(content):
    """With the tables and the speaker's notes."""
    slides = Presentation(io.BytesIO(content)).slides
    pages = [*slides, *(slide.notes_slide for slide in slides if slide.has_notes_slide)]
    return "\n".join(words for page in pages for words in page._element.xpath(".//a:t/text()"))


def sheets(content):
    return pd.read_excel(io.BytesIO(content), sheet_name=None, header=None, engine="calamine")


def all_text(content, suffix):
    if suffix == "xlsx":
        return "\n".join(str(cell) for sheet in sheets(content).values() for cell in sheet.to_numpy().ravel())
    return slide_text(content) if suffix == "pptx" else html.unescape(content.decode().partition("</main>")[0])


@pytest.mark.parametrize("suffix", ["html", "pptx", "xlsx"])
@pytest.mark.slow
def test_a_briefing_has_the_findings_and_their_provenance(yearclass, tmp_path, alewife, suffix):
    path = tmp_path / f"alewife.{suffix}"
    assert yearclass("briefing", "michigan-alewife", "-o", path).code == 0
    words = all_text(path.read_bytes(), suffix)
    findings = [*yearclass("ricker", "michigan-alewife", "--json").json["finding"]]
    findings += yearclass("dlm", "michigan-alewife", "--json").json["finding"]
    for text in (*findings, *alewife.caveats(alewife.predictors), alewife.checksum, "Madenjian", "Yearclass 0."):
        assert text in words
    assert "http://127.0.0.1:8050/drivers?data=michigan-alewife" in words


def test_slides_and_workbook_hold_the_numbers_of_r(alewife):
    ACTIONS["pin"](view_of(), "drivers")
    briefing = replace(MEETING.agenda_briefing("Next meeting"), full=True)
    weights = sorted((code["summed_weight"] for code in R_LM["averaged"].values()), reverse=True)

    slides = Presentation(io.BytesIO(export(briefing, "pptx", "http://127.0.0.1"))).slides
    charts = {slide.shapes.title.text: shape.chart for slide in slides for shape in slide.shapes if shape.has_chart}
    points = next(one for one in charts["Fitted and observed recruitment"].series if one.name == "Points")
    assert [value for value in points.values if value] == alewife.table[alewife.info.roles.recruits].dropna().tolist()
    bars = [one for one in charts["Evidence for each predictor"].series if one.name == "Bar"]
    assert [one._element.xVal.pt_v(1) for one in bars] == pytest.approx(weights, rel=1e-8)

    results = sheets(export(briefing, "xlsx", "http://127.0.0.1"))["1 Drivers"]
    assert results[2][results[1].isin(R_LM["averaged"])].tolist()[:4] == pytest.approx(weights, rel=1e-8)


@pytest.mark.usefixtures("rough_targets")
def test_users_text_stays_text():
    dataset = dataset_of(simulated_table(), lake=HOSTILE, source=HOSTILE, columns={"x0": Column(name=HOSTILE)})
    store.save(dataset, "", {}, after=None)
    briefing = MEETING.stock_briefing(view_of(data="trial"))
    for suffix in ("html", "pptx", "xlsx"):
        content = export(briefing, suffix, "http://127.0.0.1")
        assert HOSTILE in all_text(content, suffix), suffix
        if suffix == "html":
            assert b"<script>alert" not in content
        else:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                parts = [archive.read(name) for name in archive.namelist() if "sheet" in name]
            assert not any(re.search(rb"<f[ >]", part) for part in parts), suffix


@pytest.mark.slow
def test_every_chart_of_every_fold_becomes_a_native_chart():
    for page in MEETING.pages:
        folds = ",".join(section.name for section in page.sections)
        few = {"particles": "30", "feeding": "1", "end": "2001-07-10"} if page.name == "drift" else {}
        ACTIONS["pin"](view_of(data="example-cisco-regions", open=folds, **few), page.name)
    briefing = replace(MEETING.agenda_briefing("Next meeting"), full=True)
    slides = Presentation(io.BytesIO(export(briefing, "pptx", "http://127.0.0.1"))).slides
    charted = [slide for slide in slides if any(shape.has_chart for shape in slide.shapes)]
    charts = [chart for part in briefing.parts for chart in part.charts]
    assert [slide.shapes.title.text for slide in charted] == [chart.title for chart in charts]
    unmarked = [
        chart.name
        for chart, slide in zip(charts, charted, strict=True)
        if not any(shape.has_text_frame and shape.text in ("SIMULATED", "IDEALISED") for shape in slide.shapes)
    ]
    assert unmarked == []


@pytest.mark.parametrize("without", ["year", "spawners"])
@pytest.mark.parametrize("suffix", ["html", "pptx", "xlsx"])
def test_a_briefing_says_what_a_page_lacks(without, suffix):
    store.save(dataset_of(simulated_table().drop(columns=without)), "", {}, after=None)
    content = export(MEETING.stock_briefing(view_of(data="trial")), suffix, "http://127.0.0.1")
    needed = {"year": "This page needs years", "spawners": "This page needs spawners"}
    assert needed[without] in all_text(content, suffix)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["michigan-alewife", "-o", "a.pdf"], "End its name with"),
        (["michigan-alewif", "-o", "a.html"], "michigan-alewife"),
        (["--agenda", "None", "-o", "a.html"], "No views are pinned"),
        (["/drivers?data=gone", "-o", "a.html"], "Nothing was written"),
        (["michigan-alewife", "-o", "kept.html"], "--overwrite"),
        (["-o", "a.html"], "Give either"),
    ],
)
def test_the_command_refuses_clearly(yearclass, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "kept.html").write_text("minutes")
    run = yearclass("briefing", *arguments)
    assert (run.code, message in run.err) == (2, True)
    assert [path.read_text() for path in tmp_path.glob("*.html")] == ["minutes"]


def test_an_agenda_keeps_its_order_and_no_pin_twice():
    view = view_of(agenda="../Spring")
    for page in ("drivers", "change", "drivers", "overview"):
        ACTIONS["pin"](view, page)
    first, second, third = agendas.load("../Spring").pins
    ACTIONS["move-pin"](view, json.dumps([third.model_dump(), -1]))
    ACTIONS["unpin"](view, json.dumps([first.model_dump(), 0]))
    assert agendas.load("../Spring").pins == (third, second)
    assert agendas.names() == ["../Spring"]


def test_simultaneous_pins_are_all_kept():
    views = [view_of(**{"from": str(year)}) for year in range(1963, 1975)]
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda view: ACTIONS["pin"](view, "drivers"), views))
    assert len(agendas.load("Next meeting").pins) == 12


def test_a_stored_agenda_opens_and_a_newer_one_is_left_alone(home):
    shutil.copytree(ROOT / "tests/stored/format-1", home, dirs_exist_ok=True)
    parts = MEETING.agenda_briefing("Spring meeting").parts
    assert [(part.page.name, part.view.dataset.id) for part in parts] == [
        ("drivers", "michigan-alewife"),
        ("overview", "trial-cisco"),
    ]
    (path,) = (home / "agendas").iterdir()
    path.write_text(newer := path.read_text().replace('"format": 1', '"format": 2'))
    with pytest.raises(YearclassError, match="newer Yearclass"):
        ACTIONS["pin"](view_of(agenda="Spring meeting"), "change")
    assert path.read_text() == newer


def test_a_link_knows_that_its_data_were_updated():
    before = dataset_of(simulated_table(20))
    store.save(before, "", {}, after=None)
    link = view_of(data="trial").parameters
    assert read_view(link)[1] == []
    store.save(replace(before, table=simulated_table(22)), "", {}, after=1)
    latest, (problem,) = read_view(link)
    assert (len(latest.dataset.table), "changed since" in problem, linked_version(link)) == (22, True, 1)
    earlier, problems = read_view(link | {"version": "1"})
    assert (len(earlier.dataset.table), problems) == (20, [])


def test_the_baseline_shows_what_a_change_did():
    pinned = set_baseline(DRIVERS, view_of()).parameters
    words = words_in(against_baseline(DRIVERS, view_of(predictors="PRED,WINTER,TP", **pinned)))
    assert "Took out summer warmth." in words
    assert f"Summer warmth: summed weight{R_LM['averaged']['SUMMER']['summed_weight']:.2f}not used" in words


def test_names_in_settings_are_shown_as_they_were_typed():
    chosen = {
        "scenarios": values.join_scenarios({"Pêche: 50%, less|more": {"PRED": 120}}),
        "options": values.join_options(values.options("A%7CB 5%25: PRED=-25%")),
    }
    view = view_of(data="michigan-alewife", **chosen)
    shown = settings(view)
    assert (shown["scenarios"], shown["options"]) == ("Pêche: 50%, less|more:PRED=120", "A|B 5%25: PRED=-25%")
    agendas.edit("Next meeting", lambda _: [agendas.Pin(page="drivers", query=view.query)])
    briefing = all_text(export(MEETING.agenda_briefing("Next meeting"), "html", "http://127.0.0.1"), "html")
    assert "Pêche: 50%, less|more" in briefing
