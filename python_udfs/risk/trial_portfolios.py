"""The portfolios on which risk forecasts are tried. A score is a return over its forecast volatility."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from python_udfs.arrays import Floats
from python_udfs.risk.specific_risk import deciles

# By kind of subject: their names, and a score or a row of scores for each. NaN is no score.
Scores = dict[str, tuple[Sequence[str], Floats]]
# Of each random kind, and the stocks in a daily and in a monthly one.
PORTFOLIOS, DAILY_HOLDINGS, MONTHLY_HOLDINGS = 20, 50, 100


@dataclass(frozen=True)
class Forecast:
    """Variances over one horizon. The factors are the country, then `styles`, then the industries."""

    exposures: Floats
    covariance: Floats
    specific: Floats
    styles: Sequence[str]
    caps: Floats
    seeds: NDArray[np.uint64]

    def variances(self, weights: Floats) -> Floats:
        held = weights @ self.exposures
        return ((held @ self.covariance) * held).sum(axis=1) + weights**2 @ self.specific

    def minimum_variance(self, targets: Floats) -> Floats:
        """For each row of `targets`, the weights of least variance whose product with it is 1 (by Woodbury)."""
        scaled = self.exposures.T / self.specific
        inner = np.eye(len(self.covariance)) + self.covariance @ (scaled @ self.exposures)
        hedges = np.linalg.solve(inner, self.covariance @ (scaled @ targets.T)).T @ scaled
        weights = targets / self.specific - hedges
        return weights / (weights * targets).sum(axis=1, keepdims=True)

    def scores(self, weights: Floats, returns: Floats) -> Floats:
        return weights @ returns / np.sqrt(self.variances(weights))


def daily_portfolios(forecast: Forecast) -> dict[str, Floats]:
    """A row of weights for each. The first of least variance is fully invested; the others hold a random signal."""
    long_only, long_short, signals = np.split(draws(forecast.seeds, 3 * PORTFOLIOS), 3)
    each_side = min(DAILY_HOLDINGS, len(forecast.seeds) // 2)
    targets = np.vstack([np.ones(len(forecast.seeds)), _centred(signals)])
    return {
        "random_long_only": _lowest(long_only, each_side),
        "random_long_short": _lowest(long_short, each_side) - _lowest(-long_short, each_side),
        "minimum_variance": forecast.minimum_variance(targets),
    }


def monthly_portfolios(forecast: Forecast) -> dict[str, tuple[Sequence[str], Floats]]:
    """Names and weights. The random and the tilted ones are active against the cap-weighted universe."""
    count, market = len(forecast.caps), forecast.caps / forecast.caps.sum()
    picks, signals = np.split(draws(forecast.seeds, 2 * PORTFOLIOS), 2)
    # Rounded, so that stocks whose exposures are equal but for rounding stay together.
    values = forecast.exposures[:, 1 : len(forecast.styles) + 1].T.round(9)
    varies = np.ptp(values, axis=1) > 0
    values, styles = (
        values[varies],
        [style for style, kept in zip(forecast.styles, varies, strict=True) if kept],
    )
    tenths = _lowest(np.vstack([values, -values]), max(count // 10, 1))
    optimized = forecast.minimum_variance(np.vstack([np.ones(count), _centred(signals), _centred(values)]))
    return {
        "market": (["market"], market[None]),
        "random_active": (
            _numbered("random_active"),
            _lowest(picks, min(MONTHLY_HOLDINGS, count // 2)) - market,
        ),
        "style_tenth": ([f"{style}_{end}" for end in ("bottom", "top") for style in styles], tenths - market),
        "least_risk": (["least_risk"], optimized[:1]),
        "optimized_random": (_numbered("optimized_random"), optimized[1 : PORTFOLIOS + 1]),
        "optimized_style": (styles, optimized[PORTFOLIOS + 1 :]),
    }


def daily_scores(forecast: Forecast, returns: Floats) -> Scores:
    portfolios = daily_portfolios(forecast) if len(returns) > 1 else {}
    return {
        kind: (_numbered(kind, len(weights)), forecast.scores(weights, returns))
        for kind, weights in portfolios.items()
    }


def monthly_scores(forecast: Forecast, returns: Floats, factor_returns: Floats) -> Scores:
    """Of the portfolios, and of each stock's return beyond its first day's exposures."""
    if len(returns) < 2:
        return {}
    scores: Scores = {
        kind: (names, forecast.scores(weights, returns))
        for kind, (names, weights) in monthly_portfolios(forecast).items()
        if names
    }
    specific = (returns - forecast.exposures @ factor_returns) / np.sqrt(forecast.specific)
    for key, values in [("size", forecast.caps), ("risk", forecast.specific.round(12))]:
        members = deciles(values) == np.arange(10)[:, None]
        scores[f"specific_{key}_decile"] = _numbered(f"{key}_decile", 10), np.where(members, specific, np.nan)
    return scores


def factor_scores(names: Sequence[str], returns: Floats, daily_variances: Floats) -> Scores:
    """`returns` has a row for each day. A factor is scored over the days on which it has one."""
    variances = daily_variances * np.isfinite(returns).sum(axis=0)
    return {
        "factor": (names, np.nansum(returns, axis=0) / np.sqrt(np.where(variances > 0, variances, np.nan)))
    }


def draws(seeds: NDArray[np.uint64], count: int) -> Floats:
    """`count` rows of uniform numbers in which a stock's column depends on its seed alone (SplitMix64)."""
    state = seeds + np.arange(1, count + 1, dtype=np.uint64)[:, None] * np.uint64(0x9E3779B97F4A7C15)
    for shift, multiplier in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        state = (state ^ (state >> np.uint64(shift))) * np.uint64(multiplier)
    return (state >> np.uint64(11)).astype(np.float64) * 2.0**-53


def _lowest(scores: Floats, count: int) -> Floats:
    """Equal weights on each row's lowest scores, and on those that tie with the last of them."""
    chosen = scores <= np.partition(scores, count - 1, axis=1)[:, count - 1, None]
    return chosen / chosen.sum(axis=1, keepdims=True)


def _centred(rows: Floats) -> Floats:
    return rows - rows.mean(axis=1, keepdims=True)


@cache
def _numbered(stem: str, count: int = PORTFOLIOS) -> Sequence[str]:
    return tuple(f"{stem}_{number:02}" for number in range(1, count + 1))
