"""The lake's report against one stock's Overview, each from its files with nothing cached.

    python benchmarks/lake.py

The times are the processor's, so they hold on a busy machine. They leave out the browser, and compiling.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the matrices are small

import tempfile
import time
from datetime import date
from functools import partial
from pathlib import Path

import pandas as pd
from plotly.io.json import to_json_plotly

from recruitment_core import Dataset, DatasetInfo, Roles
from recruitment_core.data.datasets import listing, store
from recruitment_core.data.datasets.said import Said, Standing
from timing import describe_machine, report, side_by_side

# isort: split
from simulate_lake import lake_counts
from yearclass.analyses import jobs
from yearclass.components.page import Page
from yearclass.pages import LAKE, OVERVIEW
from yearclass.view.links import read_view

STOCKS, MANY, YEARS = 30, 200, 40


def stock_lake(name: str, stocks: int) -> None:
    counts, roles = lake_counts(0, 2 * stocks, YEARS), Roles(year="year", recruits="recruits", spawners="spawners")
    weak = Standing(kind="count", of="recruits", year=int(counts[0].index[-2]), value=1, verdict="weak")
    said = (Said(date=date.today(), version=1, yearclass="0", standings=(weak,)),)  # as after an update
    for number in range(stocks):
        table = pd.DataFrame({"recruits": counts[number], "spawners": counts[stocks + number]}).reset_index(
            names="year"
        )
        info = DatasetInfo(lake=name, species=f"Species {number}", recruit_age=0, roles=roles, said=said)
        store.save(Dataset(f"{name}-{number}", info, table), "Made up", {}, after=None)


def draw(home: Path, page: Page, dataset_id: str) -> None:
    for result in home.glob("cache/*"):
        result.unlink()
    for remembered in (store._read_unchanged, listing._current, listing._listed):
        remembered.cache_clear()
    view, _ = read_view({"data": dataset_id})
    with jobs.in_the_foreground():
        to_json_plotly([section.drawn(view) for section in page.sections if section.is_open(view)])


def main() -> None:
    describe_machine()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["YEARCLASS_HOME"] = folder
        drawn = partial(draw, Path(folder))
        stock_lake("erie", STOCKS)
        pages = partial(drawn, LAKE, "erie-0"), partial(drawn, OVERVIEW, "erie-0")
        lake, overview = side_by_side("the report and an Overview", *pages, repeats=7, clock=time.process_time)
        found = f"A report on {STOCKS} stocks {lake:.2f} s, an Overview {overview:.2f} s: {lake / overview:.1f} times"
        report(found, "at most 3 times", met=lake <= 3 * overview)
        stock_lake("huron", MANY)
        (many,) = side_by_side("a larger lake", partial(drawn, LAKE, "huron-0"), repeats=1, clock=time.process_time)
        print(f"A report on {MANY} stocks {many:.1f} s")


if __name__ == "__main__":
    main()
