import errno
import io
import json
import re
import shutil
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from pptx import Presentation

from exported import all_text, sheets
from recruitment_core import Column, YearclassError
from recruitment_core.common import files
from recruitment_core.data.datasets import store
from support import ROOT, dataset_of, expected, simulated_table
from yearclass.components.baseline import against_baseline, set_baseline
from yearclass.components.exhibits import words_in
from yearclass.components.transcript import transcribe
from yearclass.exports import Briefing, export
from yearclass.exports.cells import typed_columns
from yearclass.findings.table import Heading, Table
from yearclass.pages import MEETING, OUTLOOK_PAGE
from yearclass.pages.drivers import DRIVERS
from yearclass.view import agendas, values
from yearclass.view.description import settings
from yearclass.view.links import linked_version, read_view
from yearclass.view.options import ARRANGING, OPTIONS
from yearclass.view.setting_words import NAMES

pytestmark = pytest.mark.usefixtures("shared_results")

R_LM = expected("ricker_michigan_alewife.json")
HOSTILE = "=1+1 <script>alert(1)</script> **bold** [a](b)"
ACTIONS = MEETING.page.actions


def view_of(**parameters):
    return read_view(parameters)[0]


@pytest.mark.parametrize("suffix", ["docx", "html", "pptx", "xlsx"])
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
    for suffix in ("docx", "html", "pptx", "xlsx"):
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
@pytest.mark.parametrize("suffix", ["docx", "html", "pptx", "xlsx"])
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
        (["--lake", "Michigan", "-o", "a.zip"], "holds one stock"),
        (["michigan-alewife", "-o", "lost/a.html"], "no folder"),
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
    assert shown["Scenarios kept"] == "“Pêche: 50%, less|more” (salmon and trout predation at 120 kt)"
    assert shown["Options"] == "“A|B 5%25” (salmon and trout predation down 25%)"
    agendas.edit("Next meeting", lambda _: [agendas.Pin(page="drivers", query=view.query)])
    briefing = all_text(export(MEETING.agenda_briefing("Next meeting"), "html", "http://127.0.0.1"), "html")
    assert "Pêche: 50%, less|more" in briefing


def test_every_setting_has_a_name_and_none_is_described_as_a_link_has_it():
    assert set(NAMES) == set(OPTIONS) - {option.key for option in ARRANGING}
    given = {
        "survey_cv": ",0.5",
        "path_model": "trend,PRED",
        "groupings": "Two:West=A,B;East=C|North=A;South=B,C",
        "targets": "West=5,East=0.3",
        "options": "harvest=20% below 30|Q:quota=180 t over 2; SUMMER=+100",
        "set": "PRED=120,spawners=40",
        "sites": "chicago|43.1,-86.4",
        "catches": "IL:1998=4,1999=0.5|SH:1998=12",
        "summers": "2010=cyclonic/warm",
        "circulation": "anticyclonic-large",
        "regional_model": "shared-alpha",
        "predator": "-",
    }
    shown = settings(view_of(**given))
    assert len(shown) == 3 + len(given)
    assert re.findall(r"[=|:/]|PRED|SUMMER|-alpha|-large", " ".join(shown.values())) == []
    assert shown["Options"] == (
        "harvest rate of 20%, cut when spawners are under 30; "
        "“Q” (yearly quota of 180 t over 2 years and summer warmth up 100 degree-days)"
    )
    assert (shown["Survey error (CV)"], shown["Release sites"]) == (
        "0.5 for recruits",
        "north of Chicago and 43.1°N 86.4°W",
    )


def test_the_workbooks_tables_hold_numbers(yearclass):
    first = yearclass("outlook", "michigan-alewife", "--json").json["forecasts"][0]
    sheet = sheets(export(Briefing("Trial", [transcribe(OUTLOOK_PAGE, view_of())]), "xlsx", ""))["1 Outlook"]
    top = sheet.index[sheet[0] == "The outlook for each year class"][0]
    row = dict(zip(sheet.loc[top + 1], sheet.loc[top + 2], strict=True))
    assert [row[name] for name in ("Year class", "Median (kt)", "95% range: low", "95% range: high")] == [
        1999,
        *(float(f"{first[key]:.3g}") for key in ("median", "low", "high")),
    ]
    assert row["Strong"] == round(first["chances"]["strong"], 2)


def test_a_cell_is_a_number_only_where_that_is_all_it_says():
    columns = {
        Heading("Region", numeric=False): ["007", "12", "A", "B"],
        Heading("Value"): ["−1,234.50", "+24%", "×3.5", "1.20e+13"],
        Heading("Bound"): ["over 99%", "<0.001", "at least 5", "–"],
        Heading("Peak"): ["98.2 (58.7 to 282)", "88 (42 to 556) if it peaks", "1.0", "–"],
        Heading("Count", numeric=False): ["1.38 fish/ha", "5 kt in 2021", "–", "–"],
        Heading("Odds", numeric=False): ["3 in 4 chance below", "0 of 17", "2 m depth", "Below"],
    }
    assert dict(typed_columns(Table.of(columns))) == {
        "Region": ["007", "12", "A", "B"],
        "Value": [(-1234.5, "#,##0.00"), (0.24, "+0%;-0%"), (3.5, '"×"0.0'), (1.2e13, "0.00E+00")],
        "Bound": ["over 99%", "<0.001", "at least 5", "–"],
        "Peak": [(98.2, "0.0"), (88, "0"), (1, "0.0"), "–"],
        "Peak: low": [(58.7, "0.0"), (42, "0"), "", ""],
        "Peak: high": [(282, "0"), (556, "0"), "", ""],
        "Peak: note": ["", "if it peaks", "", ""],
        "Count": [(1.38, "0.00"), (5, "0"), "–", "–"],
        "Count: note": ["fish/ha", "kt in 2021", "", ""],
        "Odds": ["3 in 4 chance below", "0 of 17", "2 m depth", "Below"],
    }


def test_a_full_disk_leaves_the_file_that_was_to_be_replaced(yearclass, tmp_path, monkeypatch):
    def until_full(path, content):
        path.write_bytes(content[:100])
        raise OSError(errno.ENOSPC, "No space left on device")

    store.save(dataset_of(simulated_table().drop(columns="spawners")), "", {}, after=None)
    (folder := tmp_path / "out").mkdir()
    (path := folder / "kept.xlsx").write_text("minutes")
    monkeypatch.setattr(files, "write", until_full)
    run = yearclass("briefing", "--lake", "Lake Trial", "-o", path, "--overwrite")
    assert (run.code, "No space left" in run.err, "is unchanged" in run.err) == (2, True, True)
    assert [(one, one.read_text()) for one in folder.iterdir()] == [(path, "minutes")]
