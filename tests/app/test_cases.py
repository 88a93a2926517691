"""Small files of invented values, each of a kind that agencies have. The right results were worked out by hand."""

import pytest

from recruitment_core import load_dataset

HOBO = 'winter logger-fahrenheit-after-comma.csv --months "13 Jan to 15 Jan"'
JULY = '--months "1 Jul to 3 Jul" --statistic mean'
NAO = {2018: -0.15, 2019: -0.5, 2020: 0.3, 2021: None}


INDICES = {
    f'{HOBO} --temperature "Temp, °F (LGR S/N: 1000001, SEN S/N: 1000001)"': ({2021: -6}, [3], "converted to °C"),
    HOBO: ({2021: -6}, [3], "Not used: “#” and “Batt, V (LGR S/N: 1000001)”"),
    'winter fahrenheit-suffix.csv --months "1 Jan to 3 Jan"': ({2021: -6}, [3], "°F, converted"),
    "summer year-first-two-digit-dates.csv --months 7-7 --statistic mean": ({2019: 19.6}, [31], "as 2019"),
    "trawl length-cm-suffix.csv --max-length 140 --length Length_cm": ({2022: 1500}, [2], "cm, converted to mm"),
    "eggs eggs-cm-kg-suffix.csv --length Length_cm --weight Weight_kg": ({2020: 15794.8, 2021: 2077.9}, [3, 2], "kg"),
    "condition inches-unlabelled.csv --unit-of length=in": ({2020: 1.98552, 2021: 1.93201}, [3, 2], "converted"),
    "trawl haul-numbers-shared-by-vessels.csv": ({2022: 15, 2023: 20}, [4, 2], "tow from “Haul” and “Vessel”"),
    "trawl lengths-without-zero-tows.csv --catch EXP_N --max-length 160": ({2020: 10, 2021: 12}, [2, 2], "--tows"),
    "trawl two-surveys-in-one-file.csv --only-species Cisco --species-column COMMON_NAME": (
        {2020: 15, 2021: 7.5},
        [2, 4],
        "“survey” divides the rows into nearshore (5) and offshore (2)",
    ),
    "trawl two-surveys-in-one-file.csv --only-species Cisco --where survey=nearshore": (
        {2020: 15, 2021: 15},
        [2, 2],
        "Dropped 2 rows with offshore in “survey”",
    ),
    "trawl invalid-haul-flag.csv": ({2022: 28 / 3}, [3], "“HaulVal” divides the rows"),
    "trawl invalid-haul-flag.csv --where HaulVal=V": ({2022: 14}, [2], "rows with V from “HaulVal”"),
    "window missing-code-minus-9.90.txt": (NAO, [2, 2, 2, 1], "“-9.90” was read as a code"),
    'window missing-code-99.0-buoy.csv --months "1 May to 4 May" --read-as 99=missing': ({2021: 5}, [4], "2 May"),
    f"summer part-day-counted-whole.csv {JULY}": ({2021: None}, [2], "part of the day was recorded on 3 July 2021"),
    "window psl-year-range-line.txt": (NAO, [2, 2, 2, 1], "-99.9 is a missing value"),
    f"summer ndbc-buoy.txt {JULY} --temperature WTMP": ({2021: 19}, [3], "NDBC"),
    'window usgs-rdb-format-row.txt --months "1 Apr to 5 Apr" --value 11111_00060_00003': ({2021: 140}, [5], "ft³/s"),
    'summer day-of-year-by-year.csv --months "1 Jul to 5 Jul" --statistic mean': (
        {2021: 12, 2022: 14, 2023: 16},
        [5, 5, 5],
        "days of the year",
    ),
    'summer depth-column-not-recognised.csv --months "1 Jul to 2 Jul" --statistic mean --depths 1-3': (
        {2021: 19.5},
        [2],
        "depth from “ID_Depth”",
    ),
    "sex-ratio sex-codes-1-2-3.csv --read-as 1=M --read-as 2=F --read-as 3=U": (
        {2020: 75, 2021: 100 / 3},
        [4, 3],
        "1 as M",
    ),
    "window oni-season-rows.txt --value ANOM": ({2019: 0.155, 2020: 0.355}, [2, 2], "middle month"),
    "trawl two-species-columns.csv --only-species cisco": ({2020: 5}, [2], "only Cisco"),
    "trawl two-species-columns.csv --only-species 202": ({2020: 5}, [2], "“Species code” (only 202)"),
    "trawl tow-numbers-restart.csv": ({2020: 25}, [4], "4 tows"),
    "trawl inches-spelt-out.csv --max-length 140": ({2020: 10}, [1], "in, converted to mm"),
    "gillnet soak-hours.csv": ({2020: 15}, [2], "nights of 24 h"),
    "winter profiles-unit-row.csv": ({2020: (2 / 1.8 - 4) * 20 * 152}, [152], "°F, converted"),
    "trawl subsample-with-total.csv --max-length 140": ({2020: 405}, [2], "whole catch from “Total catch”"),
    "trawl subsample-expanded.csv --max-length 140": ({2020: 405}, [2], "catch from “EXP_N”"),
    "trawl length-zero.csv --min-length 140": ({2020: 505}, [2], "no length, or one of 0"),
    "summer uneven-depths.csv --statistic mean": ({2020: 15}, [123], "123 days"),
}


@pytest.mark.parametrize(("line", "values", "n", "said"), [(line, *right) for line, right in INDICES.items()])
def test_an_index_is_right_and_says_how(line, values, n, said, case):
    found = case(f"index {line} --json").json
    assert found["years"] == list(values)
    assert found["values"] == [value and pytest.approx(value, rel=3e-6) for value in values.values()]
    assert found["n"] == n
    assert found["notes"][0].startswith("Read ")
    assert said in " ".join(found["notes"])


@pytest.mark.parametrize(
    ("line", "errors"),
    [
        ("trawl length-cm-suffix.csv --max-length 140", [500]),
        ("trawl haul-numbers-shared-by-vessels.csv", [8.69866, 4]),
        ("trawl invalid-haul-flag.csv --where HaulVal=V", [5.7]),
    ],
)
def test_errors_count_the_right_tows(line, errors, case):
    assert case(f"index {line} --json").json["se"] == pytest.approx(errors, rel=1e-6)


def test_a_list_of_tows_supplies_the_empty_ones(case, write):
    tows = "".join(f"{100 * (year - 2019) + tow},{year},0.5\n" for year in (2020, 2021) for tow in range(1, 5))
    path = write("OP_ID,YEAR,HA_SWEPT\n" + tows).as_posix()
    found = case(f"index trawl lengths-without-zero-tows.csv --max-length 160 --tows '{path}' --json").json
    assert (found["values"], found["n"]) == ([5, 6], [4, 4])
    assert "--tows" not in " ".join(found["notes"])


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("condition inches-unlabelled.csv", ["condition factor of 32,100", '--unit-of="length=in"']),
        ('window missing-code-99.0-buoy.csv --months "1 May to 4 May"', ['--read-as="99.0=missing"']),
        ("sex-ratio sex-codes-1-2-3.csv", ["“1” is not a sex", "--read-as"]),
        ("trawl two-species-columns.csv", ['--only-species="Cisco"', '--only-species="Smelt"']),
        ("trawl length-zero.csv --max-length 140", ["a length of 0 is unmeasured", "no fish passes the cut-off"]),
        ("trawl mistyped-year.csv", ["row 3: “19980”"]),
    ],
)
def test_a_question_names_the_cause_and_the_answer(line, words, case):
    refused = case(f"index {line}")
    assert (refused.code, refused.out) == (2, "")
    assert [word for word in words if word not in refused.err] == []


AGE_1 = (10, 1.38518, 0.00172442, 579.906)


@pytest.mark.parametrize(
    ("line", "right"),
    [
        ("recruit-age-in-name-no-lag.csv --lag 1", AGE_1),
        ("stock-smart-five-row-header.csv --lag 1", AGE_1),
        ("stock-smart-five-row-header.csv --lag 1 --header-row 3 --stock Abundance", AGE_1),
        ("sag-low-high-stocksize.csv --lag 1", AGE_1),
        ("spawn-biomass-name.csv", (11, 1.59665, 0.00250625, 399.002)),
        (
            "ss3-spawn-recruit-block.txt --recruits pred_recr --stock SpawnBio --years 2001-2010",
            (10, -0.67248, 0.000231512, 4319.43),
        ),
        ("ss3-spawn-recruit-block.txt", (10, -0.67248, 0.000231512, 4319.43)),
    ],
)
@pytest.mark.usefixtures("rough_targets")
def test_an_assessments_table_is_fitted_as_it_comes(line, right, case):
    fit = case(f"ricker {line} --json").json
    model = fit["models"][0]
    assert (fit["n"], model["log_alpha"], model["beta"], fit["s_max"]["estimate"]) == pytest.approx(right, rel=1e-5)


@pytest.mark.parametrize("file", ["recruit-age-in-name-no-lag.csv", "stock-smart-five-row-header.csv"])
def test_recruits_that_name_an_age_prompt_for_the_lag(file, case):
    assert "give --lag 1" in case(f"ricker {file}").err
    assert "give --lag 1" in case(f"import {file} --lake L --species S").err
    assert "--lag" not in case(f"ricker {file} --lag 0").err


def test_a_name_may_hold_a_comma(case):
    assert list(case('ricker comma-in-name.csv --predictors "Ice, max" --json').json["importance"]) == ["Ice, max"]
    case('import comma-in-name.csv --lake L --species S --id c --predictors "Ice, max"')
    assert list(case('ricker c --predictors "Ice, max" --json').json["importance"]) == ["Ice, max"]


@pytest.fixture
def yearlings(case):
    assert case("index trawl update-tows.csv --name Yearlings --lake L --species Cisco --add-to c").code == 0
    return lambda: load_dataset("c").keyed()["Yearlings"].to_dict()


def test_a_new_column_of_species_is_asked_about_at_an_update(case, yearlings):
    assert "--only-species" in case("index update c update-species.csv").err
    assert case("index update c update-species.csv --only-species Cisco").code == 0
    assert yearlings() == dict.fromkeys(range(2020, 2024), 15)


def test_rows_pasted_twice_are_named_at_an_update(case, yearlings):
    assert "repeated exactly in rows 4–5" in case("index update c update-twice.csv").err


def test_an_update_keeps_the_years_that_were_given_by_hand(case, yearlings):
    case("import update-history.csv --id c")
    for options in ("", "--recompute"):
        assert "misread" not in case(f"index update c update-new.csv {options}").err
        assert yearlings() == {2017: 11, 2018: 12, 2019: 13} | dict.fromkeys(range(2020, 2024), 15)


@pytest.mark.parametrize(
    ("newer", "ice"),
    [
        ("join-ice-newer.csv", {2000: 30, 2001: 41, 2002: 52, 2003: 72}),
        ("join-ice-withdrawn.csv", {2000: 30, 2002: 52}),
    ],
)
def test_the_latest_joined_table_holds_for_later_years(newer, ice, case):
    for line in ("import join-base.csv --lake L --species S --id j", "join j join-ice.csv", f"join j {newer}"):
        assert case(line).out.endswith("Saved as j.\n")
    assert "Nothing changed" in case(f"join j {newer}").out
    case("import join-next.csv --id j")
    assert load_dataset("j").keyed()["Ice"].dropna().to_dict() == ice
