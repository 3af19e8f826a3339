"""One index of large stocks, and one portfolio of cheap ones that is measured against it."""

import math
from itertools import pairwise

import numpy as np
import pyarrow as pa

from factormart.demo.dates import Calendar
from factormart.demo.listings import Listings
from factormart.demo.tables import Tables, make_table
from factormart.demo.trading import Trading

INDEX_ID, PORTFOLIO_ID = "SYNTHETIC_INDEX", "SYNTHETIC_VALUE"
MOST_MEMBERS, MOST_HOLDINGS = 300, 50


class Portfolios:
    """Each block of stocks adds its share of the members; `tables` then weighs them all together."""

    def __init__(self, calendar: Calendar, stocks: int) -> None:
        self.calendar = calendar
        self.member_share = min(1 / 3, MOST_MEMBERS / stocks)
        self.holding_share = min(1 / 6, MOST_HOLDINGS / stocks)
        self.members: list[pa.Table] = []
        self.holdings: list[pa.Table] = []
        # By day, what the members in force were worth at the last close and are worth at this one.
        self.value_before, self.value_after = np.zeros((2, len(calendar.dates) - 1))

    def add(self, listings: Listings, trading: Trading, book: np.ndarray) -> None:
        days = self.calendar.rebalance_days
        cap = trading.close[days] * trading.total_shares[days]
        member_cap = cap * _top(cap, listings.trading[days], self.member_share)
        held = np.sqrt(cap) * _top(book[days] / cap, listings.trading[days], self.holding_share)
        for lists, amounts in [(self.members, member_cap), (self.holdings, held)]:
            row, stock = np.nonzero(amounts)
            lists.append(
                pa.table({"day": days[row], "id": listings.ids.take(stock), "amount": amounts[row, stock]})
            )

        # A price index: it follows bonus issues, and cash dividends leave it.
        for month, (start, end) in enumerate(pairwise(days)):
            price = trading.close[start : end + 1] * trading.split_factor[start : end + 1]
            value = (price / price[0] * member_cap[month]).sum(axis=1)
            self.value_before[start:end] += value[:-1]
            self.value_after[start:end] += value[1:]

    def tables(self) -> Tables:
        level = 1000 * np.cumprod(np.append(1, self.value_after / self.value_before))
        return {
            "index_prices": make_table(
                "index_prices", index_id=INDEX_ID, trade_date=self.calendar.dates, close=np.round(level, 2)
            ),
            "index_weights": make_table("index_weights", index_id=INDEX_ID, **self._weights(self.members)),
            "holdings": make_table(
                "holdings", portfolio_id=PORTFOLIO_ID, benchmark_id=INDEX_ID, **self._weights(self.holdings)
            ),
        }

    def _weights(self, lists: list[pa.Table]) -> dict:
        rows = pa.concat_tables(lists).sort_by([("day", "ascending"), ("id", "ascending")])
        day, amount = rows["day"].to_numpy(), rows["amount"].to_numpy()
        return {
            "trade_date": self.calendar.dates[day],
            "security_id": rows["id"].combine_chunks(),
            "weight": amount / np.bincount(day, amount)[day],
        }


def _top(score: np.ndarray, eligible: np.ndarray, share: float) -> np.ndarray:
    """In each row, whether a stock is among the eligible ones with the highest scores."""
    rank = np.argsort(np.argsort(np.where(eligible, -score, np.inf), axis=1), axis=1)
    return eligible & (rank < math.ceil(share * score.shape[1] - 1e-9))
