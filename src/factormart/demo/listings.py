"""Which stocks there are, in which industry, and on which days they trade."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.random import Generator

from factormart.demo.dates import NO_DATE
from factormart.demo.draws import pick, spread_over
from factormart.demo.economy import BANKS, Economy
from factormart.demo.tables import Tables, make_table

BOARDS = [
    ("SH", [*range(600000, 602000), *range(603000, 604000)]),
    ("SZ", [*range(1, 1000), *range(2001, 3000)]),
    ("SZ", [*range(300001, 302000)]),
    ("SH", [*range(688001, 689000)]),
]


def security_ids(count: int) -> list[str]:
    """Sorted A-share codes from every board in proportion, then `SYN000001` and on when they run out."""
    queue = sorted(
        (place / len(numbers), f"{number:06}.{exchange}")
        for exchange, numbers in BOARDS
        for place, number in enumerate(numbers)
    )
    codes = [code for _, code in queue[:count]]
    return sorted(codes + [f"SYN{number + 1:06}" for number in range(count - len(codes))])


@dataclass(frozen=True)
class Listings:
    """One block of stocks. Arrays are by stock, or by day and stock."""

    ids: pa.Array
    listed_on: np.ndarray
    delisted_on: np.ndarray
    last_date: np.ndarray  # nothing about the stock is dated later
    first_day: np.ndarray
    is_bank: np.ndarray
    industry: np.ndarray  # by day and stock
    trading: np.ndarray  # by day and stock

    @property
    def count(self) -> int:
        return len(self.ids)


def make_listings(rng: Generator, economy: Economy, ids: list[str]) -> Listings:
    dates = economy.calendar.dates
    days, count = len(dates), len(ids)
    # The first stock trades every day, so that even a tiny market has prices on the whole calendar.
    may_miss_days = (np.arange(count) > 0) & (days > 1)

    first_day, first_day_out = np.zeros(count, int), np.full(count, days)
    newcomers = pick(rng, may_miss_days, 0.08)
    first_day[newcomers] = spread_over(len(newcomers), days)
    leavers = pick(rng, may_miss_days & (first_day == 0), 0.04)
    first_day_out[leavers] = spread_over(len(leavers), days)
    long_ago = np.busday_offset(dates[0], -rng.integers(100, 3000, count))
    delisted_on = np.append(dates, NO_DATE)[first_day_out]

    day = np.arange(days)[:, None]
    trading = (day >= first_day) & (day < first_day_out)
    trading &= ~_suspensions(rng, economy, may_miss_days, stayers=trading[0] & trading[-1])
    trading[first_day, np.arange(count)] = True

    industry, is_bank = _industries(rng, economy, trading)
    return Listings(
        ids=pa.array(ids),
        listed_on=np.where(first_day > 0, dates[first_day], long_ago),
        delisted_on=delisted_on,
        last_date=np.fmin(delisted_on - 1, dates[-1]),
        first_day=first_day,
        is_bank=is_bank,
        industry=industry,
        trading=trading,
    )


def _suspensions(rng: Generator, economy: Economy, allowed: np.ndarray, stayers: np.ndarray) -> np.ndarray:
    days = len(economy.calendar.dates)
    suspended = np.zeros((days, len(allowed)), bool)
    spells_per_stock = days / 500
    for stock in np.repeat(np.flatnonzero(allowed), rng.poisson(spells_per_stock, allowed.sum())):
        start = int(rng.integers(1, days))
        suspended[start : start + min(rng.geometric(0.35), 1 + days // 30), stock] = True
    for share, shortest, longest in [(0.06, 25, 90), (0.007, 260, 330)]:
        if days > 1.5 * longest:
            for stock in pick(rng, allowed & stayers, share):
                length = int(rng.integers(shortest, longest))
                start = int(rng.integers(1, days - length - 20))
                suspended[start : start + length, stock] = True
    if days >= 120:
        for stock in pick(rng, allowed, 0.45):
            suspended[economy.crash_day : economy.crash_day + rng.integers(3, 9), stock] = True
    return suspended


def _industries(rng: Generator, economy: Economy, trading: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    days, count = trading.shape
    # Industries differ in size, and none is left empty.
    bounds = np.cumsum(np.linspace(1.4, 0.7, len(economy.industries)))
    first = rng.permutation(np.searchsorted(bounds / bounds[-1], (np.arange(count) + 0.5) / count))
    is_bank = np.array(economy.industries)[first] == BANKS
    others = len(economy.industries) - (BANKS in economy.industries)

    industry = np.tile(first.astype(np.int8), (days, 1))
    if others > 1 and days > 1:
        movers = pick(rng, ~is_bank & trading[0] & trading[-1], 0.03)
        for stock, day in zip(movers, spread_over(len(movers), days), strict=True):
            industry[day:, stock] = (first[stock] + rng.integers(1, others)) % others
    return industry, is_bank


def listing_tables(economy: Economy, listings: Listings, first_number: int) -> Tables:
    stock, day = changes(listings.industry)
    valid_from = np.where(day == 0, listings.listed_on[stock], economy.calendar.dates[day])
    is_replaced = np.append(stock[1:] == stock[:-1], False)
    return {
        "securities": make_table(
            "securities",
            security_id=listings.ids,
            name=[f"合成{first_number + place:04}" for place in range(listings.count)],
            listed_on=listings.listed_on,
            delisted_on=listings.delisted_on,
        ),
        "industries": make_table(
            "industries",
            security_id=listings.ids.take(stock),
            valid_from=valid_from,
            valid_to=np.where(is_replaced, np.roll(valid_from, -1), NO_DATE),
            industry=np.array(economy.industries)[listings.industry[day, stock]],
        ),
    }


def changes(*panels: np.ndarray) -> tuple[np.ndarray, ...]:
    """The stocks and days on which any of the panels takes a new value, the first day included."""
    changed = np.ones(panels[0].shape, bool)
    changed[1:] = np.logical_or.reduce([panel[1:] != panel[:-1] for panel in panels])
    return np.nonzero(changed.T)
