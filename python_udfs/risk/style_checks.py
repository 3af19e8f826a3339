"""How steady a style's exposures are, and which other factors nearly duplicate them."""

import numpy as np

from python_udfs.arrays import Floats
from python_udfs.risk.specific_risk import STOCKS_PER_SLOPE

# Stands for a perfect fit, whose variance inflation is infinite.
MAX_INFLATION = 1e6
# A factor is named when its part in the fit is at least this share of the largest part.
NAMED_SHARE = 0.25


def stability(earlier: Floats, later: Floats, weights: Floats) -> Floats:
    """The weighted correlation of each row with its match. NaN unless both vary."""
    if len(weights) < 2:
        return np.full(len(later), np.nan)
    earlier, later = _standardized(earlier.T, weights), _standardized(later.T, weights)
    return np.where(earlier.any(axis=0) & later.any(axis=0), (earlier * later).sum(axis=0), np.nan)


def overlaps(exposures: Floats, style_count: int, weights: Floats) -> tuple[Floats, list[list[int]]]:
    """Each style's variance inflation, and the columns that explain most of it, the largest part first.

    `exposures` has a column for each style, then each industry. NaN with too few stocks to tell.
    """
    inflation, named = np.full(style_count, np.nan), [list[int]() for _ in range(style_count)]
    if len(weights) <= STOCKS_PER_SLOPE * exposures.any(axis=0).sum():
        return inflation, named
    scaled = _standardized(exposures, weights)
    correlations = scaled.T @ scaled
    # With a slight ridge, as the industries add up to the country.
    inverse = np.linalg.inv(correlations + np.eye(len(correlations)) / MAX_INFLATION)
    for style in np.flatnonzero(scaled[:, :style_count].any(axis=0)):
        inflation[style], parts = inverse[style, style], np.abs(inverse[style])
        parts[style] = 0
        named[style] = [
            int(other) for other in np.argsort(-parts) if parts[other] > NAMED_SHARE * parts.max()
        ]
    return inflation, named


def _standardized(columns: Floats, weights: Floats) -> Floats:
    """Scaled so that their cross-products are weighted correlations. One that does not vary is 0."""
    shares = weights / weights.sum()
    centred = np.nan_to_num(columns - shares @ columns) * np.sqrt(shares)[:, None]
    spreads = np.linalg.norm(centred, axis=0)
    return centred / np.where(spreads > 1e-10, spreads, np.inf)
