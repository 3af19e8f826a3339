"""One day's styles from its descriptors, by the steps that docs/methodology.md numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from python_udfs.arrays import Codes, Floats, Mask
from python_udfs.cross_sections.steps import clip, fit, standardize

DESCRIPTORS = (
    *("beta", "hsigma", "dastd", "cmra", "rstr", "lncap", "stom", "stoq", "stoa", "btop"),
    *("etop", "cetop", "epfwd", "sgro", "egro", "egrlf", "egrsf", "mlev", "dtoa", "blev"),
)
STYLES = (
    *("beta", "momentum", "size", "earnings_yield", "residual_volatility"),
    *("growth", "book_to_price", "leverage", "liquidity", "nonlinear_size"),
)
FILLABLE = tuple(style for style in STYLES if style not in ("size", "nonlinear_size"))


@dataclass(frozen=True)
class Style:
    """A row of seeds/styles.csv, with its descriptors' positive weights."""

    name: str
    weights: Mapping[str, float] = field(default_factory=dict)
    clip_descriptors: bool = True
    fill_from: Sequence[str] = ()
    cube_of: str | None = None
    orthogonal_to: Sequence[str] = ()
    clip_residual: bool = False


@dataclass(frozen=True)
class Day:
    """A day's stocks, and the limits of the steps."""

    cap: Floats
    universe: Mask
    industry: Codes
    clip_mads: float
    clip_stdevs: float
    min_count: int

    def clip(self, values: Floats) -> Floats:
        return clip(values, self.universe, self.clip_mads, self.clip_stdevs)

    def standardize(self, values: Floats, scale: float = 0) -> Floats:
        return standardize(values, self.universe, self.cap, self.min_count, scale)

    def fit(self, values: Floats, regressors: Sequence[Floats], groups: Codes | None = None) -> Floats:
        """A regressor that no stock has is left out."""
        present = np.array([row for row in regressors if not np.isnan(row).all()]).reshape(-1, len(values))
        return fit(values, present, self.universe, self.cap, groups)


def style_exposures(
    descriptors: Mapping[str, Floats], styles: Sequence[Style], day: Day
) -> tuple[dict[str, Floats], dict[str, Mask]]:
    """The styles, and for each that can be filled in, the stocks whose value was.

    A stock with no market cap has no style. A style that no stock has is NaN throughout.
    """
    exposures: dict[str, Floats] = {}
    is_filled: dict[str, Mask] = {}
    has_cap = ~np.isnan(day.cap)
    # Those that the others are filled in from come first.
    for style in sorted(styles, key=lambda style: bool(style.fill_from)):
        values = np.where(has_cap, _combined(descriptors, style, day), np.nan)
        if style.fill_from:
            is_filled[style.name] = lacking = np.isnan(values) & has_cap
            if lacking.any():
                fitted = day.fit(values, [exposures[name] for name in style.fill_from], day.industry)
                values = np.where(lacking, fitted, values)
        exposures[style.name] = day.standardize(values, scale=1)

    for style in styles:
        if style.cube_of:
            base = exposures[style.cube_of]
            exposures[style.name] = base * base * base
        if style.orthogonal_to:
            values = exposures[style.name]
            residual = values - day.fit(values, [exposures[name] for name in style.orthogonal_to])
            exposures[style.name] = day.standardize(
                day.clip(residual) if style.clip_residual else residual, scale=1
            )
    return exposures, {name: mask & ~np.isnan(exposures[name]) for name, mask in is_filled.items()}


def _combined(descriptors: Mapping[str, Floats], style: Style, day: Day) -> Floats:
    """The weighted mean of the standardized descriptors that each stock has."""
    total, total_weight = np.zeros((2, len(day.cap)))
    for name, weight in style.weights.items():
        scores = day.standardize(day.clip(descriptors[name]) if style.clip_descriptors else descriptors[name])
        if len(style.weights) == 1:
            return scores
        has_score = ~np.isnan(scores)
        total += weight * np.where(has_score, scores, 0)
        total_weight += weight * has_score
    return total / np.where(total_weight > 0, total_weight, np.nan)
