"""Each day's regression of stock returns on the country, the industries and the styles."""

from dataclasses import dataclass

import numpy as np

from python_udfs.arrays import Codes, Floats, edges_of
from python_udfs.cross_sections import loops
from python_udfs.cross_sections.steps import COLLINEAR, within_groups


@dataclass(frozen=True)
class Regressions:
    """A row for each day. The factors are the country, the industries by code, then the styles.

    A factor that is not in a day's regression is NaN, and so is everything on a day that has none.
    """

    factor_returns: Floats
    t_stats: Floats
    variance_inflation: Floats
    r_squared: Floats
    adjusted_r_squared: Floats
    stock_count: Codes
    specific_returns: Floats  # laid out as the returns were


@np.errstate(divide="ignore", invalid="ignore")
def regress(
    returns: Floats, industry: Codes, styles: Floats, cap: Floats, min_count: int, edges: Codes | None = None
) -> Regressions:
    """Least squares weighted by the root of `cap`, with cap-weighted industry returns that sum to 0.

    `styles` has a row for each, NaN where the style does not exist. A stock whose cap is NaN is not in the
    regression, but has a specific return. A day needs `min_count` stocks, and more than there are unknowns.

    Centring within industries leaves only the styles to solve for. Each industry then has an intercept:
    the country return is their cap-weighted mean, and an industry's return is what it has beyond that.
    """
    edges, used = edges_of(returns, edges), cap > 0
    data, cap, starts = np.vstack([styles, returns]), np.where(used, cap, 0), edges[:-1]
    is_absent = np.isnan(np.add.reduceat(styles, starts, axis=1))
    if is_absent.any():
        data[:-1][is_absent.repeat(np.diff(edges), axis=1)] = 0
    means, within, squares = within_groups(data, cap, used, industry, edges)
    days, _, industries = means.shape
    cells, weights = industry + (np.arange(days) * industries).repeat(np.diff(edges)), np.sqrt(cap)
    industry_caps, industry_weights = (
        np.bincount(cells, values, days * industries).reshape(days, 1, industries)
        for values in (cap, weights)
    )
    is_present, count = industry_caps[:, 0] > 0, np.add.reduceat(used, starts, dtype=np.intp)
    style_means = np.nan_to_num(means[:, :-1])

    inverse = _inverse_of_independent(within[:, :-1, :-1], squares)
    is_kept = inverse.diagonal(axis1=1, axis2=2) > 0
    freedom = count - is_present.sum(axis=1) - is_kept.sum(axis=1)
    slopes = within[:, -1:, :-1] @ inverse
    slopes[(count < min_count) | (freedom < 1)] = np.nan
    intercepts = means[:, -1:] - slopes @ style_means
    intercepts[(count < min_count) | (freedom < 1)] = np.nan
    cap_shares = industry_caps / industry_caps.sum(axis=2, keepdims=True)
    to_factors = np.concatenate([cap_shares, np.eye(industries) - cap_shares], axis=1)
    factor_returns = np.concatenate([intercepts @ to_factors.mT, slopes], axis=2)[:, 0]
    factor_returns[:, 1:][~np.hstack([is_present, is_kept])] = np.nan

    # An industry with no stock in the regression has no return of its own.
    industry_fit = np.where(is_present, intercepts[:, 0], factor_returns[:, :1])
    specific = returns - loops.fitted(data[:-1], industry, edges, industry_fit, slopes[:, 0])
    unexplained = np.add.reduceat(specific * specific * weights, starts)

    # Each estimate's variance per unit of noise, and what it would be were the styles unrelated to the rest.
    tilts = to_factors @ style_means.mT
    alone = (to_factors**2 * np.where(industry_weights > 0, 1 / industry_weights, 0)).sum(axis=2)
    variances = np.hstack([alone + (tilts @ inverse * tilts).sum(axis=2), inverse.diagonal(axis1=1, axis2=2)])
    spreads = squares[:, :-1] - (style_means * industry_weights).sum(axis=2) ** 2 / industry_weights.sum(
        axis=2
    )
    unexplained_share = unexplained / squares[:, -1]
    return Regressions(
        factor_returns=factor_returns,
        t_stats=factor_returns / np.sqrt(variances * (unexplained / freedom)[:, None]),
        variance_inflation=np.where(
            np.isnan(factor_returns), np.nan, variances / np.hstack([alone, 1 / spreads])
        ),
        r_squared=1 - unexplained_share,
        adjusted_r_squared=1 - unexplained_share * count / freedom,
        stock_count=count,
        specific_returns=specific,
    )


def _inverse_of_independent(moments: Floats, squares: Floats) -> Floats:
    """For each day, over the variables that add something to those before them, and 0 for the others."""
    identity, is_kept = np.eye(moments.shape[1]), np.zeros(moments.shape[:2], bool)

    def inverse() -> Floats:
        both_kept = is_kept[:, :, None] & is_kept[:, None]
        return np.linalg.inv(np.where(both_kept, moments, identity)) * both_kept

    for variable in range(len(identity)):
        products = moments[:, variable, None]
        explained = (products @ inverse() @ products.mT)[:, 0, 0]
        is_kept[:, variable] = moments[:, variable, variable] - explained > COLLINEAR * squares[:, variable]
    return inverse()
