"""Daily specific volatility: from each stock's own history, then across one day's stocks. NaN is missing."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from python_udfs.arrays import Codes, Floats, Mask
from python_udfs.cross_sections.steps import fit
from python_udfs.risk.factor_covariance import MIN_OBSERVATIONS, YEAR, Weighting, decayed_sums

# Sorting a year of returns is the slow part, so quartiles are taken on every 21st trading day.
QUARTILES_EVERY = 21
# The residual of a stock that is alone in its industry is 0 but for rounding, and says nothing of its risk.
ROUNDING = 1e-12
IQR_TO_STDEV = 1.35
# Up to this many returns in a year, a stock's own volatility has no weight.
SHORT_HISTORY = 60
# The exponential of a fitted logarithm is a median, which lies below the mean.
STRUCTURAL_SCALE = 1.05
# The structural regression wants this many stocks for each slope.
STOCKS_PER_SLOPE = 5
# Stocks whose histories are worked on together: enough to keep NumPy busy, few enough for the CPU's cache.
STOCKS_AT_ONCE = 256


def own_histories(returns: Floats, first_day: int, wanted: int, weighting: Weighting) -> Floats:
    """`own_history` over four half-lives, and at least a year."""
    window = int(max(4 * weighting.half_life, YEAR))
    results = np.empty((4, wanted, returns.shape[1]))
    for start in range(0, returns.shape[1], STOCKS_AT_ONCE):
        group = slice(start, start + STOCKS_AT_ONCE)
        results[..., group] = own_history(returns[:, group], first_day, wanted, weighting, window)
    return results


def own_history(
    returns: Floats, first_day: int, wanted: int, weighting: Weighting, window: int
) -> tuple[Floats, Floats, Floats, Floats]:
    """On the last `wanted` days: the one-day volatility over `window` days, its weight in the blend, the
    Newey-West variance over the plain one, and the least that a forecast may be.

    Fat tails and a short history lower the weight, but are no reason to expect less risk: a stock that resumes
    and crashes would be given that of its calm peers. So without full weight a stock's own volatility is a
    floor, with a short history counted as `SHORT_HISTORY` days on the rest of which it did not move.

    `returns` has a row for each consecutive day from day number `first_day`, and a column for each stock.
    """
    reach = max(window + weighting.lags, YEAR + QUARTILES_EVERY)
    padding = max(reach + wanted - len(returns), 0)
    returns = np.vstack([np.full((padding, returns.shape[1]), np.nan), returns])
    observed = np.abs(returns) > ROUNDING
    values = np.where(observed, returns, 0.0)

    def sums(terms: Floats | Mask, days: int, decay: float = 1.0) -> Floats:
        return _window_sums(terms, wanted, days, decay)

    decay = weighting.decay
    count = sums(observed, YEAR)
    with np.errstate(divide="ignore", invalid="ignore"):
        squares, days = sums(values * values, window, decay), sums(observed, window, decay)
        variance = squares / days
        serial_ratio = sums(values * weighting.with_lags(values), window, decay) / squares
        volatility = np.sqrt(
            np.where((count >= MIN_OBSERVATIONS) & (variance > ROUNDING**2), variance, np.nan)
        )
        stdev = np.sqrt((sums(values * values, YEAR) - sums(values, YEAR) ** 2 / count) / (count - 1))
        robust = (
            _interquartile_ranges(np.where(observed, returns, np.nan), first_day - padding, wanted)
            / IQR_TO_STDEV
        )
        weight = np.clip((count - SHORT_HISTORY) / 120, 0, 1) * np.minimum(
            1, np.exp(1 - np.abs(stdev / robust - 1))
        )
    floor = np.where(weight == 1, 0, np.sqrt(np.maximum(squares, 0) / np.maximum(days, SHORT_HISTORY)))
    serial_ratio[np.isnan(volatility)] = np.nan
    return volatility, np.where(np.isnan(volatility + weight), 0.0, weight), serial_ratio, floor


def serial_scale(ratios: Floats, weights: Floats) -> Floats:
    """For each day, what serial correlation does to volatility: the root of all stocks' mean Newey-West ratio.

    One stock's ratio is mostly noise, and an optimizer would seek out the stocks that it happens to flatter.
    """
    total = weights.sum(axis=1)
    sums = (np.where(weights > 0, ratios, 0) * weights).sum(axis=1)
    return np.sqrt(np.divide(sums, total, out=np.ones(len(total)), where=sums > 0))


def blended(own: Floats, weight: Floats, industry: Codes, styles: Floats, cap: Floats) -> Floats:
    """`weight` of a stock's own volatility, and the rest from what its exposures suggest.

    The regression is over stocks of full weight. While those are too few, as in the data's first
    months, it takes all that have a volatility; and if they are too few for slopes, their mean.
    """
    styles = styles[~np.isnan(styles.sum(axis=1))]
    has_own, enough = ~np.isnan(own), STOCKS_PER_SLOPE * (len(styles) + 1)
    sample = has_own & (weight == 1)
    if sample.sum() < enough:
        sample = has_own
    if sample.sum() >= enough:
        logs = fit(np.log(own), styles, sample, cap, industry)
    else:
        logs = fit(np.log(own), np.zeros((1, len(own))), sample, cap)
    return np.where(has_own, weight * own, 0) + (1 - weight) * STRUCTURAL_SCALE * np.exp(logs)


def deciles(values: Floats) -> Codes:
    """From 0 for the lowest tenth to 9. Equal values share a decile."""
    edges = np.sort(values)[np.arange(1, 10) * len(values) // 10]
    return (values >= edges[:, None]).sum(axis=0)


def shrunk(risk: Floats, decile: Codes, cap: Floats, strength: float) -> Floats:
    """Toward the decile's cap-weighted mean, the more so the further out a stock lies."""
    with np.errstate(divide="ignore", invalid="ignore"):
        distance = risk - (np.bincount(decile, cap * risk) / np.bincount(decile, cap))[decile]
        spread = np.sqrt(np.bincount(decile, distance**2) / np.bincount(decile))[decile]
        pull = strength * np.abs(distance)
        return risk - np.where(pull > 0, pull / (spread + pull), 0) * distance


def _window_sums(terms: Floats | Mask, wanted: int, days: int, decay: float) -> Floats:
    """Decaying sums over `days` rows that end on each of the last `wanted`."""
    first = len(terms) - wanted
    sums = terms[first:] - decay**days * terms[first - days : -days]
    sums[0] = decay ** np.arange(days - 1, -1, -1) @ terms[first - days + 1 : first + 1]
    return decayed_sums(sums, decay)


def _interquartile_ranges(returns: Floats, first_day: int, wanted: int) -> Floats:
    """Of the year up to the latest day whose number is a multiple of `QUARTILES_EVERY`."""
    rows = np.arange(len(returns) - wanted, len(returns))
    ends, latest = np.unique(rows - (rows + first_day) % QUARTILES_EVERY, return_inverse=True)
    years = sliding_window_view(np.ascontiguousarray(returns.T), YEAR, axis=1)[:, ends - YEAR + 1]
    years.sort(axis=2)
    last = np.maximum(YEAR - np.count_nonzero(np.isnan(years), axis=2, keepdims=True) - 1, 0)
    positions = last * np.array([0.25, 0.75])
    below, above = (
        np.take_along_axis(years, edge(positions).astype(int), axis=2) for edge in (np.floor, np.ceil)
    )
    quartiles = below + positions % 1 * (above - below)
    return (quartiles[..., 1] - quartiles[..., 0]).T[latest]
