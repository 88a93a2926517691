"""What a run shows as a whole, and how it would change with feeding and the settlement length."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from recruitment_core.common.intervals import Band, Floats
from recruitment_core.models.drift.growth import Biology
from recruitment_core.models.drift.michigan import SECTORS
from recruitment_core.models.drift.run import DriftRun, develop, sample
from recruitment_core.models.drift.transport import Paths

FEEDING_LEVELS = (0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
SETTLE_LENGTHS = (30.0, 35.0, 40.0, 45.0, 50.0)
MOST_DRAWN = 300
MOST_VARIED = 2000


@dataclass(frozen=True, eq=False)
class DriftReport:
    """`run` keeps few paths, and the rest covers all larvae. `lengths` holds the middle 95% of the living by day,
    and `histograms` their counts in whole millimetres on some of those days."""

    run: DriftRun
    lengths: Band
    histograms: dict[int, Floats]


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """On `count` larvae. `settled` is the share by day for each feeding level and settlement length, and `growth`
    the mean length by day for each feeding level, were none to settle."""

    count: int
    settled: dict[tuple[float, float], Floats]
    growth: dict[float, Floats]


def summarise(run: DriftRun) -> DriftReport:
    rows = range(len(run.paths.times))
    limits = np.array([_quantiles(_living(run, row)) for row in rows]).T
    marks = dict.fromkeys(max(round(rows[-1] * third / 3), 1) for third in (1, 2, 3))
    histograms = {row: np.bincount(_living(run, row).astype(int)).astype(float) for row in marks}
    return DriftReport(run.thinned(MOST_DRAWN), Band(*limits), histograms)


def sensitivity(paths: Paths, biology: Biology) -> Sensitivity:
    """The paper's feeding levels and settlement lengths, and those of `biology`."""
    paths = paths.of(sample(len(paths.site), MOST_VARIED))
    settled, growth = {}, {}
    for feeding in sorted({*FEEDING_LEVELS, biology.feeding}):
        adrift = develop(paths, replace(biology, feeding=feeding, settle_depth=0))
        living = (_living(adrift, row) for row in range(len(paths.times)))
        growth[feeding] = np.array([lengths.mean() if len(lengths) else np.nan for lengths in living])
        for length in sorted({*SETTLE_LENGTHS, biology.settle_length}):
            settled[feeding, length] = settled_by_day(
                develop(paths, replace(biology, feeding=feeding, settle_length=length))
            )
    return Sensitivity(len(paths.site), settled, growth)


def settled_by_day(run: DriftRun) -> Floats:
    """As a share of those released."""
    return np.asarray(np.bincount(run.settled["last_row"], minlength=len(run.paths.times)).cumsum() / run.released)


def by_sector(run: DriftRun) -> pd.DataFrame:
    """`settled` and mean `days`. The paper's sectors are all listed for a run in Lake Michigan, and others if used."""
    groups = run.settled.groupby("sector", observed=False)["days_to_settlement"]
    table = pd.DataFrame({"settled": groups.size(), "days": groups.mean()})
    usual = list(SECTORS)[:5] if (run.larvae["home"] != "Elsewhere").any() else ["Elsewhere"]
    return table[(table["settled"] > 0) | table.index.isin(usual)]


def _living(run: DriftRun, row: int) -> Floats:
    """The lengths of those that have hatched and not been lost. A settled larva keeps its last length."""
    lost = ~run.larvae["fate"].isin(["settled", "offshore", "too_small"]) & (run.larvae["last_row"] <= row)
    return run.lengths[row, ~lost.to_numpy() & (run.paths.hatched <= row)].astype(float)


def _quantiles(lengths: Floats) -> Floats:
    return np.quantile(lengths, [0.5, 0.025, 0.975]) if len(lengths) else np.full(3, np.nan)
