"""One day's regression of stock returns on the country, the industries and the styles."""

from dataclasses import dataclass

import numpy as np

from python_udfs.arrays import Codes, Floats
from python_udfs.cross_sections.steps import independent, within_group_moments


@dataclass(frozen=True)
class Regression:
    """The factors come in the order: country, `industries` (codes), `styles` (rows of the input)."""

    industries: Codes
    styles: Codes
    factor_returns: Floats
    t_stats: Floats
    variance_inflation: Floats
    specific_returns: Floats
    r_squared: float
    adjusted_r_squared: float
    stock_count: int


def regress(
    returns: Floats, industry: Codes, styles: Floats, cap: Floats, min_count: int
) -> Regression | None:
    """Least squares weighted by the root of `cap`, with cap-weighted industry returns that sum to 0.

    `styles` has a row for each, NaN where the style does not exist. A stock whose cap is NaN is not in
    the regression, but has a specific return. None with under `min_count` stocks or no more than unknowns.

    Centring within industries leaves only the styles to solve for. Each industry then has an intercept:
    the country return is their cap-weighted mean, and an industry's return is what it has beyond that.
    """
    used = cap > 0
    count = int(np.count_nonzero(used))
    if count < min_count:
        return None
    existing = np.flatnonzero(~np.isnan(styles.sum(axis=1)))
    data = np.vstack([styles if len(existing) == len(styles) else styles[existing], returns])
    cap, industry = np.where(used, cap, 0.0), industry.astype(np.int64)
    weights, industry_caps = np.sqrt(cap), np.bincount(industry, cap)
    means, within, squares = within_group_moments(data, used, cap, industry)
    is_present = industry_caps > 0
    means, industry_weights = means[:, is_present], np.bincount(industry, weights)[is_present]

    kept = independent(within[:-1, :-1], squares)
    freedom = count - len(industry_weights) - len(kept)
    if freedom < 1:
        return None
    inverse = np.linalg.inv(within[np.ix_(kept, kept)])
    slopes = inverse @ within[kept, -1]
    intercepts = means[-1] - slopes @ means[kept]
    cap_shares = industry_caps[is_present] / industry_caps[is_present].sum()
    to_factors = np.vstack([cap_shares, np.eye(len(cap_shares)) - cap_shares])
    factor_returns = np.concatenate([to_factors @ intercepts, slopes])

    # An industry with no stock in the regression has no return of its own.
    industry_fit = np.full(len(is_present), factor_returns[0])
    industry_fit[is_present] = intercepts
    coefficients = np.append(np.zeros(len(existing)), 1)
    coefficients[kept] = -slopes
    specific = coefficients @ data - industry_fit.take(industry)
    unexplained = specific**2 @ weights

    # Each estimate's variance per unit of noise, and what it would be were the styles unrelated to the rest.
    tilts = to_factors @ means[kept].T
    alone = to_factors**2 @ (1 / industry_weights)
    variances = np.concatenate([alone + ((tilts @ inverse) * tilts).sum(axis=1), np.diag(inverse)])
    spreads = squares[kept] - (means[kept] @ industry_weights) ** 2 / weights.sum()
    with np.errstate(divide="ignore", invalid="ignore"):
        unexplained_share = unexplained / squares[-1]
        return Regression(
            industries=np.flatnonzero(is_present),
            styles=existing[kept],
            factor_returns=factor_returns,
            t_stats=factor_returns / np.sqrt(variances * unexplained / freedom),
            variance_inflation=variances / np.concatenate([alone, 1 / spreads]),
            specific_returns=specific,
            r_squared=1 - unexplained_share,
            adjusted_r_squared=1 - unexplained_share * count / freedom,
            stock_count=count,
        )
