"""Tons of three kinds, and temperatures that water cannot have. Each answer that is offered is taken."""

import shlex

import pandas as pd
import pytest

from recruitment_core import YearclassError, condition_factor, summer_warmth
from recruitment_core.data.records.reading import read_records
from recruitment_core.data.records.recipe import IndexRecipe
from recruitment_core.data.tables.source import SourceFile

KG_IN_A_TON = [1000, 907.18474, 1016.0469088]
JULY = ("--months", "1 Jul to 2 Jul", "--statistic", "mean")


def prey(small, large):
    return f"Year,{small},{large}\n2000,0,1\n2001,0,0\n2002,0,0\n2003,0,1\n"


def each_answer(yearclass, *line):
    return [yearclass(*line, *shlex.split(offer), "--json").json["values"][0] for offer in yearclass(*line).offers]


@pytest.mark.parametrize(
    ("large", "tons"), [("Large (tons)", 1), ("Large_ton", 1), ("Large (kilotons)", 1000), ("Large (1000 tons)", 1000)]
)
def test_a_conversion_asks_which_ton(yearclass, write, large, tons):
    found = each_answer(yearclass, "index", "predation", write(prey("Small (kg)", large)))
    assert found == pytest.approx([tons * kg for kg in KG_IN_A_TON])


def test_a_conversion_into_tons_asks_too(yearclass, write):
    found = each_answer(yearclass, "index", "predation", write(prey("Small (tons)", "Large (t)")))
    assert found == pytest.approx([1000 / kg for kg in KG_IN_A_TON])


def test_an_answer_for_a_column_of_units_leaves_its_other_units_alone(yearclass, write):
    file = write("Year,Length,Weight,Weight unit\n2000,1000,10,kg\n2000,1000,0.01,tons\n")
    assert each_answer(yearclass, "index", "condition", file) == pytest.approx(
        [(1 + kg / 1e3) / 2 for kg in KG_IN_A_TON]
    )


@pytest.mark.parametrize(
    ("small", "large", "value"),
    [
        ("Small (tons)", "Large (Tons)", 1),
        ("Small (tons)", "Large (kilotons)", 1000),
        ("Small (lb)", "Large (short tons)", 2000),
        ("Small (lb)", "Large_long_tons", 2240),
        ("Small (kg)", "Large (metric tons)", 1000),
    ],
)
def test_nothing_is_asked_where_the_ton_is_known_or_changes_nothing(yearclass, write, small, large, value):
    assert yearclass("index", "predation", write(prey(small, large)), "--json").json["values"][0] == pytest.approx(
        value
    )


def test_a_stored_files_tons_stay_short():
    file = SourceFile("prey.csv", prey("Small (lb)", "Large (tons)").encode())
    records = read_records(file, IndexRecipe(index="predation"), occasion="stored")
    assert (records.rows["large"].iloc[0], "short or long" in records.doubts[0]) == (2000, True)


def test_python_is_asked_which_ton():
    with pytest.raises(YearclassError, match="short or long"):
        condition_factor(pd.DataFrame({"year": [2000], "length": 1000, "weight": 0.01}), unit_of={"weight": "tons"})


def test_cold_air_outside_the_window_is_only_noted(case):
    run = case('index summer air-temperature.csv --months "1 Jul to 3 Jul" --statistic mean --json')
    assert run.json["values"] == [28]
    assert "looks like air" in run.err
    assert "Fahrenheit" not in run.err


@pytest.mark.parametrize(
    ("name", "january", "july", "means"),
    [
        ("Temp (C)", -12, (38, 20), [29]),
        ("Temp (F)", 5, (104, 68), [30]),
        ("Temp", 34, (68, 77), [22.5]),
        ("Temp (C)", 34, (68, 77), [22.5]),
        ("Temp", 274, (293.15, 295.15), [21]),
        ("Temp (F)", 1, (20, 22), [21]),
    ],
)
def test_each_unit_that_is_offered_works(yearclass, write, name, january, july, means):
    file = write(f"Date,{name}\n2021-01-10,{january}\n2021-07-01,{july[0]}\n2021-07-02,{july[1]}\n")
    assert each_answer(yearclass, "index", "summer", file, *JULY) == pytest.approx(means)


def test_air_that_no_answer_could_make_water_is_sent_to_a_window(yearclass, write):
    file = write("Date,Temp (C)\n2021-01-01,-12\n2021-01-02,-20\n2021-07-01,25\n")
    days = ("--months", "1 Jan to 2 Jan")
    refusal = yearclass("index", "winter-spring", file, *days)
    assert (refusal.offers, "index window" in refusal.err) == ([], True)
    assert yearclass("index", "window", file, *days, "--json").json["values"] == [-16]


def test_a_summer_in_fahrenheit_gives_away_a_winter_in_python():
    records = pd.DataFrame({"date": pd.to_datetime(["2021-01-01", "2021-07-01"]), "temperature": [34, 68]})
    with pytest.raises(YearclassError, match="Fahrenheit"):
        summer_warmth(records, months="1", statistic="mean")
