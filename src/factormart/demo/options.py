"""Option chains at month ends, priced by Black-Scholes with no dividends."""

import math

import numpy as np
import pyarrow as pa
from numpy.random import Generator

from factormart.demo.economy import COUNTRY_VOLATILITY, Economy
from factormart.demo.listings import Listings
from factormart.demo.returns import ReturnModel
from factormart.demo.tables import make_table
from factormart.demo.trading import Trading

STRIKES_EACH_SIDE = 4
LOWEST_CLOSE = 1.0

_erfc = np.vectorize(math.erfc, otypes=[float])


def options_table(
    rng: Generator, economy: Economy, listings: Listings, model: ReturnModel, trading: Trading
) -> pa.Table:
    dates = economy.calendar.dates
    # One stock in twenty. In turn they give volatilities or only prices; every third is quoted a day early.
    stock, day = (
        a.ravel()
        for a in np.meshgrid(np.arange(0, listings.count, 20), economy.calendar.month_ends, indexing="ij")
    )
    day = np.maximum(day - (stock % 60 == 40), day.min())
    is_quoted = listings.trading[day, stock] & (trading.close[day, stock] >= LOWEST_CLOSE)

    # Axes: chain, expiry, strike, call or put.
    stock, day = (values[is_quoted].reshape(-1, 1, 1, 1) for values in (stock, day))
    months_out = np.array([1, 2]).reshape(-1, 1, 1)
    steps = np.arange(-STRIKES_EACH_SIDE, STRIKES_EACH_SIDE + 1).reshape(-1, 1)
    sign = np.array([1, -1])

    expiry_month = (dates[day].astype("datetime64[M]") + months_out).astype("datetime64[D]")
    expiry = np.busday_offset(expiry_month, 3, roll="forward", weekmask="Wed")  # the fourth Wednesday
    close = trading.close[day, stock]
    daily = np.hypot(model.beta[stock] * COUNTRY_VOLATILITY, 1.2 * model.volatility[stock])
    level = daily * np.sqrt(252) * economy.regime[day] * rng.lognormal(0.05, 0.08, day.shape)
    # Strikes stay within two standard deviations, where a rounded price still implies its volatility.
    step = np.maximum(np.round(close * np.minimum(0.1 * level, 0.1), 2), 0.01)
    strike = np.round((np.round(close / step) + steps) * step, 2)
    volatility = np.round(level * (1 - 0.01 * steps + 0.003 * steps**2 - 0.01 * sign), 4)

    years = (expiry - dates[day]).astype(int) / 365
    price = _black_scholes(sign, close, strike, years, economy.annual_rate[day], volatility)
    put_demand = rng.lognormal(-0.2, 0.35, day.shape)
    interest = 2000 * np.exp(-(steps**2) / 12) / months_out * np.where(sign < 0, put_demand, 1)

    def rows(values: np.ndarray) -> np.ndarray:
        return np.broadcast_to(values, price.shape).ravel()

    return make_table(
        "options",
        security_id=listings.ids.take(rows(stock)),
        trade_date=rows(dates[day]),
        expiry=rows(expiry),
        strike=rows(strike),
        option_type=pa.array(["call", "put"]).take(rows(np.arange(2))),
        implied_volatility=rows(np.where(stock % 40 == 0, volatility, np.nan)),
        price=rows(np.round(price, 4)),
        open_interest=rows(np.ceil(interest * rng.lognormal(0, 0.3, price.shape))),
    )


def _black_scholes(
    sign: np.ndarray,
    close: np.ndarray,
    strike: np.ndarray,
    years: np.ndarray,
    annual_rate: np.ndarray,
    volatility: np.ndarray,
) -> np.ndarray:
    """The price of a European call (`sign` 1) or put (-1)."""
    present_strike = strike / (1 + annual_rate) ** years
    spread = volatility * np.sqrt(years)
    d1 = np.log(close / present_strike) / spread + spread / 2
    in_shares, in_cash = (_erfc(-sign * d / math.sqrt(2)) / 2 for d in (d1, d1 - spread))
    return sign * (close * in_shares - present_strike * in_cash)
