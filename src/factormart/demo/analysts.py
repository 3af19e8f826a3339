"""Consensus forecasts. Their long-term growth is the planted alpha signal."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.random import Generator

from factormart.demo.accounts import Accounts
from factormart.demo.dates import Calendar
from factormart.demo.draws import pick, wander
from factormart.demo.listings import Listings
from factormart.demo.tables import make_table
from factormart.demo.trading import Trading

REFRESH_DAYS = 42  # calendar days
YEARS_AHEAD = 3  # from the first year not yet reported
GROWTH_MEAN, GROWTH_SPREAD = 0.12, 0.06


@dataclass(frozen=True)
class Coverage:
    """Arrays by round of forecasts and stock."""

    estimated_on: np.ndarray
    is_published: np.ndarray
    growth: np.ndarray

    def signal(self, calendar: Calendar) -> np.ndarray:
        """By month and stock, the score of the growth forecast known at the last month's end; else 0."""
        month_starts = calendar.dates[np.append(0, calendar.month_ends[:-1])]
        latest = ((month_starts[:, None] - 1 - self.estimated_on[0]).astype(int)) // REFRESH_DAYS
        score = np.where(self.is_published, (self.growth - GROWTH_MEAN) / GROWTH_SPREAD, 0)
        return np.take_along_axis(score, latest, axis=0)


def make_coverage(rng: Generator, calendar: Calendar, listings: Listings) -> Coverage:
    # Each stock has its own weekday, and a first round before the first price.
    first = np.busday_offset(calendar.dates[0], -rng.integers(1, 30, listings.count))
    rounds = (calendar.dates[-1] - calendar.dates[0]).astype(int) // REFRESH_DAYS + 2
    estimated_on = first + REFRESH_DAYS * np.arange(rounds)[:, None]
    is_published = (estimated_on >= listings.listed_on) & (estimated_on <= listings.last_date)
    is_published[:, pick(rng, np.ones(listings.count, bool), 0.15)] = False
    growth = np.round(GROWTH_MEAN + GROWTH_SPREAD * wander(rng, estimated_on.shape, 0.85), 4)
    return Coverage(estimated_on, is_published, growth)


def estimates_table(
    rng: Generator,
    calendar: Calendar,
    listings: Listings,
    accounts: Accounts,
    coverage: Coverage,
    trading: Trading,
) -> pa.Table:
    stock, round_ = np.nonzero(coverage.is_published.T)
    dates = coverage.estimated_on[round_, stock]
    day, this_quarter = calendar.day_by(dates), calendar.quarter_of(dates)
    mood = wander(rng, coverage.growth.shape, 0.8)[round_, stock]
    income = accounts.figures["net_income"]

    def forecasts(horizon: str, row: np.ndarray, quarter: np.ndarray, outcome: np.ndarray) -> dict:
        """Rows that miss the outcome by more the further off it is."""
        scale = accounts.scale[this_quarter[row], stock[row]] / (1 if horizon == "year" else 4)
        doubt = scale * 0.012 * np.sqrt(3 + quarter - this_quarter[row])
        net_income = np.round(outcome + doubt * (0.1 + 0.8 * mood[row] + rng.normal(0, 0.4, len(row))), -2)
        shares = trading.total_shares[day[row], stock[row]]
        return {
            "security_id": listings.ids.take(stock[row]),
            "estimated_on": dates[row],
            "horizon": horizon,
            "period_end": calendar.period_ends[quarter],
            "eps_mean": np.round(net_income / shares, 4),
            "eps_median": np.round((net_income + doubt * rng.normal(0, 0.1, len(row))) / shares, 4),
            "eps_stdev": np.maximum(np.round(0.7 * doubt / shares, 4), 0.0001),
            "net_income_mean": net_income,
        }

    last_year_end = this_quarter // 4 * 4 - 1
    first_open = last_year_end + 4 * (accounts.announced_on[last_year_end, stock] <= dates)
    row = np.repeat(np.arange(len(stock)), YEARS_AHEAD)
    year_end = (first_open[:, None] + 4 * np.arange(YEARS_AHEAD)).ravel()
    yearly_income = income.reshape(-1, 4, listings.count).sum(axis=1)
    years = forecasts("year", row, year_end, yearly_income[year_end // 4, stock[row]])

    # Three stocks in five have quarterly forecasts: for quarters not yet reported, up to four ahead.
    near = this_quarter[:, None] + np.arange(-2, 5)
    is_open = accounts.announced_on[near, stock[:, None]] > dates[:, None]
    row, place = np.nonzero(is_open & (stock % 5 < 3)[:, None])
    quarter, owner = near[row, place], stock[row]
    quarters = forecasts("quarter", row, quarter, income[quarter, owner])
    # Vendors fill in the outcome on old rows once it is out. Here half do, on the row's own share basis.
    end_day = calendar.day_by(calendar.period_ends[quarter])
    rebase = trading.split_factor[end_day, owner] / trading.split_factor[day[row], owner]
    actual = np.round(income[quarter, owner] / trading.total_shares[end_day, owner] * rebase, 4)
    is_out = accounts.announced_on[quarter, owner] <= listings.last_date[owner]
    quarters["eps_actual"] = np.where(is_out & (owner % 2 == 0), actual, np.nan)

    long_term = {
        "security_id": listings.ids.take(stock),
        "estimated_on": dates,
        "horizon": "long_term",
        "growth_mean": coverage.growth[round_, stock],
    }
    return pa.concat_tables(make_table("estimates", **columns) for columns in (years, quarters, long_term))
