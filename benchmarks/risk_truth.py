"""True over forecast 21-day risk, on a synthetic market whose style returns trend and whose risk is known.

python -m benchmarks.risk_truth [STOCKS [DAYS]]
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from threadpoolctl import threadpool_limits

from python_udfs.arrays import Floats
from python_udfs.risk import specific_risk
from python_udfs.risk.factor_covariance import Estimator, Weighting, forecasts
from python_udfs.risk.trial_portfolios import Forecast, monthly_portfolios

MONTH, WARM_UP, STYLES, INDUSTRIES = 21, 504, 10, 28
VOLATILITY, CORRELATION, REGIME_HALF_LIFE, SHRINKAGE = Weighting(84, 5), Weighting(504, 2), 42, 0.1
KINDS = np.repeat([0, 1, 2], [1, STYLES, INDUSTRIES])
# The share of daily variance in a trend, of which PERSISTENCE is left the next day. As in A-shares, the 21-day
# volatility is then 1.34 and 1.05 times what the daily one implies.
STYLE_TREND, OTHER_TREND, PERSISTENCE = 0.23, 0.03, 2 / 3
SUBJECTS = ("styles", "random_active", "style_tenth", "optimized_random", "least_risk")


class Market:
    """Fixed exposures, and fat-tailed returns with trends."""

    def __init__(self, stocks: int, days: int, seed: int = 0) -> None:
        self.random, self.days = np.random.default_rng(seed), days
        self.styles, self.industry = self.random.normal(size=(STYLES, stocks)), np.arange(stocks) % INDUSTRIES
        self.caps = np.exp(self.styles[0])
        shares = self.caps / self.caps.sum()
        self.styles -= (self.styles @ shares)[:, None]
        self.exposures = np.column_stack([np.ones(stocks), self.styles.T, np.eye(INDUSTRIES)[self.industry]])
        styles, style_variances = self._draw(np.geomspace(0.0035, 0.001, STYLES), STYLE_TREND)
        others, variances = self._draw(np.append(0.013, np.full(INDUSTRIES, 0.007)), OTHER_TREND)
        volatility = 0.018 * np.exp(0.25 * self.styles[1] + self.random.normal(0, 0.2, stocks))
        noise, specific = self._draw(volatility, OTHER_TREND)
        returns = np.column_stack([others[:, 0], styles, others[:, 1:]]) @ self.exposures.T + noise
        self.truth = Forecast(
            self.exposures,
            np.diag(np.concatenate([variances[:1], style_variances, variances[1:]])),
            specific,
            [str(style) for style in range(STYLES)],
            self.caps,
            self.random.integers(0, 2**63, stocks).astype(np.uint64),
        )
        # The regression: a row of weights for each factor. Industry returns average 0 by cap.
        weighted = self.exposures[:, 1:].T * np.sqrt(self.caps)
        fitted = np.linalg.solve(weighted @ self.exposures[:, 1:], weighted)
        country = np.bincount(self.industry, shares) @ fitted[STYLES:]
        self.factor_portfolios = np.vstack([country, fitted[:STYLES], fitted[STYLES:] - country])
        self.factor_returns = returns @ self.factor_portfolios.T
        self.specific_returns = returns - self.factor_returns @ self.exposures.T

    def _draw(self, volatility: Floats, trend: float) -> tuple[Floats, Floats]:
        """Daily returns, and the true variance of their sum over a month."""
        noise, shocks = self.random.standard_t(5, (2, self.days, len(volatility))) * np.sqrt(3 / 5)
        trends = lfilter([np.sqrt(1 - PERSISTENCE**2)], [1, -PERSISTENCE], shocks, axis=0)
        lags = np.abs(np.arange(MONTH) - np.arange(MONTH)[:, None])
        monthly = (1 - trend) * MONTH + trend * (PERSISTENCE**lags).sum()
        return (np.sqrt(1 - trend) * noise + np.sqrt(trend) * trends) * volatility, volatility**2 * monthly

    def covariances(self, volatility: Weighting, correlation: Weighting) -> Floats:
        in_model = np.tile(np.arange(self.days)[:, None] >= 125, len(KINDS))
        estimator = Estimator(self.factor_returns, KINDS, volatility, correlation)
        return forecasts(estimator, in_model, np.ones(self.days, bool), adjust=True)

    def specific_variances(self, own: Floats, weight: Floats) -> Floats:
        risk, deciles = np.full(own.shape, np.nan), specific_risk.deciles(self.caps)
        for day in range(125, self.days):
            blend = specific_risk.blended(own[day], weight[day], self.industry, self.styles, self.caps)
            risk[day] = specific_risk.shrunk(blend, deciles, self.caps, SHRINKAGE)
        return risk**2

    def biases(self, covariances: Floats, specific: Floats) -> dict[str, float]:
        """For each kind of portfolio, the mean over its members of the root of the mean ratio of variances."""
        ratios: dict[str, list[Floats]] = {subject: [] for subject in SUBJECTS}
        for day in range(WARM_UP, self.days, MONTH):
            forecast = replace(
                self.truth, covariance=MONTH * covariances[day], specific=MONTH * specific[day]
            )
            true_styles = self.truth.variances(self.factor_portfolios[KINDS == 1])
            ratios["styles"].append(true_styles / forecast.covariance.diagonal()[KINDS == 1])
            for kind, (_, weights) in monthly_portfolios(forecast).items():
                if kind in ratios:
                    ratios[kind].append(self.truth.variances(weights) / forecast.variances(weights))
        return {kind: float(np.sqrt(np.mean(each, axis=0)).mean()) for kind, each in ratios.items()}


def regime(returns: Floats, variances: Floats, weights: Floats | None = None) -> Floats:
    """The squared multiplier, by day."""
    squared_bias = np.average(np.minimum(returns[1:] ** 2 / variances[:-1], 100), axis=1, weights=weights)
    filled = pd.Series(np.append(1, squared_bias)).fillna(1)
    return np.asarray(filled.ewm(halflife=REGIME_HALF_LIFE, adjust=False).mean())[:, None]


def compare(market: Market) -> pd.DataFrame:
    """A column for the model without its refinements, and one more as each is added. The last is today's."""
    factors = market.covariances(VOLATILITY, CORRELATION)
    one_day_factors = market.covariances(VOLATILITY.without_lags(), CORRELATION.without_lags())
    own, weight, serial, floor = specific_risk.own_histories(
        market.specific_returns, 1, market.days, VOLATILITY
    )
    one_day = market.specific_variances(own, weight)
    pooled = one_day * specific_risk.serial_scale(serial, weight)[:, None] ** 2
    floored = np.maximum(one_day, floor**2)
    by_stock = market.specific_variances(own * np.sqrt(serial), weight)

    def biases(factor_yardstick: Floats, specific: Floats, specific_yardstick: Floats) -> dict[str, float]:
        return market.biases(
            factors * regime(market.factor_returns, np.einsum("tii->ti", factor_yardstick))[..., None],
            specific * regime(market.specific_returns, specific_yardstick, market.caps),
        )

    return pd.DataFrame(
        {
            "neither": biases(factors, by_stock, by_stock),
            "one-day regime": biases(one_day_factors, by_stock, one_day),
            "both": biases(one_day_factors, pooled, one_day),
            "with the floor": biases(one_day_factors, floored * pooled / one_day, floored),
        }
    )


if __name__ == "__main__":
    stocks, days = [*map(int, sys.argv[1:]), *(4800, 1512)[len(sys.argv) - 1 :]]
    threadpool_limits(1)
    print(compare(Market(stocks, days)).round(3).to_string())
