"""Ranks, quantiles and correlations across one day's stocks. NaN is missing."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from python_udfs.arrays import Floats, Mask
from python_udfs.cross_sections.steps import NO_SPREAD

Integers = NDArray[np.intp]

QUANTILES = 5
# Values this close, relative to their size, differ by rounding error and are tied.
TIE = 1e-12


@dataclass(frozen=True)
class Ranking:
    """`levels` numbers the distinct values from the lowest, and `counts` says how many stocks have each."""

    levels: Integers
    counts: Integers

    @classmethod
    def of(cls, values: Floats, scale: float = 0.0) -> "Ranking":
        """For residuals, `scale` is the size of what they were left from."""
        order = np.argsort(values)
        ordered = values[order]
        rises = ordered[1:] - ordered[:-1] > TIE * (np.abs(ordered[1:]) + scale)
        levels = np.zeros(len(values), np.intp)
        levels[order[1:]] = np.cumsum(rises)
        return cls(levels, np.bincount(levels))

    def ranks(self, among: Integers | None = None) -> Floats:
        """From 1. Ties share their mean rank. Ranking `among` some of the stocks needs no new sort."""
        levels = self.levels if among is None else self.levels[among]
        counts = self.counts if among is None else np.bincount(levels)
        return (np.cumsum(counts) - (counts - 1) / 2)[levels]

    def quantiles(self) -> Integers:
        """From 1, cut at the sample's quantiles. A value on a cut, and so all its ties, goes below it."""
        below = np.cumsum(self.counts) - self.counts
        return np.maximum(-(-QUANTILES * below // (len(self.levels) - 1)), 1)[self.levels]


def unit(values: Floats) -> Floats:
    """Centred and of length 1, so that a dot product is a correlation. All NaN with no spread."""
    mean = values.sum() / len(values)
    centred = values - mean
    length = np.sqrt(centred @ centred)
    return centred / length if length > NO_SPREAD * abs(mean) * np.sqrt(len(values)) else centred * np.nan


def correlation(one: Floats, other: Floats, stocks: Mask, min_count: int) -> float:
    return float(unit(one[stocks]) @ unit(other[stocks])) if np.count_nonzero(stocks) >= min_count else np.nan


def correlations(ranks: Floats, min_count: int) -> Floats:
    """Between each two rows, over the stocks that both rank. 0 is no rank."""
    has = (ranks > 0).astype(float)
    counts, sums = has @ has.T, ranks @ has.T
    spreads = counts * (ranks**2 @ has.T) - sums**2
    products = np.where(counts >= min_count, spreads * spreads.T, 0)
    return (counts * (ranks @ ranks.T) - sums * sums.T) / np.sqrt(np.where(products > 0, products, np.nan))


def quantile_means(quantiles: Integers, values: Floats) -> Floats:
    """For quantiles 1 to 5. NaN for one that is empty."""
    counts = np.bincount(quantiles, minlength=QUANTILES + 1)[1:]
    return np.bincount(quantiles, values, QUANTILES + 1)[1:] / np.where(counts > 0, counts, np.nan)


def turnover(quantiles: Integers, last_quantiles: Integers) -> Floats:
    """For each quantile, the share of its stocks that were not in it before. NaN if it was empty then."""
    existed = np.bincount(last_quantiles, minlength=QUANTILES + 1)[1:] > 0
    return np.where(existed, quantile_means(quantiles, (quantiles != last_quantiles).astype(float)), np.nan)
