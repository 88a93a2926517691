"""The short slides: their number, their notes, their tables and their shading."""

import io

import numpy as np
import pytest
from pptx import Presentation

from support import dataset_of, units_table
from yearclass.components.transcript import transcribe
from yearclass.exports import Briefing, export
from yearclass.exports.slide_band import add_band
from yearclass.exports.slide_text import Box, pixels
from yearclass.pages import MEETING, PROJECTION, REGIONAL
from yearclass.view.links import read_view
from yearclass.view.state import View

pytestmark = pytest.mark.usefixtures("shared_results")


def slides_of(briefing):
    return list(Presentation(io.BytesIO(export(briefing, "pptx", "http://127.0.0.1"))).slides)


def rows_of(slide):
    (table,) = (shape.table for shape in slide.shapes if getattr(shape, "has_table", False))
    return [[cell.text for cell in row.cells] for row in table.rows]


@pytest.mark.slow
def test_a_stock_has_ten_slides_at_most_with_its_cautions_in_the_notes(alewife):
    briefing = MEETING.stock_briefing(read_view({"season": "warm", "set": "PRED=100"})[0])
    summary, *answers, sources = slides_of(briefing)
    assert (len(answers), sources.shapes.title.text) == (8, "Sources")
    assert "could also be chance" in rows_of(summary)[2][1]
    for part, slide, row in zip(briefing.parts, answers, rows_of(summary)[1:], strict=True):
        assert slide.shapes.title.text == part.sentences("finding")[0] == row[1].partition("\n")[0]
        assert any(shape.has_chart for shape in slide.shapes)
        assert all(caution in slide.notes_slide.notes_text_frame.text for caution in part.sentences("caution"))
    assert alewife.checksum in answers[1].notes_slide.notes_text_frame.text
    assert not any(alewife.checksum in shape.text for one in answers for shape in one.shapes if shape.has_text_frame)


@pytest.mark.slow
def test_full_slides_have_every_chart_and_perch_larvae_stay_out_of_the_short_ones(yearclass, tmp_path):
    for name, more in (("short.pptx", []), ("full.pptx", ["--full"])):
        assert yearclass("briefing", "michigan-alewife", "-o", tmp_path / name, *more).code == 0
    short, full = (
        [slide.shapes.title.text for slide in Presentation(tmp_path / name).slides]
        for name in ("short.pptx", "full.pptx")
    )
    assert (len(short), "larvae" in str(short)) == (9, False)
    assert {chart.title for part in MEETING.stock_briefing(read_view({})[0]).parts for chart in part.charts} < set(full)


def test_a_scenario_gets_its_own_slide():
    titles = [
        slide.shapes.title.text
        for slide in slides_of(Briefing("Trial", [transcribe(PROJECTION, read_view({"set": "PRED=100"})[0])]))
    ]
    assert [title[:16] for title in titles[1:]] == ["If nothing chang", "In your scenario", "Sources"]


def test_the_decision_table_is_a_real_table():
    part = transcribe(PROJECTION, read_view({"options": "=1+1 <b>x</b>: PRED=-25%"})[0])
    assert rows_of(slides_of(Briefing("Trial", [part]))[1])[1:] == list(map(list, part.tables[0].rows))


@pytest.mark.slow
@pytest.mark.usefixtures("rough_targets")
def test_a_long_table_says_how_many_rows_it_leaves_out():
    view = View(dataset_of(units_table(np.linspace(0.005, 0.05, 22), 12)), (), options={"regional_model": "separate"})
    _, *rows, last = rows_of(slides_of(Briefing("Trial", [transcribe(REGIONAL, view)]))[1])
    assert last[0] == f"{22 - len(rows)} more"


def test_a_band_is_filled_and_stops_at_the_edge_of_its_panel():
    deck = Presentation()
    slide = deck.slides.add_slide(deck.slide_layouts[6])
    add_band(slide, [np.array([[0, 50], [100, -50], [100, 50]])], Box(0, 0, 200, 200), "rgba(20,87,140,0.15)")
    (shape,) = slide.shapes
    corners = {(int(point.get("x")), int(point.get("y"))) for point in shape._element.xpath(".//a:pt")}
    assert corners == {(pixels(x), pixels(y)) for x, y in ((0, 50), (50, 0), (100, 0), (100, 50))}
    assert (str(shape.fill.fore_color.rgb), shape._element.xpath(".//a:alpha/@val")) == ("14578C", ["15000"])
