"""Small files of tows and sets, each of a kind that agencies have. The right results were worked out by hand."""

import pytest

FISHNET = "--catch CATCNT --tow SAM --only-species 331"

CASES = {
    "trawl trawl-catch-already-a-rate.csv": ([15, 15], "per ha", "not divided again"),
    f"trawl count-from-weighed-subsample.csv {FISHNET}": ([54], "per tow", "200 fish"),
    "trawl per-hour-and-raw-hauls.csv": ([20, 20], "per hour", "a rate already"),
    "trawl count-zero-weight-positive.csv": ([700], "per km²", "30 fish ÷ 0.02 km² = 1,500"),
    "gillnet gillnet-set-and-lift-dates.csv": ([10, 10], "per km and night", "3 nights (2022-09-01 to 2022-09-04)"),
    'gillnet gillnet-set-and-lift-dates.csv --nights "Lift date"': ([10, 10], "per km and night", "3 nights"),
    "gillnet gillnet-fishnet-effdur.csv --only-species 334 --catch CATCNT --net EFFDST --tow SAM --unit-of EFFDST=m": (
        [10, 10],
        "per km and night",
        "2 nights (48 h)",
    ),
    'gillnet gillnet-panel-length.csv --net "Panel length (m)"': ([40], "per km and night", "0.15 km (3 panels)"),
    "gillnet gillnet-net-nights.csv": ([1.5, 1.5], "per net-night", "24 fish ÷ 8 net-nights = 3"),
    'gillnet gillnet-net-nights.csv --net "Net nights" --unit-of "Net nights=km"': ([1.5, 1.5], "per km and night", ""),
    "gillnet nets-not-length.csv --catch fish --net nets": ([3, 2.5], "per net", "30 fish ÷ 12 nets = 2.5 per net"),
    "trawl row-per-fish.csv --only-species Cisco --max-length 140": ([1, 0.5], "per tow", "1 Cisco under 140 mm"),
    f"trawl fishnet-catches-lab-date.csv --tows fishnet-tows.csv {FISHNET}": ([4], "per tow", "Tow 001, 2021"),
    f'trawl fishnet-catches-lab-date.csv --tows fishnet-tows.csv {FISHNET} --year ""': ([4], "per tow", "8 fish"),
    f"trawl fishnet-catches.csv --tows fishnet-tows-area.csv {FISHNET}": ([4], "per tow", "8 fish"),
}


@pytest.mark.parametrize(("line", "right"), CASES.items())
def test_a_catch_rate_is_right_and_shows_its_working(line, right, case):
    found = case(f"index {line} --json").json
    values, unit, working = right
    assert [value for value in found["values"] if value is not None] == pytest.approx(values)
    assert (found["measured_in"], working in found["working"]) == (unit, True), found["working"]


@pytest.mark.parametrize(
    ("line", "error", "n"),
    [
        (f"count-from-weighed-subsample.csv {FISHNET}", 48.7100, 4),
        (f"fishnet-catches-lab-date.csv --tows fishnet-tows.csv {FISHNET}", 2.3094, 3),
    ],
)
def test_every_tow_counts_in_the_error(line, error, n, case):
    found = case(f"index trawl {line} --json").json
    assert (found["se"], found["n"]) == ([pytest.approx(error, abs=5e-3)], [n])


def test_a_year_that_was_weighed_and_never_counted_is_no_zero(case):
    said = " ".join(case("index trawl count-zero-weight-positive.csv --json").json["notes"])
    assert "No catch of 2020 was both counted and weighed" in said
