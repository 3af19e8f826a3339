"""From descriptors to styles, compiled so that a day is one call. docs/methodology.md numbers the steps."""

import math

import numpy as np
from numpy.typing import NDArray

from python_udfs.arrow_lists import Floats
from python_udfs.compiling import CODES, COUNT, FLOATS, MASK, MATRIX, NUMBER, kernel
from python_udfs.cross_section import Mask
from python_udfs.kernels import clip, fit, standardize


@kernel(FLOATS, MATRIX, FLOATS)
def with_regressors(values: Floats, styles: Floats, chosen: Floats) -> Floats:
    """`values`, and under it each of the chosen styles that exists on the day."""
    data, rows = np.empty((1 + int(chosen.sum()), len(values))), 1
    for i in range(len(values)):
        data[0, i] = values[i]
    for style in range(len(styles)):
        if chosen[style]:
            exists = False
            for i in range(len(values)):
                data[rows, i] = styles[style, i]
                exists |= not math.isnan(styles[style, i])
            rows += exists
    return data[:rows]


@kernel(MATRIX, FLOATS, MASK, CODES, MATRIX, MATRIX, MASK, COUNT, COUNT, NUMBER, NUMBER, COUNT)
def styles_of_day(
    descriptors: Floats,
    cap: Floats,
    universe: Mask,
    industry: NDArray[np.int64],
    weights: Floats,
    orthogonal_to: Floats,
    is_clipped: Mask,
    size: int,
    nonlinear_size: int,
    mads: float,
    stdevs: float,
    min_count: int,
) -> tuple[Floats, Mask]:
    """`weights` has a row for each style and a column for each descriptor; `size` and `nonlinear_size` are rows."""
    stocks = range(len(cap))
    shape = (len(weights), len(cap))
    styles, is_filled = np.zeros(shape), np.zeros(shape, np.bool_)
    one_group, only_size = np.zeros(len(cap), np.int64), np.zeros(len(weights))
    only_size[size] = 1

    # Size comes first, as the others are filled in from it.
    for turn in range(len(weights)):
        style = (size + turn) % len(weights)
        values, total_weight = styles[style], np.zeros(len(cap))
        # Steps 1 to 3: clip, standardize and combine.
        for descriptor, weight in enumerate(weights[style]):
            if weight > 0:
                raw = descriptors[descriptor].copy()
                if is_clipped[descriptor]:
                    raw = clip(raw, universe, mads, stdevs)
                scores = standardize(raw, universe, cap, min_count, 0.0)
                for i in stocks:
                    values[i] += 0.0 if math.isnan(scores[i]) else weight * scores[i]
                    total_weight[i] += 0.0 if math.isnan(scores[i]) else weight
        lacking = 0
        for i in stocks:
            values[i] = math.nan if math.isnan(cap[i]) else values[i] / total_weight[i]
            lacking += math.isnan(values[i])
        # Step 4: fill in.
        if 0 < lacking < len(cap) and style != size:
            fitted = fit(
                with_regressors(values, styles, only_size), universe, cap, industry, industry.max() + 1
            )
            for i in stocks:
                is_filled[style, i] = math.isnan(values[i]) and not math.isnan(cap[i])
                values[i] = fitted[i] if is_filled[style, i] else values[i]
        # Step 5.
        for i, score in enumerate(standardize(values, universe, cap, min_count, 1.0)):
            values[i] = score

    # Step 6: orthogonalize.
    for i in stocks:
        styles[nonlinear_size, i] = styles[size, i] ** 3
    for style in range(len(styles)):
        values = styles[style]
        data = with_regressors(values, styles, only_size if style == nonlinear_size else orthogonal_to[style])
        if len(data) > 1:
            residuals = fit(data, universe, cap, one_group, 1)
            for i in stocks:
                residuals[i] = values[i] - residuals[i]
            if style == nonlinear_size:
                residuals = clip(residuals, universe, mads, stdevs)
            for i, score in enumerate(standardize(residuals, universe, cap, min_count, 1.0)):
                values[i] = score
        for i in stocks:
            is_filled[style, i] &= not math.isnan(values[i])
    return styles, is_filled
