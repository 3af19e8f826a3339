"""Each company's business in money, quarter by quarter, and when the market learns of it."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from factormart.demo.dates import NO_DATE, Calendar
from factormart.demo.draws import pick, wander
from factormart.demo.listings import Listings

# Days from a period's end to its report, first to fourth quarter: the exchanges' deadlines are the limits.
SHORTEST_LAG = np.array([15, 25, 15, 45])
LONGEST_LAG = np.array([30, 62, 31, 120])


@dataclass(frozen=True)
class Accounts:
    """Arrays by quarter and stock. They run past the last price, for analysts to forecast."""

    scale: np.ndarray  # the size of the business, about its equity in good health
    figures: dict[str, np.ndarray]  # the quarter's own flows and closing balances, as first reported
    share_issue: np.ndarray  # new shares as a fraction of the old
    payments_per_year: np.ndarray  # by stock
    announced_on: np.ndarray
    restated_on: np.ndarray
    write_down: np.ndarray  # what a restatement takes off earnings, equity and assets

    def known_book(self, calendar: Calendar) -> np.ndarray:
        """By day and stock, the common equity of the latest period, in the latest version known."""
        quarters, count = self.scale.shape
        equity = self.figures["common_equity"]
        # Each period's report, then its restatement: the highest row known is the one in force.
        values = np.stack([equity, equity - self.write_down], axis=1).reshape(-1, count)
        dates = np.stack([self.announced_on, self.restated_on], axis=1).reshape(-1, count)
        row = np.zeros((len(calendar.dates) + 1, count), np.int16)
        for version in range(2 * quarters):
            row[calendar.day_after(dates[version]), np.arange(count)] = version
        return np.take_along_axis(values, np.maximum.accumulate(row[:-1]), axis=0)


def make_accounts(rng: Generator, calendar: Calendar, listings: Listings) -> Accounts:
    shape = quarters, count = len(calendar.period_ends), listings.count
    season = np.arange(quarters) % 4
    first_quarter = calendar.quarter_of(calendar.dates[listings.first_day])

    is_listed = np.arange(quarters)[:, None] > first_quarter
    share_issue = np.where(is_listed & (rng.random(shape) < 0.015), rng.uniform(0.03, 0.2, shape), 0)
    growth = rng.normal(0.014, 0.008, count) + 0.025 * wander(rng, shape, 0.5) + np.log1p(share_issue)
    path = np.cumsum(growth, axis=0)
    first_scale = rng.lognormal(np.log(3e9), 0.95, count) * np.where(listings.is_bank, 8, 1)
    scale = first_scale * np.exp(path - path[first_quarter, np.arange(count)])

    seasonal = 1 + np.array([-1.0, 0.2, -0.2, 1.0])[season, None] * rng.uniform(0, 0.2, count)
    net_income = scale / 4 * seasonal * _return_on_scale(rng, calendar, listings)
    payments_per_year = np.where(np.arange(count) % 8 == 0, 4, 1)
    dividends = _dividends(rng, net_income, payments_per_year)

    def fraction(low: float, high: float, noise: float) -> np.ndarray:
        return rng.uniform(low, high, count) * np.exp(noise * wander(rng, shape, 0.8))

    revenue = scale / 4 * seasonal * fraction(0.8, 2.4, 0.08)
    depreciation = scale / 4 * fraction(0.02, 0.09, 0.05)
    flows = {
        "revenue": revenue,
        "net_income": net_income,
        "operating_income": net_income - scale / 4 * 0.01 * (0.5 + wander(rng, shape, 0.3)),
        "operating_cash_flow": net_income + depreciation + scale / 4 * 0.06 * wander(rng, shape, 0.4),
        "capital_expenditure": depreciation * fraction(0.7, 2.0, 0.3),
        "depreciation": depreciation,
        "dividends_paid": dividends,
    }

    liabilities = np.round(scale * np.where(listings.is_bank, fraction(9, 13, 0.03), fraction(0.3, 1.8, 0.1)))
    retained = np.cumsum(net_income - dividends + scale * share_issue / (1 + share_issue), axis=0)
    # Creditors take the losses past a point, which keeps assets positive.
    equity = np.round(np.maximum(scale[0] + retained, -0.3 * liabilities))
    preferred = np.full(shape, np.nan)
    issuers = np.union1d(pick(rng, listings.is_bank, 0.015), pick(rng, ~listings.is_bank, 0.02))
    preferred[:, issuers] = np.round(0.08 * scale[0, issuers], -6)
    total_equity = equity + np.nan_to_num(preferred) + np.round(np.abs(equity) * rng.uniform(0, 0.1, count))
    assets = liabilities + total_equity
    debt = np.round(liabilities * fraction(0.1, 0.55, 0.08))
    unless_bank = np.where(listings.is_bank, np.nan, 1)
    current_liabilities = np.round(liabilities * np.minimum(fraction(0.5, 0.85, 0.04), 0.98)) * unless_bank
    balances = {
        "total_assets": assets,
        "current_assets": assets * fraction(0.3, 0.7, 0.04) * unless_bank,
        "total_liabilities": liabilities,
        "current_liabilities": current_liabilities,
        "long_term_debt": liabilities - current_liabilities,
        "total_debt": debt,
        "common_equity": equity,
        "preferred_equity": preferred,
        "total_equity": total_equity,
        "invested_capital": debt + total_equity,
    }

    lag = rng.integers(SHORTEST_LAG[season, None], LONGEST_LAG[season, None] + 1, shape)
    announced_on = calendar.period_ends[:, None] + lag
    # A first quarter is never published before the year it follows.
    announced_on[4::4] = np.maximum(announced_on[4::4], announced_on[3:-1:4])
    is_restated = rng.random(shape) < np.where(season == 3, 0.04, 0.01)[:, None]
    delay = np.where(rng.random(shape) < 0.5, rng.integers(10, 60, shape), rng.integers(60, 380, shape))
    return Accounts(
        scale=scale,
        figures={name: np.round(values) for name, values in (flows | balances).items()},
        share_issue=share_issue,
        payments_per_year=payments_per_year,
        announced_on=announced_on,
        restated_on=np.where(is_restated, announced_on + delay, NO_DATE),
        write_down=np.round(np.minimum(scale, assets) * rng.uniform(0.005, 0.04, shape)),
    )


def _return_on_scale(rng: Generator, calendar: Calendar, listings: Listings) -> np.ndarray:
    """Yearly earnings over the size of the business. A few companies lose all their equity."""
    shape = (len(calendar.period_ends), listings.count)
    cycle = 0.05 * wander(rng, shape, 0.85) + 0.025 * rng.standard_normal(shape)
    rate = np.where(listings.is_bank, 0.11 + 0.2 * cycle, rng.normal(0.09, 0.04, listings.count) + cycle)
    first, last = calendar.quarter_of(calendar.dates[[0, -1]])
    for stock in pick(rng, ~listings.is_bank & (listings.first_day == 0), 0.02):
        start = rng.integers(first - 8, last - 7)
        rate[start : start + 6, stock] = -0.8
        rate[start + 10 : start + 18, stock] = 0.4
    return rate


def _dividends(rng: Generator, net_income: np.ndarray, payments_per_year: np.ndarray) -> np.ndarray:
    """A share of last year's profit, paid in the second or third quarter, or spread over four."""
    quarters, count = net_income.shape
    profit = np.maximum(net_income.reshape(-1, 4, count).sum(axis=1), 0)
    last_profit = np.repeat(np.vstack([profit[:1], profit[:-1]]), 4, axis=0)
    payout = np.where(np.arange(count) % 7 == 6, 0, rng.uniform(0.15, 0.5, count))
    season = np.arange(quarters)[:, None] % 4
    # A quarterly payer's first instalment comes before the year's report, so it repeats the one before.
    instalment = np.vstack([last_profit[:1], last_profit[:-1]]) / 4
    yearly = np.where(season == rng.integers(1, 3, count), last_profit, 0)
    return payout * np.where(payments_per_year == 4, instalment, yearly)
