"""What is said of a file, and in which order: the result, the worked tow, the doubts and the account."""

import json
import re

import pytest

from recruitment_core.common.errors import Answer
from recruitment_core.common.notes import Note, doubts_and_routine
from recruitment_core.data.tables.source import SourceFile
from yearclass.pages.data.wizard import question, reading

FISH = "Year,Length (mm),Weight (g),Sex\n2000,100,5,M\n2000,165,20,M\n2000,200,80,F\n2000,200,96,M\n"


def test_only_a_routine_kind_is_folded():
    notes = ["plain", Note("how", "method"), Note("grave", "disagreement"), Note("less", "left-out")]
    assert doubts_and_routine(notes) == (["grave", "plain"], ["how", "less"])


@pytest.mark.parametrize(
    ("kind", "of_all", "of_adults"),
    [("sex-ratio", 25, 50), ("condition", (0.5 + 2e6 / 165**3 + 1 + 1.2) / 4, 1.1)],
)
def test_all_fish_count_unless_the_papers_adults_are_taken(yearclass, write, kind, of_all, of_adults):
    file = write(FISH)
    usual = yearclass("index", kind, file, "--json")
    assert usual.json["values"] == pytest.approx([of_all])
    assert "Note: Fish of all sizes were used." in usual.err
    offer = re.search(r'(--min-length)="(\d+)"', usual.err).groups()
    adults = yearclass("index", kind, file, *offer, "--json")
    assert adults.json["values"] == pytest.approx([of_adults])
    assert "all sizes" not in adults.err
    assert "Note: Fish of all" not in yearclass("index", kind, file, "--min-length", 0).err


def test_no_cut_off_is_offered_for_fish_with_no_lengths(yearclass, write):
    said = yearclass("index", "sex-ratio", write("Year,Sex\n2000,F\n2000,M\n")).err
    assert "all sizes" in said
    assert "--min-length" not in said


def test_every_species_is_offered_with_its_rows(yearclass, write):
    rows = "".join(f"2000,Fish {n},F\n" for n in (*range(40), 39, 39, 7))
    asked = yearclass("index", "sex-ratio", write(f"Year,Species,Sex\n{rows}"))
    assert len(asked.offers) == 40
    assert asked.offers[:2] == ['--only-species="Fish 39"', '--only-species="Fish 7"']
    assert '"Fish 39"  3 rows' in asked.err


@pytest.mark.parametrize(
    ("answer", "held", "filled"),
    [
        (Answer("read_as", "2=F"), "1=M", "1=M; 2=F"),
        (Answer("unit_of", "Net=m"), "Net=ft; Length=cm", "Length=cm; Net=m"),
        (Answer("swept", ""), "Area", "none"),
        (Answer("effort", "Nets*Nights"), [], ["Nets", "Nights"]),
        (Answer("effort", "km*nights"), [], ["km*nights"]),
        (Answer("effort", ""), ["Nets"], ["none"]),
    ],
)
def test_a_button_fills_its_box_as_the_box_takes_answers(answer, held, filled):
    boxes = {answer.setting: question.Box("box", held, "none", "*")}
    button = question.button(answer, question.Asking("body", boxes, SourceFile("a", b"a"), None, None), ["km*nights"])
    assert json.loads(getattr(button, "data-fill")) == ["box", {"value": filled}]


def test_a_tow_is_worked_before_the_doubts_and_the_account(yearclass, write):
    names, worked = "Year,Set,Catch,Nets,Nights\n", "Set 12, 2021: 30 fish ÷ 3 nets ÷ 2 nights = 5 per net-night"
    sets = write(f"{names}2019,11,0,2,1\n2021,12,30,3,2\n")
    for placing in ((), ("--lake", "L", "--species", "S", "--add-to", "sets")):
        run = yearclass("index", "gillnet", sets, *placing, "--json")
        assert run.json["working"].startswith(worked)
        assert any("Took year from “Year”; catch from “Catch”" in note for note in run.json["notes"])
        order = [worked, "Note: There are no records for 2020", "\n  catch from “Catch”\n", "\n  With only one"]
        assert sorted(order, key=run.err.index) == order
    newer = yearclass("index", "update", "sets", write(f"{names}2022,1,12,2,3\n"), "--dry-run", "--json")
    assert "12 fish ÷ 2 nets ÷ 3 nights = 2 per net-night" in newer.json["working"]
    assert newer.json["working"] in newer.err


def test_a_note_names_the_pages_box_in_place_of_an_option():
    notes = ['To divide by it, say --effort "Nets*Nights".', "Name the sets with --tow, or list them with --tows."]
    assert reading.in_page_words(notes) == [
        "To divide by it, choose “Nets*Nights” for “Effort”.",
        "Name the sets with “Tow or set”, or list them with “List of all tows”.",
    ]
