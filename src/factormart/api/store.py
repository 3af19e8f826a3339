"""An open warehouse: its queries, days, settings and seeds."""

import bisect
import datetime
import difflib
import json
import re
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any, Self

import duckdb
import numpy as np
import pandas as pd

from factormart.errors import UserError
from factormart.marts import mart_names, open_warehouse
from factormart.paths import project_directory

Date = datetime.date | str
RISK_TABLES = ("exposures", "factor_covariance", "specific_risk")


class Store:
    def __init__(self, database: Path) -> None:
        self.database = database
        self.connection = open_warehouse(database)
        self._marts = set(mart_names(self.connection))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.connection.close()

    def frame(self, query: str, *parameters: object) -> pd.DataFrame:
        return self._execute(query, parameters).df()

    def column(self, query: str, *parameters: object) -> list[Any]:
        return [row[0] for row in self._execute(query, parameters).fetchall()]

    def series(self, query: str, *parameters: object) -> pd.Series:
        """The second column by the first."""
        rows = self.frame(query, *parameters)
        return rows.set_index(rows.columns[0]).iloc[:, 0]

    def stocks_by_day(self, query: str, *parameters: object) -> dict[datetime.date, pd.DataFrame]:
        """Each day's rows by `security_id`. Days with the same stocks share an index, which pandas then hashes once."""
        rows = self.frame(f"from ({query}) order by trade_date, security_id", *parameters)
        dates, codes = rows.pop("trade_date").to_numpy(), pd.Index(rows.pop("security_id"))
        days, starts = np.unique(dates, return_index=True)
        frames, stocks = {}, codes[:0]
        for day, (start, end) in zip(days, pairwise([*starts, len(rows)]), strict=True):
            stocks = stocks if stocks.equals(codes[start:end]) else codes[start:end]
            frames[pd.Timestamp(day).date()] = rows.iloc[start:end].set_axis(stocks)
        return frames

    def _execute(self, query: str, parameters: tuple[object, ...]) -> duckdb.DuckDBPyConnection:
        try:
            return self.connection.execute(query, parameters)
        except duckdb.ConnectionException:
            raise UserError(f"{self.database} has been closed. Connect again.") from None
        except duckdb.CatalogException as error:
            cause = str(error).splitlines()[0]
            raise UserError(
                f"{self.database} lacks a table. Run `factormart build` without --select.\n{cause}"
            ) from None

    def factor_returns(self, first: datetime.date, last: datetime.date) -> pd.DataFrame:
        rows = self.frame(
            "from factor_returns where trade_date between ? and ? order by factor_type, factor", first, last
        )
        returns = rows.pivot(index="trade_date", columns="factor", values="factor_return")
        return returns[rows["factor"].unique()]

    def closes(self, day: datetime.date) -> pd.Series:
        return self.series(
            "select security_id, close from main_intermediate.int_stock_days where trade_date = ?", day
        )

    def has(self, table: str) -> bool:
        """`table` is given with its schema."""
        return table in self._tables

    def seed(self, name: str) -> str:
        """A relation for the seed. A warehouse built without it gets the one that is installed."""
        if self.has(f"main_seeds.{name}"):
            return f"main_seeds.{name}"
        path = (project_directory() / "seeds" / f"{name}.csv").as_posix().replace("'", "''")
        return f"read_csv('{path}')"

    @cached_property
    def _tables(self) -> set[str]:
        return set(self.column("select table_schema || '.' || table_name from information_schema.tables"))

    @cached_property
    def styles(self) -> list[str]:
        return style_names(self.connection, "exposures")

    @cached_property
    def settings(self) -> dict[str, Any]:
        return json.loads(self.column("select arg_max(settings, built_at) from build_info")[0])

    @cached_property
    def names(self) -> pd.Series:
        return self.series("select security_id, name from main_staging.stg_securities")

    @cached_property
    def risk_free_returns(self) -> pd.Series:
        """For every trading day, by its date."""
        rates = self.series("select trade_date, risk_free_return from market_returns order by 1")
        return rates.set_axis(rates.index.date)

    @cached_property
    def forecast_days(self) -> list[datetime.date]:
        if not self._marts.issuperset(RISK_TABLES):
            raise UserError(f"{self.database} has no risk model. Run `factormart build` without --select.")
        days = self.column(
            "select trade_date from factor_covariance where factor_1 = 'country' and factor_2 = 'country' order by 1"
        )
        if not days:
            raise UserError(
                "There is no risk forecast yet: the data has fewer regression days than risk_min_history."
            )
        return days

    def forecast_day(self, asked: Date | None) -> datetime.date:
        return chosen_day(self.forecast_days, asked, "There is no risk forecast")

    def trading_day(self, asked: Date | None) -> datetime.date:
        return chosen_day(list(self.risk_free_returns.index), asked, "There are no prices")


def style_names(connection: duckdb.DuckDBPyConnection, table: str) -> list[str]:
    """The styles of `exposures` or `latest_exposures`, the user's own among them."""
    columns = connection.execute(f"describe {table}").fetchall()
    return [
        name for name, kind, *_ in columns if kind == "DOUBLE" and name not in ("market_cap", "weight_cap")
    ]


def as_date(value: object) -> datetime.date:
    try:
        if parts := re.match(r"(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)(?!\d)", str(value)):
            return datetime.date(*map(int, parts.groups()))
        return datetime.date.fromisoformat(str(value)[:10])
    except ValueError:
        raise UserError(f"{value!r} is not a date such as 2021-06-30.") from None


def chosen_day(days: list[datetime.date], asked: Date | None, lack: str) -> datetime.date:
    """The day asked for, or else the last. Never a neighbour, as its figures would pass for the day's."""
    day = days[-1] if asked is None else as_date(asked)
    earlier = bisect.bisect_left(days, day)
    if days[earlier : earlier + 1] != [day]:
        hint = f"The last before it is {days[earlier - 1]}." if earlier else f"The first is {days[0]}."
        raise UserError(f"{lack} for {day}. {hint}")
    return day


def choices(given: object, known: Iterable[str]) -> str:
    """A sentence that helps with a name that was not found."""
    names = list(known)
    by_spelling = {name.lower(): name for name in names}
    if near := difflib.get_close_matches(str(given).lower(), by_spelling, n=1, cutoff=0.75):
        return f"Did you mean {by_spelling[near[0]]}?"
    return f"There are: {listed(names, 12)}." if names else "There are none."


def listed(names: Iterable[str], most: int = 5) -> str:
    everything = list(names)
    return ", ".join(everything[:most]) + (", …" if len(everything) > most else "")
