import io
import re
from dataclasses import replace
from datetime import date
from json import dumps, loads

import numpy as np
import pandas as pd
import pytest
from dash import html
from hypothesis import given, settings
from hypothesis import strategies as st
from pptx import Presentation

from recruitment_core import YearclassError, load_dataset
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.commits import MAY_WRITE
from recruitment_core.models.shared.record import Selection
from recruitment_core.models.status.stock import status
from support import dataset_of, shared, surveyed_table, units_table
from yearclass.components.transcript import transcribe
from yearclass.exports import export
from yearclass.exports.briefing import Briefing
from yearclass.figures.overview import counts_chart
from yearclass.findings.overview import status_finding, value_sentences
from yearclass.pages import OVERVIEW
from yearclass.pages.overview import objectives
from yearclass.view.links import read_view

MIDDLING = [*range(10, 50, 2), 29]
FLOOR = "--name", "Floor", "--of", "recruits", "--at-least"
HOSTILE = "=1+1 <b>bold</b>"


def status_of(recruits, spawners=None, **info):
    table = pd.DataFrame({"year": range(2000, 2000 + len(recruits)), "recruits": recruits})
    return status(dataset_of(table if spawners is None else table.assign(spawners=spawners), **info), Selection())


def shown(**parameters):
    """Without the sections that run a sampler."""
    quick = [section for section in OVERVIEW.sections if section.name not in ("target", "unsettled", "drivers")]
    return transcribe(replace(OVERVIEW, sections=quick), read_view(parameters)[0])


def form(**parameters):
    """The fold as it is drawn now, and a function that saves it with some boxes changed."""
    view = read_view({"data": "trial"} | parameters)[0]
    page = html.Div(list(objectives.draw(view)))
    drawn = next(part.value for part in page._traverse() if getattr(part, "name", "") == "drawn")
    boxes = {f"{part}/{label}": text for part, own in loads(drawn).items() for label, text in own.items()}
    view = replace(view, seen=store.Place("trial").stamp())
    return lambda typed: OVERVIEW.actions[objectives.SAVE](view, dumps(boxes | typed | {"drawn": drawn}))


@pytest.fixture
def trial():
    store.save(dataset_of(surveyed_table(), source="Our survey"), "", {}, after=None)


def test_the_more_unusual_count_makes_the_headline():
    extreme = [*MIDDLING[:-1], 11]
    assert status_finding(status_of(MIDDLING, extreme))[0] == "Spawners in 2020 were the second lowest in 21 years."
    assert status_finding(status_of(extreme, MIDDLING))[0] == "The 2020 year class was the second weakest of 21."


@pytest.mark.parametrize(
    ("last_five", "said"),
    [
        ([30.5, 29.5, 1, 31, 29], "But the 2022 year class was the weakest of 25."),
        ([31, 3, 1, 2, 29], "But the 2021–2023 year classes were the 3 weakest."),
        ([31, 29, 45, 47, 13], "The 2022–2023 year classes were strong."),
        ([2, 3, 4, 3.5, 2.5], "The 2020–2024 year classes averaged about a tenth of those of 2015–2019."),
        ([31, 29, 31, 29, 0], "No recruits of the 2024 year class were found."),
    ],
)
def test_the_newest_year_class_does_not_hide_those_before_it(last_five, said):
    earlier = [10, 50, 12, 49, 14, 48, 16, 46, 18, 44, 20, 42, 22, 40, 24, 30, 28, 32, 26, 34]
    found = status_of(earlier + last_five)
    assert said in " ".join([*status_finding(found), counts_chart(found, found.series["recruits"], log=True).caption])


def test_a_change_within_survey_error_says_so():
    small, large = (value_sentences(status_of([10, last]))[0] for last in (20, 30))
    assert small == "The 2001 year class was 20 (95% range 11 to 36), up from 10 in 2000, but within survey error."
    assert large.endswith("up from 10 in 2000.")


@settings(max_examples=40, deadline=None)
@given(st.lists(st.sampled_from([0, 1, 2, 5, 40, 1e6, np.nan]), max_size=25), st.sampled_from([0, 2, 7]), st.booleans())
def test_the_words_agree_with_the_chart_on_any_counts(earlier, newest, fixed):
    counts = [*earlier, newest]
    found = status_of(counts, counts[::-1], reference_period=(2000, 2008) if fixed else None, origin="simulated")
    finding = status_finding(found)
    assert (len(finding[0].split()) <= 20, len(" ".join(finding).split()) <= 50) == (True, True)
    for series in found.series.values():
        chart = counts_chart(found, series, log=True)
        assert not re.search(r"\b(nan|inf)\b", str([chart.title, chart.caption, chart.message, chart.layout]))
        assert chart.message.split(" by the standard")[0].removesuffix(".") in " ".join(finding)
        guides = sorted(trace["y"][0] for trace in chart.traces if trace.get("line", {}).get("dash") == "dot")
        last = chart.numbers[series.kind].iloc[-1]
        if re.search(r"(was|were) (weak|low)\b", chart.message):
            assert last < guides[0]
        if re.search(r"(was|were) (strong|high)\b", chart.message):
            assert last > guides[1]
        if "average" in chart.message:
            assert guides[0] * 0.999 < last < guides[1] * 1.001


def test_superior_cisco_reproduces_its_committees_figure(yearclass):
    yearclass("fetch", "superior-cisco", "--from", shared("data/public"))
    (objective,) = yearclass("status", "superior-cisco", "--json").json["objectives"]
    assert (round(objective["value"], 2), objective["threshold"], objective["met"]) == (2.22, 4.17, False)
    page = shown(data="superior-cisco")
    assert any("averaged 2.22 fish/ha, against at least 4.17" in said for said in page.standings)
    assert [4.17, 4.17] in [trace["y"] for trace in page.charts[0].traces]


def test_the_command_gives_what_the_page_does(yearclass, alewife):
    said, page = yearclass("status", "michigan-alewife", "--json").json, shown()
    assert said["finding"] == page.sentences("finding")
    assert [said["recruits"][key] for key in ("year", "value", "rank", "of")] == [1998, 32.4, 7, 34]
    assert [said["spawners"][key] for key in ("year", "value")] == [1997, 31.7]
    assert said["limit"].keys() >= {"estimate", "low", "high", "chance_below", "share", "grade", "curves"}
    assert abs(said["limit"]["chance_below"] - 3 / 4) < 0.025
    assert page.standings == [
        "There is about a three in four chance that too few spawners are holding recruitment back."
    ]
    assert set(page.sentences("in brief")) < set(yearclass("status", "michigan-alewife").out.splitlines())


def test_a_file_too_short_for_a_limit_still_has_a_status(yearclass, write):
    said = yearclass("status", write("Year class,Spawners,Recruits\n2000,3,1\n2001,4,2\n"), "--json").json
    assert (said["limit"], said["spawners"]["rank"]) == (None, 1)
    assert any("There is no limit" in note for note in said["notes"])


@pytest.mark.usefixtures("trial")
def test_objectives_are_stored_replaced_and_removed_and_outlast_an_update(yearclass, write):
    yearclass("objective", "trial", *FLOOR, "50")
    yearclass("objective", "trial", *FLOOR, "0.01", "--years", "3", "--source", "Plan")
    yearclass("objective", "trial", "--reference", "1980-1999")
    yearclass("objective", "trial", "--comment", "Wait\na year.")
    assert load_dataset("trial").info.source == "Our survey"
    assert yearclass("import", write("year,spawners,recruits\n2010,1,1\n"), "--id", "trial").code == 0
    said = yearclass("status", "trial", "--json").json
    assert [(one["threshold"], one["years"], one["met"]) for one in said["objectives"]] == [
        (0.01, [2008, 2009, 2010], True)
    ]
    assert said["reference_period"] == [1980, 1999]
    assert said["comment"] == {"date": date.today().isoformat(), "text": "Wait a year."}
    yearclass("objective", "trial", "--name", "floor", "--remove")
    assert load_dataset("trial").info.objectives == ()


@pytest.mark.usefixtures("trial")
@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((*FLOOR, "0"), "above zero"),
        ((*FLOOR, "nan"), "above zero"),
        ((*FLOOR, "1", "--years", "0"), "Give 1 to 30"),
        ((*FLOOR, "1", "--only-unit", "West"), "no spatial unit"),
        ((*FLOOR, "1", "--remove"), "with --name alone"),
        (("--name", "Floor"), "needs --of"),
        (("--name", "Floor", "--remove"), "has no objective"),
        (("--reference", "1990-2030"), "would still move"),
        (("--reference", "1990-1992"), "needs 5 year classes"),
        (("--comment", "x" * 201), "Shorten it"),
        ((), "Give one of"),
    ],
)
def test_a_faulty_objective_is_refused_with_its_remedy(yearclass, arguments, reason):
    run = yearclass("objective", "trial", *arguments)
    assert (run.code, reason in run.err, len(store.versions("trial"))) == (2, True, 1)


def test_an_objective_for_a_bundled_stock_goes_to_a_copy(yearclass):
    saved = yearclass("objective", "michigan-alewife", *FLOOR, "5", "--json").json["id"]
    assert (len(load_dataset(saved).info.objectives), load_dataset("michigan-alewife").info.objectives) == (1, ())


@pytest.mark.usefixtures("trial")
def test_one_save_takes_every_part_of_the_form_and_never_overwrites_another_objective():
    for name in ("A", "B", "C"):
        form()({"new/Name": name, "new/At least": "2"})
    with pytest.raises(YearclassError, match="already an objective"):
        form()({"new/Name": "a", "new/At least": "3", "comment/Comment": "Lost"})
    form()({"0/Name": "D", "1/Keep or remove": "remove", "comment/Comment": "Kept"})
    info = load_dataset("trial").info
    assert ([one.name for one in info.objectives], [one.text for one in info.comments]) == (["D", "C"], ["Kept"])
    assert ("Nothing changed" in form()({}).notice, len(store.versions("trial"))) == (True, 5)


@pytest.mark.usefixtures("trial")
def test_after_a_colleagues_save_the_change_is_offered_again_and_both_are_kept():
    mine = form()
    form()({"period/First year": "1980", "period/Last year": "1990"})
    offer = mine({"comment/Comment": "Mine"}).offer
    assert load_dataset("trial").info.comments == ()
    OVERVIEW.actions[offer.action](replace(read_view({"data": "trial"})[0], seen=offer.seen), offer.argument)
    info = load_dataset("trial").info
    assert (info.reference_period, info.comments[0].text) == ((1980, 1990), "Mine")


def test_a_units_comment_and_its_own_objective_stay_with_it(yearclass):
    store.save(dataset_of(units_table([0.01, 0.01])), "", {}, after=None)
    yearclass("objective", "trial", *FLOOR, "5")
    form(unit="B")({"new/Name": "floor", "new/At least": "7", "comment/Comment": "Close it."})
    first, second = (yearclass("status", "trial", "--only-unit", unit, "--json").json for unit in ("A", "B"))
    assert [one["threshold"] for said in (first, second) for one in said["objectives"]] == [5, 7]
    assert (first["comment"], second["comment"]["text"]) == (None, "Close it.")
    assert ["Close it" in str(shown(data="trial", unit=unit).standings) for unit in ("A", "B")] == [False, True]
    assert "one spatial unit" in yearclass("objective", "trial", "--comment", "Where?").err


@pytest.mark.usefixtures("trial")
def test_a_viewer_gets_no_form_and_changes_nothing():
    save, token = form(), MAY_WRITE.set(False)
    try:
        assert "Save" not in str(objectives.draw(read_view({"data": "trial"})[0]))
        with pytest.raises(YearclassError, match="viewer"):
            save({"comment/Comment": "Mine"})
    finally:
        MAY_WRITE.reset(token)


@pytest.mark.usefixtures("trial")
def test_a_comment_does_not_outdate_a_link_and_an_objective_does(yearclass):
    link = read_view({"data": "trial"})[0].parameters
    form()({"comment/Comment": "Later"})
    assert read_view(link)[1] == []
    yearclass("objective", "trial", *FLOOR, "5")
    assert "have changed" in read_view(link)[1][0]


def test_a_run_of_failed_year_classes_leads_and_fails_a_low_objective():
    floor = [{"name": "Floor", "of": "recruits", "at_least": 5, "years": 4}]
    found = status_of([*MIDDLING[:17], 0, 0, 0, 0], [*MIDDLING[:-1], 99], objectives=floor)
    assert status_finding(found)[0] == "No recruits of the 2017–2020 year classes were found."
    assert found.objectives[0].met is False


def test_spawners_above_their_limit_do_not_hide_a_fall_in_recruitment():
    table = surveyed_table(40, runs=0, error=0.1).assign(spawners=[*np.tile([10, 50], 18), 50, 50, 50, 50])
    table.loc[34:, "recruits"] /= 20
    store.save(dataset_of(table), "", {}, after=None)
    assert shown(data="trial").standings[0].startswith("Recruitment has fallen, but spawners are probably above")


@pytest.mark.usefixtures("trial")
def test_the_summary_and_the_slide_have_the_counts_the_objectives_and_the_comment_as_text(yearclass):
    for name, threshold in ((HOSTILE, "90"), ("Floor", "0.001")):
        yearclass("objective", "trial", "--name", name, "--of", "recruits", "--at-least", threshold)
    yearclass("objective", "trial", "--comment", HOSTILE)
    page = shown(data="trial")
    summary, slide, _ = Presentation(io.BytesIO(export(Briefing("T", [page]), "pptx", ""))).slides
    first, second = (" ".join(one._element.xpath(".//a:t/text()")) for one in (summary, slide))
    for said in (f"“{HOSTILE}”: not met", "“Floor”: met", f"{date.today().year}: “{HOSTILE}”"):
        assert (said in first, said in second) == (True, True)
    assert all(said in first for said in page.sentences("in brief"))
    assert sum(shape.has_chart for shape in slide.shapes) == 2
    assert "<b>bold" not in str(page.charts[0].figure)


@pytest.mark.usefixtures("rough_targets")
def test_what_the_data_cannot_settle_takes_one_line_and_no_tile():
    table = surveyed_table(predictors=1, seed=2).assign(spawners=np.linspace(10, 15, 30))
    store.save(dataset_of(table), "", {}, after=None)
    outlook, line = transcribe(OVERVIEW, read_view({"data": "trial"})[0]).sentences("point")
    assert outlook.startswith("Outlook for the 2010 year class")
    assert line.startswith(
        "These data cannot tell where the limit lies (spawners under 10 are untested), where recruitment"
    )
