"""A thin year on the pages, in the terminal and in the files, for a stock whose last survey lost its September."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from recruitment_core import compare_ricker_models, load_dataset
from recruitment_core.data.datasets.objectives import Objective
from recruitment_core.models.shared.record import Selection
from recruitment_core.models.status.stock import status
from support import read
from yearclass.figures.chart import THIN
from yearclass.figures.data import data_charts
from yearclass.figures.drivers.curve import stock_recruit_curve
from yearclass.figures.drivers.fitted import fitted_over_time
from yearclass.figures.overview import counts_chart
from yearclass.findings.data import data_finding, values_table
from yearclass.findings.objectives import objective_sentences
from yearclass.findings.sentences import Vital, finding
from yearclass.pages.data.files import table_csv
from yearclass.view.links import read_view

LACK = "6 tows where 12 are usual, and none in September"


def young(year):
    return 10 + year % 7


def adults(year):
    return 3 + year % 5


@pytest.fixture
def tows(write):
    rows = [
        f"{year},{month},{month}{site},{length},{count(year)}\n"
        for year in range(2008, 2022)
        for month in ((8,) if year == 2021 else (8, 9))
        for site in range(6)
        for length, count in ((90, young), (220, adults))
    ]
    return write("Year,Month,Tow,Length,Catch\n" + "".join(rows), "tows.csv")


@pytest.fixture
def stock(yearclass, tows):
    """Yearlings, so that the thin survey of 2021 counts the 2020 year class and the spawners of that of 2022."""
    new = ["--lake", "Lake Trial", "--species", "Cisco", "--add-to", "trial"]
    assert yearclass("index", "trawl", tows, "--max-length", "140", "--lag", "1", *new).code == 0
    old = ["--min-length", "200", "--lag", "-1", "--as", "spawners", "--add-to", "trial", "--name", "Adults"]
    assert yearclass("index", "trawl", tows, *old).code == 0
    return load_dataset("trial")


def test_an_index_marks_its_thin_year(yearclass, tows):
    found = yearclass("index", "trawl", tows, "--json").json
    assert (found["thin"], found["thin_because"]) == ([False] * 13 + [True], {"2021": LACK})
    assert yearclass("index", "trawl", tows).out.count(" (thin)") == 1


def test_each_chart_marks_the_count_that_the_thin_survey_made(stock):
    found, fit = status(stock, Selection()), compare_ricker_models(stock, []).best
    recruits, spawners, pairs = data_charts(stock, [], 300)
    for chart, x, y in (
        (counts_chart(found, found.series["recruits"], log=False), 2020, young(2021)),
        (counts_chart(found, found.series["spawners"], log=False), 2021, adults(2021)),
        (fitted_over_time(fit, log=True), 2020, young(2021)),
        (stock_recruit_curve(fit, log=True), adults(2019), young(2021)),
        (recruits, 2020, young(2021)),
        (spawners, 2022, adults(2021)),
        (pairs, adults(2019), young(2021)),
    ):
        assert [(trace["x"], trace["y"]) for trace in chart.traces if trace.get("name") == THIN] == [([x], [y])]
        assert THIN in chart.caption


def test_the_data_page_marks_it_and_its_download_can_be_read_again(stock):
    assert data_finding(stock, [])[1:] == [f"The 2021 survey had {LACK}.", "The checks found nothing else amiss."]
    marked = [(row[0], cell) for row in values_table(stock, 100).rows for cell in row if "thin" in cell]
    assert marked == [("2020", f"{young(2021)} (thin)"), ("2022", f"{adults(2021)} (thin)")]
    content = table_csv(read_view({"data": "trial"})[0])[1]
    rows = csv.DictReader(content.decode("utf-8-sig").splitlines())
    assert [row["Year class"] for row in rows if row["Thin survey"]] == ["2020", "2022"]
    again = read(content).dataset
    np.testing.assert_array_equal(again.table[again.info.roles.recruits], stock.table[stock.info.roles.recruits])


def test_no_headline_on_it_is_unqualified(stock, yearclass):
    said = yearclass("status", "trial", "--json").json
    assert (said["recruits"]["thin"], said["spawners"]["thin"], said["thin_surveys"]) == (LACK, LACK, [2021])
    assert [sentence.endswith("(thin survey).") for sentence in said["finding"]] == [True, True, False]
    assert said["finding"][2] == f"The 2021 survey had {LACK}."
    assert yearclass("outlook", "trial", "--json").json["finding"][1].endswith("(thin survey).")
    before = yearclass("status", "trial", "--years", "2008-2019", "--json").json
    assert (before["recruits"]["thin"], "thin" in " ".join(before["finding"])) == (None, False)


def aged_fish(years, survey="Fall", sets=lambda year: 3 if year == 2021 else 12):
    return "".join(
        f"{survey},{year},{net},{age},{1 + young(year - age) * (1 + net % 3) // age**2}\n"
        for year in years
        for net in range(sets(year))
        for age in (1, 2, 3)
    )


def test_recruits_from_aged_fish_are_marked_though_the_thin_year_came_alone_in_its_file(yearclass, write):
    def imported(rows, *more):
        done = yearclass("import", write("Survey,Year,Set,Age,Number\n" + rows), "--id", "nets", *more)
        assert done.code == 0
        return done.out + done.err, yearclass("status", "nets", "--json").json

    lack = "3 sets where 12 are usual"
    assert imported(aged_fish(range(2008, 2021)), "--lake", "L", "--species", "S")[1]["thin_surveys"] == []
    told, said = imported(aged_fish([2021]))
    assert f"Fall: The survey was thin in 2021. It had {lack}." in " ".join(told.split())
    assert (said["recruits"]["year"], said["recruits"]["thin"]) == (2020, lack)
    assert said["finding"][0].endswith("(thin survey).")
    assert imported(aged_fish([2021], sets=lambda _: 12))[1]["thin_surveys"] == []
    assert imported(aged_fish(range(2015, 2022), "Spring"))[1]["thin_surveys"] == []


@pytest.mark.parametrize(("years", "said"), [(1, "It rests on a thin survey."), (5, "It includes a thin survey.")])
def test_an_objective_says_how_much_it_rests_on_one(stock, years, said):
    objectives = (Objective(name="Plenty", of="recruits", at_least=1, years=years),)
    aimed = replace(stock, info=stock.info.model_copy(update={"objectives": objectives}))
    assert objective_sentences(status(aimed, Selection()))[0].endswith(said)


def test_the_mark_counts_against_the_headlines_words_and_the_reason_gives_way_to_what_is_vital(stock):
    headline, thin = ("Word " * 18 + "end.", "Short."), {2021: LACK}
    assert finding(stock, headline, "One.", "Two.", thin=thin)[1:] == ["One.", f"The 2021 survey had {LACK}."]
    assert finding(stock, headline, Vital("One."), Vital("Two."), thin=thin) == ["Short (thin survey).", "One.", "Two."]
