"""yearclass index, from files to data sets and on to the charts."""

import csv
import statistics
from collections import defaultdict
from functools import partial

import pytest

from recruitment_core import compare_ricker_models, load_dataset
from recruitment_core.data.datasets import store
from recruitment_core.data.indices.kinds import KINDS
from recruitment_core.models.status.stock import status
from support import shared
from yearclass.figures.chart import FILLED
from yearclass.figures.data import data_charts
from yearclass.figures.drivers.curve import stock_recruit_curve
from yearclass.figures.drivers.fitted import fitted_over_time
from yearclass.figures.overview import counts_chart
from yearclass.pages.data.files import table_csv
from yearclass.view.links import read_view


def series(run):
    return dict(zip(run.json["years"], run.json["values"], strict=True))


@pytest.mark.parametrize("kind", KINDS)
def test_every_template_gives_a_value_with_no_options(kind, yearclass, write):
    values = yearclass("index", kind, write(yearclass("index", kind, "--template").out), "--json").json["values"]
    assert any(value is not None for value in values)


@pytest.mark.parametrize(("options", "column"), [([], "NOHA"), (["--catch", "KGHA"], "KGHA")])
@pytest.mark.parametrize("by_unit", [False, True])
def test_usgs_tows_give_their_own_densities_means_and_errors(options, column, by_unit, yearclass):
    path, tows = shared("data/superior_cisco_by_tow.csv"), defaultdict(list)
    for tow in csv.DictReader(path.read_text().splitlines()):
        tows[tow["MGMT_UNIT"] if by_unit else None, int(tow["year"])].append(float(tow[column]))
    found = yearclass("index", "trawl", path, *options, *["--unit", "MGMT_UNIT"] * by_unit, "--json").json
    keys = zip(found["units"] or [None] * len(found["years"]), found["years"], strict=True)
    ours = {key: rest for key, *rest in zip(keys, found["values"], found["se"], found["n"], strict=True) if rest[2]}
    assert ours.keys() == tows.keys()
    for key, values in tows.items():
        near = partial(pytest.approx, rel=1e-4, abs=1e-4)  # the file's densities are rounded
        se = near(statistics.stdev(values) / len(values) ** 0.5) if len(values) > 1 else None
        assert ours[key] == [near(statistics.mean(values)), se, len(values)]


def test_strength_is_by_year_class_and_says_first_that_the_ages_disagree(yearclass, write):
    rows = [f"Fall,{year},{10 + 7 * year % 23},{9 + 11 * year % 17},{5 + 5 * year % 13}" for year in range(2001, 2021)]
    path = write("\n".join(["Project,Year,1,2,3", *rows]))
    options = ["--survey-column", "Project", "--survey", "Fall", "--recruit-age", "2"]
    found = yearclass("index", "strength", path, *options, "--json").json
    assert (found["years"][0], found["years"][-1], found["statistics"]["recruit_age"]) == (1998, 2019, 2)
    assert "do not agree" in found["notes"][0]
    text = yearclass("index", "strength", path).out
    assert text.startswith("Year class")
    assert "22 year classes" in text


def test_lake_level_from_noaas_table(yearclass):
    path = shared("data/public/miHuron1918.csv")
    rows = {int(row[0]): row for row in csv.reader(path.read_text().splitlines()) if row[0].isdigit()}
    wanted = {year: (float(row[5]) + float(row[6])) / 2 for year, row in rows.items()}
    assert series(yearclass("index", "level", path, "--json")) == pytest.approx(wanted, rel=1e-14)
    autumn = yearclass("index", "window", path, "--months", "6-9", "--statistic", "max", "--json")
    assert (series(autumn)[1918], series(autumn)[2019]) == (177.07, None)
    assert "incomplete in 2019" in autumn.err


def test_maximum_ice_from_glerls_day_by_winter_table(yearclass):
    path = shared("data/messy/mic.csv")
    header, *days = csv.reader(path.read_text().splitlines())
    days = [day for day in days if day[0][-3:] in ("Dec", "Jan", "Feb", "Mar", "Apr")]
    wanted = {
        int(year): max(float(day[i]) for day in days if day[i]) for i, year in enumerate(header) if year.isdigit()
    }
    assert series(yearclass("index", "ice", path, "--json")) == wanted


@pytest.mark.parametrize(
    "form", ["2001-05-{:02}", "{}.5.2001", "5/{}/01", "{}-May-2001", "200105{:02}", '"May {}, 2001"']
)
def test_dates_are_read_in_their_usual_spellings(form, yearclass, write):
    path = write("Date,Flow\n" + "".join(f"{form.format(day)},{day}\n" for day in range(1, 32)))
    assert series(yearclass("index", "window", path, "--months", "5", "--statistic", "sum", "--json")) == {2001: 496}


def test_an_ambiguous_date_is_asked_about_only_where_it_matters(yearclass, write):
    path = write("Date,Level\n01/05/2001,3\n01/06/2001,5\n")
    asked = yearclass("index", "level", path)
    assert (asked.code, "--dates" in asked.err) == (2, True)
    assert series(yearclass("index", "level", path, "--dates", "day-first", "--json")) == {2001: 4}
    assert series(yearclass("index", "trawl", write("Date,Catch\n01/05/01,3\n01/06/01,5\n"), "--json")) == {2001: 4}


def test_units_in_brackets_are_converted(yearclass, write):
    path = write("Year,Length (cm),Weight (kg),Sex\n1990,18,0.08,female\n1990,17.9,0.08,F\n")
    assert series(yearclass("index", "eggs", path, "--json")) == pytest.approx({1990: -1990.1 + 56.5 * 80})
    path = write("Date,Temp (°F)\n2001-07-01,68\n2001-07-02,50\n")
    assert series(yearclass("index", "summer", path, "--months", "1 Jul to 2 Jul", "--json")) == {2001: 10}


def test_tows_that_caught_only_other_species_count_as_zero(yearclass, write):
    path = write("Year,Tow,Species,Catch\n2000,1,Cisco,6\n2000,1,Smelt,50\n2000,2,Smelt,9\n")
    assert "--only-species" in yearclass("index", "trawl", path).err
    assert series(yearclass("index", "trawl", path, "--only-species", "cisco", "--json")) == {2000: 3}


@pytest.mark.parametrize(
    ("kind", "text", "options", "words"),
    [
        ("trawl", "Year,Swept,Catch\n2000,0,3\n", [], "Row 2: “Swept” is not above zero"),
        ("trawl", "Year,Catch\n2000,3\n2000,-1\n", [], "Row 3: the catch is negative"),
        ("trawl", "Year,Fish\n2000,3\n", [], "--catch"),
        ("trawl", "Year,Catch\n2000,3\n", ["--min-length", "150"], "--length"),
        ("trawl", "Year,Catch\n2000,3\n", ["--areas", "deep"], "as in shallow=120"),
        ("sex-ratio", "Year,Length,Sex\n2000,100,F\n2000,120,2\n", [], "row 3: “2” is not a sex"),
        ("age", "Year,Length,Weight\n2000,100,9\n", [], "--age-column"),
        ("window", "Year,Month,X\n2000,1,3\n", ["--months", "13-2"], "as in 12-2"),
        ("window", "Year,Month,X\n2000,1,3\n", ["--statistic", "avg"], "Choose from mean"),
        ("window", "Year,Month,X\n2000,1,3\n", [], "nothing in May–June"),
        ("summer", "Date,Temp\n2000-06-01,68\n2000-06-02,70\n", [], "Fahrenheit"),
    ],
)
def test_a_refusal_names_the_cause(kind, text, options, words, yearclass, write):
    run = yearclass("index", kind, write(text), *options)
    assert (run.code, run.out) == (2, "")
    assert words in run.err


def tows(years, *, unsampled=None):
    """Young fish and adults number 10 + year % 7 and 3 + year % 5 per ha in every tow."""
    rows = [
        f"{year},{zone}{tow},{zone},{area},0.5,{length},{per_ha / 2}\n"
        for year in years
        for zone, area in (("shallow", 1), ("deep", 3))
        for tow in (1, 2)
        for length, per_ha in ((90, 10 + year % 7), (220, 3 + year % 5))
        if (year, zone) != (unsampled, "deep")
    ]
    return "Year,Tow,Stratum,Stratum area,Area swept (ha),Length,Catch\n" + "".join(rows)


@pytest.fixture
def built(yearclass, write):
    """The walk-through of docs/records.md, with one stratum unsampled in 2005."""
    path = write(tows(range(2000, 2012), unsampled=2005), "tows.csv")
    new = ["--lake", "Lake Trial", "--species", "Cisco", "--add-to", "trial", "--unsampled", "reweight"]
    assert yearclass("index", "trawl", path, "--max-length", "140", "--lag", "1", *new).code == 0
    adults = ["--min-length", "200", "--lag", "-1", "--as", "spawners", "--add-to", "trial", "--name", "Adults"]
    assert yearclass("index", "trawl", path, *adults).code == 0
    months = "".join(f"{year},{month},{year - 2000 + month % 2}\n" for year in range(1995, 2020) for month in (5, 6))
    assert yearclass("index", "level", write("Year,Month,Level\n" + months), "--add-to", "trial").code == 0


@pytest.mark.usefixtures("rough_targets")
def test_series_are_paired_by_their_lags_and_fitted(built, yearclass):
    values = load_dataset("trial").keyed()
    assert values.loc[2003].tolist() == [10 + 2004 % 7, 3 + 2002 % 5, 3.5]
    assert (values.index[0], values.index[-1], values["Adults"].isna()[2006]) == (1999, 2012, True)
    fit = yearclass("ricker", "trial", "--json").json
    assert fit["years"] == [2001, 2002, 2003, 2004, 2005, 2007, 2008, 2009, 2010]
    assert "Trawl index under 140 mm: filled in, not observed, for 2004." in fit["notes"]


def test_a_filled_value_is_marked_in_the_charts_and_the_download(built):
    view = read_view({"data": "trial"})[0]
    fit = compare_ricker_models(view.dataset, []).best
    recruits, found = 10 + 2005 % 7, status(view.dataset, view.selection)
    for chart, x in (
        (fitted_over_time(fit, log=True), 2004),
        (stock_recruit_curve(fit, log=True), 3 + 2003 % 5),
        (counts_chart(found, found.series["recruits"], log=False), 2004),
        (data_charts(view.dataset, [], 300)[0], 2004),
    ):
        assert [(trace["x"], trace["y"]) for trace in chart.traces if trace.get("name") == FILLED] == [
            ([x], [recruits])
        ]
        assert FILLED in chart.caption
    rows = csv.DictReader(table_csv(view)[1].decode("utf-8-sig").splitlines())
    assert [row["Year class"] for row in rows if row["Filled in"]] == ["2004"]


def test_next_years_file_is_one_step_for_every_series_that_it_feeds(built, yearclass, write):
    assert yearclass("index", "update", "trial", write(tows([2012]), "2012.csv")).code == 0
    values = load_dataset("trial").keyed()
    assert values.loc[2011].tolist() == [10 + 2012 % 7, 3 + 2010 % 5, 11.5]
    assert values.loc[2013].tolist()[1:] == [3 + 2012 % 5, 13.5]
    assert values.loc[2003].tolist() == [10 + 2004 % 7, 3 + 2002 % 5, 3.5]
    assert load_dataset("trial").recruits.filled == {"": (2004,)}
    issued = yearclass("status", "trial", "--json").json["issued"][0]
    assert (issued["year_class"], issued["observed"]) == (2011, 10 + 2012 % 7)

    assert yearclass("index", "update", "trial", write(tows(range(2000, 2013)), "all.csv")).code == 0
    assert load_dataset("trial").recruits.filled == {}
    kept = store.versions("trial")[-1].attachments()
    assert sorted(kept) == ["original-1.csv", "original-2.csv", "sources.json"]


def test_a_winter_is_completed_by_the_next_years_file(built, yearclass, write):
    first = write("Year,Month,Ice\n2003,12,1\n2004,1,2\n2004,12,5\n")
    options = ["--months", "12-1", "--statistic", "sum", "--lag", "1", "--name", "Ice"]
    assert yearclass("index", "window", first, "--add-to", "trial", *options).code == 0
    assert yearclass("index", "update", "trial", write("Year,Month,Ice\n2005,1,7\n")).code == 0
    assert load_dataset("trial").keyed()["Ice"].dropna().to_dict() == {2003: 3, 2004: 12}


def test_a_value_replaced_by_an_observed_one_loses_its_mark(built, yearclass, write):
    path = write("Year class,Trawl index under 140 mm,Adults\n2004,99,6\n")
    assert yearclass("import", path, "--id", "trial").code == 0
    assert load_dataset("trial").recruits.filled == {}


def test_a_series_never_takes_another_columns_place_unasked(built, yearclass, write):
    path = write("Year,Month,Level\n2004,5,1\n2004,6,3\n")
    assert yearclass("index", "level", path, "--add-to", "trial", "--lag", "1").code == 0
    assert load_dataset("trial").predictors == ("Lake level", "Lake level 2")
    assert "another role" in yearclass("index", "level", path, "--add-to", "trial", "--name", "Adults").err


def test_units_make_a_regional_data_set(yearclass, write):
    path = write("Year,Area,Catch\n2000,East,1\n2000,West,2\n2001,east,3\n")
    new = ["--lake", "Lake Trial", "--species", "Cisco", "--add-to", "trial", "--swept", ""]
    assert yearclass("index", "trawl", path, "--unit", "Area", *new).code == 0
    assert load_dataset("trial").keyed().iloc[:, 0].to_dict() == {
        ("East", 2000): 1,
        ("East", 2001): 3,
        ("West", 2000): 2,
    }
