"""One day's ten styles from its descriptors."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from python_udfs.arrow_lists import Floats
from python_udfs.cross_section import Mask, clip, fit, mean_of_available, standardize

DESCRIPTORS = (
    *("beta", "hsigma", "dastd", "cmra", "rstr", "lncap", "stom", "stoq", "stoa", "btop"),
    *("etop", "cetop", "epfwd", "sgro", "egro", "egrlf", "egrsf", "mlev", "dtoa", "blev"),
)
STYLES = (
    *("beta", "momentum", "size", "earnings_yield", "residual_volatility"),
    *("growth", "book_to_price", "leverage", "liquidity", "nonlinear_size"),
)
FILLABLE = tuple(style for style in STYLES if style not in ("size", "nonlinear_size"))
ORTHOGONAL_TO: dict[int, dict[str, tuple[str, ...]]] = {
    2013: {"residual_volatility": ("beta",)},
    2012: {"residual_volatility": ("beta", "size"), "liquidity": ("size",)},
}


@dataclass(frozen=True)
class Recipe:
    """`weights` maps each style to its descriptors' positive weights."""

    weights: Mapping[str, Mapping[str, float]]
    methodology: int
    clip_mads: float
    clip_stdevs: float
    min_count: int


def style_exposures(
    descriptors: Mapping[str, Floats], cap: Floats, universe: Mask, industry: NDArray[Any], recipe: Recipe
) -> tuple[dict[str, Floats], dict[str, Mask]]:
    """The styles, and for each the stocks whose value was filled in from their industry and size.

    A stock with no market cap has no style. A style that no stock has is NaN throughout.
    """
    has_cap = ~np.isnan(cap)
    no_cap = np.flatnonzero(~has_cap)

    def clipped(values: Floats) -> Floats:
        return clip(values, universe, recipe.clip_mads, recipe.clip_stdevs)

    def standardized(values: Floats, scale: float = 0.0) -> Floats:
        return standardize(values, universe, cap, recipe.min_count, scale)

    def combined(style: str) -> Floats:
        weights = recipe.weights.get(style)
        if not weights:
            return np.full(len(cap), np.nan)
        # The largest firms are not outliers.
        raw = [descriptors[name] if name == "lncap" else clipped(descriptors[name]) for name in weights]
        values = mean_of_available(list(map(standardized, raw)), list(weights.values()))
        values[no_cap] = np.nan
        return values

    def residual(values: Floats, *regressors: Floats) -> Floats:
        existing = [regressor for regressor in regressors if not np.isnan(regressor).all()]
        return values - fit(values, np.array(existing), universe, cap) if existing else values

    size = standardized(combined("size"))
    styles, missing = {"size": size}, {}
    for style in FILLABLE:
        values = combined(style)
        missing[style] = np.isnan(values) & has_cap
        if missing[style].any():
            values = np.where(missing[style], fit(values, size[None], universe, cap, industry), values)
        styles[style] = standardized(values, scale=1.0)
    for style, others in ORTHOGONAL_TO[recipe.methodology].items():
        styles[style] = standardized(residual(styles[style], *(styles[other] for other in others)), scale=1.0)
    styles["nonlinear_size"] = standardized(clipped(residual(size * size * size, size)), scale=1.0)
    filled = {style: missing[style] & ~np.isnan(styles[style]) for style in FILLABLE}
    return {style: styles[style] for style in STYLES}, filled
