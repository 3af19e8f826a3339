"""The object that `factormart.connect` returns."""

import datetime
import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Self, TypeVar

import pandas as pd

from factormart.api import analysis, stress
from factormart.api.display import Displayed
from factormart.api.store import Date, Store, as_date, listed
from factormart.api.weights import Lists, Weights
from factormart.errors import UserError
from factormart.paths import default_database
from factormart.risk_model import RiskModel, exposure_matrix, read_forecast
from factormart.strategies import backtest, rebalance
from factormart.strategies.strategy import StrategySource, read_strategy

Result = TypeVar("Result", bound=Displayed)


class Warehouse:
    """A built warehouse, open for reading. A mistake in a call raises `factormart.errors.UserError`.

    A date is a `datetime.date`, a `Timestamp` or text such as "2021-06-30", and by default the last one.
    Weights are a Series or a dict of fractions of capital, by any spelling of the codes; what is missing from
    1 is cash. The id of a portfolio or an index stands for its weights on the day.
    """

    def __init__(self, database: str | os.PathLike[str] | None = None) -> None:
        self._store = Store(default_database() if database is None else Path(database).expanduser())
        self._lists = Lists(self._store)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"factormart.connect({str(self._store.database)!r})"

    def close(self) -> None:
        self._store.connection.close()

    def exposures(
        self,
        date: Date | None = None,
        *,
        start: Date | None = None,
        end: Date | None = None,
        stocks: Iterable[str] | str | None = None,
    ) -> pd.DataFrame:
        """Stocks by factors: `country`, a column of 0 and 1 for each industry, and the styles.

        With `start` or `end` the rows are by `trade_date` and `security_id`. A missing style is NaN.

        Example::

            mart.exposures("2021-06-30")["size"]
            mart.exposures(start="2021-01-01", stocks=["600000.SH", "sz000001"])
        """
        is_period = start is not None or end is not None
        if is_period and date is not None:
            raise UserError("Give a date, or start and end, but not both.")
        first, last = _period(start, end) if is_period else [self._store.trading_day(date)] * 2
        chosen = None
        if stocks is not None:
            is_many = isinstance(stocks, Iterable) and not isinstance(stocks, str)
            chosen = list(self._lists.security_ids(list(stocks) if is_many else [str(stocks)]))
        rows = self._store.frame(
            """select columns(lambda name: not ends_with(name, '_is_filled')) from exposures
            where trade_date between $1 and $2 and ($3::varchar[] is null or security_id in (select unnest($3)))
            order by trade_date, security_id""",
            first,
            last,
            chosen,
        )
        if absent := sorted(set(chosen or ()) - set(rows["security_id"])):
            raise UserError(f"There are no exposures for {listed(absent)} on those days.")
        rows = rows.set_index(["trade_date", "security_id"] if is_period else "security_id")
        return exposure_matrix(rows, self._store.styles)[0]

    def factor_returns(self, start: Date | None = None, end: Date | None = None) -> pd.DataFrame:
        """Days by factors. NaN where a factor has no return.

        Example::

            mart.factor_returns(start="2021-01-01")["momentum"].cumsum()
        """
        return self._store.factor_returns(*_period(start, end))

    def risk_model(self, date: Date | None = None) -> RiskModel:
        """The forecast made at the day's close: aligned exposures, factor covariance and specific risk.

        Example::

            model = mart.risk_model("2021-06-30")
            model.factor_covariance.loc["size", "size"] ** 0.5
        """
        return read_forecast(self._store, date).model

    def analyze(
        self, weights: Weights, benchmark: Weights | None = None, date: Date | None = None
    ) -> analysis.Analysis:
        """The figures of the portfolio marts for any weights, with each stock's contribution.

        Example::

            result = mart.analyze({"600000.SH": 0.6, "000001.SZ": 0.4}, benchmark="000300.SH")
            result.risk["tracking_error"]
            result.stocks["tracking_error_contribution"].nlargest(5)
        """
        forecast = read_forecast(self._store, date)
        day = forecast.model.trade_date
        held = self._lists.weights(weights, day)
        return _warned(
            analysis.analyze(forecast, held, self._lists.benchmark(benchmark, day), self._store.names)
        )

    def stress(
        self,
        weights: Weights,
        shocks: Mapping[str, float] | pd.Series | None = None,
        replay: tuple[Date, Date] | None = None,
        benchmark: Weights | None = None,
        date: Date | None = None,
        propagate: bool = True,
    ) -> stress.Stress:
        """The return of the exposures at `date`, if factors moved by `shocks` or as in the period `replay`.

        Factors that are not shocked move by their expectation given those that are, unless `propagate` is
        false. A replay compounds the factor returns of its days, both ends included.

        Example::

            mart.stress(weights, shocks={"size": 0.05}).returns["portfolio_return"]
            mart.stress(weights, replay=("2015-06-15", "2015-07-08"), benchmark="000300.SH")
        """
        shocks = (
            {str(name): shock for name, shock in shocks.items()} if isinstance(shocks, pd.Series) else shocks
        )
        if not isinstance(shocks, Mapping | None) or bool(shocks) == (replay is not None):
            raise UserError('Give either shocks={"size": 0.05} or replay=("2015-06-15", "2015-07-08").')
        model = self.risk_model(date)
        store = self._store
        moves = (
            stress.shocked_moves(model, shocks, propagate) if shocks else stress.replayed_moves(store, replay)
        )
        held = self._lists.weights(weights, model.trade_date)
        return _warned(stress.stress(model, held, self._lists.benchmark(benchmark, model.trade_date), moves))

    def optimize(
        self,
        strategy: StrategySource,
        date: Date | None = None,
        held: Weights | None = None,
        capital: float | None = None,
        relax: bool = False,
    ) -> rebalance.Rebalance:
        """The strategy's portfolio at the day's close, and the trades from `held`, which by default is cash.

        `strategy` is a dict or the path of a YAML file. With `capital`, trades are also in whole lots, and
        market values in `held` are parts of it. Limits that cannot all hold raise `UserError`, or with `relax`
        are loosened as in a backtest.

        Example::

            strategy = {"signal": {"book_to_price": 1}, "benchmark": "000300.SH", "limits": {"tracking_error": 0.04}}
            mart.optimize(strategy, date="2021-06-30", capital=1e8).trades
        """
        rebalance.check_capital(capital)
        plan = rebalance.Planner(self._lists, read_strategy(strategy))
        forecast = read_forecast(self._store, date)
        weights = self._lists.weights({} if held is None else held, forecast.model.trade_date, capital)
        return _warned(plan.rebalance(forecast, weights, capital, relax))

    def backtest(self, strategy: StrategySource, progress: bool = True) -> backtest.Backtest:
        """Walks forward: decides at each rebalance day's close, and trades at the next day's.

        Example::

            result = mart.backtest("value_tilt.yml")
            result.returns["portfolio_return"].add(1).cumprod()
            result.write("value_tilt")
        """
        return _warned(backtest.run(rebalance.Planner(self._lists, read_strategy(strategy)), progress))


def _warned(result: Result) -> Result:
    for note in result.notes:
        warnings.warn(note, stacklevel=3)
    return result


def _period(start: Date | None, end: Date | None) -> tuple[datetime.date, datetime.date]:
    first, last = as_date(start or datetime.date.min), as_date(end or datetime.date.max)
    if first > last:
        raise UserError(f"The start, {first}, is after the end, {last}.")
    return first, last
