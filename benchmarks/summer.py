"""A drift through hourly files of LMHOFS's size, against the same drift with each file read whole.

It needs 7 GB of disk, and as much free memory for the times to be those of files in the system's cache.
"""

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from lmhofs_files import KINDS, write_hours
from recruitment_core import open_flow, simulate_drift
from recruitment_core.models.drift.flow import Flow
from timing import describe_machine, report, side_by_side

HOURS, SUMMER = 48, 91 * 24
RELEASES = {"as they hatch": (42.6, -87.7, 25), "spread over half a lake": (43, -86.9, 120)}
MOST_SECONDS = {"regulargrid": 0.09, "fields": 0.05}


def measure(folder: Path, kind: str) -> None:
    write_hours(folder, kind, HOURS)
    (opening,) = side_by_side("the opening of the folder", partial(open_flow, folder), repeats=1)
    print(f"{kind}: {opening:.1f} s to open, once")
    flow, paths = open_flow(folder), {}

    def drift(flow: Flow, site: tuple[float, ...]) -> None:
        found = simulate_drift(flow, sites=[site]).paths
        paths[flow] = found.longitude, found.latitude, found.depth, found.temperature

    whole = replace(flow, part=None)
    for name, site in RELEASES.items():
        drifts = (partial(drift, one, site) for one in (flow, whole))
        ours, peer = (seconds / HOURS for seconds in side_by_side(f"246 larvae {name}", *drifts, repeats=3))
        np.testing.assert_array_equal(paths[flow], paths[whole])
        found = f"{kind}, {name}: {1000 * ours:.0f} ms an hour, or {ours * SUMMER:.0f} s a summer"
        report(found, f"{1000 * MOST_SECONDS[kind]:.0f} ms", met=ours <= MOST_SECONDS[kind])
        report(f"Whole files {1000 * peer:.0f} ms: {peer / ours:.1f} times as long", "10 times", met=peer >= 10 * ours)


if __name__ == "__main__":
    describe_machine()
    for kind in KINDS:
        with tempfile.TemporaryDirectory() as scratch:
            measure(Path(scratch), kind)
