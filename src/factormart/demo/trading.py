"""Prices day by day, with the dividends, bonus issues and share issues that move them."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from factormart.demo.accounts import Accounts
from factormart.demo.dates import Calendar
from factormart.demo.draws import wander
from factormart.demo.listings import Listings, changes
from factormart.demo.returns import ReturnModel
from factormart.demo.tables import Tables, make_table

PRICE_LIMIT = 0.1
HIGHEST_YIELD = 0.06  # of one payment, so that none can be taken for a split
LOWEST_PRICE_FOR_BONUS = 12.0
PENNY_PRICE, PENNY_DRIFT = 1.5, 0.003  # keeps prices where a cent is a small step
LOT = 100


@dataclass(frozen=True)
class Trading:
    """Arrays by day and stock. They hold their first value before a listing and their last through a gap."""

    close: np.ndarray
    prev_close: np.ndarray
    total_shares: np.ndarray
    float_shares: np.ndarray
    cash: np.ndarray  # per share held before the day's bonus issue
    split_ratio: np.ndarray
    split_factor: np.ndarray  # the product of the ratios so far


def trade(
    rng: Generator, calendar: Calendar, listings: Listings, accounts: Accounts, model: ReturnModel
) -> Trading:
    shape = days, count = listings.trading.shape
    quarter_of_day = calendar.quarter_of(calendar.dates)
    ex_day, issue_day, unlock_day = (_event_days(rng, calendar, listings) for _ in range(3))
    planned_cash = accounts.figures["dividends_paid"]
    wants_bonus = (planned_cash > 0) & (rng.random(ex_day.shape) < 0.15 / accounts.payments_per_year)
    bonus = np.where(wants_bonus, rng.choice([1.2, 1.3, 1.5, 2.0], ex_day.shape), 1)
    unlock_day[rng.random(ex_day.shape) > 0.06] = -1

    close, prev_close, total, floating = (np.empty(shape) for _ in range(4))
    cash, ratio = np.zeros(shape), np.ones(shape)
    close[0] = prev_close[0] = np.round(3 + rng.lognormal(np.log(12), 0.6, count), 2)
    book_to_price = rng.lognormal(np.log(0.42), 0.45, count) * np.where(listings.is_bank, 2, 1)
    first_cap = accounts.scale[quarter_of_day[listings.first_day], np.arange(count)] / book_to_price
    total[0] = _in_lots(first_cap / close[0])
    free = np.where(listings.first_day > 0, 0.25, np.minimum(rng.uniform(0.4, 1.2, count), 1))
    floating[0] = _in_lots(total[0] * free)

    missed = np.zeros(count)
    for day in range(1, days):
        quarter, last = quarter_of_day[day], close[day - 1]
        prev_close[day], total[day], floating[day] = last, total[day - 1], floating[day - 1]

        if (ex := np.flatnonzero(ex_day[quarter] == day)).size:
            per_share = np.minimum(planned_cash[quarter, ex] / total[day, ex], HIGHEST_YIELD * last[ex])
            cash[day, ex] = np.round(per_share, 2)
            ratio[day, ex] = np.where(last[ex] >= LOWEST_PRICE_FOR_BONUS, bonus[quarter, ex], 1)
            prev_close[day, ex] = np.round((last[ex] - cash[day, ex]) / ratio[day, ex], 2)
            total[day, ex] = np.round(total[day, ex] * ratio[day, ex])
            floating[day, ex] = np.round(floating[day, ex] * ratio[day, ex])
        if (new := np.flatnonzero(issue_day[quarter] == day)).size:
            total[day, new] += np.round(total[day, new] * accounts.share_issue[quarter, new], -2)
        if (freed := np.flatnonzero(unlock_day[quarter] == day)).size:
            floating[day, freed] = np.minimum(
                floating[day, freed] + total[day, freed] // 4, total[day, freed]
            )

        # A suspended stock catches up on the day it resumes, as far as the price limit lets it.
        is_listed = day > listings.first_day
        moves = listings.trading[day] & is_listed
        missed += (model.draw(day, last * total[day - 1]) + PENNY_DRIFT * (last < PENNY_PRICE)) * is_listed
        change = missed.clip(-PRICE_LIMIT, PRICE_LIMIT) * moves
        missed[moves] = 0
        close[day] = np.round(prev_close[day] * (1 + change), 2)
        model.record(day, close[day] / prev_close[day] - 1)
    return Trading(close, prev_close, total, floating, cash, ratio, np.cumprod(ratio, axis=0))


def _event_days(rng: Generator, calendar: Calendar, listings: Listings) -> np.ndarray:
    """By quarter and stock, a day in the quarter's last two months; -1 if the stock does not trade then."""
    dates = calendar.period_ends[:, None] - rng.integers(0, 55, (len(calendar.period_ends), listings.count))
    day = calendar.day_by(dates)
    happens = np.take_along_axis(listings.trading, day, axis=0) & (day > listings.first_day)
    return np.where(happens & (dates <= calendar.dates[-1]), day, -1)


def _in_lots(shares: np.ndarray) -> np.ndarray:
    return np.maximum(np.round(shares / LOT), 1) * LOT


def _volume(rng: Generator, trading: Trading) -> np.ndarray:
    """Turnover has a level for each stock and a slow swing, and rises with the day's move."""
    swings = wander(rng, trading.close.shape, 0.95)
    level = rng.normal(np.log(0.01), 0.55, swings.shape[1])
    volume = np.empty(swings.shape, np.int64)
    for day, swing in enumerate(swings):  # by rows, which stay in the cache
        move = np.abs(trading.close[day] / trading.prev_close[day] - 1)
        turnover = np.exp(level + 0.45 * swing) * (1 + 25 * move)
        volume[day] = _in_lots(np.minimum(turnover, 0.4) * trading.float_shares[day])
    return volume


def trading_tables(
    rng: Generator, calendar: Calendar, listings: Listings, accounts: Accounts, trading: Trading
) -> Tables:
    adj_factor = np.ones_like(trading.close)
    np.cumprod(trading.close[:-1] / trading.prev_close[1:], axis=0, out=adj_factor[1:])

    volume = _volume(rng, trading)

    has_row = np.ascontiguousarray(listings.trading.T)
    stock, day = np.nonzero(has_row)
    prices = make_table(
        "prices",
        security_id=listings.ids.take(stock),
        trade_date=calendar.dates[day],
        close=trading.close.T[has_row],
        prev_close=trading.prev_close.T[has_row],
        adj_factor=adj_factor.T[has_row],
        volume=volume.T[has_row],
        total_shares=trading.total_shares.T[has_row],
        float_shares=trading.float_shares.T[has_row],
    )

    stock, day = changes(trading.total_shares, trading.float_shares)
    shares = make_table(
        "shares",
        security_id=listings.ids.take(stock),
        effective_on=np.where(day == 0, listings.listed_on[stock], calendar.dates[day]),
        total_shares=trading.total_shares[day, stock],
        float_shares=trading.float_shares[day, stock],
    )

    stock, day = np.nonzero(((trading.cash > 0) | (trading.split_ratio != 1)).T)
    dividends = make_table(
        "dividends",
        security_id=listings.ids.take(stock),
        ex_date=calendar.dates[day],
        cash_per_share=trading.cash[day, stock],
        split_ratio=trading.split_ratio[day, stock],
        payments_per_year=accounts.payments_per_year[stock],
    )
    return {"prices": prices, "shares": shares, "dividends": dividends}
