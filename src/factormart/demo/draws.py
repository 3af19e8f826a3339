"""Random draws that several parts of the market share."""

import numpy as np
from numpy.random import Generator


def pick(rng: Generator, among: np.ndarray, share: float) -> np.ndarray:
    """A fixed share of the positions where `among` is true, so that no seed leaves a feature out."""
    candidates = np.flatnonzero(among)
    return rng.permutation(candidates)[: int(share * len(among))]


def wander(rng: Generator, shape: tuple[int, ...], persistence: float) -> np.ndarray:
    """Standard normal values that follow an AR(1) process along the first axis."""
    values = rng.standard_normal(shape)
    for step in range(1, shape[0]):
        values[step] = persistence * values[step - 1] + np.sqrt(1 - persistence**2) * values[step]
    return values


def fat_tailed(rng: Generator, shape: tuple[int, ...]) -> np.ndarray:
    """Student's t with 6 degrees of freedom, scaled to a variance of 1."""
    return rng.standard_t(6, shape) / np.sqrt(1.5)


def spread_over(count: int, days: int) -> np.ndarray:
    """`count` evenly spaced days, none of them the first."""
    return 1 + ((np.arange(count) + 0.5) / max(count, 1) * (days - 1)).astype(int)
