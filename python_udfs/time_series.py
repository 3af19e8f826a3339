"""BETA, HSIGMA and CMRA for one stock, compiled. Arrays hold consecutive trading days; NaN is missing."""

import functools
import math

import numpy as np

from python_udfs.arrow_lists import Floats
from python_udfs.compiling import COUNT, FLOATS, kernel

# 2 ** (days / half_life) stays within a double over this many half-lives.
MAX_HALF_LIVES = 1800
# A variance this far below the mean square is rounding error.
NO_VARIANCE = 1e-12


def rolling_regression(
    stock: Floats, market: Floats, window: int, half_life: float, min_observations: int
) -> tuple[Floats, Floats]:
    """Slope and residual standard deviation of `stock` on `market` with an intercept, on every day.

    A day of age a weighs 0.5 ** (a / half_life), and the variance divides by the sum of the weights.
    Both are NaN with too few days that have both returns, or when the market did not vary.
    """
    return _weighted_regression(stock, market, _day_weights(len(stock), half_life), window, min_observations)


@functools.lru_cache(maxsize=8)
def _day_weights(days: int, half_life: float) -> Floats:
    """They grow with time, so what leaves a window is small and subtracting it loses no digits."""
    if days > MAX_HALF_LIVES * half_life:
        raise ValueError(f"A half-life of {half_life:g} days is too short for so long a history.")
    return np.exp2((np.arange(days) - days // 2) / half_life)


@kernel(FLOATS, FLOATS, FLOATS, COUNT, COUNT)
def _weighted_regression(
    stock: Floats, market: Floats, weights: Floats, window: int, min_observations: int
) -> tuple[Floats, Floats]:
    days = len(stock)
    slopes, deviations, totals = np.empty(days), np.empty(days), np.zeros((days + 1, 7))
    for day in range(days):
        x, y, w, observed = market[day], stock[day], weights[day], 1.0
        if math.isnan(x + y):
            x = y = w = observed = 0.0
        for term, value in enumerate((observed, w, w * x, w * y, w * x * x, w * x * y, w * y * y)):
            totals[day + 1, term] = totals[day, term] + value
    for day in range(days):
        end, start = day + 1, max(day + 1 - window, 0)
        is_enough = totals[end, 0] - totals[start, 0] >= min_observations
        share = 1 / (totals[end, 1] - totals[start, 1]) if is_enough else math.nan
        mean_x = share * (totals[end, 2] - totals[start, 2])
        mean_y = share * (totals[end, 3] - totals[start, 3])
        mean_xx = share * (totals[end, 4] - totals[start, 4])
        covariance = share * (totals[end, 5] - totals[start, 5]) - mean_x * mean_y
        variance_y = share * (totals[end, 6] - totals[start, 6]) - mean_y * mean_y
        variance_x = mean_xx - mean_x * mean_x
        slopes[day] = covariance / variance_x if variance_x > NO_VARIANCE * mean_xx else math.nan
        unexplained = variance_y - slopes[day] * covariance
        deviations[day] = 0.0 if unexplained < 0 else math.sqrt(unexplained)
    return slopes, deviations


@kernel(FLOATS, COUNT, COUNT, COUNT)
def cumulative_range(log_returns: Floats, months: int, days_per_month: int, methodology: int) -> Floats:
    """CMRA: the range of Z(T), the sum of the last T months' log returns, over T = 1..months.

    2013: max Z - min Z. 2012: ln(1 + max Z) - ln(1 + min Z), which is NaN when min Z <= -1.
    NaN unless every day of the longest sum has a return.
    """
    ranges, levels, unbroken_days = np.empty(len(log_returns)), np.zeros(len(log_returns) + 1), 0
    for day, log_return in enumerate(log_returns):
        is_missing = math.isnan(log_return)
        levels[day + 1] = levels[day] + (0.0 if is_missing else log_return)
        unbroken_days = 0 if is_missing else unbroken_days + 1
        ranges[day] = math.nan
        if unbroken_days >= months * days_per_month:
            highest, lowest = -math.inf, math.inf
            for month in range(1, months + 1):
                total = levels[day + 1] - levels[day + 1 - month * days_per_month]
                highest, lowest = max(highest, total), min(lowest, total)
            if methodology != 2012:
                ranges[day] = highest - lowest
            elif lowest > -1:
                ranges[day] = math.log1p((highest - lowest) / (1 + lowest))
    return ranges
