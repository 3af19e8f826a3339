"""BETA, HSIGMA and CMRA for one stock. Arrays hold consecutive trading days; NaN is missing."""

import numpy as np

from python_udfs.arrow_lists import Floats

# 2 ** (days / half_life) stays within a double over this many half-lives.
MAX_HALF_LIVES = 1800
# A variance this far below the mean square is rounding error.
NO_VARIANCE = 1e-12


def trailing_sums(values: Floats, window: int) -> Floats:
    """Along the last axis, the sum of each day and the `window - 1` before it."""
    totals = np.cumsum(values, axis=-1)
    totals[..., window:] = totals[..., window:] - totals[..., :-window]
    return totals


def rolling_regression(
    stock: Floats, market: Floats, window: int, half_life: float, min_observations: int
) -> tuple[Floats, Floats]:
    """Slope and residual standard deviation of `stock` on `market` with an intercept, on every day.

    A day of age a weighs 0.5 ** (a / half_life), and the variance divides by the sum of the weights.
    Both are NaN with too few days that have both returns, or when the market did not vary.
    """
    days = len(stock)
    if days > MAX_HALF_LIVES * half_life:
        raise ValueError(f"A half-life of {half_life:g} days is too short for so long a history.")
    observed = ~np.isnan(stock + market)
    x, y = np.where(observed, market, 0.0), np.where(observed, stock, 0.0)
    # Weights grow with time, so what leaves a window is small and subtracting it loses no digits.
    w = np.exp2((np.arange(days) - days // 2) / half_life) * observed
    wx, wy = w * x, w * y
    sums = trailing_sums(np.array([observed, w, wx, wy, wx * x, wx * y, wy * y]), window)
    mean_x, mean_y, mean_xx, mean_xy, mean_yy = sums[2:] / np.where(
        sums[0] >= min_observations, sums[1], np.nan
    )
    variance_x = mean_xx - mean_x * mean_x
    covariance = mean_xy - mean_x * mean_y
    slope = covariance / np.where(variance_x > NO_VARIANCE * mean_xx, variance_x, np.nan)
    return slope, np.sqrt(np.maximum(mean_yy - mean_y * mean_y - slope * covariance, 0.0))


def cumulative_range(log_returns: Floats, months: int, days_per_month: int, methodology: int) -> Floats:
    """CMRA: the range of Z(T), the sum of the last T months' log returns, over T = 1..months.

    2013: max Z - min Z. 2012: ln(1 + max Z) - ln(1 + min Z), which is NaN when min Z <= -1.
    NaN unless every day of the longest sum has a return.
    """
    days, window = len(log_returns), months * days_per_month
    observed = ~np.isnan(log_returns)
    level = np.concatenate([np.zeros(window), np.cumsum(np.where(observed, log_returns, 0.0))])
    month_starts = [level[start : start + days] for start in range(0, window, days_per_month)]
    today = np.where(trailing_sums(observed, window) == window, level[window:], np.nan)
    highest, lowest = today - np.min(month_starts, axis=0), today - np.max(month_starts, axis=0)
    if methodology == 2012:
        lowest = np.where(lowest > -1, lowest, np.nan)
        return np.log1p((highest - lowest) / (1 + lowest))
    return highest - lowest
