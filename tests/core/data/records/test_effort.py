"""Effort in its many forms, rates that are not divided twice, and fish that were weighed. All worked by hand."""

import numpy as np
import pandas as pd
import pytest

from recruitment_core import catch_rate_index, swept_area_index
from recruitment_core.common.errors import Question
from recruitment_core.data.importing.building import build_series
from recruitment_core.data.importing.recipes import Build, format_for
from recruitment_core.data.records.recipe import parse_answers
from support import file_of, index_of, shared


def built(kind, text, tows=None, earlier=(), **recipe):
    return build_series(file_of(text), Build(index=kind, **recipe), tows=tows and file_of(tows), earlier=earlier)


def two_years(names, first, second):
    """Two sets a year, of which the second has the same effort and caught nothing."""
    rows = [
        f"{year},{tow},{cells if tow == 1 else cells.rpartition(',')[0] + ',0'}\n"
        for year, cells in ((2020, first), (2021, second))
        for tow in (1, 2)
    ]
    return f"Year,Set,{names},Catch\n{''.join(rows)}"


def answered(kind, text, **recipe):
    """What each answer to the file's question gives."""
    with pytest.raises(Question) as asked:
        index_of(kind, text, **recipe)

    def fields(setting, value, *_):
        if setting in ("where", "unit_of"):
            return parse_answers((), [value] * (setting == "unit_of"), [value] * (setting == "where"))
        return {"columns": {setting: value}}

    return {answer.value: index_of(kind, text, **recipe, **fields(*answer))[0] for answer in asked.value.answers}


EFFORTS = [
    ("gillnet", "Nets,Nights", "3,2,60", "2,1,20", 5, "net-night", "20 fish ÷ 2 nets ÷ 1 night = 10"),
    (
        "gillnet",
        "Hoops,Deployed,Checked",
        "3,44075,44077,60",
        "2,44440,44441,20",
        5,
        "hoop-night",
        "÷ 2 hoops ÷ 1 night",
    ),
    ("gillnet", "No. of nets", "4,40", "2,20", 5, "net", "÷ 2 nets = 10"),
    ("gillnet", "Nets,NetNights", "2,4,40", "2,2,20", 5, "net-night", "÷ 2 net-nights"),
    ("gillnet", "Effort (net nights)", "4,40", "2,20", 5, "net-night", "÷ 2 net-nights"),
    (
        "gillnet",
        "Panel length (m),Panels,Nights",
        "50,4,1,2",
        "50,10,2,10",
        5,
        "km and night",
        "0.05 km (50 m) ÷ 10 panels",
    ),
    ("gillnet", "Net length (m),Nets", "250,2,5", "250,4,10", 5, "km and night", "÷ 4 nets"),
    ("gillnet", "Net length (m),Nets", "500,2,5", "1000,4,10", 5, "km and night", "÷ 1 km (1,000 m) = 10"),
    ("gillnet", "EFFDST,EFFDUR", "500,24,5", "500,48,10", 5, "km and night", "2 nights (48 h)"),
    (
        "gillnet",
        "Nets,Date set,Date pulled",
        "1,9/1/2020,9/2/2020,10",
        "1,9/1/2021,9/4/2021,30",
        5,
        "net-night",
        "3 nights",
    ),
    (
        "gillnet",
        "Nets,Deployed,Retrieved",
        "1,2020-09-01 18:00,2020-09-02 06:00,5",
        "1,2021-09-01 18:00,2021-09-02 18:00,10",
        5,
        "net-night",
        "1 night",
    ),
    (
        "gillnet",
        "Nets,EFFDT0,EFFTM0,EFFDT1,EFFTM1",
        "1,2020-09-01,18:00,2020-09-02,06:00,5",
        "1,2021-09-01,6:00 PM,2021-09-03,6:00 AM,15",
        5,
        "net-night",
        "1.5 nights",
    ),
    ("trawl", "Tow minutes", "10,20", "30,60", 60, "hour", "60 fish ÷ 0.5 h (30 min) = 120"),
    ("gillnet", "Gang length (m),Gangs", "250,2,5", "500,2,10", 5, "km and night", "÷ 2 gangs"),
    ("trawl", "Tow time", "0:10:00,20", "0:30:00,60", 60, "hour", "0.5 h"),
    ("trawl", "Tow time", "9:10,20", "10:30,20", 10, "tow", "not divided"),
    ("trawl", "Start date,End date", "2020-05-01,2020-05-01,20", "2021-05-01,2021-05-01,20", 10, "tow", "not divided"),
    ("trawl", "Duration (mm:ss)", "10:00,20", "07:30,15", 60, "hour", "0.125 h"),
    ("trawl", "Seconds on bottom", "600,20", "450,15", 60, "hour", "(450 s)"),
    (
        "gillnet",
        "Boxes,Box length (m),Overnights",
        "2,250,1,5",
        "4,250,2,20",
        5,
        "km and night",
        "÷ 4 boxes ÷ 2 nights",
    ),
    ("gillnet", "Nets,Nights,Net nights", "2,2,4,40", "3,1,3,30", 5, "net-night", "÷ 3 net-nights"),
    ("trawl", "Area swept (ha),Split", "1,1/4,5", "1,0.5,10", 10, "ha", "20 fish (raised from 10)"),
    ("trawl", "Duration", "10,20", "30,60", 60, "hour", "(30 min)"),
    ("trawl", "Start time,End time", "2350,0000,20", "0945,1015,60", 60, "hour", "0.5 h"),
    ("trawl", "towTime_min,areaSampled_m2", "10,5000,10", "10,10000,20", 10, "ha", "1 ha (10,000 m²)"),
    ("trawl", "Distance (km),Wing spread (m)", "1,5,10", "1,10,20", 10, "ha", "÷ 1 km ÷ 10 m = 20"),
    ("trawl", "Minutes", "10,20", "10,20", 10, "tow", "20 fish, not divided"),
]


@pytest.mark.parametrize(("kind", "names", "first", "second", "value", "unit", "line"), EFFORTS)
def test_the_effort_is_a_product_that_gives_the_unit(kind, names, first, second, value, unit, line):
    text = two_years(names, first, second)
    series = built(kind, text)
    assert series.index.values.to_dict() == pytest.approx({2020: value, 2021: value})
    assert (series.recipe.unit, line in series.working) == (f"per {unit}", True), series.working
    again = build_series(file_of(text), series.recipe, earlier=[(series.sources[0], series.recipe)])
    assert again.index.values.equals(again.before.values)
    assert (again.index.values.equals(series.index.values), "looks like" in str(again.index.notes)) == (True, False)


def test_the_working_follows_one_tow_through_its_cut_off_raising_and_gear():
    text = "Year,Tow,Gear,Swept (ha),Length,Count,Raising factor\n2021,7,old,2,100,4,10\n2021,7,old,2,200,9,10\n"
    series = built("trawl", text, settings={"max_length": "140", "gear_factors": "old=1.5"})
    said = "Tow 7, 2021: 40 fish under 140 mm (raised from 4) × 1.5 for the gear ÷ 2 ha = 30 per ha (row 2)."
    assert (series.working, series.index.values[2021]) == (said, 30)


@pytest.mark.parametrize(
    ("kind", "text", "results"),
    [
        (
            "trawl",
            two_years("Minutes,Distance (km)", "30,1,10", "60,4,40"),
            {"Distance (km)": 5, "Minutes": 20, "": 20},
        ),
        ("trawl", two_years("Minutes", "10,2.5", "30,7.5"), {"Minutes": 7.5, "": 3.75}),
        ("trawl", two_years("Area", "1,10", "4,40"), {"Area": 5, "": 20}),
        ("gillnet", two_years("Net (m),Nets", "100,2,1", "250,4,20"), {"Net (m)*Nets": 10, "": 40}),
        (
            "gillnet",
            two_years("Net,Nights", "500,1,1", "500,1,10"),
            {"Net=m": 10, "Net=ft": 5 / 0.1524, "Net=km": 0.01},
        ),
        ("gillnet", "Year,Net,Catch\n2021,1,30\n2021,2,30\n2021,3,30\n", {"Net": 55 / 3, "": 30}),
        ("gillnet", "Year,Set,Fish,Nets\n2021,1,30,3\n2021,2,0,3\n", {"Fish": 5}),
        ("trawl", two_years("Start time,End time", "900,910,2.5", "900,930,7.5"), {"End time": 7.5, "": 3.75}),
        ("gillnet", two_years("Effort,Nights", "1,1,10", "4,2,40"), {"Effort": 5, "Effort*Nights": 2.5}),
        ("gillnet", two_years("Rigs,EFFDUR", "1,24,10", "4,48,40"), {"": 10, "Rigs": 2.5}),
        ("gillnet", two_years("Rigs,Nights", "1,1,10", "4,2,40"), {"": 10, "Rigs": 2.5}),
        ("gillnet", two_years("Rigs", "1,10", "4,40"), {"": 20, "Rigs": 5}),
        (
            "trawl",
            two_years("Nets,Nights", "1,1,10", "4,2,40"),
            {"Nets*Nights": 2.5, "Nets": 5, "Nights": 10, "": 20},
        ),
        (
            "gillnet",
            two_years("Gangs,Nets per gang", "1,3,10", "2,4,40"),
            {"Gangs": 10, "Nets per gang": 5, "Gangs*Nets per gang": 2.5, "": 20},
        ),
        (
            "gillnet",
            two_years("Net (m),Gangs,Nets per gang", "500,1,3,10", "500,2,4,40"),
            {"Net (m)*Gangs*Nets per gang": 5, "Net (m)*Gangs": 20, "Net (m)*Nets per gang": 10, "": 40},
        ),
        ("gillnet", two_years("Nets,Sets_Days", "1,1,10", "4,2,40"), {"Sets_Days": 2.5, "": 5}),
        (
            "gillnet",
            two_years("Net (m),Nights,Effective effort", "500,1,0.5,10", "500,2,0.8,40"),
            {"Effective effort": 25, "Net (m)": 20},
        ),
        (
            "trawl",
            two_years("Speed (m/s),Minutes,Wing spread (m)", "1,10,10,6", "2,10,10,12"),
            {"Speed (m/s)*Minutes*Wing spread (m)": 5, "Minutes": 36, "": 6},
        ),
        ("trawl", "Year,Tow,Length,Anzahl\n2021,1,90,4\n2021,1,95,2\n", {"Anzahl": 6, "": 2}),
        ("trawl", "Year,Tow,Count,Sample wt,Total wt\n2021,1,10,2,6\n", {"Count": 30, "": 10}),
        ("trawl", "Year,Tow,Type,Catch\n2021,1,CPUE,4.5\n2021,2,count,6\n", {"Type=CPUE": 4.5, "Type=count": 6}),
    ],
)
def test_what_could_mean_two_things_is_asked_and_each_answer_does_as_it_says(kind, text, results):
    assert {value: found[2021] for value, found in answered(kind, text).items()} == pytest.approx(results)


def test_an_effort_of_any_name_that_is_gear_times_the_nights_is_not_divided_by_them_again():
    def rate(*efforts):
        rows = "".join(f"2021,{row},{row % 3 + 1},{effort},{6 * effort}\n" for row, effort in enumerate(efforts))
        return index_of("gillnet", "Year,Set,Nights,NN,Catch\n" + rows, columns={"effort": "NN"})[0][2021]

    assert rate(2, 4, 6, 3, 6, 9) == 6
    assert rate(6, 6, 6, 12, 12, 12) == pytest.approx((6 + 3 + 2) / 3)


@pytest.mark.parametrize(
    ("names", "first", "second", "said"),
    [
        ("Done", "100,5", "25,5", "“Done” may describe a subsample"),
        ("Done", "1,5", "0.333,5", "name it with --expansion"),
        ("Multiplier", "1,5", "3,5", "“Multiplier” may describe a subsample"),
        ("Sample fraction,Then", "1,1,5", "0.5,0.5,5", "“Then” may be a further split"),
        ("Done", "1,5", "0.4,5", ""),
        ("Secchi", "1,5", "0.5,5", ""),
    ],
)
def test_an_unused_column_of_shares_is_doubted_whatever_its_name(names, first, second, said):
    notes = index_of("trawl", two_years(names, first, second))[1]
    assert said in notes if said else " may " not in notes.replace("empty tows may", "")


def test_a_series_is_told_that_a_newer_area_has_no_unit_and_is_updated_as_before():
    first = built("trawl", "Year,Tow,Swept (ha),Catch\n2020,1,2,8\n")
    earlier, newer = [(first.sources[0], first.recipe)], "Year,Tow,Swept,Catch\n2021,1,2,6\n"
    index = built("trawl", newer, earlier=earlier).index
    assert index.values.tolist() == [4, 3]
    assert index.notes[0].startswith("“Swept” has no unit, and the earlier catches were per ha.")
    assert "no unit" not in " ".join(built("trawl", newer, earlier=earlier, unit_of={"Swept": "ha"}).index.notes)


def test_the_factors_may_stand_in_the_catches_and_in_a_list_of_panels():
    catches = "SAM,EFF,SPC,CATCNT\n1,38,334,4\n1,51,334,8\n1,51,331,1\n"
    panels = "YEAR,SAM,EFF,EFFDST,EFFDUR\n" + "".join(
        f"2021,{sam},{eff},50,48\n" for sam in (1, 2) for eff in (38, 51, 64)
    )
    series = built("gillnet", catches, panels, settings={"only_species": "334"})
    assert series.index.values.to_dict() == pytest.approx({2021: 20})
    assert "12 fish ÷ 0.15 km (3 panels) ÷ 2 nights (48 h) = 40" in series.working
    one_mesh = built("gillnet", catches, panels, settings={"only_species": "334"}, where={"EFF": "51"})
    assert one_mesh.index.values.to_dict() == pytest.approx({2021: 40})


def test_an_effort_is_found_however_its_numbers_are_written():
    text = "Set;Set date;Lift date;Panel length (m);Nets;Catch;Weight\n1;2022-09-13;2022-09-15;50 m;2;1.300;260,5\n"
    assert index_of("gillnet", text)[0] == pytest.approx({2022: 6500})


def test_lengths_that_differ_by_mesh_within_a_set_are_its_panels():
    text = "Year,Set,Mesh,Net (m),Catch\n2020,1,38,50,4\n2020,1,51,100,2\n2020,2,38,50,0\n2020,2,51,100,0\n"
    assert index_of("gillnet", text)[0] == pytest.approx({2020: 20})


def test_sets_that_lack_their_empty_panels_are_doubted():
    text = "Year,Set,Mesh,Panel length (m),Catch\n2021,1,38,50,4\n2021,1,51,50,1\n2021,2,38,50,1\n"
    assert "The sets have 1 to 2 panels" in index_of("gillnet", text)[1]


def tows(seed, rows=40):
    random = np.random.default_rng(seed)
    table = pd.DataFrame({"Year": np.sort(random.integers(2020, 2022, rows)), "Tow": range(rows)})
    minutes, fish = random.integers(8, 31, rows), random.negative_binomial(0.7, 0.03, rows)
    depth, kilos = random.integers(10, 90, rows), (fish * random.lognormal(-3, 0.3, rows)).round(2)
    return table.assign(Minutes=minutes, Depth=depth, Kilos=kilos, Measured=fish.clip(max=50), Fische=fish)


@pytest.mark.parametrize(("per", "places"), [(60, 0), (60, 1), (10, 2), (1, 3)])
def test_a_rate_is_known_by_its_arithmetic_whatever_its_name_and_rounding(per, places):
    table = tows(places)
    table["Catch"] = (table["Fische"] * per / table["Minutes"]).round(places)
    series = built("trawl", table.to_csv(index=False))
    assert series.index.values.to_dict() == pytest.approx(table.groupby("Year")["Catch"].mean().to_dict())
    assert "“Catch” is “Fische” ÷ “Minutes”" in str(series.index.notes)
    # Next year's file may lack the counts that showed it.
    newer = file_of(table.drop(columns="Fische").assign(Year=2022).to_csv(index=False))
    after = build_series(newer, series.recipe, earlier=[(series.sources[0], series.recipe)])
    assert after.index.values[2022] == pytest.approx(table["Catch"].mean())


def test_counts_are_not_taken_for_rates_by_chance():
    for seed in range(30):
        table = tows(seed, rows=4 + seed).rename(columns={"Fische": "Catch"})
        right = (table["Catch"] * 60 / table["Minutes"]).groupby(table["Year"]).mean()
        assert index_of("trawl", table.to_csv(index=False))[0] == pytest.approx(right.to_dict())


def test_a_rate_per_net_is_still_divided_by_the_nights():
    text = "Year,Nets,Nights,Fish,Catch\n2020,2,1,20,10\n2020,4,2,12,3\n2020,3,3,0,0\n"
    assert index_of("gillnet", text)[0] == pytest.approx({2020: (10 + 1.5) / 3})


def test_rows_that_mix_rates_with_counts_are_found_by_their_arithmetic_or_their_marks():
    rows = "2020,2,10,10\n2020,4,8,8\n2021,2,10,5\n2021,4,8,2\n"
    assert answered("trawl", f"Year,Swept,Fish,Catch\n{rows}") == {"Fish": {2020: 3.5, 2021: 3.5}}
    marked = "Year,Minutes,Given as,Catch\n2020,30,count,10\n2021,30,per 10 min,5\n2022,15,fish/hour,7\n"
    assert index_of("trawl", marked)[0] == pytest.approx({2020: 20, 2021: 30, 2022: 7})
    datras = "Year,HaulDur,Distance,DataType,Catch\n2020,30,2800,R,10\n2021,20,1900,C,20\n"
    assert index_of("trawl", datras)[0] == {2020: 20, 2021: 20}
    fractions = "Year,Swept,Catch\n" + "".join(f"2020,2,{n}\n2021,2,{n}.3\n" for n in range(1, 6))
    assert "holds fractions in 2021" in index_of("trawl", fractions)[1]


def test_a_weighed_subsample_is_raised_in_its_own_unit_and_only_once():
    text = (
        "Year,Tow,Count,Total weight (kg),Subsample count,Subsample weight (g)\n"
        "2021,1,,4,20,400\n2021,2,20,2,20,400\n2021,3,90,2,20,400\n2021,4,0,0,,\n"
    )
    assert index_of("trawl", text)[0] == pytest.approx({2021: (200 + 100 + 90 + 0) / 4})


def test_fish_that_were_weighed_and_not_counted_take_the_years_mean_weight():
    text = "Year,Tow,Species,Count,Weight\n2021,1,A,30,3\n2021,2,A,,6\n2021,3,A,0,0\n2021,3,B,1,50\n"
    table = built("trawl", text, settings={"only_species": "A"}).index.table
    assert (table["value"].item(), table["filled"].item()) == (30, True)
    repeated = "Year,Tow,Length,Count,Total weight\n2021,1,90,4,7\n2021,1,95,0,7\n2021,2,,0,0\n"
    assert "not counted" not in index_of("trawl", repeated)[1]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (
            "Year,Set,Nets,Species,Length\n2021,1,2,A,300\n2021,1,2,A,\n2021,1,2,B,250\n2021,2,2,A,280\n2021,3,2,,\n",
            0.5,
        ),
        ("Year,Set,Nets,Species\n2021,1,2,A\n2021,1,2,A\n2021,2,2,A\n2021,3,2,\n", 0.5),
    ],
)
def test_a_row_may_be_one_fish(text, value):
    assert index_of("gillnet", text, settings={"only_species": "A"})[0] == {2021: value}


def test_a_recipe_from_before_keeps_its_way_of_dividing_and_its_format():
    text = two_years("Minutes", "10,20", "30,60")
    old = Build(index="trawl", name="Index", columns={"year": "Year", "catch": "Catch", "tow": "Set", "swept": ""})
    first = build_series(file_of(text), old)
    after = build_series(file_of(text.replace("202", "203")), old, earlier=[(first.sources[0], old)])
    assert after.index.values.dropna().tolist() == [10, 30, 10, 30]
    assert "“Minutes” looks like effort" in str(after.index.notes)
    assert (format_for(after.sources), format_for(built("trawl", text).sources)) == (3, 9)


def test_lake_ontarios_file_gives_the_yearlings_per_hectare_worked_out_separately():
    expected = pd.read_csv(shared("data/to-add/ontario-alewife.csv"), index_col=0)["recruits"].dropna()
    content = shared("data/public/TrawlCatch_SpringPreyfishBottomTrawl.csv").read_bytes()
    values = index_of("trawl", content, settings={"only_species": "Alewife"}, where={"lifeStageName": "Yearling"})[0]
    assert {year: values[year + 1] for year in expected.index} == pytest.approx(expected.to_dict(), rel=1e-4)
    assert max(values) == 2016  # no life stage was recorded after that


def test_an_update_warns_where_an_effort_that_never_varied_has_changed():
    text = two_years("Minutes", "10,20", "10,20")
    first = built("trawl", text)
    for minutes, warned in ((10, False), (20, True)):
        newer = file_of(f"Year,Set,Minutes,Catch\n2022,1,{minutes},40\n")
        after = build_series(newer, first.recipe, earlier=[(first.sources[0], first.recipe)])
        assert ("the years do not compare" in str(after.index.notes)) == warned


def test_whole_numbers_under_an_unknown_name_may_be_rates():
    text = "Year,Tow,Minutes,NPH\n2021,1,10,60\n2021,2,20,90\n"
    with pytest.raises(Question, match="still to be divided"):
        index_of("trawl", text, columns={"catch": "NPH"})
    assert index_of("trawl", text.replace("NPH", "No_hr"))[0] == {2021: 75}
    assert index_of("gillnet", "Year,Set,Net (m),Nights,Fish/net night\n2021,1,100,2,5\n")[0] == {2021: 5}


def test_a_year_that_was_filled_does_not_stop_an_update():
    first = built("trawl", "Year,Tow,Count,Weight\n2021,1,100,1\n2021,2,,3\n")
    newer = file_of("Year,Tow,Count,Weight\n2022,1,10,1\n2022,2,30,3\n")
    table = build_series(newer, first.recipe, earlier=[(first.sources[0], first.recipe)]).index.table
    assert (table["value"].tolist(), table["filled"].tolist()) == ([200, 20], [True, False])


def test_fish_with_no_stage_make_no_false_zero():
    rows = "2020,1,young,6\n2020,1,,4\n2021,1,Not recorded,90\n2021,2,old,5\n2022,1,old,50\n"
    values, said = index_of("trawl", f"Year,Tow,Stage,Catch\n{rows}", where={"Stage": "young"})
    assert values == {2020: 6, 2022: 0}
    assert index_of("trawl", "Year,Tow,Clip,Catch\n2020,1,AD,6\n2021,1,,9\n", where={"Clip": "AD"})[0][2021] == 0
    assert ("Many fish of 2021 lack" in said, "a fifth of the fish of 2020 lack" in said) == (True, True)


def test_one_mistyped_lift_costs_only_its_own_set():
    rows = "1,2021-09-01,2021-09-03,10\n2,2021-09-03,2021-08-04,99\n3,2021-09-05,2021-09-06,7\n"
    values, said = index_of("gillnet", f"Set,Set date,Lift date,Catch\n{rows}")
    assert (values, "In row 3, “Lift date” is no later" in said) == ({2021: 6}, True)


def test_nets_take_any_effort_and_densities_are_not_divided_by_one():
    records = pd.DataFrame({"year": 2020, "catch": [30, 0], "effort": 3, "nights": 2})
    assert catch_rate_index(records).values[2020] == 2.5
    densities = swept_area_index(records)
    assert (densities.values[2020], "call it `swept`" in densities.notes[0]) == (15, True)


def test_an_effort_beside_the_area_or_the_net_does_not_divide_twice():
    records = pd.DataFrame({"year": 2020, "catch": [30, 0], "effort": 10, "swept": 0.5, "net": 0.25})
    assert (swept_area_index(records).values[2020], catch_rate_index(records).values[2020]) == (30, 60)
