"""Grow larvae along their paths, and give each a fate."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from recruitment_core.common import wording
from recruitment_core.common.display import Summarised, named, table_of
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.models.drift import growth
from recruitment_core.models.drift.flow import Flow
from recruitment_core.models.drift.growth import Biology
from recruitment_core.models.drift.idealised import idealised_flow
from recruitment_core.models.drift.michigan import SECTORS, sector_of
from recruitment_core.models.drift.release import Release, Site
from recruitment_core.models.drift.transport import Paths, Singles, track

FATES = {
    "settled": "Settled",
    "offshore": "Big enough, but still over deep water",
    "too_small": "Still too small",
    "starved": "Starved",
    "lethal_heat": "Killed by heat",
    "other_mortality": "Died of other causes",
    "left_area": "Left the flow's area",
}
_CODE = {fate: code for code, fate in enumerate(FATES)}
_SAFE_COLD = 4.0


@dataclass(frozen=True, eq=False, repr=False)
class DriftRun(Summarised):
    """`larvae` has a row for each larva: its `site`, `fate`, `sector` if it settled, `days_to_size`,
    `days_to_settlement`, and its last `length`, `latitude` and `longitude`. Its other columns are internal.

    `lengths` has a column for each of the `paths`, and `kept` gives their rows in `larvae`.
    """

    paths: Paths
    biology: Biology
    larvae: pd.DataFrame
    lengths: Singles
    kept: NDArray[np.intp]
    notes: tuple[Note, ...]

    def summary(self) -> pd.DataFrame:
        """For each fate, the number of `larvae` and their `share` of those released."""
        return table_of({"fate": fate, "larvae": n, "share": n / self.released} for fate, n in self.fates.items())

    def _heading(self) -> list[str]:
        paths, sites = self.paths, named(site.label for site in self.paths.release.sites)
        return [
            f"Drift in {paths.label.title(paths.times)}",
            f"{wording.counted(self.released, 'yellow perch larva', 'yellow perch larvae')}, hatched at: {sites}",
        ]

    @property
    def released(self) -> int:
        return len(self.larvae)

    @property
    def fates(self) -> dict[str, int]:
        """The number with each fate. They add up to `released`."""
        return {str(fate): int(count) for fate, count in self.larvae["fate"].value_counts(sort=False).items()}

    @property
    def mean_days_to_size(self) -> float | None:
        """From hatching to the settlement length, among those that reached it."""
        return self.mean("days_to_size")

    @property
    def connectivity(self) -> pd.DataFrame:
        """The number settled, with a row for each release site and a column for each sector."""
        return self.larvae.groupby(["site", "sector"], observed=False).size().unstack()

    @property
    def self_recruitment(self) -> float | None:
        """The share of the settled larvae that did so in the sector where they hatched."""
        settled = self.settled[self.settled["home"] != "Elsewhere"]
        return float((settled["sector"] == settled["home"]).mean()) if len(settled) else None

    @property
    def settled(self) -> pd.DataFrame:
        return self.larvae[self.larvae["fate"] == "settled"]

    @property
    def settled_share(self) -> float:
        return self.fates["settled"] / self.released

    def mean(self, column: str) -> float | None:
        return float(self.larvae[column].mean()) if self.larvae[column].notna().any() else None

    def thinned(self, most: int) -> "DriftRun":
        """With the paths of at most so many larvae. Every count still covers them all."""
        some = sample(len(self.kept), most)
        return replace(self, paths=self.paths.of(some), lengths=self.lengths[:, some], kept=self.kept[some])


def simulate_drift(
    flow: Flow | None = None,
    *,
    particles: int = Release.particles,
    sites: Iterable[tuple[float, ...]] = (),
    start: str | datetime | None = None,
    end: str | datetime | None = None,
    feeding: float = Biology.feeding,
    settle_length: float = Biology.settle_length,
    settle_depth: float = Biology.settle_depth,
    mortality: float = Biology.mortality,
    diffusivity: float = Release.diffusivity,
    seed: int = Release.seed,
) -> DriftRun:
    """Drift, grow and settle yellow perch larvae, by default as in the base run of Beletsky et al. (2007).

    Args:
        flow: From `open_flow` or `idealised_flow`. By default the currents are idealised.
        particles: The larvae that hatch at each site.
        sites: Each is (latitude, longitude), with perhaps a radius in km, which is otherwise 2. By default larvae hatch
            in the shallows north of Chicago, or in the middle of a flow that lacks them.
        start, end: In UTC, as in "2020-06-01". By default they are 1 June and 31 August, in the year of the one that is
            given or else of the flow's last whole summer. Without that summer, they are the flow's own ends.
        feeding: The share of its greatest consumption that a larva eats, from 0 to 1.
        settle_length: The length from which a larva can settle, in mm.
        settle_depth: It settles where the water is shallower than this, in m.
        mortality: An instantaneous daily rate of death from other causes. By default there is none.
        diffusivity: Horizontal mixing, in m²/s. By default there is none.
        seed: For the mixing, the deaths and, without a `flow`, the idealised eddies.

    Returns:
        A `DriftRun`, with a row for each larva in `larvae`, the number with each of the `fates`, and `settled_share`,
        `mean_days_to_size`, `connectivity` and `notes`.

    Example:
        >>> from recruitment_core import idealised_flow, simulate_drift
        >>> run = simulate_drift(idealised_flow("cyclonic", "warm"), particles=6, end="2001-06-10")
        >>> run.released, run.fates["too_small"]  # none grows to 30 mm in nine days
        (6, 6)
    """
    biology = Biology(feeding, settle_length, settle_depth, mortality)
    places = tuple(Site(*site[:3]) for site in sites)  # type: ignore[arg-type]
    release = Release(particles, places, None, moment(start), moment(end), diffusivity, seed)
    return develop(track(flow or idealised_flow(seed=seed), release), biology)


def moment(given: str | datetime | None) -> pd.Timestamp | None:
    """In UTC, from an ISO date with perhaps a time."""
    if not given:
        return None
    try:
        time = pd.Timestamp(datetime.fromisoformat(given) if isinstance(given, str) else given)
    except ValueError:
        raise YearclassError(f"{given!r} is not a date. Write it as in 2020-06-01 or 2020-06-01T12:00.") from None
    return time.tz_convert(None) if time.tzinfo else time


def develop(paths: Paths, biology: Biology) -> DriftRun:
    """Each day a larva grows on that day's mean temperature, and then settles if it can."""
    days, count = paths.days, len(paths.site)
    grams = np.full(count, growth.weight_of(growth.HATCH_LENGTH))
    heaviest, fate, last = grams.copy(), np.full(count, -1), np.full(count, len(days) - 1)
    to_size = np.full(count, np.nan)
    lengths = np.full((len(days), count), growth.HATCH_LENGTH, np.float32)
    exposure = np.random.default_rng(paths.release.seed).exponential(size=count)
    for row in range(1, len(days)):
        live = np.flatnonzero((fate < 0) & (paths.hatched < row))
        temperature, age = paths.temperature[row, live].astype(float), days[row] - days[paths.hatched[live]]
        rate = np.nan_to_num(growth.growth_rate(grams[live], temperature, biology.feeding))
        grams[live] *= 1 + rate * (days[row] - days[row - 1])
        heaviest[live] = np.maximum(heaviest[live], grams[live])
        length = growth.length_of(grams[live])
        lengths[row] = lengths[row - 1]
        lengths[row, live] = length
        big = length >= biology.settle_length
        to_size[live] = np.fmin(to_size[live], np.where(big, age, np.nan))
        endings = {
            "left_area": paths.left[live] <= row,
            "lethal_heat": temperature >= growth.LETHAL_TEMPERATURE,
            "starved": grams[live] < growth.STARVED_SHARE * heaviest[live],
            "other_mortality": biology.mortality * age > exposure[live],
            "settled": big & (paths.bottom[row, live] < biology.settle_depth),
        }
        fate[live] = np.select(list(endings.values()), [_CODE[name] for name in endings], -1)
        last[live[fate[live] >= 0]] = row
    big_enough = growth.length_of(grams) >= biology.settle_length
    fate = np.where(fate >= 0, fate, np.where(big_enough, _CODE["offshore"], _CODE["too_small"]))
    settled, each = fate == _CODE["settled"], np.arange(count)
    longitude, latitude = paths.longitude[last, each], paths.latitude[last, each]
    sectors, homes = sector_of(longitude, latitude), sector_of(paths.longitude[0], paths.latitude[0])
    larvae = pd.DataFrame(
        {
            "site": pd.Categorical.from_codes(paths.site, pd.Index(_site_names(paths.release.sites))),
            "fate": pd.Categorical.from_codes(fate, pd.Index(FATES)),
            "sector": pd.Categorical.from_codes(np.where(settled, sectors, -1), pd.Index(SECTORS)),
            "days_to_size": to_size,
            "days_to_settlement": np.where(settled, days[last] - days[paths.hatched], np.nan),
            "length": growth.length_of(grams),
            "latitude": latitude,
            "longitude": longitude,
            "home": pd.Categorical.from_codes(homes, pd.Index(SECTORS)),
            "last_row": last,
        }
    )
    cold = [Note("Larvae met water under 4 °C, where the growth model has not been tested.", "extrapolation")]
    notes = (*paths.notes, *cold * bool((paths.temperature < _SAFE_COLD).any()))
    return DriftRun(paths, biology, larvae, lengths, each, notes)


def sample(count: int, most: int) -> NDArray[np.intp]:
    """The same random few each time. Every nth would pick one of the three release depths."""
    return np.sort(np.random.default_rng(0).permutation(count)[:most])


def _site_names(sites: tuple[Site, ...]) -> list[str]:
    labels = [site.label for site in sites]
    return [label if labels.count(label) == 1 else f"{label} ({i})" for i, label in enumerate(labels, 1)]
