"""The whole synthetic market, made in blocks of stocks so that any number of them fits in memory."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyarrow as pa
from numpy.random import Generator, default_rng

from factormart.demo import DEFAULT_DAYS, DEFAULT_STOCKS
from factormart.demo.accounts import make_accounts
from factormart.demo.analysts import estimates_table, make_coverage
from factormart.demo.economy import make_economy
from factormart.demo.listings import listing_tables, make_listings, security_ids
from factormart.demo.options import options_table
from factormart.demo.portfolios import Portfolios
from factormart.demo.returns import ALPHA, ReturnModel
from factormart.demo.statements import financials_table, special_treatment_table
from factormart.demo.tables import SCHEMAS, Tables
from factormart.demo.trading import trade, trading_tables
from factormart.errors import UserError

BLOCK_STOCKS = 1700
MOST_DAYS = 12_600  # fifty years


@dataclass(frozen=True)
class Truth:
    """What was planted, for a test to recover."""

    factor_returns: pa.Table  # trade_date, factor, factor_type, factor_return; from the second day on
    betas: dict[str, float]  # by security_id
    alpha: str  # the alpha factor that predicts next month's specific return


@dataclass(frozen=True)
class Market:
    tables: Tables
    truth: Truth


def generate_market(stocks: int = DEFAULT_STOCKS, days: int = DEFAULT_DAYS, seed: int = 0) -> Market:
    """Every table of the standard layout, in memory, and the structure planted in them."""
    simulation = Simulation(stocks, days, seed)
    parts = list(simulation.parts())
    tables = {name: pa.concat_tables(part[name] for part in parts if name in part) for name in SCHEMAS}
    return Market(tables, simulation.truth())


class Simulation:
    def __init__(self, stocks: int, days: int, seed: int) -> None:
        if stocks < 1:
            raise UserError(f"The demo market needs at least 1 stock, not {stocks}.")
        if not 1 <= days <= MOST_DAYS:
            raise UserError(f"The demo market takes 1 to {MOST_DAYS:,} trading days, not {days}.")
        if seed < 0:
            raise UserError(f"The seed must be 0 or more, not {seed}.")
        self.seed = seed
        self.ids = security_ids(stocks)
        self.economy = make_economy(default_rng([seed, 0]), stocks, days)
        self.portfolios = Portfolios(self.economy.calendar, stocks)
        self.betas: list[float] = []
        self.industry_caps = np.zeros_like(self.economy.industry_returns)

    def parts(self) -> Iterator[Tables]:
        """Run once: each block's rows of the tables about stocks, then the four market-wide tables."""
        blocks = math.ceil(len(self.ids) / BLOCK_STOCKS)
        bounds = [len(self.ids) * block // blocks for block in range(blocks + 1)]
        for start, end in pairwise(bounds):
            yield self._block(default_rng([self.seed, 1 + start]), start, end)
        yield {"risk_free": self.economy.risk_free, **self.portfolios.tables()}

    def _block(self, rng: Generator, start: int, end: int) -> Tables:
        economy, calendar = self.economy, self.economy.calendar
        listings = make_listings(rng, economy, self.ids[start:end])
        accounts = make_accounts(rng, calendar, listings)
        coverage = make_coverage(rng, calendar, listings)
        book = accounts.known_book(calendar)
        model = ReturnModel(rng, economy, listings, book, coverage.signal(calendar))
        trading = trade(rng, calendar, listings, accounts, model)

        self.portfolios.add(listings, trading, book)
        self.betas += model.beta.tolist()
        self.industry_caps += model.industry_caps
        return {
            **trading_tables(rng, calendar, listings, accounts, trading),
            **listing_tables(economy, listings, first_number=start + 1),
            "special_treatment": special_treatment_table(listings, accounts),
            "financials": financials_table(calendar, listings, accounts, trading),
            "estimates": estimates_table(rng, calendar, listings, accounts, coverage, trading),
            "options": options_table(rng, economy, listings, model, trading),
        }

    def truth(self) -> Truth:
        """Call after `parts` has run."""
        economy = self.economy
        # The risk model counts the industries' cap-weighted mean as part of the country's return.
        caps, industries = self.industry_caps[1:], economy.industry_returns[1:]
        common = (caps * industries).sum(axis=1) / caps.sum(axis=1)
        series = [
            ("country", "country", economy.country_returns[1:] + common),
            *((name, "industry", industries[:, i] - common) for i, name in enumerate(economy.industries)),
            *((name, "style", values[1:]) for name, values in economy.style_returns.items()),
        ]
        names, types, returns = zip(*series, strict=True)
        dates = economy.calendar.dates[1:]
        factor_returns = pa.table(
            {
                "trade_date": np.tile(dates, len(series)),
                "factor": np.repeat(names, len(dates)),
                "factor_type": np.repeat(types, len(dates)),
                "factor_return": np.concatenate(returns),
            }
        )
        return Truth(factor_returns, dict(zip(self.ids, self.betas, strict=True)), ALPHA)
