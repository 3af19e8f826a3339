"""The planted model: a day's returns from yesterday's exposures, the day's factor returns and noise."""

import numpy as np
from numpy.random import Generator

from factormart.demo.draws import fat_tailed
from factormart.demo.economy import BETA_SPREAD, Economy
from factormart.demo.listings import Listings

SPECIFIC_VOLATILITY = 0.0145  # daily, of the median stock in a calm market
ALPHA = "long_term_growth"
ALPHA_PER_DAY = 0.00035  # for one standard deviation of the signal; gives a monthly rank IC near 0.08
MOMENTUM_LAG, MOMENTUM_WINDOW, MOMENTUM_HALF_LIFE = 21, 504, 126


class ReturnModel:
    """Call `draw` and then `record` for each day in turn."""

    def __init__(
        self, rng: Generator, economy: Economy, listings: Listings, book: np.ndarray, signal: np.ndarray
    ) -> None:
        """`book` is by day and stock; `signal` is the alpha's score by month and stock, at its start."""
        days, count = listings.trading.shape
        self.economy, self.listings, self.book, self.signal = economy, listings, book, signal
        self.beta = np.clip(rng.normal(1, BETA_SPREAD, count), 0.2, 1.8)
        self.volatility = (
            SPECIFIC_VOLATILITY * rng.lognormal(0, 0.25, count) * np.where(listings.is_bank, 0.7, 1)
        )
        self.noise = fat_tailed(rng, (days, count))
        self.noise *= self.volatility
        self.noise *= economy.regime[:, None] ** 0.7
        self.month = np.searchsorted(economy.calendar.month_ends, np.arange(days))
        self.risk_free = (1 + economy.annual_rate) ** (1 / 252) - 1
        self.industry_caps = np.zeros_like(economy.industry_returns)
        self.log_excess = np.zeros((days, count))
        self.momentum_sum = np.zeros(count)

    def draw(self, day: int, cap: np.ndarray) -> np.ndarray:
        """Every stock's total return on `day`, given yesterday's market caps."""
        economy, yesterday = self.economy, day - 1
        traded, industry = self.listings.trading[yesterday], self.listings.industry[yesterday]
        weight = cap * traded
        self.industry_caps[day] = np.bincount(industry, weight, len(economy.industries))
        descriptors = {
            "size": np.log(cap),
            "book_to_price": _clip(self.book[yesterday] / cap, traded),
            "momentum": self._momentum(yesterday, traded),
            "beta": self.beta,
        }
        total = self.noise[day] + ALPHA_PER_DAY * self.signal[self.month[day]]
        total += self.risk_free[day] + economy.country_returns[day] + economy.industry_returns[day][industry]
        for style, values in descriptors.items():
            spread = values[traded].std()
            if spread > 1e-12:
                exposure = (values - values @ weight / weight.sum()) / spread
                total += exposure * economy.style_returns[style][day]
        return total

    def record(self, day: int, realized: np.ndarray) -> None:
        """Take note of the returns as they came out, after price limits and rounding."""
        has_return = day > self.listings.first_day
        self.log_excess[day] = (np.log1p(realized) - np.log1p(self.risk_free[day])) * has_return
        decay = 0.5 ** (1 / MOMENTUM_HALF_LIFE)
        self.momentum_sum *= decay
        if day >= MOMENTUM_LAG:
            self.momentum_sum += self.log_excess[day - MOMENTUM_LAG]
        if day >= MOMENTUM_LAG + MOMENTUM_WINDOW:
            self.momentum_sum -= (
                decay**MOMENTUM_WINDOW * self.log_excess[day - MOMENTUM_LAG - MOMENTUM_WINDOW]
            )

    def _momentum(self, day: int, traded: np.ndarray) -> np.ndarray:
        history = np.clip(day - MOMENTUM_LAG - self.listings.first_day, 1, MOMENTUM_WINDOW)
        is_measured = history >= MOMENTUM_HALF_LIFE
        if not is_measured.any():
            return np.zeros(len(history))
        mean = self.momentum_sum / (1 - np.exp2(-history / MOMENTUM_HALF_LIFE))
        return _clip(np.where(is_measured, mean, mean[is_measured].mean()), traded)


def _clip(values: np.ndarray, sample: np.ndarray) -> np.ndarray:
    """To five robust standard deviations, then to three plain ones."""
    middle = sample.sum() // 2
    median = np.partition(values[sample], middle)[middle]
    reach = 5 * 1.4826 * np.partition(np.abs(values[sample] - median), middle)[middle]
    values = values.clip(median - reach, median + reach)
    kept = values[sample]
    mean, reach = kept.mean(), 3 * kept.std()
    return values.clip(mean - reach, mean + reach)
