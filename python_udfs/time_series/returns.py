"""BETA, HSIGMA, DASTD and CMRA for one stock. Arrays hold consecutive trading days; NaN is missing.

A day of age a weighs 0.5 ** (a / half_life), and a variance divides by the sum of the weights.
"""

import functools

import numpy as np

from python_udfs.arrays import Floats

# 2 ** (days / half_life) stays within a double over this many half-lives.
MAX_HALF_LIVES = 1800
# A variance this far below the mean square is rounding error.
NO_VARIANCE = 1e-12


def rolling_regression(
    stock: Floats, market: Floats, window: int, half_life: float, min_observations: int
) -> tuple[Floats, Floats]:
    """BETA and HSIGMA: slope and residual standard deviation of `stock` on `market`, with an intercept.

    Both are NaN with too few days that have both returns, or when the market did not vary.
    """
    terms = np.array([market, stock, market * market, market * stock, stock * stock])
    x, y, xx, xy, yy = _rolling_means(terms, window, half_life, min_observations)
    market_variance, covariance = xx - x * x, xy - x * y
    beta = covariance / np.where(market_variance > NO_VARIANCE * xx, market_variance, np.nan)
    return beta, np.sqrt(np.maximum(yy - y * y - beta * covariance, 0))


def rolling_stdev(returns: Floats, window: int, half_life: float, min_observations: int) -> Floats:
    """DASTD."""
    mean, mean_square = _rolling_means(
        np.array([returns, returns * returns]), window, half_life, min_observations
    )
    return np.sqrt(np.maximum(mean_square - mean * mean, 0))


def cumulative_range(log_returns: Floats, months: int, days_per_month: int, methodology: int) -> Floats:
    """CMRA: the range of Z(T), the sum of the last T months' log returns, over T = 1..months.

    2013: max Z - min Z. 2012: ln(1 + max Z) - ln(1 + min Z), which is NaN when min Z <= -1.
    NaN unless every day of the longest sum has a return.
    """
    year, days, is_missing = months * days_per_month, len(log_returns), np.isnan(log_returns)
    levels = np.concatenate([np.zeros(year), np.where(is_missing, 0, log_returns).cumsum()])
    earlier = np.array([levels[start : start + days] for start in range(0, year, days_per_month)])
    highest, lowest = levels[year:] - earlier.min(axis=0), levels[year:] - earlier.max(axis=0)
    lowest[_rolling_sums(~is_missing, year) < year] = np.nan
    if methodology == 2012:
        return np.log1p((highest - lowest) / np.where(lowest > -1, 1 + lowest, np.nan))
    return highest - lowest


def _rolling_means(terms: Floats, window: int, half_life: float, min_observations: int) -> Floats:
    """Each row's weighted mean over the window's days that have every row. Overwrites `terms`."""
    is_observed = ~np.isnan(terms).any(axis=0)
    weights = _day_weights(len(is_observed), half_life) * is_observed
    terms[:, ~is_observed] = 0
    total_weights = _rolling_sums(weights, window)
    total_weights[_rolling_sums(is_observed, window) < min_observations] = np.nan
    return _rolling_sums(terms * weights, window) * (1 / total_weights)


def _rolling_sums(values: np.ndarray, window: int) -> np.ndarray:
    totals = values.cumsum(axis=-1)
    return np.concatenate([totals[..., :window], totals[..., window:] - totals[..., :-window]], axis=-1)


@functools.lru_cache(maxsize=8)
def _day_weights(days: int, half_life: float) -> Floats:
    """They grow with time, so what leaves a window is small and subtracting it loses no digits."""
    if days > MAX_HALF_LIVES * half_life:
        raise ValueError(f"A half-life of {half_life:g} days is too short for so long a history.")
    return np.exp2((np.arange(days) - days // 2) / half_life)
