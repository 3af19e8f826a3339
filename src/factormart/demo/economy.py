"""What all stocks share: the calendar, interest rates, the volatility regime and the factor returns."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.random import Generator

from factormart.demo.dates import Calendar, make_calendar
from factormart.demo.draws import fat_tailed, wander
from factormart.demo.tables import make_table

# Daily volatilities in a calm market.
COUNTRY_VOLATILITY = 0.011
INDUSTRY_VOLATILITY = 0.006
STYLE_VOLATILITY = {"size": 0.0045, "book_to_price": 0.0042, "momentum": 0.0035, "beta": 0.002}
BETA_SPREAD = 0.28  # the standard deviation of true betas
BANKS = "合成银行"


@dataclass(frozen=True)
class Economy:
    calendar: Calendar
    industries: list[str]
    crash_day: int
    regime: np.ndarray  # by day, a multiplier of volatility
    risk_free: pa.Table
    annual_rate: np.ndarray  # by day
    country_returns: np.ndarray  # by day
    industry_returns: np.ndarray  # by day and industry
    style_returns: dict[str, np.ndarray]  # each by day


def make_economy(rng: Generator, stocks: int, days: int) -> Economy:
    calendar = make_calendar(days)
    industries = [f"合成行业{number:02}" for number in range(1, min(30, max(2, stocks // 10)))]
    if stocks >= 20:
        industries.append(BANKS)

    crash_day = int(0.6 * days)
    since_crash = np.arange(days) - crash_day
    turmoil = np.exp(-np.abs(since_crash) / np.where(since_crash < 0, 5, 40))
    regime = np.exp(0.15 * wander(rng, (days,), 0.99) + 0.7 * turmoil)

    country = 0.0003 + COUNTRY_VOLATILITY * regime * fat_tailed(rng, (days,))
    styles = {name: scale * regime * fat_tailed(rng, (days,)) for name, scale in STYLE_VOLATILITY.items()}
    styles["beta"] += BETA_SPREAD * country  # this is what makes a high-beta stock move more with the market

    months = calendar.dates.astype("datetime64[M]")
    rate_dates = np.arange(months[0], months[-1] + 1).astype("datetime64[D]")
    rates = np.round(0.022 * np.exp(0.2 * wander(rng, rate_dates.shape, 0.97)), 4)
    return Economy(
        calendar=calendar,
        industries=industries,
        crash_day=crash_day,
        regime=regime,
        risk_free=make_table("risk_free", effective_on=rate_dates, annual_rate=rates),
        annual_rate=rates[(months - months[0]).astype(int)],
        country_returns=country,
        industry_returns=INDUSTRY_VOLATILITY * regime[:, None] * fat_tailed(rng, (days, len(industries))),
        style_returns=styles,
    )
