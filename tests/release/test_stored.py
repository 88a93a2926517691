"""What a release stored opens whole. tests/stored is as the releases wrote it: never rewrite it."""

import shutil

import numpy as np
import pytest

from providers import ice, ice_file, stock_file
from recruitment_core import larval_index, load_dataset
from recruitment_core.data.datasets import store
from recruitment_core.models.forecast.design import window_means
from support import ROOT

TOWS = "Date,Tow,Stratum,Stratum area (ha),Area swept (ha),Length (mm),Catch (fish)\n"


@pytest.fixture
def format_2(home):
    shutil.copytree(ROOT / "tests/stored/format-2", home)


def filled_years(dataset):
    return {code: dataset.table["Year class"][dataset.filled(code)].tolist() for code in dataset.info.columns}


def test_a_format_1_data_set_opens_whole_and_can_be_updated(home, tmp_path, yearclass):
    shutil.copytree(ROOT / "tests/stored/format-1", home)
    dataset = load_dataset("trial-cisco")
    assert (dataset.info.lake, dataset.info.recruit_age, dataset.units) == ("Lake Trial", 1, ("East", "West"))
    assert dataset.column("Wind (m/s)").expected_sign == "negative"
    east_2001 = dataset.keyed().loc[("East", 2001), ["Age 1", "Wild+Stocked", "Wind (m/s)", "Ice"]]
    np.testing.assert_array_equal(east_2001, [30.5, 22, 4.5, 61])
    assert [version.saved()[1] for version in store.versions("trial-cisco")] == [
        "Imported survey.csv",
        "Joined ice.csv",
    ]

    (tmp_path / "new.csv").write_text("Region,Year,Wild,Stocked,Age 1,Wind (m/s)\nEast,2003,1,2,<0.1,3\n")
    assert yearclass("import", tmp_path / "new.csv", "--id", "trial-cisco").code == 0
    updated = load_dataset("trial-cisco").keyed().loc["East"]
    assert (updated.loc[2002, "Age 1"], updated.loc[2003, "Ice"]) == (0.05, 63)


@pytest.mark.usefixtures("format_2")
def test_a_format_2_data_set_opens_whole_and_keeps_its_companions(tmp_path, yearclass):
    (tmp_path / "ice.csv").write_text("year,ice\n1981,3\n1982,5\n")
    assert yearclass("join", "trial-perch", tmp_path / "ice.csv").code == 0
    perch = load_dataset("trial-perch")
    assert (perch.info.forecast.larvae, perch.info.forecast.linear) == ("survey", ("wind:May",))
    assert window_means(perch, "wind")["wind:May"][1982] == 4.5
    assert larval_index(perch.companions["stations"])["raw"][1981] == 15


@pytest.mark.usefixtures("format_2")
def test_a_format_2_data_set_built_from_records_opens_with_its_filled_marks():
    """Worked by hand: a quarter of the shallow tow's fish per ha and three quarters of the deep one's.

    In 2021 only the shallow stratum was towed, and June's level is the mean of May's and July's.
    """
    smelt = load_dataset("trial-smelt")
    assert (smelt.years, smelt.info.recruit_age) == ((2019, 2020, 2021, 2022, 2023), 1)
    assert (smelt.recruits.label, smelt.column("Level").label) == ("Yearlings (fish per ha)", "Level (m)")
    np.testing.assert_array_equal(
        smelt.table[["Yearlings", "Adults", "Level"]].T, [[8, 12, 2, 10, np.nan], [np.nan, 5, 4, 2, 2], [3, 4, 4, 6, 7]]
    )
    assert filled_years(smelt) == {"Yearlings": [2020], "Adults": [2021], "Level": [2021]}
    assert [version.load().years[-1] for version in store.versions("trial-smelt")] == [2021, 2022, 2022, 2023]


@pytest.mark.usefixtures("format_2")
def test_stored_trawl_recipes_run_on_a_newer_file(tmp_path, yearclass):
    """The file completes 2021 and adds 2024, with no deep tow. The other years come from the two stored files."""
    (tmp_path / "tows-2024.csv").write_text(
        TOWS + "2021-05-20,1,shallow,100,0.5,95,6\n2021-05-20,1,shallow,100,0.5,210,2\n"
        "2021-05-21,2,deep,300,0.5,139,2\n2021-05-21,2,deep,300,0.5,140,50\n"
        "2024-05-20,1,shallow,100,0.5,100,7\n2024-05-20,1,shallow,100,0.5,200,3\n"
    )
    assert yearclass("index", "update", "trial-smelt", tmp_path / "tows-2024.csv", "--name", "Adults").code == 0
    smelt = load_dataset("trial-smelt")
    np.testing.assert_array_equal(
        smelt.table[["Yearlings", "Adults", "Level"]].T,
        [[8, 6, 2, 10, 14, np.nan], [np.nan, 5, 1, 2, 2, 6], [3, 4, 4, 6, 7, 8]],
    )
    assert filled_years(smelt) == {"Yearlings": [2023], "Adults": [2024], "Level": [2021]}


@pytest.mark.usefixtures("format_2")
def test_a_stored_window_recipe_keeps_its_settings_and_answers_for_a_newer_file(tmp_path, yearclass):
    (tmp_path / "level.csv").write_text("Year,May,Jun,Jul\n2021,3,X,9\n2022,4,6,11\n")
    assert yearclass("index", "update", "trial-smelt", tmp_path / "level.csv").code == 0
    smelt = load_dataset("trial-smelt")
    assert (smelt.table["Level"].tolist(), filled_years(smelt)["Level"]) == ([3, 4, 6, 7, 7], [2021])


def column(dataset_id, code):
    return load_dataset(dataset_id).keyed()[code].dropna().to_dict()


@pytest.mark.usefixtures("format_2")
def test_what_a_release_misread_is_named_at_the_next_update_and_changed_only_when_asked(write, yearclass):
    """It took cm for mm, and so counted the adults as yearlings."""
    newer = write("Year,Tow,Area swept (ha),Length_cm,Catch\n2022,1,1,9,7\n2022,1,1,25,30\n")
    said = yearclass("index", "update", "trial-bloater", newer, "--name", "Yearlings").err
    assert "2020–2021 are not what their records give (2020 is 30, and the records give 15)" in said
    assert column("trial-bloater", "Yearlings") == {2020: 30, 2021: 22, 2022: 7}
    yearclass("index", "update", "trial-bloater", newer, "--name", "Yearlings", "--recompute")
    assert column("trial-bloater", "Yearlings") == {2020: 15, 2021: 2, 2022: 7}


@pytest.mark.usefixtures("format_2")
@pytest.mark.parametrize(
    ("code", "text", "doubt", "right"),
    [
        ("Cisco", "Year,Tow,Catch\n2021,1,8\n", "“Common name” looks like the species", {2020: 510, 2021: 8}),
        ("Cold", "Date,Temp\n2021-01-01,1\n2021-01-02,2\n", "would reach 35.6 °C", {2020: 0, 2021: -5}),
    ],
)
def test_a_stored_file_that_would_now_raise_a_question_still_runs_with_a_warning(
    code, text, doubt, right, write, yearclass
):
    run = yearclass("index", "update", "trial-bloater", write(text), "--name", code)
    assert (run.code, doubt in run.err) == (0, True)
    assert column("trial-bloater", code) == right


def test_a_format_3_data_set_keeps_its_list_of_tows_and_its_answers(home, write, yearclass):
    shutil.copytree(ROOT / "tests/stored/format-3", home)
    assert column("trial-whitefish", "Yearlings") == {2020: 12, 2021: 1.5, 2022: 0}
    for name, text in (
        ("Yearlings", "Year,Tow,Length,Catch\n2022,1,5,9\n2022,1,6,50\n2022,2,5,70\n"),
        ("Females", "Date,Sex\n22/05/01,1\n"),
    ):
        assert "misread" not in yearclass("index", "update", "trial-whitefish", write(text), "--name", name).err
    assert column("trial-whitefish", "Yearlings") == {2020: 12, 2021: 1.5, 2022: 9}
    assert column("trial-whitefish", "Females") == {2020: 50, 2021: 100, 2022: 0}


def test_a_format_4_data_set_keeps_its_conditions_and_their_count(home, mirror, write, yearclass):
    """The ice is invented, with a lag of 1. Water level was tried and undone."""
    shutil.copytree(ROOT / "tests/stored/format-4", home)
    tried = ("Maximum ice cover (1 year later)", "May–June water level")
    assert load_dataset("trial-walleye").info.conditions_tried == tried
    assert column("trial-walleye", "ice_max_lag1") == {year: ice(year + 1) for year in range(2002, 2010)}

    yearclass("import", write(stock_file(2001, 2001)), "--id", "trial-walleye")
    (mirror / "current/AMIC.txt").write_text(ice_file(2011))
    yearclass("conditions", "--lake", "Erie", "--refresh")
    yearclass("conditions", "--update", "trial-walleye")
    assert column("trial-walleye", "ice_max_lag1") == {year: ice(year + 1) for year in range(2001, 2011)}


def test_a_format_5_data_set_keeps_its_standard_errors_and_their_recipe(home, write, yearclass):
    """The spawners' errors were named as CVs in per cent, and the recruits' were guessed. The lag is 1."""
    shutil.copytree(ROOT / "tests/stored/format-5", home)
    roles = load_dataset("trial-alewife").info.roles
    assert column("trial-alewife", roles.spawners_se) == {2001: 10, 2002: 24, 2003: 10}
    assert column("trial-alewife", roles.recruits_se) == {2000: 3, 2001: 5, 2002: 2}
    yearclass("import", write("Year,SSB,Noise (%),Recruits,Recruits SE\n2004,30,50,15,4\n"), "--id", "trial-alewife")
    assert column("trial-alewife", roles.spawners_se) == {2001: 10, 2002: 24, 2003: 10, 2004: 15}
    assert column("trial-alewife", roles.recruits_se) == {2000: 3, 2001: 5, 2002: 2, 2003: 4}


def test_a_format_6_data_set_keeps_its_basis_and_the_year_of_its_counts(home, write, yearclass):
    shutil.copytree(ROOT / "tests/stored/format-6", home)
    assert yearclass("import", write("Year class,Eggs (million),Recruits\n2005,8,\n"), "--id", "trial-burbot").code == 0
    info = load_dataset("trial-burbot").info
    assert (info.basis, info.spawner_lag, info.recruit_age) == ("assessment", 1, 2)
    assert column("trial-burbot", info.roles.spawners) == {2001: 10, 2002: 12, 2003: 9, 2004: 14, 2005: 8}


def test_a_format_7_data_set_keeps_its_objectives_its_reference_period_and_its_comment(home, write, yearclass):
    shutil.copytree(ROOT / "tests/stored/format-7", home)
    assert (
        yearclass("import", write("Year class,Spawners (kg/ha),Recruits\n2007,2,60\n"), "--id", "trial-kiyi").code == 0
    )
    said = yearclass("status", "trial-kiyi", "--json").json
    assert [(one["name"], one["value"], one["threshold"], one["source"], one["met"]) for one in said["objectives"]] == [
        ("Recruit floor", 30, 10, "Trial plan", True),
        ("Adult floor", 2, 8, "", False),
    ]
    assert (said["reference_period"], said["comment"]) == ([2001, 2005], {"date": "2026-12-25", "text": "Wait a year."})
    assert load_dataset("trial-kiyi").info.thin_surveys == (2006,)


def test_a_format_8_data_set_keeps_its_counts_and_what_its_recruits_are(home, write, yearclass):
    shutil.copytree(ROOT / "tests/stored/format-8", home)
    walleye = load_dataset("trial-walleye")
    assert (walleye.info.at_age.recruits, walleye.info.at_age.survey, walleye.years[-1]) == ("strength", "Fall", 2011)
    assert walleye.companions["ages"].query("year == 2013")["catch"].tolist() == [0]
    assert yearclass("import", write("Year,Age 0,Age 1,Age 2+\n2007,12,25,8\n"), "--id", "trial-perch").code == 0
    assert list(column("trial-perch", "Age-0 recruits").values()) == [40, 10, 80, 0, 30, 55, 12]


def test_a_format_9_data_set_keeps_how_its_tables_were_reshaped(home, write, yearclass):
    """Its broods have a row for each species and age, its weather is a long table, and its stockings are events."""
    shutil.copytree(ROOT / "tests/stored/format-9", home)
    newer = "Species,Brood year,Spawners,Age,Recruits\nCoho,2003,50,3,8\nCoho,2003,50,4,8\nPink,2003,9,2,9\n"
    assert yearclass("import", write(newer), "--id", "trial-coho").code == 0
    assert yearclass("index", "update", "trial-coho", write("Date,Fish\n2003-06-01,70\n")).code == 0
    np.testing.assert_array_equal(
        load_dataset("trial-coho").table[["Spawners", "Recruits", "Ice", "Stocked"]].T,
        [[10, 30, 50], [25, 47, 16], [60, 70, 80], [450, 200, 70]],
    )


def test_a_format_9_data_set_keeps_how_its_catches_were_divided(home, write, yearclass):
    """A row is one fish, and the effort is nets times the nights from setting to lifting."""
    shutil.copytree(ROOT / "tests/stored/format-9", home)
    newer = "Set,Set date,Lift date,Nets,Length\n" + "5,2003-09-01,2003-09-03,2,300\n" * 6
    assert yearclass("index", "update", "trial-walleye", write(newer)).code == 0
    assert load_dataset("trial-walleye").table["Netted"].tolist() == [0.75, 0.25, 1.5]


def test_a_format_10_survey_keeps_its_files_its_thin_year_and_what_was_said(home, write, yearclass):
    """Its first file has 2001–2007 at twelve sites, and its second has 2008 at four."""
    shutil.copytree(ROOT / "tests/stored/format-10", home)
    newer = "".join(
        f"2009,{site},{site},{species},0,{site}\n" for site in range(1, 13) for species in ("Kiyi", "Smelt")
    )
    assert yearclass("survey", write(f"Year,Tow,Site,Species,Age,Catch\n{newer}"), "--id", "trial").code == 0
    kiyi = load_dataset("trial-kiyi")
    assert kiyi.keyed()["Recruits"].dropna().tolist() == [12.5, 9.5, 13.5, 10.5, 7.5, 11.5, 8.5, 8.5, 6.5]
    assert (kiyi.info.thin_surveys, kiyi.info.thin_because["2008"]) == ((2008,), "4 sites where 12 are usual")
    (issued, *_), said = yearclass("status", "trial-kiyi", "--json").json["issued"], kiyi.info.said[0]
    assert (issued["year_class"], issued["observed"], issued["date"]) == (2008, 8.5, "2026-12-30")
    assert (issued["median"], said.version, len(said.standings)) == (said.forecasts[0].median, 1, 3)
    assert yearclass("restore", "trial").code == 0
    assert load_dataset("trial-smelt").keyed()["Recruits"].last_valid_index() == 2008


def test_a_format_10_data_set_keeps_its_estimator_and_which_series_was_thin(home, write, yearclass):
    """Its young come from twelve sites, which catch 1 to 12 over a year's base. Its adults are another survey's."""
    shutil.copytree(ROOT / "tests/stored/format-10", home)
    newer = "".join(f"2009,{site},{site},Kiyi,0,{site + 4}\n" for site in range(1, 5))
    file = write(f"Year,Tow,Site,Species,Age,Catch\n{newer}")
    assert yearclass("index", "update", "trial-sites", file, "--name", "Young").code == 0
    kiyi = load_dataset("trial-sites")
    assert kiyi.keyed()["Young"][2009] == pytest.approx(10.5, rel=0.01)  # the four sites alone give 6.5
    assert kiyi.info.thin_only == {year: {"recruits": ()} for year in ("2008", "2009")}


def test_a_format_11_data_set_keeps_each_units_harvest_and_stocking(home, write, yearclass):
    shutil.copytree(ROOT / "tests/stored/format-11", home)
    newer = "Year,Unit,Spawners (lb),Recruits,Hatchery,Planted,M\n2014,West,900,50,90,1000,0.2\n"
    assert yearclass("import", write(newer), "--id", "trial-trout").code == 0
    each, west = load_dataset("trial-trout").info.fishery.values()
    assert (each.adult_survival, each.stocking, each.stocked_spawners, each.stocked_weight) == (
        "M",
        "Planted",
        "Hatchery",
        0.5,
    )
    assert (west.harvest, west.harvest_unit, west.year, west.maturity) == (100, "kg", 2013, (0.5, 1, 1))
    options = "--option", "Fixed: quota=50", "--option", "End: stocking=-100%"
    now, fixed, ended = yearclass("project", "trial-trout", "--only-unit", "West", *options, "--json").json["options"]
    assert (fixed["harvest"], ended["wild_share"] > now["wild_share"]) == (pytest.approx(50, rel=0.01), True)
