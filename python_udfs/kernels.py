"""The compiled loops behind cross_section.py, which documents them.

In numpy they are a thousand small calls for each day, and hold the GIL that DuckDB's other thread needs.
"""

import math

import numpy as np
from numpy.typing import NDArray

from python_udfs.arrow_lists import Floats
from python_udfs.compiling import CODES, COUNT, FLOATS, MASK, MATRIX, NUMBER, SCRATCH, kernel
from python_udfs.cross_section import NO_SPREAD

MAD_TO_STDEV = 1.4826
COLLINEAR = 1e-13


@kernel(FLOATS, MASK)
def sample_of(values: Floats, universe: NDArray[np.bool_]) -> Floats:
    sample, count = np.empty(len(values)), 0
    for i in range(len(values)):
        sample[count] = values[i]
        count += universe[i] & (not math.isnan(values[i]))
    return sample[:count]


@kernel(SCRATCH)
def median(work: Floats) -> float:
    """Quickselect without branches in its loops, as real data defeats branch prediction. Overwrites `work`."""
    is_odd, rank, largest_dropped = len(work) % 2 == 1, len(work) // 2, -math.inf
    while True:
        first, middle, last = work[0], work[len(work) // 2], work[-1]
        pivot = max(min(first, middle), min(max(first, middle), last))
        below = not_above = kept = 0
        for i in range(len(work)):
            below += work[i] < pivot
            not_above += work[i] <= pivot
        if rank >= not_above:
            for i in range(len(work)):
                value = work[i]
                work[kept] = value
                kept += value > pivot
            rank, largest_dropped = rank - not_above, pivot
        elif rank < below:
            for i in range(len(work)):
                value = work[i]
                work[kept] = value
                kept += value < pivot
        elif is_odd or rank > below:
            return pivot
        else:
            for value in work:
                largest_dropped = max(largest_dropped, value if value < pivot else -math.inf)
            return (largest_dropped + pivot) / 2
        work = work[:kept]


@kernel(FLOATS)
def mean_and_stdev(sample: Floats) -> tuple[float, float]:
    total = squares = 0.0
    for i in range(len(sample)):
        total += sample[i]
    mean = total / len(sample)
    for i in range(len(sample)):
        squares += (sample[i] - mean) ** 2
    return mean, math.sqrt(squares / (len(sample) - 1))


@kernel(FLOATS, NUMBER, NUMBER)
def limited(values: Floats, low: float, high: float) -> Floats:
    result = np.empty(len(values))
    for i in range(len(values)):
        value = low if values[i] < low else values[i]
        result[i] = high if value > high else value
    return result


@kernel(FLOATS, MASK, NUMBER, NUMBER)
def clip(values: Floats, universe: NDArray[np.bool_], mads: float, stdevs: float) -> Floats:
    sample, low, high = sample_of(values, universe), -math.inf, math.inf
    if len(sample) >= 2:
        work = sample.copy()
        centre = median(work)
        if math.isfinite(centre):
            for i in range(len(sample)):
                work[i] = abs(sample[i] - centre)
            reach = mads * MAD_TO_STDEV * median(work)
            if reach > 0:
                low, high = centre - reach, centre + reach
        mean, stdev = mean_and_stdev(limited(sample, low, high))
        low, high = max(low, mean - stdevs * stdev), min(high, mean + stdevs * stdev)
    return limited(values, low, high)


@kernel(FLOATS, MASK, FLOATS, COUNT, NUMBER)
def standardize(
    values: Floats, universe: NDArray[np.bool_], cap: Floats, min_count: int, scale: float
) -> Floats:
    """For residuals, `scale` is the spread of what they were left from, so rounding error is no factor."""
    sample = sample_of(values, universe)
    mean, stdev = mean_and_stdev(sample)
    if len(sample) < max(min_count, 2) or not stdev > NO_SPREAD * max(abs(mean), scale):
        stdev = math.nan
    total = total_cap = 0.0
    for i in range(len(values)):
        value, weight = values[i], cap[i]
        used = universe[i] & (not math.isnan(value))
        total += value * weight if used else 0.0
        total_cap += weight if used else 0.0
    scores, centre = np.empty(len(values)), total / total_cap
    for i in range(len(values)):
        scores[i] = (values[i] - centre) / stdev
    return scores


@kernel(MATRIX, MASK, FLOATS, CODES, COUNT)
def within_group_moments(
    data: Floats, universe: NDArray[np.bool_], cap: Floats, groups: NDArray[np.int64], group_count: int
) -> tuple[Floats, Floats, Floats]:
    """Each row's weighted mean by group, the weighted cross-products about them, and the squares about 0."""
    rows, stocks = data.shape
    weights, group_weights, total_weight = np.empty(stocks), np.zeros(group_count), 0.0
    for i in range(stocks):
        used = universe[i]
        for row in range(rows):
            used &= not math.isnan(data[row, i])
        weights[i] = math.sqrt(cap[i]) if used else 0.0
        group_weights[groups[i]] += weights[i]
        total_weight += weights[i]
    means, centred = np.zeros((rows, group_count)), np.empty((rows, stocks))
    moments, squares = np.empty((rows, rows)), np.empty(rows)
    for row in range(rows):
        total = square = 0.0
        for i in range(stocks):
            value = data[row, i] if weights[i] > 0 else 0.0
            means[row, groups[i]] += weights[i] * value
            total += weights[i] * value
            square += weights[i] * value * value
        squares[row] = square
        for group in range(group_count):
            is_empty = group_weights[group] == 0
            means[row, group] = total / total_weight if is_empty else means[row, group] / group_weights[group]
        for i in range(stocks):
            centred[row, i] = data[row, i] - means[row, groups[i]] if weights[i] > 0 else 0.0
        for other in range(row + 1):
            product = 0.0
            for i in range(stocks):
                product += weights[i] * centred[row, i] * centred[other, i]
            moments[row, other] = moments[other, row] = product
    return means, moments, squares


@kernel(MATRIX, MASK, FLOATS, CODES, COUNT)
def fit(
    data: Floats, universe: NDArray[np.bool_], cap: Floats, groups: NDArray[np.int64], group_count: int
) -> Floats:
    """The first row of `data` fitted on the others, by Gauss-Jordan elimination of the normal equations."""
    means, moments, squares = within_group_moments(data, universe, cap, groups, group_count)
    rows, stocks = data.shape
    has_slope = np.zeros(rows, np.bool_)
    for pivot in range(1, rows):
        # A regressor that the groups and the earlier ones explain leaves only rounding error here.
        has_slope[pivot] = moments[pivot, pivot] > COLLINEAR * squares[pivot]
        for row in range(1, rows):
            if has_slope[pivot] and row != pivot:
                multiple = moments[row, pivot] / moments[pivot, pivot]
                for column in range(rows):
                    moments[row, column] -= multiple * moments[pivot, column]
    fitted = np.empty(stocks)
    for i in range(stocks):
        fitted[i] = means[0, groups[i]]
    for row in range(1, rows):
        slope = moments[row, 0] / moments[row, row] if has_slope[row] else 0.0
        for i in range(stocks):
            fitted[i] += slope * (data[row, i] - means[row, groups[i]])
    return fitted
