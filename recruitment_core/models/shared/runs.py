"""Regression with errors that come in runs of years, and that spatial units may share.

Two drifting series often look linked, and a curve well fitted, only because each year is counted as new evidence.
"""

from dataclasses import dataclass

import numpy as np

from recruitment_core.common.intervals import Floats
from recruitment_core.models.shared import criteria
from recruitment_core.models.shared.batches import in_batches
from recruitment_core.models.shared.sample import Sample

CORRELATIONS = np.linspace(-0.5, 0.99, 75)
_SHARES = np.linspace(0.05, 0.95, 7)


@dataclass(frozen=True, eq=False)
class RunsFits:
    """Generalised least squares at each of many correlations. `triangles` are R of the whitened columns' QR."""

    n: int
    triangles: Floats
    log_scale: Floats

    @property
    def degrees_of_freedom(self) -> int:
        return self.n - len(self.triangles[0, 0]) + 1

    @property
    def weights(self) -> Floats:
        """In proportion to each correlation's REML likelihood."""
        logs = np.log(self._diagonals)
        deviance = 2 * (self.log_scale + logs[:, :-1].sum(axis=1) + self.degrees_of_freedom * logs[:, -1])
        return criteria.akaike_weights(deviance)

    @property
    def log_likelihood(self) -> float:
        """The greatest at any of the correlations."""
        return float(np.max(criteria.gaussian_log_likelihood(self._diagonals[:, -1] ** 2, self.n) - self.log_scale))

    def coefficients(self) -> tuple[Floats, Floats]:
        """The estimates and their standard errors, with a row for each correlation."""
        inverses = np.linalg.inv(self.triangles[:, :-1, :-1])
        sigmas = self._diagonals[:, -1:] / np.sqrt(self.degrees_of_freedom)
        return (inverses @ self.triangles[:, :-1, -1:])[..., 0], np.linalg.norm(inverses, axis=2) * sigmas

    @property
    def _diagonals(self) -> Floats:
        return np.maximum(np.abs(np.diagonal(self.triangles, axis1=1, axis2=2)), 1e-100)


def fit_with_runs(sample: Sample, columns: Floats, response: Floats, correlations: Floats = CORRELATIONS) -> RunsFits:
    """Regress `response` on an intercept and `columns`, with AR(1) errors in each spatial unit.

    The correlation between two year classes is rho to the power of the years between them, so gaps are allowed for.
    The units' fresh errors in one year have a common share, which is tried at several values too.
    """
    data = np.column_stack([np.ones(sample.n), columns, response])
    if not len(sample.years):
        return RunsFits(sample.n, np.asarray(np.linalg.qr(data[np.newaxis], mode="r")), np.zeros(1))
    batches = in_batches(correlations, data.size)
    triangles, log_scales = zip(*(_whitened(sample, data, batch) for batch in batches), strict=True)
    return RunsFits(sample.n, np.concatenate(triangles), np.concatenate(log_scales))


def _whitened(sample: Sample, data: Floats, correlations: Floats) -> tuple[Floats, Floats]:
    """The triangles and log scales at a few of the correlations, since each takes a copy of the data."""
    # A unit's first year has no earlier one to lean on.
    follows = np.append(False, sample.units[1:] == sample.units[:-1])
    carried = correlations[:, np.newaxis] ** np.where(follows, np.diff(sample.years, prepend=0), 1) * follows
    scale = np.sqrt(1 - carried**2)
    whitened = (data - carried[..., np.newaxis] * np.roll(data, 1, axis=0)) / scale[..., np.newaxis]
    log_scale = np.log(scale).sum(axis=1)
    _, year, counts = np.unique(sample.years, return_inverse=True, return_counts=True)
    if counts.max() == 1:
        return np.asarray(np.linalg.qr(whitened, mode="r")), log_scale

    sums = np.add.reduceat(whitened[:, np.argsort(year, kind="stable")], counts.cumsum() - counts, axis=1)
    means = sums / counts[:, np.newaxis]
    apart = np.asarray(np.linalg.qr(whitened - means[:, year], mode="r"))
    triangles, log_scales = [], []
    for share in _SHARES:
        together = 1 + (counts - 1) * share
        rows = np.concatenate([apart / np.sqrt(1 - share), means * np.sqrt(counts / together)[:, np.newaxis]], axis=1)
        triangles.append(np.asarray(np.linalg.qr(rows, mode="r")))
        log_scales.append(log_scale + (np.log(together).sum() + (sample.n - len(counts)) * np.log(1 - share)) / 2)
    return np.concatenate(triangles), np.concatenate(log_scales)
