"""What an update keeps of the outlook and the standings, and what its preview and the Overview then say."""

import io
from dataclasses import replace
from datetime import date
from importlib.metadata import version

import numpy as np
import pandas as pd
import pytest
from pptx import Presentation

from recruitment_core import load_dataset, recruitment_outlook, stock_status
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.folder import read_description
from recruitment_core.data.importing import saving
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.typed import with_typed
from recruitment_core.models.status import issuing
from support import dataset_of, made_up_counts, surveyed_table, units_table
from yearclass.components.transcript import transcribe
from yearclass.exports import export
from yearclass.exports.briefing import Briefing
from yearclass.findings.sentences import HEADLINE_WORDS, MOST_WORDS, count_words, rough
from yearclass.findings.update import survey_story, update_story
from yearclass.pages import OVERVIEW
from yearclass.view.links import read_view

RECRUITS = [40, 55, 31, 62, 48, 37, 70, 44, 52, 35, 58, 46, 66, 39, 50]
"""Of 2000 to 2014."""

STOCK = "--lake", "Lake Trial", "--species", "Trialfish", "--recruit-age", 0, "--basis", "survey"
RANGE = "year_class", "median", "low", "high"


def table_of(recruits):
    return pd.DataFrame({"year": range(2000, 2000 + len(recruits)), "recruits": recruits})


def proposal_for(table, dataset_id="trial", **info):
    stored = saving.open_stored(dataset_id)
    dataset = replace(stored.dataset, table=table, info=stored.dataset.info.model_copy(update=info))
    return saving.propose(Draft(dataset, (), ()), stored, "Updated")


def update(recruits, **info):
    return proposal_for(table_of(recruits), **info).save()


def issued(**choices):
    return {one.year_class: one for one in stock_status(load_dataset("trial"), **choices).issued}


def overview(**parameters):
    page = replace(OVERVIEW, sections=[one for one in OVERVIEW.sections if one.name in ("answer", "issued")])
    return transcribe(page, read_view({"data": "trial"} | parameters)[0])


@pytest.fixture
def trial():
    return store.save(dataset_of(table_of(RECRUITS), recruit_age=0), "", {}, after=None).load()


@pytest.fixture
def later_yearclass(monkeypatch):
    """Call it, and every forecast is ten times what it was."""

    def tenfold(dataset, **choices):
        return recruitment_outlook(replace(dataset, table=dataset.table.eval("recruits = 10 * recruits")), **choices)

    return lambda: monkeypatch.setattr(issuing, "recruitment_outlook", tenfold)


def test_an_update_keeps_the_outlook_that_was_given_whatever_a_later_yearclass_says(yearclass, write, later_yearclass):
    table = surveyed_table(25, predictors=1).rename(columns={"year": "year_class"})
    yearclass("import", write(table[:-1].to_csv(index=False)), "--id", "trial", *STOCK)
    assert yearclass("status", "trial", "--json").json["issued"] == []
    given = [[one[key] for key in RANGE] for one in yearclass("outlook", "trial", "--json").json["forecasts"]]
    assert yearclass("import", write(table.to_csv(index=False)), "--id", "trial").code == 0

    later_yearclass()
    kept = yearclass("status", "trial", "--json").json["issued"]
    assert [[one[key] for key in RANGE] for one in kept] == given
    assert [one["observed"] for one in kept] == [pytest.approx(table["recruits"].iloc[-1]), None, None]
    stamps = {(one["date"], one["version"], one["yearclass"]) for one in kept}
    assert stamps == {(str(date.today()), 1, version("yearclass"))}
    assert [read_description(one.folder, "trial")[1] for one in store.versions("trial")] == [6, 10]


def test_a_year_class_has_the_last_forecast_from_before_it_was_counted(trial):
    first = recruitment_outlook(trial).forecasts
    second = recruitment_outlook(update([*RECRUITS, 90])).forecasts
    update([*RECRUITS, 90, 20])
    assert {year: (one.median, one.observed, one.version) for year, one in issued().items()} == {
        2015: (first[0].median, 90, 1),
        2016: (second[0].median, 20, 2),
        2017: (second[1].median, None, 2),
        2018: (second[2].median, None, 2),
    }


@pytest.mark.parametrize("way", ["in place", "taken out first", "restored first"])
def test_a_correction_keeps_the_forecast_from_before_the_year_was_seen(trial, later_yearclass, way):
    update([*RECRUITS, 5000])
    assert issued()[2015].within is False
    later_yearclass()
    if way == "taken out first":
        update([41, *RECRUITS[1:]])
    elif way == "restored first":
        assert store.restore("trial").load().checksum == trial.checksum
    update([*RECRUITS, 50])
    found = issued()[2015]
    assert (found.median, found.observed, found.within) == (recruitment_outlook(trial).forecasts[0].median, 50, True)


def test_only_new_or_revised_counts_store_anything_and_other_changes_keep_it(trial, yearclass, write):
    assert update(RECRUITS, title="Renamed").info.said == ()
    assert proposal_for(table_of(RECRUITS).assign(ice=range(15))).save().info.said == ()
    assert update(RECRUITS[:-1]).info.said == ()
    (said,) = update(RECRUITS).info.said

    assert proposal_for(table_of(RECRUITS), said=()).changes_nothing
    update(RECRUITS, title="Again", said=())
    for command in (("objective", "trial", "--comment", "Good"), ("delete", "trial"), ("restore", "trial")):
        assert yearclass(*command).code == 0
    assert load_dataset("trial").info.said == (said,)


def test_a_forecast_is_not_judged_on_another_scale_or_age(trial):
    update([1000 * count for count in (*RECRUITS, 50)])
    assert (issued()[2015].observed, issued()[2015].within) == (50_000, None)
    assert "forecast was" not in " ".join(overview().standings)
    update([*RECRUITS, 50])
    assert issued()[2015].within is True
    update([*RECRUITS, 51], recruit_age=1)
    assert issued()[2015].within is None


def test_a_fit_that_fails_does_not_hold_up_the_save(trial, monkeypatch):
    def fail(*_, **__):
        raise np.linalg.LinAlgError

    monkeypatch.setattr(issuing, "recruitment_outlook", fail)
    (said,) = update([*RECRUITS, 50]).info.said
    assert (said.forecasts, [one.verdict for one in said.standings]) == ((), ["average"])
    assert load_dataset("trial").years[-1] == 2015


def test_a_stock_too_short_for_an_outlook_is_updated_all_the_same():
    store.save(dataset_of(table_of([4, 5])), "", {}, after=None)
    assert update_story(proposal_for(table_of([4, 5, 6]))).finding == ["The 2002 year class is 6.0."]
    assert update([4, 5, 6]).years[-1] == 2002
    assert (issued(), overview().standings) == ({}, [])


def test_each_spatial_unit_keeps_its_own():
    table = units_table([0.01, 0.002])
    old = store.save(dataset_of(table[table["year"] < 2004]), "", {}, after=None).load()
    story = update_story(proposal := proposal_for(table))
    proposal.save()
    for unit in "AB":
        assert issued(unit=unit)[2004].median == recruitment_outlook(old, unit=unit).forecasts[0].median
        assert issued(unit=unit)[2004].observed == table.set_index(["unit", "year"])["recruits"][unit, 2004]
    assert story.finding[0].startswith("The 2004 year class is in for 2 spatial units")
    assert [row[0] for row in story.table.rows] == ["A", "B"]


def test_a_typed_count_of_young_fish_is_an_update():
    old = store.save(dataset_of(surveyed_table(young=0.2), recruit_age=2), "", {}, after=None).load()
    proposal_for(with_typed(old, None, [(2010, "yoy", 9.0)]).table).save()
    assert (issued()[2010].median, issued()[2010].observed) == (recruitment_outlook(old).forecasts[0].median, None)


def test_newer_catch_at_age_is_an_update(yearclass, write):
    yearclass("import", write(made_up_counts(2015).to_csv(index=False)), "--id", "trial", *STOCK[:4])
    first = recruitment_outlook(load_dataset("trial")).forecasts[0]
    run = yearclass("import", write(made_up_counts(2016).to_csv(index=False)), "--id", "trial")
    assert f"the forecast was {rough(first.median)}." in run.out.splitlines()[0]
    assert issued()[first.year_class].median == first.median


def test_a_surveys_update_keeps_each_stocks_forecast_and_leads_with_the_new_year(yearclass, write):
    def records(last):
        rows = [
            f"{year},{year}-{tow},{name},Age-0,{size * count + tow}"
            for year, count in zip(range(2000, last + 1), [*RECRUITS, 50], strict=False)
            for tow in range(6)
            for name, size in (("Cisco", 1), ("Smelt", 100 if year == 2015 else 2))
        ]
        return write("\n".join(["year,tow,species,ages,fish_per_ha", *rows]), f"{last}.csv")

    young = "--recruits-from", "ages=Age-0", "--recruit-age", 0
    assert yearclass("survey", records(2014), "--id", "fall", "--lake", "Lake Trial", *young).code == 0
    given = {name: recruitment_outlook(load_dataset(name)).forecasts[0].median for name in ("fall-cisco", "fall-smelt")}
    lines = yearclass("survey", records(2015), "--id", "fall").out.splitlines()
    assert lines[:2] == [
        "The 2015 year class is in for 2 stocks; 1 of 2 fell within the forecast’s range.",
        "Above the range: smelt.",
    ]
    assert "No earlier count is revised." in lines
    kept = {name: stock_status(load_dataset(name)).issued[0] for name in given}
    assert {name: one.median for name, one in kept.items()} == given
    assert [one.observed for one in kept.values()] == [52.5, 5002.5]


def test_an_update_of_two_years_does_not_hide_the_earlier_years_miss(trial):
    story = survey_story([proposal_for(table_of([*RECRUITS, 2, 50]))])
    assert story.finding == [
        "The 2016 year class is in for 1 stock; 1 of 1 fell within the forecast’s range.",
        "Below the range in 2015: trialfish.",
    ]
    assert [(row[1], row[-1]) for row in story.table.rows] == [("2016", "Within"), ("2015", "Below")]


def test_each_change_has_its_own_year_where_the_series_ended_in_different_ones():
    table = table_of([*RECRUITS, 2]).assign(spawners=[*RECRUITS, 900])
    earlier = table[:-1].assign(spawners=[*RECRUITS[:-2], 48, None])
    store.save(dataset_of(earlier, recruit_age=0), "", {}, after=None)
    proposal_for(table).save()
    changed = overview().standings[-1]
    assert "recruitment from average to weak since 2014; spawners from ordinary to high since 2013" in changed


def test_a_preview_gives_the_new_value_and_then_the_revision(trial):
    made = recruitment_outlook(trial).forecasts[0]
    thin = {"thin_surveys": (2015,), "thin_because": {"2015": "8 tows where 15 are usual"}}
    proposal = proposal_for(table_of([42, 110, *RECRUITS[2:], 2]), **thin)
    story = update_story(proposal)
    assert story.finding == [
        f"The 2015 year class is 2.0 (thin survey); the forecast was {rough(made.median)}.",
        f"It fell below the range of {rough(made.low)} to {rough(made.high)}.",
        "The 2015 survey had 8 tows where 15 are usual.",
    ]
    assert "The largest revision is to the 2001 year class, from 55 to 110." in story.revised
    many = survey_story([proposal])
    assert "(thin survey)" in many.finding[0]
    assert many.table.rows[0][:3] == ["Trialfish", "2015 (thin survey)", "2.00"]
    assert many.revised[0] == "Revises 2 counts of trialfish, in 2000–2001."
    assert len(store.versions("trial")) == 1


def test_the_overview_and_every_export_say_what_was_forecast_what_came_and_what_changed(trial, yearclass):
    yearclass("objective", "trial", "--name", "<b>Floor", "--of", "recruits", "--at-least", 20)
    assert overview().standings == []
    made = recruitment_outlook(trial).forecasts[0]
    update([*RECRUITS, 3])
    update([*RECRUITS, 2])
    met = f"The 2015 year class is 2.0; the forecast was {rough(made.median)}."
    changed = "Changed since 2014: “<b>Floor” from met to not met; recruitment from average to weak."
    page = overview()
    assert page.standings == [f"{met} It fell below the range of {rough(made.low)} to {rough(made.high)}.", changed]
    assert [len(table.rows) for table in page.tables] == [4, 2]
    assert overview(open="issued").tables == page.tables
    assert changed in yearclass("status", "trial").out

    briefing = Briefing("T", [page])
    for slide in list(Presentation(io.BytesIO(export(briefing, "pptx", ""))).slides)[:2]:
        assert all(said in " ".join(slide._element.xpath(".//a:t/text()")) for said in (met, changed))
    document = export(briefing, "html", "").decode()
    assert (met in document, "<b>Floor" in document) == (True, False)
    cells = pd.read_excel(io.BytesIO(export(briefing, "xlsx", "")), None, engine="calamine", header=None)
    assert changed in cells["Findings"][1].tolist()
    assert "Below" in cells["1 Overview"].to_numpy()


def test_standings_are_compared_only_like_with_like(trial, yearclass):
    floor = "objective", "trial", "--name", "Floor", "--of", "recruits", "--at-least"
    yearclass(*floor, 20)
    update([*RECRUITS, 49])
    yearclass(*floor, 200)
    assert overview().standings[1] == "No standing has changed since 2014."
    for choice in (("--years", "2003-2015"), ("--survey-cv", 1)):
        out = yearclass("status", "trial", *choice).out
        assert ("the forecast was" in out, "changed" in out.lower()) == (True, False)


def test_many_changes_keep_to_the_limit_on_words(trial, yearclass):
    for number in range(6):
        name = f"Objective {number} of our own lake committee"
        yearclass("objective", "trial", "--name", name, "--of", "recruits", "--at-least", 15 + number)
    update([*RECRUITS, 2], thin_surveys=(2015,))
    said = overview().standings
    assert count_words(said) <= MOST_WORDS
    assert count_words(said[0].split(". ")[:1]) <= HEADLINE_WORDS
    assert said[1].endswith("and 6 more (thin survey in 2015).")
