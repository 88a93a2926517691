"""The report, in HTML and in Word."""

import io
import re
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from docx import Document

import surveyed
from exported import WORD, all_text, printed, word_paragraphs, word_part
from recruitment_core import Column
from recruitment_core.data.datasets import store
from support import dataset_of, expected, simulated_table
from yearclass.components.transcript import transcribe
from yearclass.exports import Briefing, export
from yearclass.exports.report import word
from yearclass.exports.report.blocks import Bullets, Chapter, Figure, Paragraph
from yearclass.exports.report.fitting import fitted, pages
from yearclass.pages import DRIVERS, MEETING, OVERVIEW, PROJECTION
from yearclass.view import agendas
from yearclass.view.links import read_view

pytestmark = pytest.mark.usefixtures("shared_results")

CHART = {"c": "http://schemas.openxmlformats.org/drawingml/2006/chart"}
OPTIONS = "Fewer: PRED=-25%|Plant: stocking=2 over 3"


def view_of(**parameters):
    return read_view(parameters)[0]


def styled(content, style):
    return [text for own, text in word_paragraphs(content) if own == style]


def agenda_of(*pins):
    agendas.edit("Spring", lambda _: [agendas.Pin(page=page, query=query) for page, query in pins])
    return export(MEETING.agenda_briefing("Spring"), "docx", "")


def methods_of(dataset_id, **parameters):
    briefing = MEETING.stock_briefing(view_of(data=dataset_id, **parameters), [OVERVIEW, DRIVERS])
    return printed(export(briefing, "html", "")).partition("Methods and sources")[2]


@pytest.mark.slow
def test_a_stocks_report_has_a_reports_shape_and_the_same_words_in_both_forms():
    briefing = MEETING.stock_briefing(view_of(options=OPTIONS))
    content, web = (export(briefing, suffix, "http://127.0.0.1") for suffix in ("docx", "html"))
    questions = [page.question for page in MEETING.pages[:-1]]
    assert styled(content, "Heading1") == ["Summary", *questions, "Methods and sources"]
    assert {"What it rests on", "Its record on this stock", "Keep in mind"} < set(styled(content, "Heading2"))
    for kind in ("Figure", "Table"):
        numbers = re.findall(rf"^{kind} (\d+)\. \w", "\n".join(styled(content, "Caption")), re.MULTILINE)
        assert len(numbers) >= 3
        assert numbers == [str(number) for number in range(1, len(numbers) + 1)]
    tables = Document(io.BytesIO(content)).tables
    assert [[cell.text for cell in row.cells] for row in tables[-1].rows[1:]] == briefing.parts[5].tables[0].rows
    assert any(text.startswith("“Fewer”: a risk of") for text in styled(content, "ListBullet"))

    shown = printed(web)
    assert [text for _, text in word_paragraphs(content) if text not in shown] == []
    assert "“Fewer” (salmon and trout predation down 25%); “Plant” (stocked recruits up 2 over 3 years)" in shown
    assert re.findall(r"PRED|%25|127\.0\.0\.1|Analyst's settings", shown) == []
    assert shown.count("Spawners did little but fall") == 1


def test_words_charts_are_its_own_and_hold_the_numbers_of_r():
    content = export(Briefing("Trial", [transcribe(DRIVERS, view_of())]), "docx", "")
    bars = word_part(content, "word/charts/chart2.xml").xpath("//c:ser[c:tx//c:v='Bar']", namespaces=CHART)
    ends = [float(bar.xpath("c:xVal//c:pt[@idx=1]/c:v/text()", namespaces=CHART)[0]) for bar in bars]
    weights = (one["summed_weight"] for one in expected("ricker_michigan_alewife.json")["averaged"].values())
    assert ends == pytest.approx(sorted(weights, reverse=True), rel=1e-8)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert "word/embeddings/chart2.xlsx" in archive.namelist()
    body = word_part(content)
    ids = body.xpath("//*[local-name()='docPr' or local-name()='cNvPr']/@id")
    assert len(ids) == len(set(ids))
    lengths = body.xpath("//*[local-name()='posOffset']/text() | //@cx | //@cy")
    assert all(re.fullmatch(r"-?\d+", length) for length in lengths)
    used = set(body.xpath("//w:pStyle/@w:val | //w:rStyle/@w:val | //w:tblStyle/@w:val", namespaces=WORD))
    assert used <= set(word_part(content, "word/styles.xml").xpath("//@w:styleId", namespaces=WORD))


def test_past_what_libreoffice_can_show_the_points_are_shapes_in_their_places(monkeypatch):
    monkeypatch.setattr(word, "MOST_CHARTS", 0)
    table = simulated_table().drop(columns="spawners")
    part = transcribe(OVERVIEW, read_view({}, dataset_of(table))[0])
    body = word_part(export(Briefing("Trial", [part]), "docx", ""))
    assert not body.xpath("//c:chart", namespaces=CHART)
    past = body.xpath("//*[*/@name='Points']")[0]
    tops = [min(map(int, path.xpath(".//@y"))) for path in past.xpath(".//*[local-name()='path']")]
    assert np.corrcoef(tops, np.log(table["recruits"][: len(tops)]))[0, 1] == pytest.approx(-1, abs=1e-6)
    assert len(tops) >= 19


@pytest.mark.usefixtures("rough_targets")
def test_an_agenda_names_each_stock_and_keeps_its_baseline_folds_and_pairs():
    for name, seed in (("perch", 0), ("smelt", 1)):
        dataset = dataset_of(simulated_table(seed=seed), species=name, caveats=[f"Its net {seed} tore."])
        store.save(replace(dataset, id=name), "", {}, after=None)
    content = agenda_of(
        ("drivers", "?data=perch&predictors=x0&baseline=data%3Dperch&open=models"),
        ("overview", "?data=smelt"),
        ("overview/stocks", "?data=smelt"),
    )
    assert styled(content, "Heading1")[1:4] == [
        "1. Lake Trial perch: What drives recruitment?",
        "2. Lake Trial smelt: Where does this stock stand?",
        "3. Lake Trial: How was this year, across the lake?",
    ]
    bullets = styled(content, "ListBullet")
    assert bullets[:2] == ["Lake Trial perch: Its net 0 tore.", "Lake Trial smelt: Its net 1 tore."]
    assert "Changed since the baseline: Took out x1." in bullets
    assert [text for text in styled(content, "Caption") if text.startswith("Table")] == [
        "Table 1. The models, ranked.",
        "Table 2. The results, against the baseline's.",
        "Table 3. Each stock's newest year class.",
        "Table 4. The pairs of species that move together most closely.",
    ]


@pytest.mark.slow
def test_two_forecasts_of_one_year_class_say_whose_they_are():
    content = agenda_of(("forecast", "?data=example-pollock&open=early&threshold=1993&ar=0"))
    titles = [text.partition(". ")[2] for text in styled(content, "Caption") if text.startswith("Table")]
    assert titles == [
        "The outlook for each year class.",
        "The forecasts of Bailey's model, for comparison with the outlook.",
    ]
    assert "Bailey, K. M." in all_text(content, "docx")
    slides = all_text(export(MEETING.agenda_briefing("Spring"), "pptx", ""), "pptx")
    assert "Simulated pollock · Bailey's model" in slides


def test_a_page_that_cannot_run_has_a_line_and_no_section():
    store.save(dataset_of(simulated_table().drop(columns="spawners")), "", {}, after=None)
    content = agenda_of(("drivers", "?data=trial"), ("overview", "?data=trial"))
    assert [text[:9] for text in styled(content, "Heading1")] == ["Summary", "2. Lake T", "Methods a"]
    assert "needs spawners" in all_text(content, "docx")


def test_a_long_report_keeps_the_figures_most_needed_and_loses_none_of_its_words():
    chart = transcribe(OVERVIEW, view_of()).charts[0]
    doubts = Bullets(["A doubt that takes the whole of one line of the page, or very nearly the whole of it."] * 24)
    questions = [Chapter(str(n), [Paragraph("Origin.", style="small"), Figure([chart]), doubts]) for n in range(8)]
    chapters = [Chapter("Summary", []), *questions, Chapter("Methods", [doubts])]
    assert pages(chapters) > 6
    summary, *kept, _ = fitted(chapters, [5, 0, 1, 2, 3, 4, 6, 7])
    figures = [any(isinstance(block, Figure) for block in one.blocks) for one in kept]
    assert (figures[5], figures[7], "Some charts are left out" in summary.blocks[-1].text) == (True, False, True)
    assert all(doubts in one.blocks for one in kept)
    assert fitted(chapters[:3], [0]) == chapters[:3]


@pytest.mark.usefixtures("rough_targets")
def test_the_methods_follow_the_surveys_recipe_and_the_views_settings(yearclass, write):
    tows = write(surveyed.catches(last=2012).to_csv(index=False), "trawl.csv")
    assert yearclass("survey", tows, *surveyed.PLAN, "--months", 8, "--where", "Site=1,2,3").code == 0
    said = methods_of("bay-yellow-perch", without="2005", criterion="bic", survey_cv="0.2,")
    for words in (
        "tows or sets of trawl.csv",
        "Only tows in August are used.",
        "Only rows with 1, 2 or 3 in “Site” are used.",
        "(fish/ha). They are the fish with Age-0 in the column “Age”.",
        "Spawners, age 2+ (fish/ha). They are the fish with Ages-2+ in the column “Age”.",
        "They are counted 1 year before hatching.",
        "The CV of the spawners was set to 0.2.",
        "The error of the recruits comes from their standard errors.",
        "normal(1, SD 1.5) for beta",
        "Left out 2005: you chose to leave it out.",
        "Ricker models ranked by: BIC.",
        "Madenjian et al. 2005. Recruitment variability",
    ):
        assert words in said

    assert yearclass("survey", tows, "--id", "bay", "--months", 6).code == 0
    assert "Only tows in June are used." in methods_of("bay-yellow-perch")
    newer = write(surveyed.catches(2013, 2013).to_csv(index=False), "newer.csv")
    assert yearclass("survey", newer, "--id", "bay").code == 0
    assert "trawl.csv and newer.csv" in methods_of("bay-yellow-perch")
    assert yearclass("restore", "bay-yellow-perch").code == 0
    restored = methods_of("bay-yellow-perch")
    assert ("newer.csv" in restored, "Only months 6." in restored) == (False, True)


@pytest.mark.usefixtures("rough_targets")
def test_the_methods_name_an_imported_tables_columns_and_its_lag(yearclass, write):
    table = simulated_table(predictors=0).rename(columns={"recruits": "Age2", "spawners": "SSB"})
    options = "--lake", "Lake Erie", "--species", "Perch", "--recruits", "Age2", "--stock", "SSB", "--lag", 2
    assert yearclass("import", write(table.to_csv(index=False), "sr.csv"), "--id", "sr", *options).code == 0
    assert (
        "The table came from sr.csv. Spawners are read from “SSB”. Recruits are read from “Age2”. "
        "Year class t takes the recruits of year t + 2."
    ) in methods_of("sr")
    sets = write("year,catch\n" + "".join(f"{1980 + n // 2},{n % 7 + 1}\n" for n in range(40)), "sets.csv")
    assert yearclass("index", "trawl", sets, "--add-to", "sr", "--as", "recruits", "--name", "Nets").code == 0
    replaced = methods_of("sr")
    assert ("Age2" in replaced, "Spawners are read from “SSB”. Nets was built from sets.csv." in replaced) == (
        False,
        True,
    )


@pytest.mark.usefixtures("rough_targets")
def test_the_years_chosen_the_zeros_dropped_and_a_refused_setting_are_all_told():
    table = simulated_table(25)
    table.loc[10, "recruits"] = 0
    store.save(dataset_of(table), "", {}, after=None)
    view = view_of(data="trial", without="1985", to="2003", predictors="x1", options="Cut: x0=-1")
    shown = printed(export(MEETING.stock_briefing(view, [DRIVERS, PROJECTION]), "html", ""))
    assert "Only the years 1980–2003 are used, without 1985." in shown.partition("Lake Trial trialfish: No source")[0]
    left_out = shown.partition("What was left out")[2]
    assert "Drivers. Left out 1990: recruits are zero" in left_out
    assert re.search("Options. .*“Cut”", left_out)


@pytest.mark.usefixtures("rough_targets")
@pytest.mark.parametrize("suffix", ["docx", "html", "pptx", "xlsx", "zip"])
def test_a_control_character_in_a_name_breaks_no_export(suffix):
    odd = "Odd\x01\x0b\uffffname"
    columns = {code: Column(name=odd + code, unit=odd, description=odd, caveat=odd) for code in ("x0", "recruits")}
    dataset = dataset_of(simulated_table(), lake=odd, source=odd, caveats=[odd], columns=columns)
    briefing = MEETING.stock_briefing(read_view({}, dataset)[0], [OVERVIEW, DRIVERS])
    content = export(briefing, suffix, "http://127.0.0.1")
    said = (
        zipfile.ZipFile(io.BytesIO(content)).read("methods.txt").decode()
        if suffix == "zip"
        else all_text(content, suffix)
    )
    assert "Odd   name trialfish" in said
