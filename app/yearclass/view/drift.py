"""A drift run's settings, as a view holds them. A link names a flow, and can never name a path."""

import os
from dataclasses import replace
from pathlib import Path

import pandas as pd

from recruitment_core import YearclassError
from recruitment_core.common import wording
from recruitment_core.models.drift.files import FlowFiles, flows_in
from recruitment_core.models.drift.growth import Biology
from recruitment_core.models.drift.idealised import Summer
from recruitment_core.models.drift.michigan import fetched_depths
from recruitment_core.models.drift.names import of_nowcasts
from recruitment_core.models.drift.release import Release
from recruitment_core.models.published import published_drift
from yearclass.analyses.drift import Case, Idealised, Source
from yearclass.view import options
from yearclass.view.state import View
from yearclass.view.values import MOST_PARTICLES


def offered_flows() -> dict[str, list[Path]]:
    folder = os.environ.get("YEARCLASS_FLOWS")
    return flows_in(Path(folder).expanduser()) if folder else {}


def depths_used(view: View) -> str:
    """Under idealised currents: the real ones once they are fetched, unless the view is tied to one kind."""
    return view.get(options.DEPTHS) or ("real" if fetched_depths() else "approximate")


def _depths_file(view: View) -> Path | None:
    if depths_used(view) == "approximate":
        return None
    if (found := fetched_depths()) is None:
        raise YearclassError("This view uses GLERL's depths, which are not here. Get them with the public data.")
    return found


def source(view: View) -> Source:
    if not (name := view.get(options.FLOW)):
        return Idealised(Summer(view.get(options.CIRCULATION), view.get(options.SEASON)), _depths_file(view))
    flows = offered_flows()
    if name not in flows and of_nowcasts(name) in flows:  # a link to forecasts that have joined their nowcasts
        name = of_nowcasts(name)
    if name not in flows:
        raise YearclassError(f"This server has no flow files called {name[:60]!r}. {wording.choices(name, flows)}")
    return FlowFiles.of(flows[name], flows[name][0].name if len(flows[name]) == 1 else name)


def case(view: View) -> Case:
    sites, particles = view.get(options.SITES), view.get(options.PARTICLES)
    if particles * len(sites) > MOST_PARTICLES:
        raise YearclassError(f"The page takes {MOST_PARTICLES:,} larvae in all. Release fewer, or use yearclass drift.")
    year = view.get(options.FLOW_YEAR) if view.get(options.FLOW) else None
    start, end = map(view.get, options.PERIOD.values())
    return Case(
        source(view), Release(particles, sites, year, start, end, view.get(options.DIFFUSIVITY), view.get(options.SEED))
    )


def biology(view: View) -> Biology:
    chosen = options.FEEDING, options.SETTLE_LENGTH, options.SETTLE_DEPTH, options.MORTALITY
    return Biology(*map(view.get, chosen))


def kinds_of_summer(given: dict[int, Summer]) -> dict[int, Summer]:
    """The idealised summer that stands for each year: as `given`, or as the paper classed it."""
    return {year.year: Summer.parse(year.summer) for year in published_drift().years} | given


def in_summer(base: Case, summer: Summer) -> Case:
    assert isinstance(base.source, Idealised)
    return replace(base, source=replace(base.source, summer=summer))


def in_year(base: Case, year: int) -> Case:
    """With any start and end moved to that year."""
    start, end = base.release.start, base.release.end
    shift = pd.DateOffset(years=year - given.year if (given := start or end) else 0)
    return replace(
        base, release=replace(base.release, year=year, start=start and start + shift, end=end and end + shift)
    )
