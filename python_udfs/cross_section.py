"""Clipping, standardizing and regressing across one day's stocks.

NaN is missing. Statistics come from the stocks in `universe` that have a value, and apply to every stock.
"""

import functools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from python_udfs.arrow_lists import Floats

Mask = NDArray[np.bool_]

# A spread this far below the values' own scale is rounding error.
NO_SPREAD = 1e-10


def clip(values: Floats, universe: Mask, mads: float, stdevs: float) -> Floats:
    """To the median ± `mads` robust deviations (unless the MAD is 0), then to the mean ± `stdevs`."""
    return _kernels().clip(_floats(values), _mask(universe), mads, stdevs)


def standardize(values: Floats, universe: Mask, cap: Floats, min_count: int) -> Floats:
    """Less the cap-weighted mean, over the equal-weighted standard deviation (n - 1).

    All NaN with under `min_count` values or no spread.
    """
    return _kernels().standardize(_floats(values), _mask(universe), _floats(cap), min_count, 0.0)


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
    codes = np.zeros(len(values), np.int64) if groups is None else np.ascontiguousarray(groups, np.int64)
    data = _floats(np.concatenate([values[None], regressors]))
    return _kernels().fit(data, _mask(universe), _floats(cap), codes, codes.max(initial=0) + 1)


def neutralize(
    values: Floats, regressors: Floats, universe: Mask, cap: Floats, groups: NDArray[Any] | None = None
) -> Floats:
    """What `fit` leaves. A regressor that no stock has is left out."""
    residual = values - fit(values, regressors[~np.isnan(regressors).all(axis=1)], universe, cap, groups)
    # The rounding error of a perfect fit must not pass for a factor.
    return np.where(np.abs(residual) <= NO_SPREAD * np.abs(values), 0.0, residual)


@functools.cache
def _kernels() -> Any:
    # Importing numba takes a second, which a build that computes no cross-section need not spend.
    from python_udfs import kernels

    return kernels


def _floats(values: ArrayLike) -> Floats:
    return np.ascontiguousarray(values, np.float64)


def _mask(values: Mask) -> Mask:
    return np.ascontiguousarray(values, np.bool_)
