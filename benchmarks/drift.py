"""The transport kernel against Parcels and OpenDrift, then the paper's run, and the memory of a large one.

All three take Runge-Kutta steps of one hour in a gyre that speeds up with time and slows with depth, whose paths are
known exactly. The peers are installed once, into an environment of their own.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from recruitment_core import open_flow, simulate_drift
from recruitment_core.models.drift.mesh import METRES_PER_DEGREE
from recruitment_core.models.drift.release import Hatch, Release
from recruitment_core.models.drift.transport import carry
from timing import describe_machine, own_python, report, say, side_by_side

PEERS = ("parcels==4.0.2", "opendrift==1.14.13")
PARTICLES, STEP, DAYS = 10_000, 3600, 10
CENTRE = np.array([-87.0, 43.0])
SPIN = 2 * np.pi / (60 * 86_400)
TIMES = pd.date_range("2020-06-01", periods=DAYS + 1)
LARGE = """
import resource
from recruitment_core import simulate_drift
from recruitment_core.models.drift.report import summarise
summarise(simulate_drift(particles=100_000))
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def write_flow(path: Path, *, ellipsoid: bool) -> None:
    """One flow in degrees, as metres a second on the Earth that each tool assumes."""
    axes = {
        "time": TIMES,
        "depth": np.arange(0.0, 21, 5),
        "latitude": CENTRE[1] + np.linspace(-1, 1, 81),
        "longitude": CENTRE[0] + np.linspace(-1, 1, 81),
    }
    day, depth, north, east = np.meshgrid(np.arange(DAYS + 1), *list(axes.values())[1:], indexing="ij")
    spin = SPIN * (1 + day / DAYS / 2) * (1 - depth / 40)
    along = across = METRES_PER_DEGREE
    if ellipsoid:
        flattened = 1 - 0.00669437999014 * np.sin(np.radians(north)) ** 2
        across = np.radians(6_378_137) / np.sqrt(flattened)
        along = across * (1 - 0.00669437999014) / flattened
    fields = {
        "uo": (-spin * (north - CENTRE[1]) * across * np.cos(np.radians(north)), "eastward_sea_water_velocity", "m/s"),
        "vo": (spin * (east - CENTRE[0]) * along, "northward_sea_water_velocity", "m/s"),
        "thetao": (np.full(day.shape, 18), "sea_water_temperature", "degC"),
    }
    file = xr.Dataset(
        {k: (list(axes), v.astype("f4"), {"standard_name": n, "units": u}) for k, (v, n, u) in fields.items()}, axes
    )
    for name, axis, unit in (
        ("longitude", "X", "degrees_east"),
        ("latitude", "Y", "degrees_north"),
        ("depth", "Z", "m"),
    ):
        file[name].attrs = {"standard_name": name, "axis": axis, "units": unit}
    file["depth"].attrs["positive"], file["time"].attrs = "down", {"standard_name": "time", "axis": "T"}
    file.to_netcdf(path)


def ours(path: Path, start: np.ndarray) -> np.ndarray:
    flow, zeros = open_flow(path), np.zeros(PARTICLES, np.int32)
    hatch = Hatch(zeros, zeros, flow.mesh.locate(*start[:2]), start[2], np.full(PARTICLES, 20.0))
    paths = carry(flow, Release(start=TIMES[0], end=TIMES[-1]), hatch, longest_step=STEP)
    assert paths.steps == PARTICLES * DAYS * 86_400 // STEP
    return np.array([paths.longitude[-1], paths.latitude[-1]])


def against_peers(folder: Path) -> None:
    random = np.random.default_rng(0)
    offset = random.uniform(0.1, 0.35, PARTICLES) * np.exp(2j * np.pi * random.random(PARTICLES))
    start = np.array([CENTRE[0] + offset.real, CENTRE[1] + offset.imag, random.uniform(1, 10, PARTICLES)])
    turned = offset * np.exp(1j * SPIN * 1.25 * DAYS * 86_400 * (1 - start[2] / 40))

    def error(ends: np.ndarray) -> float:
        east, north = ends - CENTRE[:, None] - [turned.real, turned.imag]
        return float(np.hypot(east * np.cos(np.radians(ends[1])), north).mean() * METRES_PER_DEGREE)

    np.save(folder / "start", start)
    write_flow(folder / "sphere.nc", ellipsoid=False)
    write_flow(folder / "ellipsoid.nc", ellipsoid=True)
    script = Path(__file__).with_name("drift_peers.py")
    say("running Parcels and OpenDrift, for a minute or two")
    subprocess.run(
        [own_python("drift", PEERS), "-W", "ignore", script, folder, str(STEP), str(DAYS * 86_400)], check=True
    )
    (seconds,) = side_by_side("Yearclass", lambda: ours(folder / "sphere.nc", start), repeats=5)
    results = {"Yearclass": (seconds, error(ours(folder / "sphere.nc", start)))}
    for name in ("Parcels", "OpenDrift"):
        saved = np.load(folder / f"{name}.npz")
        results[name] = float(saved["seconds"]), error(saved["ends"])
    for name, (taken, metres) in results.items():
        print(f"{name}: {taken:.2f} s, {PARTICLES * DAYS * 86_400 / STEP / taken:,.0f} steps/s, error {metres:.2g} m")
    (_, own_error), *peers = results.values()
    ratio, met = min(peers)[0] / seconds, all(own_error <= metres for _, metres in peers)
    report(f"{ratio:.0f} times the faster peer", "20 times, at no worse error", met=met and ratio >= 20)


if __name__ == "__main__":
    describe_machine()
    with tempfile.TemporaryDirectory() as scratch:
        against_peers(Path(scratch))
    (base,) = side_by_side("the paper's run", simulate_drift, repeats=5)
    report(f"The paper's 246 larvae: {base:.2f} s", "about a second", met=base < 1.5)
    say("drifting 100,000 larvae")
    megabytes = int(subprocess.run([sys.executable, "-c", LARGE], check=True, capture_output=True).stdout) / 1024
    report(f"100,000 larvae: {megabytes:.0f} MB at the peak", "under 1 GB", met=megabytes < 1000)
