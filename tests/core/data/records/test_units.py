"""A unit is understood wherever it is written, or it is asked about."""

import subprocess
import sys

import pytest

from recruitment_core.common.errors import Question
from support import index_of

MM, INCH, POUND = 1, 25.4, 453.59237
ONE_DAY = {"months": "1 Jul to 2 Jul", "statistic": "mean"}


def condition(length, weight, *, mm=MM, grams=1, below="", **recipe):
    rows = "".join(f"{year},{254 / mm!r},{200 / grams!r}\n" for year in (2020, 2021))
    return index_of("condition", f'Year,"{length}","{weight}"\n{below}{rows}', **recipe)[0][2020]


@pytest.mark.parametrize(
    ("name", "mm"),
    {
        **dict.fromkeys(["Length_cm", "LengthCM", "length.cm", "Length, cm", "Length in cm", "TLcm", "FL [cm]"], 10),
        **dict.fromkeys(["Total length (centimetres)", "Length (TL, cm)", "Length (cm TL)", "len_cm"], 10),
        **dict.fromkeys(["Length (inches)", "Length (in.)", "TL_in", "Length inches"], INCH),
        **dict.fromkeys(["Length", "Length (total)", "TOTAL_LENGTH_MM", "Length (mm)"], MM),
        "Length (m)": 1000,
        "Length (decimeters)": 100,
        "Length (0.1 mm)": 0.1,
    }.items(),
)
def test_lengths(name, mm):
    assert condition(name, "Weight", mm=mm) == pytest.approx(1e5 * 200 / 254**3)


@pytest.mark.parametrize(
    ("name", "grams"),
    {"Weight (lbs)": POUND, "wt_lb": POUND, "Weight, pounds": POUND, "Wt (oz.)": POUND / 16, "WeightKg": 1000}.items(),
)
def test_weights(name, grams):
    assert condition("Length", name, grams=grams) == pytest.approx(1e5 * 200 / 254**3)


@pytest.mark.parametrize("below", [",inches,lbs\n", "yr,(in),(lb)\n"])
def test_a_row_of_units(below):
    assert condition("Length", "Weight", mm=INCH, grams=POUND, below=below) == pytest.approx(1e5 * 200 / 254**3)


@pytest.mark.parametrize(
    ("name", "below"),
    [
        ("Length (zoll)", ""),
        ("Length_zoll", ""),
        ("Length (kg)", ""),
        ("Length (tenths of mm)", ""),
        ("Length_mm", ",cm,g\n"),
    ],
)
def test_an_unknown_or_contradicted_unit_is_a_question(name, below):
    with pytest.raises(Question, match="Which is its unit") as asked:
        condition(name, "Weight", below=below, columns={"length": name})
    assert ("unit_of", f"{name}=cm") in [answer[:2] for answer in asked.value.answers]
    answered = condition(name, "Weight", mm=INCH, below=below, columns={"length": name}, unit_of={name: "in"})
    assert answered == pytest.approx(1e5 * 200 / 254**3)


@pytest.mark.parametrize(("sizes", "answer"), [({"mm": 10}, "Length=cm"), ({"grams": 1000}, "Weight=kg")])
def test_an_impossible_condition_suggests_the_unit_that_mends_it(sizes, answer):
    with pytest.raises(Question, match="condition factor") as asked:
        condition("Length", "Weight", **sizes)
    assert asked.value.example == answer


@pytest.mark.parametrize(
    ("name", "value"),
    {
        **dict.fromkeys(["temp_F", "TempF", "Temp, °F", "Temp (deg F)", "Water temp ºF", "Temp degF", "Temp (℉)"], 59),
        **dict.fromkeys(["Ch: 1 - Temperature   (°C)", "Temp (surface)", "Water.Temp.C", "SST"], 15),
        "Temperature (K)": 288.15,
    }.items(),
)
def test_temperatures(name, value):
    text = f'Date,"{name}",Air temp\n2020-07-01,{value},1\n2020-07-02,{value},2\n'
    assert index_of("summer", text, settings=ONE_DAY)[0] == pytest.approx({2020: 15})


def test_a_lake_at_37_degrees_is_a_question():
    text = "Date,Temp\n2020-07-01,37.4\n2020-07-02,33.8\n"
    with pytest.raises(Question, match=r"37\.4 °C") as asked:
        index_of("summer", text, settings=ONE_DAY)
    assert asked.value.example == "Temp=°F"
    for name in ("Temp", "temperature"):
        assert index_of("summer", text, settings=ONE_DAY, unit_of={name: "F"})[0] == pytest.approx({2020: 2})
    assert "37.4 °C" in index_of("summer", text, settings=ONE_DAY, unit_of={"Temp": "C"})[1]


@pytest.mark.parametrize("names", ["0 ft,30 ft,90 ft", "Temp_0m,Temp_9m,Temp_27m", "wtr_0,wtr_9,wtr_27"])
def test_a_column_for_each_depth(names):
    text = f"Date,{names}\n2020-07-01,20,10,4\n2020-07-02,20,10,4\n"
    assert index_of("summer", text, settings=ONE_DAY)[0] == {2020: 15}


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("Net length (ft),Soak hours", f"{500 / 0.3048},48"),
        ("Net_m,Duration (min)", "500,2880"),
        ("Net (1000 ft),Nights set", f"{0.5 / 0.3048},2"),
        ("Net km,Days fished", "0.5,2"),
    ],
)
def test_nets_and_nights(names, cells):
    assert index_of("gillnet", f"Year,{names},Catch\n2020,{cells},7\n")[0] == pytest.approx({2020: 7})


@pytest.mark.parametrize(("cells", "answer"), [("300,1", "Net=m"), ("0.3,24", "Soak time=h")])
def test_an_unlikely_effort_with_no_unit_is_a_question(cells, answer):
    with pytest.raises(Question) as asked:
        index_of("gillnet", f"Year,Net,Soak time,Catch\n2020,{cells},7\n")
    assert asked.value.example == answer


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("Stratum area (km²),Area swept (ha),Catch", "2,0.5,10"),
        ("Stratum_area_ha,Swept area (m2),Catch", "200,5000,10"),
        ("Stratum area (sq km),Density (fish/ha)", "2,20"),
        ("Stratum area (acres),HA_SWEPT,Catch", f"{200 / 0.40468564224},0.5,10"),
    ],
)
def test_a_stratums_area_is_put_in_the_unit_of_the_area_swept(names, cells):
    text = f"Year,Stratum,{names}\n2020,deep,{cells}\n"
    assert index_of("trawl", text, settings={"total": "yes"})[0] == pytest.approx({2020: 4000}, rel=1e-5)


def test_prey_in_two_units_are_added_in_one():
    text = "Year,Small (kt),Large (t)\n" + "".join(f"{year},1,3000\n" for year in range(2000, 2004))
    assert index_of("predation", text)[0] == {2000: 1 + 2 + 3 + 3}


@pytest.mark.parametrize(
    ("name", "cut_off"), [("Length", {"max_length": "140"}), ("Length (mm)", {"min_length": "140"})]
)
def test_a_cut_off_that_divides_nothing_is_a_question(name, cut_off):
    text = f"Year,Tow,{name},Catch\n2020,1,9,10\n2020,1,25,10\n"
    with pytest.raises(Question, match="9 to 25 mm"):
        index_of("trawl", text, settings=cut_off)
    assert index_of("trawl", text, settings=cut_off, unit_of={name: "cm"})[0] == {2020: 10}


@pytest.mark.slow
def test_the_units_library_is_not_loaded_at_the_start():
    script = "import sys, yearclass.cli; sys.exit('pint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize(
    ("name", "mm", "cm"), [("Length unit", "mm", "cm"), ("UOM", "mm", "cm"), ("LngtCode", "0", "1")]
)
def test_a_column_of_units_holds_row_by_row(name, mm, cm):
    length = "LngtClass" if name == "LngtCode" else "Length"
    text = f"Year,Tow,{length},{name},Catch\n2020,1,100,{mm},1\n2020,1,10,{cm},2\n2020,1,20,{cm},50\n"
    assert index_of("trawl", text, settings={"max_length": "140"})[0] == {2020: 3}


def test_a_column_of_units_for_temperatures():
    assert index_of("summer", "Date,Temp,Units\n2020-07-01,50,F\n2020-07-02,68,F\n", settings=ONE_DAY)[0] == {2020: 15}


@pytest.mark.parametrize(("length", "unit"), [("Length", "MI"), ("Length (mm)", "m")])
def test_a_column_called_unit_need_not_be_the_lengths(length, unit):
    assert index_of("condition", f"Year,Unit,{length},Weight\n2020,{unit},100,10\n")[0] == {2020: 1}
