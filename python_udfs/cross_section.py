"""Clipping, standardizing and regressing across one day's stocks.

NaN is missing. Statistics come from the stocks in `universe` that have a value, and apply to every stock.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from python_udfs.arrow_lists import Floats

Mask = NDArray[np.bool_]

MAD_TO_STDEV = 1.4826
# A spread this far below the values' own scale is rounding error.
NO_SPREAD = 1e-10


def clip(values: Floats, universe: Mask, mads: float, stdevs: float) -> Floats:
    """To the median ± `mads` robust deviations (unless the MAD is 0), then to the mean ± `stdevs`."""
    sample = values[universe & ~np.isnan(values)]
    if len(sample) < 2:
        return values
    median = _median(sample)
    reach = mads * MAD_TO_STDEV * _median(np.abs(sample - median))
    low, high = (median - reach, median + reach) if reach > 0 else (-np.inf, np.inf)
    mean, stdev = _mean_and_stdev(sample.clip(low, high))
    floor, ceiling = mean - stdevs * stdev, mean + stdevs * stdev
    return values.clip(max(low, floor), min(high, ceiling))


def standardize(values: Floats, universe: Mask, cap: Floats, min_count: int, scale: float = 0.0) -> Floats:
    """Less the cap-weighted mean, over the equal-weighted standard deviation (n - 1).

    All NaN with under `min_count` values or no spread. For residuals, `scale` is the spread of what
    they were left from, so that the rounding error of a perfect fit is not blown up into a factor.
    """
    used = universe & ~np.isnan(values)
    sample, weights = values[used], cap[used]
    if len(sample) >= max(min_count, 2):
        mean, stdev = _mean_and_stdev(sample)
        if stdev > NO_SPREAD * max(abs(mean), scale):
            return (values - sample @ weights / weights.sum()) / stdev
    return np.full_like(values, np.nan)


def fit(
    values: Floats,
    regressors: Floats,
    universe: Mask,
    cap: Floats,
    groups: NDArray[Any] | None = None,
) -> Floats:
    """Fitted values of a regression weighted by the square root of cap, for every stock.

    `regressors` has a row for each. There is one intercept, or one for each of `groups` (codes from
    0); a group with no stock in the regression takes the weighted means of all stocks.
    """
    used = np.flatnonzero(universe & ~np.isnan(values + regressors.sum(axis=0)))
    if not len(used):
        return np.full_like(values, np.nan)
    weights = np.sqrt(cap[used])
    data = np.vstack([values[used], regressors[:, used]])
    means = (data @ weights / weights.sum())[:, None]
    if groups is None:
        centred = data - means
    else:
        member_of, count = groups[used], groups.max() + 1
        group_weights = np.bincount(member_of, weights, count)
        sums = np.array([np.bincount(member_of, row * weights, count) for row in data])
        means = np.divide(sums, group_weights, out=np.repeat(means, count, axis=1), where=group_weights > 0)
        centred = data - means.take(member_of, axis=1)
        means = means.take(groups, axis=1)
    moments = (centred * weights) @ centred.T
    # A regressor that varies only between groups leaves rounding error here, and has no slope.
    varies = np.diag(moments)[1:] > NO_SPREAD**2 * (data[1:] ** 2 @ weights)
    slopes = np.linalg.lstsq(moments[1:, 1:] * np.outer(varies, varies), moments[1:, 0], rcond=NO_SPREAD)[0]
    return means[0] + slopes @ (regressors - means[1:])


def neutralize(
    values: Floats, regressors: Floats, universe: Mask, cap: Floats, groups: NDArray[Any] | None = None
) -> Floats:
    """What `fit` leaves. A regressor that no stock has is left out."""
    residual = values - fit(values, regressors[~np.isnan(regressors).all(axis=1)], universe, cap, groups)
    # The rounding error of a perfect fit must not pass for a factor.
    return np.where(np.abs(residual) <= NO_SPREAD * np.abs(values), 0.0, residual)


def _median(sample: Floats) -> float:
    """Reorders `sample`. One partition, where np.median makes a copy and three."""
    middle = len(sample) // 2
    sample.partition(middle)
    return float(sample[middle] if len(sample) % 2 else (sample[:middle].max() + sample[middle]) / 2)


def _mean_and_stdev(sample: Floats) -> tuple[float, float]:
    mean = sample.sum() / len(sample)
    deviations = sample - mean
    return float(mean), float(np.sqrt(deviations @ deviations / (len(sample) - 1)))
