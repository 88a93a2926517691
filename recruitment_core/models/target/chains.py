"""Run the sampler's chains until they agree, or have had their chance to."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from recruitment_core.common.intervals import Floats
from recruitment_core.models.target.layout import Layout

CHAINS = 4
GREATEST_R_HAT = 1.01
FEWEST_EFFECTIVE = 400

_WANTED_EFFECTIVE = 1000
_MOST_SWEEPS, _FEWEST_SWEEPS = 3000, 600
_CELL_SWEEPS = 200_000  # a large region gets fewer sweeps at first
_MOST_ROUNDS = 4
_WARM_UP = 300


@dataclass(frozen=True, eq=False)
class Chains:
    """`draws` has a row for each sweep of each chain: a, b, each c, and the errors' rho, SD and shared part.

    `r_hat` and `effective_draws` are of b, on which the target rests.
    """

    draws: Floats
    r_hat: float
    effective_draws: float


def run_chains(series: Layout, seed: int, progress: Callable[[], None] = lambda: None) -> Chains:
    """The chains start far apart. `progress` is called often, and may raise to stop the work."""
    from recruitment_core.models.target import kernel  # numba is slow to import

    sweeps = int(np.clip(_CELL_SWEEPS / len(series.level), _FEWEST_SWEEPS, _MOST_SWEEPS))
    chains = [kernel.start(series, random) for random in np.random.default_rng(seed).spawn(CHAINS)]
    for chain in chains:
        progress()
        kernel.advance(series, chain, _WARM_UP)
    rounds: list[list[Floats]] = [[] for _ in chains]
    for _ in range(_MOST_ROUNDS):
        for chain, own in zip(chains, rounds, strict=True):
            progress()
            own.append(kernel.advance(series, chain, sweeps))
        draws = np.array([np.concatenate(own) for own in rounds])
        r_hat, effective = convergence(draws[..., 1])
        if r_hat <= GREATEST_R_HAT and effective >= _WANTED_EFFECTIVE:
            break
    return Chains(np.concatenate(draws), r_hat, effective)


def convergence(draws: Floats) -> tuple[float, float]:
    """Split R-hat and the effective sample size of chains in rows, as in Gelman et al. (2013), chapter 11."""
    n = draws.shape[1] // 2
    halves = np.concatenate([draws[:, :n], draws[:, -n:]])
    spectra = np.abs(np.fft.rfft(halves - halves.mean(axis=1, keepdims=True), 2 * n)) ** 2
    covariances = np.fft.irfft(spectra.mean(axis=0))[:n] / n
    within = covariances[0] * n / (n - 1)
    overall = covariances[0] + halves.mean(axis=1).var(ddof=1)
    pairs = (1 - (within - covariances[: n // 2 * 2]) / overall).reshape(-1, 2).sum(axis=1)
    # Geyer's rule: sums of neighbouring correlations count while they are positive, and may only fall.
    kept = np.minimum.accumulate(pairs).clip(min=0)
    return float(np.sqrt(overall / within)), float(halves.size / max(2 * kept.sum() - 1, 1))
