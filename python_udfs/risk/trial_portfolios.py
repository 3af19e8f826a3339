"""The portfolios on which risk forecasts are tried: seeded random ones, and ones that minimize the forecast."""

import numpy as np
from numpy.typing import NDArray

from python_udfs.arrays import Floats

# Of each kind, and the stocks in a random one.
PORTFOLIOS, HOLDINGS = 20, 50
KINDS = {"random_long_only": PORTFOLIOS, "random_long_short": PORTFOLIOS, "minimum_variance": 1 + PORTFOLIOS}


def draws(seeds: NDArray[np.uint64], count: int) -> Floats:
    """`count` rows of uniform numbers in which a stock's column depends on its seed alone (SplitMix64)."""
    state = seeds + np.arange(1, count + 1, dtype=np.uint64)[:, None] * np.uint64(0x9E3779B97F4A7C15)
    for shift, multiplier in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        state = (state ^ (state >> np.uint64(shift))) * np.uint64(multiplier)
    return (state >> np.uint64(11)).astype(np.float64) * 2.0**-53


def trial_weights(
    seeds: NDArray[np.uint64], exposures: Floats, covariance: Floats, specific: Floats
) -> Floats:
    """A row for each portfolio, in the order of `KINDS`. `specific` is a variance.

    The first of least variance is fully invested. Each of the others has unit exposure to a random signal.
    """
    long_only, long_short, signals = np.split(draws(seeds, 3 * PORTFOLIOS), 3)
    each_side = min(HOLDINGS, len(seeds) // 2)
    targets = np.vstack([np.ones(len(seeds)), signals - signals.mean(axis=1, keepdims=True)])
    return np.vstack(
        [
            _lowest(long_only, each_side),
            _lowest(long_short, each_side) - _lowest(-long_short, each_side),
            minimum_variance(targets, exposures, covariance, specific),
        ]
    )


def minimum_variance(targets: Floats, exposures: Floats, covariance: Floats, specific: Floats) -> Floats:
    """For each row of `targets`, the weights of least variance whose product with it is 1 (by Woodbury)."""
    scaled = exposures.T / specific
    inner = np.eye(len(covariance)) + covariance @ (scaled @ exposures)
    weights = targets / specific - np.linalg.solve(inner, covariance @ (scaled @ targets.T)).T @ scaled
    return weights / (weights * targets).sum(axis=1, keepdims=True)


def variances(weights: Floats, exposures: Floats, covariance: Floats, specific: Floats) -> Floats:
    held = weights @ exposures
    return ((held @ covariance) * held).sum(axis=1) + weights**2 @ specific


def _lowest(scores: Floats, count: int) -> Floats:
    """Equal weights on each row's lowest scores."""
    return (scores <= np.sort(scores, axis=1)[:, count - 1, None]) / count
