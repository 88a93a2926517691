"""Dates, times and the layouts of those who provide series."""

import csv
from datetime import date, timedelta

import pytest

from recruitment_core import YearclassError
from recruitment_core.common.errors import Question
from support import index_of, shared

JULY = {"months": "1 Jul to 2 Jul"}
READINGS = [(1, 0, 10), (1, 12, 14), (2, 0, 12), (2, 12, 20)]


@pytest.mark.parametrize(
    ("names", "form"),
    [
        ("Time,Date", "{hour:02}:00,2021-07-0{day}"),
        ("Date (MM/DD/YYYY),Time (HH:MM:SS)", "Jul {day} 2021,{hour}:00:00"),
        ("Year,Month,Day,Hour", "2021,7,{day},{hour}"),
        ("Year,Julian day,Time", "2021,18{next},{hour}00"),
        ("Date,Hour", "202118{next},{hour}"),
        ("Year,DOY", "2021,18{next}.{hour}"),
        ("#,Timestamp", "{day}{hour},2021-07-0{day}T{hour:02}:00:00Z"),
        ("Last update,Sample date,Hour", "2024-01-01,2021/07/0{day},{hour}"),
    ],
)
def test_a_date_and_its_time_in_any_columns(names, form):
    rows = "".join(f"{form.format(day=day, next=day + 1, hour=hour)},{value}\n" for day, hour, value in READINGS)
    assert index_of("window", f"{names},Flow\n{rows}", settings=JULY)[0] == {2021: 14}


def test_two_digit_dates_that_could_begin_with_the_year_are_asked_about():
    text = "Date,Level\n19/05/15,1\n19/06/15,3\n"
    with pytest.raises(Question, match=r"2015-05-19 \(day-first\) or 2019-05-15 \(year-first\)"):
        index_of("level", text)
    assert index_of("level", text, dates="year-first")[0] == {2019: 2}
    assert index_of("level", text, dates="day-first")[0] == {2015: 2}


def test_a_daily_series_shows_that_its_year_comes_last():
    text = "Date,Flow\n" + "".join(f"{day}/07/21,{day}\n" for day in range(13, 21))
    assert index_of("window", text, settings={"months": "13 Jul to 20 Jul"})[0] == {2021: 16.5}


def hourly(hours):
    first = date(2021, 7, 1)
    rows = (f"{first + timedelta(day)} {hour:02}:00,10\n" for day, step in enumerate(hours) for hour in step)
    return "Date,Temp\n" + "".join(rows)


def test_a_part_day_marks_its_year_and_a_change_of_interval_does_not():
    month = {"months": "7", "statistic": "mean"}
    assert (
        "part of the day"
        not in index_of("summer", hourly([range(24)] * 15 + [range(0, 24, 6)] * 16), settings=month)[1]
    )
    values, said = index_of("summer", hourly([range(24)] * 30 + [range(12)]), settings=month)
    assert (values, "part of the day was recorded on 31 July 2021" in said) == ({2021: 10}, True)
    assert index_of("summer", hourly([range(24)] * 30 + [range(11)]), settings=month)[0] == {}


@pytest.mark.parametrize(("column", "setting"), [("Station", "where"), ("Sensor_dep", "depth")])
def test_two_values_for_one_time_name_the_column_that_tells_them_apart(column, setting):
    text = f"Date,{column},Temp\n" + "".join(f"2021-07-0{day},{at},{10 + at}\n" for day in (1, 2) for at in (1, 3))
    with pytest.raises(Question, match=f"“{column}” tells apart") as asked:
        index_of("summer", text, settings=JULY)
    assert asked.value.setting == setting
    assert index_of("summer", text, settings=JULY | {"statistic": "mean"}, where={column: "3"})[0] == {2021: 13}


def test_a_day_given_twice_counts_once_unless_its_values_differ():
    text = "Date,Flow\n2021-07-01,1\n2021-07-02,2\n2021-07-02,"
    assert index_of("window", text + "2\n", settings=JULY | {"statistic": "sum"})[0] == {2021: 3}
    with pytest.raises(YearclassError, match="more than once"):
        index_of("window", text + "5\n", settings=JULY)


@pytest.mark.parametrize(
    "text",
    [
        "Year,Season,Flow\n2021,Winter,1\n2021,Spring,2\n2021,Summer,3\n2021,Fall,4\n",
        "Year,DJF,MAM,JJA,SON\n2021,1,2,3,4\n",
        "Month,2020,2021\n6,,9\n7,,3\n",
        "Year," + ",".join(map(str, range(1, 13))) + "\n2021,0,0,0,0,0,0,3,0,0,0,0,0\n",
        " 2021 6 9.5\n 2021 7 3.0\n",
        "   Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec\n2020" + " -99.90" * 12 + "\n2021 0 0 0 0 0 0 3\n",
        "Index\nYEAR JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC\n2021 -1 0 0 0 0 1 3" + "-999.9" * 5 + "\n",
    ],
)
def test_months_and_seasons_in_any_layout(text):
    assert index_of("window", text, settings={"months": "7"})[0] == {2021: 3}


def test_a_water_year_begins_in_the_autumn_before():
    rows = "".join(f"{year},{month},{year + month}\n" for year in (2020, 2021) for month in (11, 12, 1, 2))
    values = index_of("window", "Water year,Month,Flow\n" + rows, settings={"months": "12-1"})[0]
    assert values == {2020: 2026.5, 2021: 2027.5}


@pytest.mark.parametrize("code", ["99.99", "99.0", "9999", "-9.99", "9.99", "-32768", "6999", "9.96921e+36"])
def test_a_code_is_never_a_value_in_silence(code):
    text = "Year,Month,Index\n" + "".join(f"2021,{i},{value}\n" for i, value in enumerate([-1.2, 0.4, 2.1, 1, code], 1))
    try:
        values = index_of("window", text, settings={"months": "4-5"})[0]
    except Question as asked:
        values = index_of("window", text, settings={"months": "4-5"}, read_as={asked.example.partition("=")[0]: None})[
            0
        ]
    assert values == {}


def test_a_buoy_has_a_code_for_each_column():
    rows = ["01 00 00 99 99.0 999.0 17.0", "01 12 00 999 4.0 9999.0 999.0", "02 00 00 101 MM 1001.0 19.0"]
    text = "#YY MM DD hh mm WDIR WSPD PRES WTMP\n#yr mo dy hr mn degT m/s hPa degC\n"
    text += "".join(f"2021 07 {row}\n" for row in rows)
    for column, right in (("WDIR", {2021: 100}), ("PRES", {2021: 1000}), ("WTMP", {2021: 18})):
        assert index_of("window", text, settings=JULY, columns={"value": column})[0] == right
    assert index_of("summer", text.replace("2021", "98"), settings=JULY)[0] == {1998: 16}


def test_a_gauges_file_needs_no_options():
    text = (
        '# Invented, "for a test\n#\nagency_cd\tsite_no\tdatetime\t1_00010_00001\t2_00010_00003\t2_00010_00003_cd\n'
        "5s\t15s\t20d\t14n\t14n\t10s\nUSGS\t04000001\t2021-07-01\t30\t12\tA\nUSGS\t04000001\t2021-07-02\t30\t14\tP\n"
        "USGS\t04000001\t2021-07-03\tEqp\tEqp\tP\n"
    )
    values, said = index_of("summer", text, settings=JULY)
    assert (values, "A (1)" in said) == ({2021: 6}, True)


def test_a_loggers_events_are_no_readings():
    text = (
        '"Plot Title: Reef"\n"#","Date Time, GMT-04:00","Temp, °C (LGR S/N: 1)","Stopped (LGR S/N: 1)"\n'
        "1,2021-07-01 12:00:00,12,\n2,2021-07-02 12:00:00,14,\n3,2021-07-02 12:00:00,,Logged\n"
    )
    assert index_of("summer", text, settings=JULY)[0] == {2021: 6}


def test_glseas_table_of_days_by_years():
    path = shared("data/public/all_year_glsea_avg_e_C.csv")
    header, *days = csv.reader(path.read_text().splitlines())
    right = {}
    for column, year in enumerate(map(int, header[1:-1]), 1):
        first = date(year, 7, 1).timetuple().tm_yday
        right[year] = sum(float(day[column]) for day in days[first - 1 : first + 30]) / 31
    assert index_of("summer", path.read_bytes(), settings={"months": "7", "statistic": "mean"})[0] == pytest.approx(
        right
    )


@pytest.mark.parametrize(
    ("name", "columns", "right"),
    [
        ("norm.nao.monthly.b5001.current.ascii", {}, (-0.59 - 0.06) / 2),
        ("oni.ascii.txt", {"value": "ANOM"}, (-1.07 - 0.85) / 2),
    ],
)
def test_noaas_climate_indices(name, columns, right):
    values = index_of("window", shared(f"data/public/{name}").read_bytes(), columns=columns)[0]
    assert values[1950] == pytest.approx(right)


def test_glerls_ice_by_day_of_the_year_keeps_its_calendar_years():
    book = shared("data/public/LS_GLERL_Ice.xlsx").read_bytes()
    said = index_of("ice", book, sheet="LongIce", columns={"value": "Sup."}, settings={"months": "2"})[1]
    assert "crosses New Year" not in said


@pytest.mark.parametrize(("kind", "first", "second"), [("level", 176.2, 0), ("ice", 20, 255)])
def test_a_value_that_cannot_be_is_asked_about(kind, first, second):
    with pytest.raises(Question) as asked:
        index_of(kind, f"Date,Value\n2021-05-01,{first}\n2021-06-01,{second}\n")
    assert asked.value.example == f"{second}=missing"


def test_a_winter_named_by_both_its_years():
    assert index_of("ice", "Winter,Dec,Jan,Feb,Mar,Apr\n2019-20,50,2,3,4,5\n")[0] == {2020: 50}
