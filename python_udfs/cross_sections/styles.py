"""Styles from their descriptors, by the steps that docs/methodology.md numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from python_udfs.arrays import Codes, Floats, Mask
from python_udfs.cross_sections.loops import weighted_means
from python_udfs.cross_sections.steps import clip, fit, standardize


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
class Days:
    """Some days' stocks, end to end, and the limits of the steps."""

    cap: Floats
    universe: Mask
    industry: Codes
    edges: Codes
    clip_mads: float
    clip_stdevs: float
    min_count: int

    def clip(self, values: Floats) -> Floats:
        return clip(values, self.universe, self.clip_mads, self.clip_stdevs, self.edges)

    def standardize(self, values: Floats, scale: float = 0) -> Floats:
        return standardize(values, self.universe, self.cap, self.min_count, scale, self.edges)

    def fit(self, values: Floats, regressors: Sequence[Floats], groups: Codes | None = None) -> Floats:
        return fit(values, np.array(regressors), self.universe, self.cap, groups, self.edges)


def style_exposures(
    descriptors: Mapping[str, Floats], styles: Sequence[Style], days: Days
) -> tuple[dict[str, Floats], dict[str, Mask]]:
    """The styles, and for each that can be filled in, the stocks whose value was.

    A stock with no market cap has no style. A style that no stock has is NaN throughout.
    """
    exposures: dict[str, Floats] = {}
    is_filled: dict[str, Mask] = {}
    lacks_cap = np.isnan(days.cap)
    # Those that the others are filled in from come first.
    for style in sorted(styles, key=lambda style: bool(style.fill_from)):
        values = _combined(descriptors, style, days)
        values[lacks_cap] = np.nan
        if style.fill_from:
            is_filled[style.name] = lacking = np.isnan(values) & ~lacks_cap
            if lacking.any():
                fitted = days.fit(values, [exposures[name] for name in style.fill_from], days.industry)
                np.copyto(values, fitted, where=lacking)
        exposures[style.name] = days.standardize(values, scale=1)

    for style in styles:
        if style.cube_of:
            base = exposures[style.cube_of]
            exposures[style.name] = base * base * base
        if style.orthogonal_to:
            values = exposures[style.name]
            residual = values - days.fit(values, [exposures[name] for name in style.orthogonal_to])
            exposures[style.name] = days.standardize(
                days.clip(residual) if style.clip_residual else residual, scale=1
            )
    return exposures, {name: mask & ~np.isnan(exposures[name]) for name, mask in is_filled.items()}


def _combined(descriptors: Mapping[str, Floats], style: Style, days: Days) -> Floats:
    """The weighted mean of the standardized descriptors that each stock has."""
    scores = np.empty((len(style.weights), len(days.cap)))
    for row, name in enumerate(style.weights):
        scores[row] = days.standardize(
            days.clip(descriptors[name]) if style.clip_descriptors else descriptors[name]
        )
    return weighted_means(scores, np.array(list(style.weights.values()), float))
