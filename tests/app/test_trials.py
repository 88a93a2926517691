"""A number that rests on anything but the stored data and the usual settings is marked wherever it goes."""

import io
import re
import zipfile

import pytest

from calls import Caller
from recruitment_core.data.datasets import store
from support import dataset_of, shared, surveyed_table, uncounted
from yearclass.components.transcript import transcribe
from yearclass.exports import Briefing, export
from yearclass.pages import MEETING
from yearclass.pages.drift import DRIFT
from yearclass.server.app import create_app
from yearclass.view import agendas
from yearclass.view.changes import apply_changes
from yearclass.view.links import read_view
from yearclass.view.options import OPTIONS

pytestmark = pytest.mark.usefixtures("shared_results")

PAGES = {page.name: page for page in MEETING.pages}

ARRANGING = "open axis paths compare compare_by in_full pinned full baseline agenda"
ON_ITS_OWN_PAGE = (
    "path_model targets target_units shore shore_order options horizon set scenarios level rate_against "
    "flow depths circulation season flow_year sites particles catches summers"
)
PART_OF_A_TRIAL = "habitat_use currency"


def view_of(**parameters):
    view, problems = read_view(parameters)
    assert problems == []
    return view


def statements(page, view):
    """All that could be quoted alone."""
    shown = transcribe(PAGES[page], view)
    tiles = [said for said in shown.sentences("point") if page == "overview" and ": " in said]
    return [*shown.sentences("finding")[:1], *tiles, *(chart.headline for chart in shown.charts)]


def test_every_setting_is_a_trial_unless_it_is_listed_here_with_the_reason():
    unmarked = {key for key, option in OPTIONS.items() if not option.trial}
    assert unmarked == set(f"{ARRANGING} {ON_ITS_OWN_PAGE} {PART_OF_A_TRIAL}".split())


def test_no_trial_follows_the_user_to_another_stock():
    assert [key for key, option in OPTIONS.items() if option.trial and option.portable] == []
    view = view_of(criterion="aicc-arithmetic", axis="linear")
    assert apply_changes(view, {"data": "example-bloater"}) == {"data": "example-bloater", "axis": "linear"}


def test_the_usual_value_in_other_words_is_no_trial():
    assert view_of(feeding=f"{OPTIONS['feeding'].default}0", zeros="exclude", criterion="AICC").trials == {}


@pytest.mark.parametrize(
    ("data", "trial", "pages"),
    [
        ("michigan-alewife", {"criterion": "aicc-arithmetic"}, "overview drivers"),
        ("michigan-alewife", {"survey_cv": "0.05"}, "overview regional what-if"),
        ("michigan-alewife", {"age": "1"}, "overview forecast"),
        ("michigan-alewife", {"ranking": "aicc"}, "change"),
        ("michigan-alewife", {"limit": "90"}, "what-if"),
        ("example-cisco-regions", {"regional_model": "pooled"}, "overview regional"),
    ],
    ids=str,
)
@pytest.mark.slow
def test_whatever_a_trial_changes_is_marked_and_nothing_is_without_one(data, trial, pages):
    changed = []
    for page in pages.split():
        usual = statements(page, view_of(data=data))
        assert [said for said in usual if "trial" in said] == []
        changed += [said for said in statements(page, view_of(data=data, **trial)) if said not in usual]
    assert changed
    assert [said for said in changed if "(trial with " not in said] == []


@pytest.fixture
def typed():
    store.save(dataset_of(uncounted(surveyed_table(young=0.3), 1).drop(columns="spawners")), "", {}, after=None)
    return view_of(data="trial", predictors="", survey_year="2009", survey="yoy=0.001")


def test_a_typed_survey_marks_the_outlook_and_leaves_the_past_unmarked(typed):
    (marked,) = (said for said in statements("overview", typed) if "typed survey" in said)
    assert marked.startswith("Outlook for the 2009 year class")
    assert "typed survey" not in " ".join([statements("overview", typed)[0], *statements("reliability", typed)])


@pytest.mark.parametrize(
    ("suffix", "part"), [("pptx", "ppt/slides/slide1.xml"), ("xlsx", "xl/sharedStrings.xml"), ("html", "")]
)
def test_the_summary_of_each_export_has_the_mark(typed, suffix, part):
    overview = transcribe(PAGES["overview"], typed)
    content = export(Briefing("Trial", [overview, transcribe(PAGES["forecast"], typed)]), suffix, "")
    text = (zipfile.ZipFile(io.BytesIO(content)).read(part) if part else content.split(b"</section>")[0]).decode()
    assert re.search(r"2009 year class[^<]*\(trial with a typed survey\)", text)
    assert transcribe(PAGES["forecast"], typed).charts[0].source.endswith("Trial with a typed survey.")


def test_a_table_that_is_downloaded_is_named_as_a_trial():
    page = Caller(create_app().server.test_client())
    names = [
        page.get(f"/download/drivers/models.csv{query}").headers["Content-Disposition"]
        for query in ("", "?criterion=bic")
    ]
    assert ["TRIAL-" in name for name in names] == [False, True]


@pytest.mark.slow
def test_a_pinned_drift_keeps_its_answer_when_real_depths_are_fetched(yearclass):
    view = view_of(particles="40")
    MEETING.page.actions["pin"](view, "drift")
    (pin,) = agendas.load("Next meeting").pins
    before = MEETING.transcribe(pin)
    yearclass("fetch", "michigan-depths", "--from", shared("data/public"))
    after = MEETING.transcribe(pin)
    assert (after.sentences("finding", "point"), after.sentences("warning")) == (
        before.sentences("finding", "point"),
        [],
    )
    assert transcribe(DRIFT, view).sentences("finding", "point") != before.sentences("finding", "point")
    older = agendas.Pin(page="drift", query=view.query)
    assert "does not record its depths" in MEETING.transcribe(older).sentences("warning")[0]
