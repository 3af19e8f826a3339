"""BETA, HSIGMA, DASTD and CMRA over each stock's consecutive trading days. NaN is missing.

A day of age a weighs 0.5 ** (a / half_life), and a variance divides by the sum of the weights.
`edges_of` says how stocks are laid out.
"""

import math

import numpy as np

from python_udfs.arrays import Codes, Floats, edges_of
from python_udfs.compiling import compiled

# A variance this far below the mean square is rounding error.
NO_VARIANCE = 1e-12


def rolling_regression(
    stock: Floats,
    market: Floats,
    window: int,
    half_life: float,
    min_observations: int,
    edges: Codes | None = None,
) -> tuple[Floats, Floats]:
    """BETA and HSIGMA: slope and residual standard deviation of `stock` on `market`, with an intercept.

    Both are NaN with too few days that have both returns, or when the market did not vary.
    """
    market_variance, covariance, variance = _rolling_moments(
        market, stock, edges_of(stock, edges), window, float(half_life), min_observations
    )
    beta = covariance / market_variance
    return beta, np.sqrt(np.maximum(variance - beta * covariance, 0))


def rolling_stdev(
    returns: Floats, window: int, half_life: float, min_observations: int, edges: Codes | None = None
) -> Floats:
    """DASTD."""
    moments = _rolling_moments(
        returns, returns, edges_of(returns, edges), window, float(half_life), min_observations
    )
    return np.sqrt(np.maximum(moments[2], 0))


def cumulative_range(
    log_returns: Floats, months: int, days_per_month: int, methodology: int, edges: Codes | None = None
) -> Floats:
    """CMRA: the range of Z(T), the sum of the last T months' log returns, over T = 1..months.

    2013: max Z - min Z. 2012: ln(1 + max Z) - ln(1 + min Z), which is NaN when min Z <= -1.
    NaN unless every day of the longest sum has a return.
    """
    highest, lowest = _extreme_sums(log_returns, edges_of(log_returns, edges), months, days_per_month)
    if methodology == 2012:
        return np.log1p((highest - lowest) / np.where(lowest > -1, 1 + lowest, np.nan))
    return highest - lowest


@compiled
def _rolling_moments(
    xs: Floats, ys: Floats, edges: Codes, window: int, half_life: float, min_observations: int
) -> Floats:
    """The variance of x (NaN if it has none), the covariance and the variance of y, over days that have both."""
    moments, decay, weight_on_leaving = (
        np.empty((3, len(xs))),
        0.5 ** (1 / half_life),
        0.5 ** (window / half_life),
    )
    for stock in range(len(edges) - 1):
        count, total, x, y, xx, xy, yy = 0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
        for day in range(edges[stock], edges[stock + 1]):
            total, x, y, xx, xy, yy = total * decay, x * decay, y * decay, xx * decay, xy * decay, yy * decay
            # Today enters the window, and the day `window` days ago leaves it.
            for changed, step, weight in ((day, 1, 1.0), (day - window, -1, -weight_on_leaving)):
                if changed >= edges[stock] and not math.isnan(xs[changed] + ys[changed]):
                    a, b = xs[changed], ys[changed]
                    count, total, x, y = count + step, total + weight, x + weight * a, y + weight * b
                    xx, xy, yy = xx + weight * a * a, xy + weight * a * b, yy + weight * b * b
            share = 1 / total if count >= min_observations else math.nan
            variance = xx * share - (x * share) ** 2
            moments[0, day] = variance if variance > NO_VARIANCE * xx * share else math.nan
            moments[1, day] = xy * share - x * share * y * share
            moments[2, day] = yy * share - (y * share) ** 2
    return moments


@compiled
def _extreme_sums(returns: Floats, edges: Codes, months: int, days_per_month: int) -> tuple[Floats, Floats]:
    highest, lowest = np.full(len(returns), np.nan), np.full(len(returns), np.nan)
    for stock in range(len(edges) - 1):
        levels, unbroken_days = np.zeros(edges[stock + 1] - edges[stock] + 1), 0
        for today, day in enumerate(range(edges[stock], edges[stock + 1]), 1):
            is_missing = math.isnan(returns[day])
            levels[today] = levels[today - 1] + (0.0 if is_missing else returns[day])
            unbroken_days = 0 if is_missing else unbroken_days + 1
            if unbroken_days >= months * days_per_month:
                high, low = -math.inf, math.inf
                for month in range(1, months + 1):
                    total = levels[today] - levels[today - month * days_per_month]
                    high, low = max(high, total), min(low, total)
                highest[day], lowest[day] = high, low
    return highest, lowest
