"""Tables with several rows for a year: some are kept, added up, or spread into columns. Totals are worked by hand."""

import json
import shlex

import pandas as pd
import pytest

from recruitment_core import load_dataset
from recruitment_core.data.datasets import store

NEW = ("--lake", "L", "--species", "S", "--id", "d")


@pytest.fixture
def imported(yearclass, write):
    """Import or update, and give the run."""
    return lambda text, *options: yearclass("import", write(text), *NEW, *options)


@pytest.fixture
def joined(case, yearclass, write):
    case("import twelve-years.csv --lake L --species S --id d")
    return lambda text, *options: yearclass("join", "d", write(text), *options)


def column(code):
    return load_dataset("d").keyed()[code].dropna().to_dict()


def taken(run, index=0):
    return shlex.split(run.offers[index])


def pairs(case, line):
    """The spawners and recruits that an import gives."""
    assert case(f"import {line} --lake L --species S --id d").code == 0
    dataset = load_dataset("d")
    roles = dataset.info.roles
    return dataset.table[[roles.spawners, roles.recruits]].to_numpy().tolist()


def brood(ages=(4, 5), years=range(2001, 2007), without=(), header="Brood year,Spawners,Age,Recruits"):
    """Year 2000 + i has 100 i spawners, and 10 i + age recruits at each age."""
    cells = ((year, age) for year in years for age in ages if (year, age) not in without)
    return "\n".join([header, *(f"{y},{100 * (y - 2000)},{age},{10 * (y - 2000) + age}" for y, age in cells)])


@pytest.mark.usefixtures("rough_targets")
@pytest.mark.parametrize(
    "line", ["brood-row-per-age.csv --repeated sum", "long-metric-value.csv", "long-metric-value.csv --recruits Value"]
)
def test_an_analysis_of_a_reshaped_file_is_that_of_the_plain_one(case, line):
    fit, plain = case(f"ricker {line} --json").json, case("ricker twelve-years.csv --json").json
    assert (fit["n"], fit["models"]) == (12, plain["models"])


def test_rows_for_each_age_are_asked_about_by_name_and_each_answer_holds(case):
    asked = case("ricker brood-row-per-age.csv")
    assert ("“Age” tells them apart" in asked.err, "spatial" in asked.err) == (True, False)
    assert asked.offers == ['--repeated="sum"']
    assert pairs(case, f"brood-row-per-age.csv {asked.offers[0]}")[0] == [120, 410]
    assert pairs(case, "brood-row-per-age.csv --where Age=4")[0] == [120, 205]


def test_ages_are_no_spatial_units(case):
    line = "brood-row-per-age.csv --unit Age"
    for _ in range(2):
        line += " " + case(f"ricker {line}").offers[0]
    assert pairs(case, line)[:2] == [[120, 410], [340, 760]]


def test_the_account_says_what_was_added_and_what_was_kept_once(case):
    said = case("import brood-row-per-age.csv --lake L --species S --repeated sum --dry-run").err
    assert "24 rows, 12 years" in said
    assert "across “Age”, for “Recruits”." in said
    assert "Kept once, as the same in all of a year's rows: “Spawners”." in said
    assert "added as equal parts" in said


def test_a_join_asks_which_species_and_each_answer_holds(case):
    def added(*options):
        case("import twelve-years.csv --lake L --species S --id d")
        run = case(" ".join(["join d harvest-by-species.csv", *options]))
        values = {code: list(column(code).values()) for code in load_dataset("d").predictors}
        case("delete d")
        return run, values

    cisco, burbot, each, both = added()[0].offers
    assert added(cisco)[1] == {"Grand Total": [40, 50]}
    assert added(burbot)[1] == {"Grand Total": [4, 6]}
    assert added(each)[1] == {"Cisco": [40, 50], "Burbot": [4, 6]}
    assert added(both, added(both)[0].offers[0])[1] == {"Grand Total": [44, 56]}
    assert added(*added("--unit Species")[0].offers, cisco)[1] == {"Grand Total": [40, 50]}
    assert "more than one species" in added("--repeated sum")[0].err


def test_stocking_events_are_added_by_year_and_their_dates_are_not(case):
    case("import twelve-years.csv --lake L --species S --id d")
    (offer,) = case("join d stocking-events.csv --predictors NUMBER_STOCKED").offers
    assert case(f"join d stocking-events.csv {offer}").code == 0
    assert (load_dataset("d").predictors, column("NUMBER_STOCKED")) == (("NUMBER_STOCKED",), {2001: 4500, 2002: 2000})


def test_a_table_of_recruits_asks_which_species(imported):
    text = 'Species,Year,Recruits\nCisco,2001,1\n"Trout, lake",2001,2\ncisco,2002,3\n"Trout, lake",2002,4\n'
    asked = imported(text)
    assert asked.offers == ['--where="Species=Cisco"', '--where="Species=Trout, lake"']
    assert "Dropped 2 rows with Cisco or cisco in “Species”" in imported(text, *taken(asked, 1)).err
    assert column("Recruits") == {2001: 2, 2002: 4}


@pytest.mark.parametrize("label", ["River", "Region"])
def test_places_need_no_question_and_can_be_added_up(imported, label):
    text = f"Year,{label},Spawners,Recruits\n2001,A,1,10\n2001,B,2,20\n2002,A,3,30\n2002,B,5,50\n"
    assert (imported(text).code, load_dataset("d").units) == (0, ("A", "B"))
    assert (store.versions("d")[-1].folder / "dataset.toml").read_text().startswith("format = 1\n")
    assert "repeated" not in store.versions("d")[-1].attachments()["sources.json"].decode()


def test_places_are_added_when_they_are_all_that_repeats_a_year(imported):
    imported("Year,Site,Spawners,Recruits\n2001,A,1,10\n2001,B,2,20\n2002,A,3,30\n2002,B,5,50\n", "--repeated", "sum")
    assert (column("Spawners"), column("Recruits")) == ({2001: 3, 2002: 8}, {2001: 30, 2002: 80})


def test_seasons_are_not_taken_for_places_and_a_row_of_totals_is_not_added_again(imported):
    text = (
        "Year,Period,Recruits\n2001,Spring,1\n2001,Fall,2\n2001,Annual,3\n2002,Spring,4\n2002,Fall,6\n2002,Annual,10\n"
    )
    asked = imported(text)
    assert asked.offers[:3] == ['--where="Period=Annual"', '--repeated="sum"', '--repeated="mean"']
    assert "rows 4 and 7: left out" in imported(text, "--repeated", "sum").err
    assert column("Recruits") == {2001: 3, 2002: 10}
    imported(text, "--repeated", "mean")
    assert column("Recruits") == {2001: 1.5, 2002: 5}


RIVERS = "Brood year,{},Age,Spawners,Recruits\n" + "".join(
    f"{year},{river},{age},{spawners + year % 10},{age * spawners}\n"
    for year in (2001, 2002)
    for river, spawners in (("A", 10), ("B", 20))
    for age in (3, 4)
)


def test_ages_are_added_within_each_spatial_unit(imported):
    assert imported(RIVERS.format("Region"), "--repeated", "sum").code == 0
    assert (column("Spawners")["B", 2002], column("Recruits")["B", 2002]) == (22, 140)


def test_spawners_count_once_for_each_river_when_rivers_and_ages_are_added(imported):
    assert '--unit="River"' in imported(RIVERS.format("River")).offers
    imported(RIVERS.format("River"), "--repeated", "sum")
    assert (column("Spawners"), column("Recruits")) == ({2001: 32, 2002: 34}, {2001: 210, 2002: 210})


def test_recruits_that_are_repeated_beside_each_sex_of_spawners_are_kept_once(imported):
    imported("Year,Sex,Spawners,Recruits\n2001,F,1,50\n2001,M,2,50\n2002,F,3,70\n2002,M,3,70\n", "--repeated", "sum")
    assert (column("Spawners"), column("Recruits")) == ({2001: 3, 2002: 6}, {2001: 50, 2002: 70})


def test_a_slip_in_the_repeated_spawners_is_named_and_not_added(imported):
    refused = imported(brood().replace("2003,300,5", "2003,301,5"), "--repeated", "sum")
    assert (refused.code, "except in 2003 (rows 6–7)" in refused.err) == (2, True)


def test_errors_are_combined_and_means_and_codes_are_left(imported):
    text = "Year,Season,Recruits,Recruits SE,Mean length,Tow ID\n2001,1,30,3,90,7\n2001,2,40,4,99,8\n"
    run = imported(text + "2002,1,50,5,80,9\n2002,2,60,12,85,11\n", "--repeated", "sum")
    assert (column("Recruits SE"), load_dataset("d").predictors) == ({2001: 5, 2002: 13}, ())
    assert "“Mean length” differs within years" in run.err


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (brood(without=[(2006, 5)]), "Recruits, 2006: there is no row with 5 in “Age”"),
        (brood().replace("5,65", "5,"), "Recruits, 2006: there is no count in row 13"),
    ],
)
def test_a_year_that_lacks_a_part_has_no_total_unless_that_part_is_zero(imported, text, fault):
    assert fault in imported(text, "--repeated", "sum").err
    assert (list(column("Recruits").values()), column("Spawners")[2006]) == ([29, 49, 69, 89, 109], 600)
    imported(text, "--absent", "zero")
    assert column("Recruits")[2006] == 64


def test_a_site_that_was_not_stocked_is_named_and_the_total_stands(joined):
    text = "Year,Site,Stocked\n2001,A,1\n2001,B,2\n2002,A,3\n2002,B,4\n2003,A,5\n"
    assert "2003: there is no row with B in “Site”" in joined(text, "--repeated", "sum").err
    assert column("Stocked") == {2001: 3, 2002: 7, 2003: 5}
    joined(text, "--repeated", "sum", "--absent", "missing")
    assert column("Stocked") == {2001: 3, 2002: 7}


def test_a_total_is_not_read_again_as_a_code(joined):
    joined("Year,Stocked\n2001,90\n2001,9\n2002,99\n2002,1\n", "--repeated", "sum", "--read-as", "99=2")
    assert column("Stocked") == {2001: 99, 2002: 3}


def test_a_newer_file_is_reshaped_as_the_last_was_though_it_is_too_short_to_show_how(imported):
    imported(brood((3, 4, 5)), "--repeated", "sum", "--where", "Age=4,5")
    assert "no row with 5" in imported(brood((3, 4), [2007])).err
    assert (2007 in column("Recruits"), column("Spawners")[2007]) == (False, 700)
    imported(brood((3, 4, 5), [2007]))
    assert (column("Recruits")[2007], column("Spawners")[2007]) == (149, 700)
    imported("Brood year,Spawners,Recruits\n2008,800,5\n")
    assert column("Recruits")[2008] == 5


def test_a_joined_table_fills_new_years_as_it_was_reshaped(joined, imported):
    text = "Year,Species,Port,Kg\n" + "".join(
        f"{year},{species},{port},{kg}\n"
        for year in (2012, 2013)
        for species, port, kg in (("Cisco", "A", year - 2000), ("Cisco", "B", 5), ("Burbot", "A", 1))
    )
    joined(text, "--where", "Species=Cisco", "--repeated", "sum")
    imported("Year,Spawners,Recruits\n2013,1,2\n")
    assert column("Kg") == {2012: 17, 2013: 18}


LONG = "Year,Quantity,Estimate,Units,SE,Lower,Upper\n" + "".join(
    f"{2001 + i},{name},{value * (i + 1)},{unit},{value / 10},1,9000\n"
    for name, value, unit in (("Spawning biomass", 100, "t"), ("F", 0.5, ""), ("Recruitment", 30, "millions"))
    for i in range(3)
)


def test_a_long_table_is_spread_with_its_units_and_errors(imported):
    assert "Made a column of each name in “Quantity”" in imported(LONG).err
    dataset = load_dataset("d")
    assert (dataset.recruits.unit, dataset.column("Spawning biomass").unit) == ("millions", "t")
    assert (column("Recruitment")[2003], column(dataset.info.roles.recruits_se)[2003], column("F")[2003]) == (
        90,
        3,
        1.5,
    )
    recipe = json.loads(store.versions("d")[-1].attachments()["sources.json"])[0]["recipe"]
    assert recipe["spread"] == "Quantity"


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("Recruitment,60", "Recruitment,few", "Recruitment, row 9: “few” is not a number"),
        ("Recruitment,60", "Recruitment,-60", "row 9"),
        ("60,millions", "60,thousands", "is in “millions” and “thousands”"),
        ("2003,Recruitment", "2002,Recruitment", "2002 (rows 9–10)"),
    ],
)
def test_a_fault_in_a_long_table_is_named_by_its_own_row(imported, old, new, said):
    assert said in imported(LONG.replace(old, new)).err


def test_a_long_table_keeps_its_spatial_units_and_adds_its_ages(imported):
    rows = [("SSB", "", 100), ("Recruits", 3, 7), ("Recruits", 4, 9)]
    text = "Area,Cohort,Variable,Age,Value\n" + "".join(
        f"{area},{year},{name},{age},{value * k + year % 10}\n"
        for area, k in (("N", 1), ("S", 2))
        for year in (2001, 2002)
        for name, age, value in rows
    )
    assert imported(text, *taken(imported(text))).code == 0
    assert (column("SSB")["S", 2002], column("Recruits")["S", 2002]) == (202, 36)


def test_names_that_could_be_places_or_series_are_asked_about(imported):
    text = "Year,What,Count\n2001,Old,1\n2002,Old,2\n2001,Young,3\n2002,Young,4\n"
    assert imported(text).offers == ['--recruits="Count"', '--spread="What"']
    imported(text, "--spread", "What", "--recruits", "Young", "--stock", "Old")
    assert (column("Old"), column("Young")) == ({2001: 1, 2002: 2}, {2001: 3, 2002: 4})


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ("--where Age=9", "No row has '9' in “Age”"),
        ("--where Agee=4", "Did you mean Age?"),
        ("--where Age", "Write a column's name, ="),
        ("--repeated total", "Give sum or mean"),
        ("--spread 'Brood year'", "two roles"),
        ("--repeated sum --predictors Age", "“Age” labels the rows"),
        ("--repeated sum --year ''", "without years"),
    ],
)
def test_an_answer_that_cannot_be_used_is_refused_with_its_cause(case, options, fault):
    refused = case(f"ricker brood-row-per-age.csv {options}")
    assert (refused.code, fault in refused.err) == (2, True)


TOTALS = ("--statistic", "sum", "--months", "1-12")


def totals(run):
    return dict(zip(run.json["years"], run.json["values"], strict=True))


def test_a_window_adds_up_scattered_events_and_goes_on_doing_so(case, write, yearclass):
    line = "index window stocking-events.csv --value NUMBER_STOCKED --statistic sum --json"
    assert totals(case(f"{line} --months 1-12")) == {2001: 4500, 2002: 2000}
    assert totals(case(f"{line} --months 6-6")) == {2001: 500, 2002: 0}
    assert "more than once" in case(f"{line} --events no").err
    case("import twelve-years.csv --lake L --species S --id d")
    case(f"{line} --months 1-12 --add-to d --name Stocked")
    yearclass("index", "update", "d", write("YEAR,MONTH,DAY,SPECIES,NUMBER_STOCKED\n2003,5,1,LAT,70\n"))
    assert column("Stocked") == {2001: 4500, 2002: 2000, 2003: 70}


def test_events_are_of_one_species_and_a_blank_leaves_no_total(write, yearclass):
    file = write("Date,Species,Fish\n2001-05-03,A,1\n2001-06-09,B,2\n2001-09-20,A,4\n2002-04-11,A,\n2002-10-02,A,8\n")
    asked = yearclass("index", "window", file, *TOTALS)
    given = [totals(yearclass("index", "window", file, *TOTALS, *taken(asked, i), "--json")) for i in range(3)]
    assert given == [{2001: 5, 2002: None}, {2001: 2}, {2001: 7, 2002: None}]


def test_events_by_month_alone_are_asked_about(write, yearclass):
    file = write("Year,Month,Fish\n2001,5,1\n2001,5,2\n2001,6,4\n2002,4,8\n")
    offer = taken(yearclass("index", "window", file, *TOTALS))
    assert totals(yearclass("index", "window", file, *TOTALS, *offer, "--json")) == {2001: 7, 2002: 8}


@pytest.mark.parametrize("step", ["D", "7D", "MS", "ME"])
def test_a_series_with_gaps_is_not_taken_for_events(write, yearclass, step):
    dates = pd.date_range("2001-01-01", "2001-12-31", freq=step).delete([3, 7])
    file = write("Date,Rain\n" + "".join(f"{date:%Y-%m-%d},{date.month}\n" for date in dates))
    assert "is incomplete in 2001" in yearclass("index", "window", file, *TOTALS).err


def test_a_year_with_one_row_for_all_its_parts_keeps_it_and_a_row_with_no_year_is_refused(imported):
    text = "Year,Season,Recruits\n2001,Spring,1\n2001,Fall,2\n2002,Spring,4\n2002,Fall,6\n2003,Annual,7\n"
    assert "there is no year" in imported(text.replace("2002,Spring", ",Spring"), "--repeated", "sum").err
    imported(text, "--repeated", "sum")
    assert column("Recruits") == {2001: 3, 2002: 10, 2003: 7}


def test_a_row_that_was_entered_twice_is_not_offered_to_be_added(imported):
    refused = imported("Year,Spawners,Recruits\n2001,1,2\n2002,2,3\n2002,2,3\n2003,6,7\n")
    assert (refused.offers, "2002 (rows 3–4)" in refused.err) == ([], True)


def test_a_second_species_from_one_table_gets_a_column_of_its_own(case):
    case("import twelve-years.csv --lake L --species S --id j")
    for species in ("Cisco", "Burbot", "Burbot", "Cisco"):
        assert case(f"join j harvest-by-species.csv --where Species={species}").code == 0
    joined = load_dataset("j").table.filter(like="Grand Total").iloc[:2]
    assert joined.to_dict("list") == {"Grand Total": [40, 50], "Grand Total of Burbot": [4, 6]}
