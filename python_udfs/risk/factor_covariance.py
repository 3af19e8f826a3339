"""The daily covariance of factor returns. Histories have a row for each day, oldest first; NaN is missing."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from python_udfs.arrays import Floats, Mask

# A factor's own variance counts in full once it has this many returns in the last year.
FULL_HISTORY, YEAR = 63, 252
# Fewer returns than this say too little about a volatility.
MIN_OBSERVATIONS = 21
# A bad price can give a factor any return. The floor lets a factor that has never moved begin to.
MAX_DEVIATIONS, NEVER_CLIPPED = 10, 0.001
SIMULATIONS, SIMULATE_EVERY, SEED = 100, 126, 0
# An eigenvalue this far below the largest is 0 but for rounding.
NEGLIGIBLE = 1e-10


@dataclass(frozen=True)
class Weighting:
    """Exponential weights, with Newey-West (Bartlett) terms for `lags` days."""

    half_life: float
    lags: int

    @property
    def decay(self) -> float:
        return float(0.5 ** (1 / self.half_life))

    def without_lags(self) -> "Weighting":
        return Weighting(self.half_life, 0)

    def weights(self, days: int) -> Floats:
        return 0.5 ** (np.arange(days - 1, -1, -1) / self.half_life)

    def bartlett(self) -> Floats:
        return 1 - np.arange(1, self.lags + 1) / (self.lags + 1)

    def with_lags(self, returns: Floats) -> Floats:
        """What to multiply each day's return by so that the weighted sum is the Newey-West estimate.

        A pair of days weighs the geometric mean of their weights, which keeps the estimate from going negative.
        """
        partners = returns.copy()
        for lag, share in enumerate(self.bartlett(), start=1):
            partners[lag:] += 2 * share * self.decay ** (lag / 2) * returns[:-lag]
        return partners

    def effective_days(self, days: int) -> int:
        """How many equally weighted days, with no lags, would give as noisy an estimate."""
        weights = self.weights(days)
        return max(
            round(weights.sum() ** 2 / (weights @ weights) / (1 + 2 * np.sum(self.bartlett() ** 2))), 2
        )


class Estimator:
    """Covariances about a mean of zero, each from the history up to its day. Ask in order of days."""

    def __init__(
        self, returns: Floats, kinds: NDArray[Any], volatility: Weighting, correlation: Weighting
    ) -> None:
        self.kinds, self.volatility, self.correlation = kinds, volatility, correlation
        self.observed = (~np.isnan(returns)).astype(float)
        returns = np.nan_to_num(returns)
        self.squares = returns * volatility.with_lags(returns)
        # Correlations are of returns in units of their own day's volatility. In raw returns, one crash
        # would outweigh the calm years after it, whatever the half-life.
        recent = decayed_sums(returns * returns, volatility.decay)
        recent /= np.maximum(decayed_sums(self.observed.copy(), volatility.decay), np.finfo(float).tiny)
        self.scores = returns / np.sqrt(np.where(recent > 0, recent, 1))
        self.partners = correlation.with_lags(self.scores)
        self.volatility_weights = volatility.weights(len(returns))
        self.days_summed, self.moments = 0, np.zeros((returns.shape[1],) * 2)

    def covariance(self, day: int, factors: Mask) -> Floats:
        deviations = np.sqrt(self._variances(day)[factors])
        moments = self._moments(day)
        correlations = _correlations((moments + moments.T)[np.ix_(factors, factors)])
        return correlations * np.outer(deviations, deviations)

    def _moments(self, day: int) -> Floats:
        """Carried on from the day last asked for, which must not be a later one."""
        new, count = slice(self.days_summed, day + 1), day + 1 - self.days_summed
        self.moments *= self.correlation.decay**count
        self.moments += (self.scores[new].T * self.correlation.weights(count)) @ self.partners[new]
        self.days_summed = day + 1
        return self.moments

    def _variances(self, day: int) -> Floats:
        """A factor with a short history leans on the mean variance of established factors of its kind."""
        weights = self.volatility_weights[-day - 1 :]
        total = weights @ self.observed[: day + 1]
        own = np.maximum(weights @ self.squares[: day + 1], 0) / np.where(total > 0, total, 1)
        trust = np.minimum(self.observed[max(day + 1 - YEAR, 0) : day + 1].sum(axis=0) / FULL_HISTORY, 1)
        established = (trust == trust[own > 0].max(initial=0)) & (own > 0)
        variances = own.copy()
        for factor in np.flatnonzero(trust < 1):
            peers = established & (self.kinds == self.kinds[factor])
            others = own[peers if peers.any() else established]
            variances[factor] += (1 - trust[factor]) * (others.sum() / max(len(others), 1) - own[factor])
        return variances


def simulated_biases(covariance: Floats, volatility_days: int, correlation_days: int) -> Floats:
    """How far each eigenfactor's volatility is underestimated, smallest eigenvalue first.

    Takes `covariance` for the truth, estimates it from simulated returns as the real ones were, and
    averages the true over the estimated volatility of each estimate's eigenfactors.
    """
    varies = np.diag(covariance) > 0
    truth = covariance[np.ix_(varies, varies)]
    values, vectors = np.linalg.eigh(truth)
    root = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
    rank = np.count_nonzero(values > NEGLIGIBLE * values.max(initial=0))
    correlation_days = max(correlation_days, 2 * len(truth))
    generator, biases = np.random.default_rng(SEED), np.zeros(rank)
    for _ in range(SIMULATIONS if rank else 0):
        draws = generator.standard_normal((max(volatility_days, correlation_days), len(truth)))
        deviations = np.sqrt(np.mean((draws[:volatility_days] @ root) ** 2, axis=0))
        moments = root @ (draws[:correlation_days].T @ draws[:correlation_days]) @ root
        values, vectors = np.linalg.eigh(_correlations(moments) * np.outer(deviations, deviations))
        biases += np.sqrt((vectors * (truth @ vectors)).sum(axis=0)[-rank:] / values[-rank:])
    return biases / SIMULATIONS


def eigenfactor_adjusted(covariance: Floats, biases: Floats) -> Floats:
    """Scales each eigenfactor's volatility by the bias at its rank, stretched if their numbers differ."""
    varies = np.ix_(*[np.diag(covariance) > 0] * 2)
    values, vectors = np.linalg.eigh(covariance[varies])
    kept = values > NEGLIGIBLE * values.max(initial=0)
    values, vectors = values[kept], vectors[:, kept]
    if len(biases):
        # Equal eigenvalues share a rank, as which of their eigenvectors comes first is arbitrary.
        ranks = (
            np.searchsorted(values, values * (1 - 1e-9)) + np.searchsorted(values, values * (1 + 1e-9)) - 1
        ) / 2
        values = (
            values * np.interp(ranks / max(len(values) - 1, 1), np.linspace(0, 1, len(biases)), biases) ** 2
        )
    adjusted = np.zeros_like(covariance)
    adjusted[varies] = (vectors * values) @ vectors.T
    return adjusted


def forecasts(estimator: Estimator, in_model: Mask, wanted: Mask, adjust: bool) -> Floats:
    """A matrix for each wanted day, with NaN for the factors that are not `in_model` on it.

    The simulation is run on the first day with a model and every `SIMULATE_EVERY` after it, wanted or not,
    so a day's forecast does not depend on which others are asked for.
    """
    history, place = np.cumsum(estimator.observed.any(axis=1)), np.cumsum(wanted) - 1
    days = np.flatnonzero(in_model.any(axis=1))
    matrices = np.full((wanted.sum(), in_model.shape[1], in_model.shape[1]), np.nan)
    for start in range(0, len(days), SIMULATE_EVERY):
        first, block = days[start], days[start : start + SIMULATE_EVERY]
        if adjust and wanted[block].any():
            biases = simulated_biases(
                estimator.covariance(first, in_model[first]),
                estimator.volatility.effective_days(history[first]),
                estimator.correlation.effective_days(history[first]),
            )
        for day in block[wanted[block]]:
            covariance = estimator.covariance(day, in_model[day])
            cells = np.ix_(in_model[day], in_model[day])
            matrices[place[day]][cells] = eigenfactor_adjusted(covariance, biases) if adjust else covariance
    return matrices


def contained(returns: Floats, weighting: Weighting) -> Floats:
    """Each return clipped to `MAX_DEVIATIONS` of its factor's volatility the day before, once that is known."""
    observed = ~np.isnan(returns)
    totals = decayed_sums(observed.astype(float), weighting.decay)
    is_known = observed & (np.cumsum(observed, axis=0) > MIN_OBSERVATIONS)
    clipped, squares = np.nan_to_num(returns), np.zeros(returns.shape[1])
    with np.errstate(divide="ignore", invalid="ignore"):
        for day, row in enumerate(clipped):
            limit = np.maximum(MAX_DEVIATIONS * np.sqrt(squares / totals[day - 1]), NEVER_CLIPPED)
            np.copyto(row, np.minimum(np.maximum(row, -limit), limit), where=is_known[day])
            squares = weighting.decay * squares + row * row
    return np.where(observed, clipped, np.nan)


def decayed_sums(terms: Floats, decay: float) -> Floats:
    """Adds to each row, in place, `decay` times the sum before it."""
    for earlier, later in pairwise(terms):
        later += decay * earlier
    return terms


def _correlations(moments: Floats) -> Floats:
    """A factor that has never moved is uncorrelated with the rest."""
    scales = np.sqrt(np.where(np.diag(moments) > 0, np.diag(moments), np.inf))
    correlations = moments / np.outer(scales, scales)
    np.fill_diagonal(correlations, 1)
    return correlations
