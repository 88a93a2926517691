"""The limits on what is said, on every data set, page and command; the cautions' order; and the guide's terms."""

import re

import pytest

from recruitment_core import Column, load_dataset
from recruitment_core.data.datasets import store
from recruitment_core.models.shared.year_classes import YearClassForecast
from support import dataset_of, shared, simulated_table, units_table
from yearclass.components.exhibits import Words
from yearclass.components.transcript import transcribe
from yearclass.findings import guide
from yearclass.findings.sentences import finding, times
from yearclass.findings.year_classes import probable_strength
from yearclass.pages import DATA, MEETING, PAGES
from yearclass.view.links import read_view

pytestmark = pytest.mark.usefixtures("shared_results")

NO_LARVAE = {"forecast": "larvae"}
NO_SPAWNERS = dict.fromkeys(["ricker", "regional", "skill", "project"], "spawners")
CONTRASTING = {
    "michigan-alewife": NO_LARVAE,
    "example-cisco-regions": NO_LARVAE,
    "example-pollock": NO_SPAWNERS,
    "erie-walleye": NO_SPAWNERS,
}
"""Many predictors; simulated regions; an early forecast; and a real survey with zeros and no spawners.

Each has the commands that must refuse it, with a word of the reason. All the others must answer.
"""

COMMANDS = ["status", "ricker", "dlm", "regional", "skill --no-dlm", "outlook", "project", "forecast --quick"]
LOOSE = r"\b(leans?|likely|may|might|possibl[ey]|perhaps|suggests?|favou?rs?|significant\w*|firmly|either way)\b"
LONG = "the mean of all the values measured by hand in the spring of each year"


def assert_within_limits(sentences):
    assert 1 <= len(sentences) <= 3
    assert len(sentences[0].split()) <= 20, sentences
    assert len(" ".join(sentences).split()) <= 50, sentences
    for sentence in sentences:
        assert not re.search(rf"; |\. |{LOOSE}|\b(nan|inf)\b", sentence), sentence
        measured = re.sub(r"\b(1[89]|20)\d\d\b|[\d,]+ (pairs|rows|year classes)", "", sentence)
        digits = [re.sub(r"\D", "", number).strip("0") for number in re.findall(r"\d[\d,.]*", measured)]
        assert max(map(len, digits), default=0) <= 2, sentence


def assert_pages_within_limits(pages, **parameters):
    view, problems = read_view(parameters)
    assert problems == []
    found = 0
    for page in pages:
        shown = transcribe(page, view)
        for words in shown.exhibits:
            if isinstance(words, Words) and words.kind in ("finding", "passage"):
                assert_within_limits(words.sentences)
                found += 1
        if page.has_answer:
            assert all(chart.message and len(chart.headline.split()) <= 24 for chart in shown.charts)
            assert len({chart.message for chart in shown.charts}) == len(shown.charts)
            assert not any(
                chart.name in ("summed-weights", "targets") and len(chart.numbers) == 1 for chart in shown.charts
            )
    assert found


@pytest.mark.slow
@pytest.mark.parametrize("name", CONTRASTING)
def test_every_page_and_command_keeps_to_the_limits(name, yearclass):
    if not store.is_bundled(name):
        assert yearclass("fetch", name, "--from", shared("data/public")).code == 0
    # Repeating the search of temperatures too, in each past year and on noise, takes a minute more.
    narrowed = {"temperature": "sst:Dec"} if name == "example-pollock" else {}
    assert_pages_within_limits([*MEETING.pages[:-1], DATA], data=name, **narrowed)
    runs = {command.split()[0]: yearclass(*command.split(), name, "--json") for command in COMMANDS}
    refused = {command: run.err for command, run in runs.items() if run.code != 0}
    assert refused.keys() == CONTRASTING[name].keys(), refused
    for command, run in runs.items():
        if command in refused:
            assert (run.code, CONTRASTING[name][command] in run.err) == (2, True), run.err
        else:
            assert_within_limits(run.json["finding"])


def test_larval_drift_keeps_to_the_limits(yearclass):
    assert_pages_within_limits(MEETING.pages[-1:])
    assert_within_limits(yearclass("drift", "--json").json["runs"][0]["finding"])


@pytest.mark.slow
@pytest.mark.parametrize("table", [simulated_table(30, effect=1), units_table([0.02, 0.03, 0], predictor=True)])
@pytest.mark.usefixtures("rough_targets")
def test_long_names_on_simulated_data_keep_to_the_limits(table):
    column = Column(name=LONG, unit="fish per net per night per lift", expected_sign="negative")
    table = table.assign(unit=LONG + " " + table["unit"]) if "unit" in table else table
    columns = dict.fromkeys(["recruits", "spawners", "x0"], column)
    store.save(dataset_of(table, origin="simulated", columns=columns), "", {}, after=None)
    options = "|".join(f"{letter} {LONG[:36]}: stocking={size}" for size, letter in enumerate("AB", 1))
    assert_pages_within_limits([*MEETING.pages[:-1], DATA], data="trial", options=options)


def test_a_sentence_that_does_not_fit_gives_way_to_one_that_does(alewife):
    def words(count):
        return " ".join(["word"] * count)

    assert finding(alewife, (words(21), words(20)), "", words(31), words(29), words(1), words(1)) == [
        words(20),
        words(29),
        words(1),
    ]
    assert finding(load_dataset("example-bloater"), (words(19), words(18))) == [f"{words(18)} (simulated data)."]


@pytest.mark.parametrize(
    ("chances", "said"),
    [((0.9, 0.09, 0.01), "probably weak"), ((0.89, 0.06, 0.05), "probably not strong"), ((0.77, 0.12, 0.11), "")],
)
def test_probably_means_nine_chances_in_ten(chances, said):
    made = object.__new__(YearClassForecast)
    vars(made)["chances"] = dict(zip(("weak", "average", "strong"), chances, strict=True))
    assert probable_strength(made) == said


def test_ratios_are_said_plainly():
    assert list(map(times, (0.32, 0.42, 1.02, 5.94, 0))) == [
        "about a third of",
        "about 40% of",
        "about the same as",
        "about 5.9 times",
        "under 1% of",
    ]


def test_the_gravest_cautions_come_first_and_none_is_lost(alewife):
    said = transcribe(MEETING.pages[1], read_view({})[0]).sentences("caution")
    assert (said[0].kind, said[-1].kind) == ("confounded", "left-out")
    assert set(alewife.caveats(alewife.predictors)) < set(said)


def test_each_term_is_defined_once_in_a_passage_and_the_text_is_kept():
    text = "Year classes were probably weak, and a year class of <b>recruits</b> is probably not."
    pieces = guide.find_terms(text, set())
    assert "".join(piece for piece, _ in pieces) == text
    assert [piece for piece, meaning in pieces if meaning] == ["Year classes", "probably", "weak", "recruits"]
    assert dict(pieces)["probably"] == "At least 90% sure."


def test_every_page_links_to_a_part_of_the_guide_and_the_guide_to_no_file():
    parts = {guide.anchor(heading) for heading in re.findall(r"^## (.+)", guide.guide_text(), re.MULTILINE)}
    view = read_view({})[0]
    assert {page.layout(view)[0].children[1].href for page in PAGES} == {f"/guide#{part}" for part in parts - {"words"}}
    assert "](" not in guide.guide_text()
