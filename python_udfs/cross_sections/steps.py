"""Clipping, standardizing and regressing across one day's stocks.

NaN is missing. Statistics come from the stocks in `universe` that have a value, and apply to every stock.
"""

import math

import numpy as np

from python_udfs.arrays import Codes, Floats, Mask

MAD_TO_STDEV = 1.4826
# A spread this far below the values' own scale is rounding error.
NO_SPREAD = 1e-10
# So is a regressor of which the others leave only this share of its squares.
COLLINEAR = 1e-10


def clip(values: Floats, universe: Mask, mads: float, stdevs: float) -> Floats:
    """To the median ± `mads` robust deviations (unless the MAD is 0), then to the mean ± `stdevs`."""
    sample, low, high = values[universe & ~np.isnan(values)], -math.inf, math.inf
    if len(sample) < 2:
        return values
    centre = _median(sample)
    reach = mads * MAD_TO_STDEV * _median(np.abs(sample - centre))
    if reach > 0:
        low, high = centre - reach, centre + reach
    mean, stdev = _mean_and_stdev(sample.clip(low, high))
    return values.clip(max(low, mean - stdevs * stdev), min(high, mean + stdevs * stdev))


def standardize(values: Floats, universe: Mask, cap: Floats, min_count: int, scale: float = 0) -> Floats:
    """Less the cap-weighted mean, over the equal-weighted standard deviation (n - 1).

    All NaN with under `min_count` values or no spread. For residuals, `scale` is the spread of what they
    were left from, so that rounding error does not pass for a factor.
    """
    used = universe & ~np.isnan(values)
    sample, weights = values[used], cap[used]
    if len(sample) >= max(min_count, 2):
        mean, stdev = _mean_and_stdev(sample)
        if stdev > NO_SPREAD * max(abs(mean), scale):
            return (values - sample @ weights / weights.sum()) * (1 / stdev)
    return np.full(len(values), np.nan)


def fit(
    values: Floats, regressors: Floats, universe: Mask, cap: Floats, groups: Codes | None = None
) -> Floats:
    """Fitted values of a regression weighted by the square root of cap, for every stock.

    `regressors` has a row for each. There is one intercept, or one for each of `groups` (codes from
    0); a group with no stock in the regression takes the weighted means of all stocks.
    """
    data = np.vstack([regressors, values])
    used = universe & ~np.isnan(data).any(axis=0)
    if not used.any():
        return np.full(len(values), np.nan)
    groups = np.zeros(len(values), np.intp) if groups is None else groups
    means, moments, squares = within_group_moments(data, used, cap, groups)
    kept = independent(moments[:-1, :-1], squares)
    slopes = np.zeros(len(regressors))
    slopes[kept] = np.linalg.solve(moments[kept[:, None], kept], moments[kept, -1])
    return (means[-1] - slopes @ means[:-1]).take(groups) + slopes @ data[:-1]


def neutralize(
    values: Floats, regressors: Floats, universe: Mask, cap: Floats, groups: Codes | None = None
) -> Floats:
    """What `fit` leaves. A regressor that no stock has is left out."""
    residual = values - fit(values, regressors[~np.isnan(regressors).all(axis=1)], universe, cap, groups)
    # The rounding error of a perfect fit must not pass for a factor.
    return np.where(np.abs(residual) <= NO_SPREAD * np.abs(values), 0.0, residual)


def within_group_moments(
    data: Floats, used: Mask, cap: Floats, groups: Codes
) -> tuple[Floats, Floats, Floats]:
    """Weighted by the root of cap: each row's mean by group, the cross-products about them, the squares about 0."""
    chosen, group_count = np.flatnonzero(used), int(groups.max()) + 1
    sample, weights, members = data.take(chosen, axis=1), np.sqrt(cap.take(chosen)), groups.take(chosen)
    group_weights = np.bincount(members, weights, group_count)
    sums = np.array([np.bincount(members, row * weights, group_count) for row in sample])
    overall = sums.sum(axis=1, keepdims=True) / group_weights.sum()
    means = np.divide(sums, group_weights, out=overall.repeat(group_count, axis=1), where=group_weights > 0)
    centred = sample - means.take(members, axis=1)
    moments = (centred * weights) @ centred.T
    return means, moments, moments.diagonal() + (means * sums).sum(axis=1)


def independent(moments: Floats, squares: Floats) -> Codes:
    """The variables that add something to those before them."""
    left, kept = moments.copy(), []
    for index in range(len(left)):
        if left[index, index] > COLLINEAR * squares[index]:
            kept.append(index)
            left -= left[:, index, None] * (left[index] / left[index, index])
    return np.array(kept, dtype=np.intp)


def _median(sample: Floats) -> float:
    """np.median asks for several ranks at once, which NumPy selects without vector instructions."""
    middle = len(sample) // 2
    halves = np.partition(sample, middle)
    return float(halves[middle] if len(sample) % 2 else (halves[:middle].max() + halves[middle]) / 2)


def _mean_and_stdev(sample: Floats) -> tuple[float, float]:
    mean = float(sample.sum()) / len(sample)
    deviations = sample - mean
    return mean, math.sqrt(deviations @ deviations / (len(sample) - 1))
