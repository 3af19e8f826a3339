"""One day's ten styles from its descriptors. style_steps.py has the steps."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from python_udfs.arrow_lists import Floats
from python_udfs.cross_section import Mask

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

    @cached_property
    def arguments(self) -> tuple[Any, ...]:
        """As arrays and numbers, which is all that compiled code takes."""
        orthogonal_to = ORTHOGONAL_TO[self.methodology]
        return (
            np.array(
                [[self.weights.get(style, {}).get(name, 0) for name in DESCRIPTORS] for style in STYLES],
                float,
            ),
            np.array(
                [[other in orthogonal_to.get(style, ()) for other in STYLES] for style in STYLES], float
            ),
            # The largest firms are not outliers.
            np.array([name != "lncap" for name in DESCRIPTORS]),
            *(STYLES.index("size"), STYLES.index("nonlinear_size")),
            *(self.clip_mads, self.clip_stdevs, self.min_count),
        )


def style_exposures(
    descriptors: Mapping[str, Floats], cap: Floats, universe: Mask, industry: NDArray[Any], recipe: Recipe
) -> tuple[dict[str, Floats], dict[str, Mask]]:
    """The styles, and for each the stocks whose value was filled in from their industry and size.

    A stock with no market cap has no style. A style that no stock has is NaN throughout.
    """
    from python_udfs.style_steps import styles_of_day

    values, is_filled = styles_of_day(
        np.array([descriptors[name] for name in DESCRIPTORS]),
        np.ascontiguousarray(cap),
        np.ascontiguousarray(universe),
        np.ascontiguousarray(industry, np.int64),
        *recipe.arguments,
    )
    filled = {style: is_filled[STYLES.index(style)] for style in FILLABLE}
    return dict(zip(STYLES, values, strict=True)), filled
