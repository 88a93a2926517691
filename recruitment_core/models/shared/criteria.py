"""Information criteria, Akaike weights and model averaging, shared by all the methods."""

import numpy as np
from numpy.typing import ArrayLike

from recruitment_core.common.intervals import Floats

SUPPORTED_DELTA = 4.0
"""Models within this distance of the best score count as supported (Collingsworth et al. 2014)."""

AS_GOOD_DELTA = 2.0
"""Scores closer than this do not separate two models."""


def gaussian_log_likelihood(rss: ArrayLike, n: int) -> Floats:
    """The maximised log-likelihood of a least-squares fit."""
    return np.asarray(-n / 2 * (np.log(2 * np.pi * np.asarray(rss) / n) + 1))


def aicc(log_likelihood: ArrayLike, parameters: ArrayLike, n: int) -> Floats:
    """-2 log L + 2K + 2K(K + 1)/(n - K - 1)."""
    k = np.asarray(parameters)
    return np.asarray(-2 * np.asarray(log_likelihood) + 2 * k + 2 * k * (k + 1) / (n - k - 1))


def bic(log_likelihood: ArrayLike, parameters: ArrayLike, n: int) -> Floats:
    """-2 log L + K log n."""
    return np.asarray(-2 * np.asarray(log_likelihood) + np.asarray(parameters) * np.log(n))


def most_parameters(n: int) -> int:
    """The largest K, counting sigma, for which AICc exists: it needs n > K + 1."""
    return n - 2


def akaike_weights(scores: Floats) -> Floats:
    """exp(-delta/2), normalised to sum to 1."""
    relative: Floats = np.exp(-(scores - scores.min()) / 2)
    return relative / float(relative.sum())


def average_coefficients(weights: Floats, coefficients: Floats, within: Floats) -> tuple[Floats, Floats]:
    """Model-averaged coefficients and their unconditional covariance, sum w (V + (b - mean)(b - mean)').

    Each model is a row, with zeros where a term is absent. `within` is the weighted mean of their covariances V.
    The rest is the doubt about which model is right.
    """
    mean = weights @ coefficients
    spread = coefficients - mean
    return mean, within + (spread.T * weights) @ spread
