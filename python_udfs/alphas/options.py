"""The volatility at which Black-Scholes gives a European option's price. NaN is missing."""

import math

import numpy as np

from python_udfs.arrays import Floats, Mask

MAX_STEPS = 100
PRECISION = 1e-12

_erfc = np.vectorize(math.erfc, otypes=[float])


def implied_volatility(
    is_call: Mask, price: Floats, spot: Floats, strike: Floats, years: Floats, rate: Floats
) -> Floats:
    """For a stock that pays no dividend, with `rate` compounded continuously.

    NaN unless the price is strictly between the no-arbitrage bounds: above the option's intrinsic value
    against the discounted strike, and below the stock (a call) or the discounted strike (a put).
    """
    present_strike = strike * np.exp(-rate * years)
    intrinsic = np.maximum(np.where(is_call, 1, -1) * (spot - present_strike), 0)
    # By put-call parity, the time value is the price of a call on the lower of the two at the higher.
    low, high = np.minimum(spot, present_strike), np.maximum(spot, present_strike)
    target = (price - intrinsic) / low
    solvable = (target > PRECISION) & (target < 1 - PRECISION) & (years > 0)
    volatility = np.full(len(price), np.nan)
    spread = _solve_spread(target[solvable], np.log(high / low)[solvable])
    volatility[solvable] = spread / np.sqrt(years[solvable])
    return volatility


def _solve_spread(target: Floats, log_strike: Floats) -> Floats:
    """Volatility times the root of time, for a call on a stock at 1.

    Newton's method starts where the price is steepest, and so closes in from one side.
    """
    spread = np.maximum(np.sqrt(2 * log_strike), PRECISION)
    open_rows = np.arange(len(target))
    for _ in range(MAX_STEPS):
        if not len(open_rows):
            break
        guess, moneyness = spread[open_rows], log_strike[open_rows]
        d1 = guess / 2 - moneyness / guess
        value = _normal_cdf(d1) - np.exp(moneyness) * _normal_cdf(d1 - guess)
        step = (value - target[open_rows]) * math.sqrt(2 * math.pi) * np.exp(d1 * d1 / 2)
        spread[open_rows] -= step
        open_rows = open_rows[np.abs(step) > PRECISION]
    return spread


def _normal_cdf(x: Floats) -> Floats:
    return _erfc(-x / math.sqrt(2)) / 2
