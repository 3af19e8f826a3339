"""Clipping, standardizing and regressing across the stocks of each day. `edges_of` says how days are laid out.

NaN is missing. Statistics come from the stocks in `universe` that have a value, and apply to every stock.
"""

import numpy as np

from python_udfs.arrays import Codes, Floats, Mask, edges_of
from python_udfs.cross_sections import loops

MAD_TO_STDEV = 1.4826
# A spread this far below the values' own scale is rounding error.
NO_SPREAD = 1e-10
# So is a regressor of which the others leave only this share of its squares.
COLLINEAR = 1e-10


def clip(values: Floats, universe: Mask, mads: float, stdevs: float, edges: Codes | None = None) -> Floats:
    """To the median ± `mads` robust deviations (unless the MAD is 0), then to the mean ± `stdevs`."""
    edges, flat = edges_of(values, edges), values.ravel()
    sample, count = loops.samples(flat, universe.ravel(), edges, int(np.diff(edges).max(initial=0)))
    centre = _medians(sample, count)
    reach = mads * MAD_TO_STDEV * _medians(np.abs(sample - centre[:, None]), count)
    reach[~(reach > 0)] = np.inf
    return loops.clipped(flat, edges, sample, count, centre - reach, centre + reach, float(stdevs)).reshape(
        values.shape
    )


def standardize(
    values: Floats, universe: Mask, cap: Floats, min_count: int, scale: float = 0, edges: Codes | None = None
) -> Floats:
    """Less the cap-weighted mean, over the equal-weighted standard deviation (n - 1).

    All NaN with under `min_count` values or no spread. For residuals, `scale` is the spread of what they
    were left from, so that rounding error does not pass for a factor.
    """
    days = values.ravel(), universe.ravel(), cap.ravel(), edges_of(values, edges)
    return loops.standardized(*days, max(min_count, 2), float(scale), NO_SPREAD).reshape(values.shape)


@np.errstate(invalid="ignore", divide="ignore")
def fit(
    values: Floats,
    regressors: Floats,
    universe: Mask,
    cap: Floats,
    groups: Codes | None = None,
    edges: Codes | None = None,
) -> Floats:
    """Fitted values of a regression weighted by the square root of cap, for every stock.

    `regressors` has one more axis in front; one that no stock has is left out. There is one intercept, or one
    for each of `groups` (codes from 0). A group with no stock in the regression takes the means of all stocks.
    """
    edges = edges_of(values, edges)
    data = np.vstack([regressors.reshape(len(regressors), values.size), values.ravel()])
    is_absent = np.logical_and.reduceat(np.isnan(data[:-1]), edges[:-1], axis=1)
    if is_absent.any():
        data[:-1][is_absent.repeat(np.diff(edges), axis=1)] = 0
    groups = np.zeros(values.size, np.intp) if groups is None else groups.ravel()
    means, moments, squares = within_groups(data, cap.ravel(), universe.ravel(), groups, edges)
    # Against each regressor's own size, a small eigenvalue is a direction that holds only rounding error.
    scales = np.where(squares > 0, 1 / np.sqrt(squares), 0)[:, :-1, None]
    strengths, directions = np.linalg.eigh(moments[:, :-1, :-1] * scales * scales.mT)
    directions = directions * scales
    inverse = directions * np.where(strengths > COLLINEAR, 1 / strengths, 0)[:, None] @ directions.mT
    slopes = moments[:, -1:, :-1] @ inverse
    intercepts = means[:, -1] - (slopes @ means[:, :-1])[:, 0]
    return loops.fitted(data[:-1], groups, edges, intercepts, slopes[:, 0]).reshape(values.shape)


def neutralize(
    values: Floats, regressors: Floats, universe: Mask, cap: Floats, groups: Codes | None = None
) -> Floats:
    """What `fit` leaves."""
    residual = values - fit(values, regressors, universe, cap, groups)
    # The rounding error of a perfect fit must not pass for a factor.
    return np.where(np.abs(residual) <= NO_SPREAD * np.abs(values), 0.0, residual)


@np.errstate(invalid="ignore", divide="ignore")
def within_groups(
    data: Floats, cap: Floats, universe: Mask, groups: Codes, edges: Codes
) -> tuple[Floats, Floats, Floats]:
    """For each day and row of `data`: its mean by group, the cross-products about those, its squares about 0.

    Stocks that have every row weigh the root of their cap. A group with none takes the means of all stocks.
    """
    totals, sums, products = loops.weighted_sums(data, cap, universe, groups, edges, int(groups.max()) + 1)
    overall = sums.sum(axis=2, keepdims=True) / totals.sum(axis=2, keepdims=True)
    means = np.where(totals > 0, sums / totals, overall)
    return means, products - np.nan_to_num(means) @ sums.mT, products.diagonal(axis1=1, axis2=2)


def _medians(samples: Floats, count: Codes) -> Floats:
    """Sorts `samples`, whose rows have `count` values and then padding."""
    samples.sort()
    days = np.arange(len(count))
    return (samples[days, (count - 1) // 2] + samples[days, count // 2]) / 2
