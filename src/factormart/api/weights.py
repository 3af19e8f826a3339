"""Turns weights as users give them into fractions of capital by stock, as the portfolio marts read a list."""

import datetime
import re
import warnings
from collections.abc import Mapping
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from factormart.api.store import Store, choices
from factormart.errors import UserError
from factormart.ingest import ids
from factormart.ingest.holdings import _CASH, _TOTAL

Weights: TypeAlias = pd.Series | Mapping[Any, float] | str
# No portfolio is taken to be levered more than ten times.
MOST_FRACTIONS, MOST_PERCENT = 10, 1000
ROUNDING = 0.01


class Lists:
    """Every Series that it returns leaves cash out: cash is whatever is missing from 1."""

    def __init__(self, store: Store) -> None:
        self.store = store

    def weights(self, given: Weights, day: datetime.date, capital: float | None = None) -> pd.Series:
        """From amounts by code, or from the id of a portfolio or index. Market values are parts of `capital`."""
        if isinstance(given, str):
            return self.held_by(self.portfolio_id(given, prefer_index=False), day)
        amounts = self.amounts(given, day)
        stated = self.funded(amounts).abs().sum()
        if stated <= MOST_FRACTIONS:
            if (net := self.funded(amounts).sum()) > 1 + ROUNDING:
                warnings.warn(f"The weights add up to {net:.4g}. What is over 1 is borrowed.", stacklevel=3)
            return self.looked_through(amounts, day)
        unit, capital = (
            ("percent", 100) if stated <= MOST_PERCENT else ("market values", self.capital(amounts, capital))
        )
        warnings.warn(
            f"The weights add up to {amounts.sum():.4g}, so they were read as {unit}.", stacklevel=3
        )
        return self.looked_through(amounts / capital, day)

    def benchmark(self, given: Weights | None, day: datetime.date) -> pd.Series | None:
        if isinstance(given, str):
            return self.held_by(self.portfolio_id(given), day)
        return None if given is None else self.weights(given, day)

    def amounts(self, given: pd.Series | Mapping[Any, float], day: datetime.date) -> pd.Series:
        """By the warehouse's ids, with two spellings of one code added up and no total row."""
        if not isinstance(given, pd.Series | Mapping):
            raise UserError(f"Weights are a pandas Series or a dict by code, not a {type(given).__name__}.")
        given = given if isinstance(given, pd.Series) else pd.Series(dict(given), dtype=object)
        # Row numbers would pass for Shenzhen's codes.
        if pd.api.types.is_integer_dtype(given.index) and 0 in given.index and "0" not in self._stocks:
            raise UserError(
                'The weights are by row number. Give them by code: table.set_index("code")["weight"].'
            )
        given = given.loc[[not self._is_total(str(code).strip()) for code in given.index]]
        amounts = pd.to_numeric(given, errors="coerce").astype(float)
        for code, value in given[~np.isfinite(amounts.to_numpy())].items():
            raise UserError(f"The weight of {code} is {value!r}, which is not a number.")
        amounts = amounts.groupby(self.security_ids(given.index, day)).sum()
        return amounts[amounts != 0].rename("weight").rename_axis("security_id")

    def security_ids(self, codes: pd.Index | list[str], day: datetime.date | None = None) -> pd.Index:
        """Any spelling of each code, or an earlier code of the company, gives its id."""
        renamed: Any = {}
        if self.store.has("main_intermediate.int_codes"):
            renamed = self.store.series(
                "select given_id, security_id from main_intermediate.int_codes "
                "where valid_from <= $1 and $1 < valid_to",
                day or self.store.trading_day(None),
            ).to_dict()
        spelt = (self._spelt(str(code).strip()) for code in codes)
        return pd.Index([renamed.get(code, code) for code in spelt], dtype="str")

    def _is_total(self, code: str) -> bool:
        return code not in self._stocks and code != "SUM" and bool(_TOTAL.fullmatch(code))

    def _spelt(self, code: str) -> str:
        if code in self._stocks:
            return code
        return self.rules.cash_id if _CASH.fullmatch(code) else ids.stock_id(code, self.rules.bare_is_a_share)

    def funded(self, amounts: pd.Series) -> pd.Series:
        """A future takes no capital, unless nothing else is held."""
        others = amounts[[self.multiplier(code) is None for code in amounts.index]]
        return others if len(others) else amounts

    def capital(self, values: pd.Series, stated: float | None = None) -> float:
        """What is `stated`, if it pays for the holdings. Else the net value, or for a hedged list the larger side."""
        if stated is not None:
            worth = self.capital(values.drop(self.rules.cash_id, errors="ignore"))
            if stated < (1 - ROUNDING) * worth:
                raise UserError(f"The holdings are worth {worth:,.0f}, which is more than the capital.")
            return stated
        net, gross = self.funded(values).sum(), self.funded(values).abs().sum()
        return float(net if net > gross / 10 else (gross + abs(net)) / 2)

    def looked_through(self, weights: pd.Series, day: datetime.date) -> pd.Series:
        """Futures and indexes are replaced by the members."""
        weights = weights.drop(self.rules.cash_id, errors="ignore")
        for code in [code for code in weights.index if code not in self._stocks]:
            index, weight = self._index_of(code), weights[code]
            if index and len(members := self._members(index, day)):
                weights = weights.drop(code).add(weight * members, fill_value=0)
        return weights

    def multiplier(self, code: str) -> float | None:
        """None for what is not a future."""
        if code not in self._stocks:
            for future in self._futures:
                if re.fullmatch(future["contract_pattern"], code.upper()):
                    return future["multiplier"]
        return None

    def index_pattern(self, code: str) -> str:
        """A regular expression for the ids of the index that the code stands for."""
        for future in self._futures:
            if re.fullmatch(f"{future['contract_pattern']}|{future['index_pattern']}", code.upper()):
                return future["index_pattern"]
        return re.escape(code)

    def _index_of(self, code: str) -> str | None:
        pattern = self.index_pattern(code)
        matches = [index for index in self._indexes if re.fullmatch(pattern, index)]
        return self.portfolio_id(code if code in matches else matches[0]) if matches else None

    def portfolio_id(self, name: str, prefer_index: bool = True) -> str:
        """The id in the marts of an index, by any spelling, or of a portfolio."""
        known, spelt = self._portfolios, ids.index_id(name)
        candidates = [f"{name} (index)"] * prefer_index + [name, spelt]
        alike = [other for other in known if re.fullmatch(self.index_pattern(spelt), other)]
        alike = alike or [other for other in known if other.partition(".")[0] == spelt]
        for candidate in candidates + (alike if len(alike) == 1 else []):
            if candidate in known:
                return candidate
        raise UserError(
            f"{name} is no index in index_weights and no portfolio in holdings. {choices(name, known)}"
        )

    def held_by(self, portfolio_id: str, day: datetime.date) -> pd.Series:
        if weights := self.history(portfolio_id, day, day):
            return weights[day]
        first = self.store.column(
            "select min(trade_date) from portfolio_holdings where portfolio_id = ?", portfolio_id
        )
        raise UserError(f"{portfolio_id} has no weights on {day}. Its first list holds from {first[0]}.")

    def _members(self, index: str, day: datetime.date) -> pd.Series:
        return self.history(index, day, day).get(day, pd.Series())

    def history(
        self, portfolio_id: str, first: datetime.date, last: datetime.date
    ) -> dict[datetime.date, pd.Series]:
        """The drifted weights at each close."""
        days = self.store.stocks_by_day(
            """select trade_date, security_id, weight from portfolio_holdings
            where portfolio_id = ? and trade_date between ? and ? and weight is not null""",
            portfolio_id,
            first,
            last,
        )
        return {day: held["weight"].drop(self.rules.cash_id, errors="ignore") for day, held in days.items()}

    @cached_property
    def rules(self) -> ids.Rules:
        bare = any(map(ids.A_SHARE.fullmatch, self._stocks)) and not any(
            map(ids.is_bare_number, self._stocks)
        )
        return ids.Rules(bare, "$CASH" if "CASH" in self._stocks else "CASH")

    @cached_property
    def _stocks(self) -> set[str]:
        return set(self.store.column("select security_id from main_intermediate.int_securities"))

    @cached_property
    def _portfolios(self) -> list[str]:
        return self.store.column("select distinct portfolio_id from portfolio_holdings order by 1")

    @cached_property
    def _indexes(self) -> list[str]:
        return self.store.column(
            "select index_id from main_staging.stg_index_weights group by 1 order by min(trade_date), 1"
        )

    @cached_property
    def _futures(self) -> list[dict[Any, Any]]:
        return self.store.frame(f"from {self.store.seed('index_futures')}").to_dict("records")
