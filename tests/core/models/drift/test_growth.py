import numpy as np
import pytest
from scipy import stats

from flows import EAST, NORTH, eastward, grid_file, saved, still
from recruitment_core import YearclassError, open_flow, simulate_drift
from recruitment_core.models.drift.catches import agreements, read_catches
from recruitment_core.models.drift.michigan import SECTORS, sector_of
from support import file_of


def run_at(warmth, folder, current=still, bottom=15.0, **settings):
    flow = open_flow(saved(grid_file(current, days=120, size=3, warmth=warmth, bottom=bottom), folder))
    return simulate_drift(flow, **{"particles": 6, "sites": [(NORTH, EAST)], "end": "2020-09-29"} | settings)


@pytest.mark.parametrize(
    ("warmth", "feeding", "length", "days"),
    [(16, 0.5, 30, 74), (18, 0.5, 30, 64), (20, 0.5, 30, 56), (18, 0.4, 30, 82), (18, 1, 30, 32), (18, 0.5, 50, 110)],
)
@pytest.mark.slow
def test_days_to_size_follow_beletsky_tables_1_and_2(warmth, feeding, length, days, tmp_path):
    run = run_at(warmth, tmp_path, feeding=feeding, settle_length=length)
    assert (run.mean_days_to_size, run.mean("days_to_settlement"), run.fates["settled"]) == (days, days, 6)


@pytest.mark.parametrize(
    ("fate", "settings"),
    [
        ("offshore", {"warmth": 18, "bottom": 25.0}),
        ("too_small", {"warmth": -1}),
        ("starved", {"warmth": 18, "feeding": 0}),
        ("lethal_heat", {"warmth": 33}),
        ("left_area", {"warmth": 18, "current": eastward}),
    ],
)
@pytest.mark.slow
def test_each_fate_has_its_cause(fate, settings, tmp_path):
    run = run_at(folder=tmp_path, **settings)
    assert {name: count for name, count in run.fates.items() if count} == {fate: 6}
    assert np.isfinite(run.larvae["length"]).all()


@pytest.mark.slow
def test_mortality_is_exponential(tmp_path):
    run = run_at(18, tmp_path, particles=4000, mortality=0.01)
    assert run.settled_share == pytest.approx(np.exp(-0.01 * 64), abs=0.025)
    assert run.fates["settled"] + run.fates["other_mortality"] == 4000


def test_the_papers_ports_lie_in_their_sectors():
    ports = {
        "WI": [(43.04, -87.88)],  # Milwaukee
        "IL": [(42.36, -87.81), (41.88, -87.6)],  # Waukegan, Chicago
        "MC": [(41.73, -86.91)],
        "SH": [(42.11, -86.5), (42.4, -86.29)],  # St. Joseph, South Haven
        "GH": [(43.06, -86.26), (43.78, -86.45)],  # Grand Haven, Pentwater
        "Elsewhere": [(46.8, -92.0)],
    }
    for sector, places in ports.items():
        assert {list(SECTORS)[i] for i in sector_of(*np.array(places).T[::-1])} == {sector}


def test_catches_are_read_long_or_wide():
    wide = read_catches(file_of("Year,IL (per ha),South Haven\n1998,4,40\n1999,0,NA\n"))[0]
    long = read_catches(file_of("year,sector,cpue\n1998,il,4\n1999,Illinois,0\n1998,SH,40\n"))[0]
    assert wide == long == {"IL": {1998: 4, 1999: 0}, "SH": {1998: 40}}
    with pytest.raises(YearclassError, match=r"row 2.*not a sector"):
        read_catches(file_of("year,sector,cpue\n1998,Erie,4\n1999,IL,1\n"))


def test_correlation_with_catches_equals_scipys():
    runs = {2000 + i: simulate_drift(particles=30, feeding=1, end=f"2001-07-{5 + 5 * i:02}") for i in range(5)}
    catch = [1.0, 4, 2, 9, 7]
    sector = runs[2004].connectivity.sum().idxmax()
    (found,) = agreements({sector: dict(zip(runs, catch, strict=True)) | {1990: 3}}, runs)
    theirs = stats.pearsonr(catch, [(run.larvae["sector"] == sector).mean() for run in runs.values()])
    assert (found.r.estimate, found.r.low, found.r.high) == pytest.approx((theirs[0], *theirs.confidence_interval()))
    assert agreements({sector: {2000: 1, 2001: 2, 2002: 4}}, runs)[0].r.estimate is None
