"""The compiled loops of steps.py, which documents them. Day d's stocks are from `edges[d]` to `edges[d + 1]`."""

import math

import numpy as np

from python_udfs.arrays import Codes, Floats, Mask
from python_udfs.compiling import compiled


@compiled
def samples(values: Floats, universe: Mask, edges: Codes, width: int) -> tuple[Floats, Codes]:
    """A row for each day, with its universe's values and then NaN, and how many those are."""
    rows, counts = np.empty((len(edges) - 1, width + 1)), np.empty(len(edges) - 1, np.intp)
    for day in range(len(edges) - 1):
        given, is_in, row = (
            values[edges[day] : edges[day + 1]],
            universe[edges[day] : edges[day + 1]],
            rows[day],
        )
        count = 0
        for i in range(len(given)):
            row[count] = given[i]
            count += is_in[i] & (not math.isnan(given[i]))
        row[count:], counts[day] = np.nan, count
    return rows, counts


@compiled
def clipped(
    values: Floats, edges: Codes, samples: Floats, counts: Codes, lows: Floats, highs: Floats, stdevs: float
) -> Floats:
    """To each day's low and high, then to the mean ± `stdevs` of its sample so clipped."""
    results = np.empty(len(values))
    for day in range(len(edges) - 1):
        low, high, sample = -math.inf, math.inf, samples[day, : counts[day]]
        if len(sample) >= 2:
            low, high, total, squares = lows[day], highs[day], 0.0, 0.0
            for i in range(len(sample)):
                total += min(max(sample[i], low), high)
            mean = total / len(sample)
            for i in range(len(sample)):
                squares += (min(max(sample[i], low), high) - mean) ** 2
            reach = stdevs * math.sqrt(squares / (len(sample) - 1))
            low, high = max(low, mean - reach), min(high, mean + reach)
        given, result = values[edges[day] : edges[day + 1]], results[edges[day] : edges[day + 1]]
        for i in range(len(given)):
            value = low if given[i] < low else given[i]
            result[i] = high if value > high else value
    return results


@compiled
def standardized(
    values: Floats, universe: Mask, caps: Floats, edges: Codes, min_count: int, scale: float, no_spread: float
) -> Floats:
    results = np.empty(len(values))
    for day in range(len(edges) - 1):
        stocks = slice(edges[day], edges[day + 1])
        given, is_in, cap, result = values[stocks], universe[stocks], caps[stocks], results[stocks]
        count = total = weighted_total = total_cap = squares = 0.0
        for i in range(len(given)):
            value, weight, used = given[i], cap[i], is_in[i] & (not math.isnan(given[i]))
            count += 1.0 if used else 0.0
            total += value if used else 0.0
            weighted_total += value * weight if used else 0.0
            total_cap += weight if used else 0.0
        mean, centre = total / count, weighted_total / total_cap
        for i in range(len(given)):
            square = (given[i] - mean) ** 2
            squares += square if is_in[i] & (not math.isnan(square)) else 0.0
        stdev = math.sqrt(squares / (count - 1))
        factor = 1 / stdev if count >= min_count and stdev > no_spread * max(abs(mean), scale) else math.nan
        for i in range(len(given)):
            result[i] = (given[i] - centre) * factor
    return results


@compiled
def weighted_means(scores: Floats, weights: Floats) -> Floats:
    """Of the rows that each column has."""
    totals, total_weights = np.zeros(scores.shape[1]), np.zeros(scores.shape[1])
    for row in range(len(scores)):
        values, weight = scores[row], weights[row]
        for i in range(len(values)):
            term = weight * values[i]
            totals[i] += 0.0 if math.isnan(term) else term
            total_weights[i] += 0.0 if math.isnan(term) else weight
    for i in range(len(totals)):
        totals[i] /= total_weights[i]
    return totals


@compiled
def weighted_sums(
    data: Floats, caps: Floats, universe: Mask, groups: Codes, edges: Codes, group_count: int
) -> tuple[Floats, Floats, Floats]:
    """For each day, weighted by the root of cap: the weights and the rows by group, and the rows' products."""
    days, rows = len(edges) - 1, len(data)
    totals, sums = np.zeros((days, 1, group_count)), np.zeros((days, rows, group_count))
    products = np.zeros((days, rows, rows))
    for day in range(days):
        stocks = slice(edges[day], edges[day + 1])
        cap, is_in, group = caps[stocks], universe[stocks], groups[stocks]
        weights, used = np.empty(len(cap)), np.empty((rows, len(cap)))
        for i in range(len(cap)):
            root = math.sqrt(cap[i])
            weights[i] = root if is_in[i] else 0.0
        for row in range(rows):
            values = data[row][stocks]
            for i in range(len(cap)):
                weights[i] = 0.0 if math.isnan(values[i]) else weights[i]
                used[row, i] = 0.0 if math.isnan(values[i]) else values[i]
        for i in range(len(cap)):
            totals[day, 0, group[i]] += weights[i]
            for row in range(rows):
                sums[day, row, group[i]] += weights[i] * used[row, i]
        for row in range(rows):
            for other in range(row + 1):
                product = 0.0
                for i in range(len(cap)):
                    product += weights[i] * used[row, i] * used[other, i]
                products[day, row, other] = products[day, other, row] = product
    return totals, sums, products


@compiled
def fitted(regressors: Floats, groups: Codes, edges: Codes, intercepts: Floats, slopes: Floats) -> Floats:
    results = np.empty(len(groups))
    for day in range(len(edges) - 1):
        stocks = slice(edges[day], edges[day + 1])
        group, result = groups[stocks], results[stocks]
        for i in range(len(group)):
            result[i] = intercepts[day, group[i]]
        for row in range(len(regressors)):
            values, slope = regressors[row][stocks], slopes[day, row]
            for i in range(len(group)):
                result[i] += slope * values[i]
    return results
