"""Walks a strategy forward through the days, and keeps what happened."""

import datetime
import os
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits
from tqdm.auto import tqdm

from factormart.api.display import Displayed, Part
from factormart.api.linking import linked
from factormart.api.store import listed
from factormart.errors import UserError
from factormart.i18n import speaking, tr
from factormart.marts import is_synthetic
from factormart.risk_model import Forecast, read_forecasts
from factormart.strategies.rebalance import Decision, Planner, open_risk_notes
from factormart.strategies.strategy import PERIODS, Strategy
from factormart.strategies.trading import Book, blocked_stocks, stock_returns

DAYS_A_YEAR = 252
COSTS = "(costs)"
# Days are read this many at a time, which bounds memory.
DAYS_A_READ = 42
RETURN_COLUMNS = ["portfolio_return", "cost", "turnover", "benchmark_return", "forecast_tracking_error"]
LOGS = {
    "holdings": ["portfolio_id", "trade_date", "security_id", "weight", "benchmark_id"],
    "relaxed": ["trade_date", "limit", "of", "asked", "reached"],
    "unfilled": ["trade_date", "security_id", "reason", "weight"],
    "delisted": ["trade_date", "security_id", "weight"],
}


@dataclass(repr=False)
class Backtest(Displayed):
    """Without a benchmark, active figures are the portfolio's own.

    Attributes:
        returns: by `trade_date`, the `portfolio_return` after costs, `cost`, `turnover`, `benchmark_return`, and
            the `forecast_tracking_error` at the close before.
        holdings: the standard input table, with a whole list for each day on which the strategy traded.
        exposures: the active exposures at each close.
        attribution: each day's active return by factor, `specific`, `risk_free`, `unmodelled` and `(costs)`.
        relaxed: each limit that could not hold, by the day of the decision.
        unfilled: each order that a trading rule stopped.
        delisted: each stock that left at its last price.
    """

    strategy: Strategy
    returns: pd.DataFrame
    holdings: pd.DataFrame
    exposures: pd.DataFrame
    attribution: pd.DataFrame
    relaxed: pd.DataFrame
    unfilled: pd.DataFrame
    delisted: pd.DataFrame
    factors: pd.DataFrame
    is_synthetic: bool
    notes: list[str]

    @property
    def compared(self) -> pd.DataFrame:
        """`returns` from the close of the first trade: of that day, only its costs count."""
        days = self.returns.copy()
        first = days.index[0]
        days.loc[first, ["portfolio_return", "benchmark_return"]] = -days.loc[first, "cost"], 0
        days.loc[first, "forecast_tracking_error"] = np.nan
        days["benchmark_return"] = days["benchmark_return"].fillna(0)
        return days.assign(active_return=days["portfolio_return"] - days["benchmark_return"])

    @property
    def linked_attribution(self) -> pd.DataFrame:
        """Each row adds up to the compounded return so far, less the benchmark's."""
        return linked(self.attribution, self.compared["benchmark_return"])

    @property
    def summary(self) -> pd.Series:
        """Yearly figures, but for the drawdown. Turnover leaves out the first purchase."""
        days = self.compared
        later = days.iloc[1:]
        years = (len(later) or np.nan) / DAYS_A_YEAR
        growth = (1 + days[["portfolio_return", "benchmark_return"]]).cumprod()
        own, benchmark = growth.iloc[-1] ** (1 / years) - 1
        tracking_error = later["active_return"].std() * np.sqrt(DAYS_A_YEAR)
        figures = {
            "portfolio_return": own,
            "benchmark_return": benchmark if self.strategy.benchmark else np.nan,
            "active_return": own - benchmark,
            "tracking_error": tracking_error,
            "forecast_tracking_error": np.sqrt((later["forecast_tracking_error"] ** 2).mean()),
            "information_ratio": later["active_return"].mean() * DAYS_A_YEAR / (tracking_error or np.nan),
            "max_drawdown": drawdown(growth["portfolio_return"]).min(),
            "turnover": later["turnover"].sum() / years,
            "cost": days["cost"].sum() / years,
        }
        return pd.Series(figures, name="value")

    def write(self, folder: str | os.PathLike[str], lang: str | None = None) -> None:
        """Writes holdings.csv, returns.csv and report.html. `lang` is en or zh."""
        from factormart.report.backtest import render
        from factormart.report.page import write_whole

        with speaking(lang):
            page = render(self)
        folder = Path(folder).expanduser()
        refuse_foreign_holdings(folder)
        write_whole(folder / "returns.csv", self.returns.to_csv(lineterminator="\n"))
        write_whole(folder / "holdings.csv", self.holdings.to_csv(index=False, lineterminator="\n"))
        write_whole(folder / "report.html", page)

    @property
    def heading(self) -> str:
        """What `summary` is of."""
        first, last = self.returns.index[[0, -1]]
        return tr(
            "{name}, {first} to {last}. Figures are yearly, but for the drawdown.",
            name=self.strategy.name,
            first=first.date(),
            last=last.date(),
        )

    def _parts(self) -> dict[str, Part]:
        return {self.heading: self.summary.dropna()}


def refuse_foreign_holdings(folder: Path) -> None:
    """A holdings.csv with no returns.csv beside it is the user's own input."""
    if (folder / "holdings.csv").exists() and not (folder / "returns.csv").exists():
        raise UserError(f"{folder} has a holdings.csv that no backtest wrote. Give another folder.")


def drawdown(growth: pd.Series) -> pd.Series:
    return growth / growth.cummax().clip(lower=1) - 1


@dataclass
class _Day:
    date: datetime.date
    forecast: Forecast | None
    returns: pd.Series
    risk_free: float
    factor_returns: pd.Series | None
    benchmark: pd.Series | None


# BLAS's threads only spin between products this small.
@threadpool_limits.wrap(limits=1, user_api="blas")
def run(planner: Planner, progress: bool) -> Backtest:
    dates, rebalance_days = _calendar(planner)
    walk = _Walk(planner)
    # With `disable=None` there is a bar only where someone can see it.
    with tqdm(
        total=len(rebalance_days), unit="rebalance", disable=None if progress else True, leave=False
    ) as bar:
        for day in _days(planner, dates):
            walk.close(day)
            if day.date in rebalance_days:
                walk.decide(day)
                bar.update()
    return walk.result()


def _calendar(planner: Planner) -> tuple[list[datetime.date], set[datetime.date]]:
    """The days from the first decision on, and the last of each period among them. The last day has no decision."""
    strategy, store = planner.strategy, planner.store
    days = list(store.risk_free_returns.index)
    earliest = store.forecast_days[0]
    for name in filter(None, (planner.benchmark_id, planner.universe_id)):
        query = "select min(trade_date) from portfolio_holdings where portfolio_id = ?"
        earliest = max(earliest, store.column(query, name)[0])
    start, end = strategy.start or earliest, strategy.end or days[-1]
    periods = pd.DatetimeIndex(days).to_period(PERIODS[strategy.rebalance])
    ends = [
        days[at]
        for at in np.flatnonzero(periods[1:] != periods[:-1])
        if start <= days[at] and days[at + 1] <= end
    ]
    if not ends:
        raise UserError(
            f"{strategy.label} has no rebalance day with a trading day after it, from {start} to {end}. "
            f"Forecasts run from {store.forecast_days[0]} to {days[-1]}."
        )
    if ends[0] < earliest:
        lack = (
            "risk forecast" if ends[0] < store.forecast_days[0] else "list of the benchmark or the universe"
        )
        raise UserError(
            f"{strategy.label} starts on {start}, but there is no {lack} for {ends[0]}. Start on {earliest} or later."
        )
    return [day for day in days if ends[0] <= day <= end], set(ends)


def _days(planner: Planner, dates: list[datetime.date]) -> Iterator[_Day]:
    store, benchmark_id = planner.store, planner.benchmark_id
    for at in range(0, len(dates), DAYS_A_READ):
        part = dates[at : at + DAYS_A_READ]
        span = part[0], part[-1]
        forecasts, returns = read_forecasts(store, *span), stock_returns(store, *span)
        factors = {day.date(): row for day, row in store.factor_returns(*span).iterrows()}
        benchmarks = planner.lists.history(benchmark_id, *span) if benchmark_id else {}
        for day in part:
            benchmark = benchmarks[day] if day in benchmarks else planner.benchmark(day)
            yield _Day(
                day,
                forecasts.get(day),
                returns[day],
                store.risk_free_returns[day],
                factors.get(day),
                benchmark,
            )


class _Walk:
    def __init__(self, planner: Planner) -> None:
        self.planner, self.strategy, self.book = planner, planner.strategy, Book()
        self.last: _Day | None = None
        self.active = self.book.weights
        self.pending: Decision | None = None
        self.logs: dict[str, list[pd.DataFrame]] = defaultdict(list)
        self.returns: dict[datetime.date, list[float]] = {}
        self.exposures: dict[datetime.date, pd.Series] = {}
        self.attribution: dict[datetime.date, pd.Series] = {}
        self.factor_types: dict[Any, str] = {}
        self.skipped: list[str] = []
        self.noted: dict[str, dict[str, None]] = defaultdict(dict)

    def decide(self, day: _Day) -> None:
        self.pending = (
            self.planner.decide(day.forecast, self.book.weights, relax=True) if day.forecast else None
        )
        if self.pending is None:
            self.skipped.append(str(day.date))
            return
        self._log("relaxed", day, self.pending.limits[self.pending.limits["is_relaxed"]])
        self.noted["open"] |= dict.fromkeys(self.pending.open_signals)
        self.noted["absent"] |= dict.fromkeys(self.pending.absent_signals)
        self.noted["unmodelled"] |= dict.fromkeys(self.pending.unmodelled.index)

    def close(self, day: _Day) -> None:
        last, self.last = self.last, day
        if last is None or not (self.pending or self.returns):
            self.active = _less(self.book.weights, day.benchmark)
            return
        held, idle, active = self.book.weights, self.book.idle, self.active
        earned, gone = self.book.drift(day.returns, day.risk_free)
        if earned <= -1:
            raise UserError(f"Short positions lost all the capital on {day.date}.")
        self._log("delisted", day, gone)
        cost, turnover = self._trade(day, held) if self.pending else (0.0, 0.0)
        cost *= 1 + earned
        self.active = _less(self.book.weights, day.benchmark)
        benchmark_return = np.nan
        if last.benchmark is not None:
            benchmark_return = Book(last.benchmark).drift(day.returns, day.risk_free)[0]
        parts = pd.Series({COSTS: -cost})
        if self.returns:
            cash = (1 if last.benchmark is None else 0) - active.sum() - idle
            parts = pd.concat([_sources(active, cash, last.forecast, day), parts])
        self.attribution[day.date] = parts
        forecast = last.forecast.model.risk(last.forecast.model.known(active)) if last.forecast else np.nan
        self.returns[day.date] = [earned - cost, cost, turnover, benchmark_return, forecast]
        if day.forecast:
            model = day.forecast.model
            self.exposures[day.date] = model.factor_exposures(model.known(self.active))
            self.factor_types |= day.forecast.factor_types.to_dict()

    def _trade(self, day: _Day, held: pd.Series) -> tuple[float, float]:
        assert self.pending
        blocked = blocked_stocks(self.planner.store, day.date, held.index.union(self.pending.weights.index))
        fill = self.book.trade(held, self.pending.weights, blocked, self.strategy.costs)
        self.pending = None
        self._log("unfilled", day, fill.unfilled)
        weights = self.book.weights.copy()
        if (cash := 1 - weights.sum()) and abs(cash) > 1e-12:
            weights[self.planner.lists.rules.cash_id] = cash
        self._log("holdings", day, weights)
        return fill.cost, fill.turnover

    def _log(self, name: str, day: _Day, rows: pd.DataFrame | pd.Series) -> None:
        if len(rows):
            frame = rows.to_frame("weight") if isinstance(rows, pd.Series) else rows
            self.logs[name].append(frame.assign(trade_date=pd.Timestamp(day.date), security_id=rows.index))

    def result(self) -> Backtest:
        store = self.planner.store
        if not self.returns:
            raise UserError(f"The signal has no values on any rebalance day: {listed(self.strategy.signal)}.")
        logs = {
            name: pd.concat(self.logs[name] or [pd.DataFrame()], ignore_index=True).reindex(columns=columns)
            for name, columns in LOGS.items()
        }
        benchmark_id = self.planner.benchmark_id and self.planner.benchmark_id.removesuffix(" (index)")
        logs["holdings"] = logs["holdings"].assign(portfolio_id=self.strategy.name, benchmark_id=benchmark_id)
        factors = pd.DataFrame({"factor_type": self.factor_types}).join(
            store.frame(
                "select factor, name_en, name_zh from factor_catalog where kind != 'descriptor'"
            ).set_index("factor")
        )
        return Backtest(
            replace(self.strategy, benchmark=benchmark_id),
            _by_day(self.returns).set_axis(RETURN_COLUMNS, axis=1),
            exposures=_by_day(self.exposures),
            attribution=_by_day(self.attribution).fillna(0.0),
            factors=factors,
            is_synthetic=is_synthetic(store.connection),
            notes=self._notes(logs["relaxed"]),
            **logs,
        )

    def _notes(self, relaxed: pd.DataFrame) -> list[str]:
        notes = open_risk_notes(list(self.noted["open"]))
        if len(relaxed):
            count, limits = relaxed["trade_date"].nunique(), listed(relaxed["limit"].unique(), 7)
            notes.append(
                tr(
                    "Rebalances at which limits were relaxed: {count:,} ({limits}).",
                    count=count,
                    limits=limits,
                )
            )
        if self.skipped:
            notes.append(
                tr("No trades for {days}: there was no signal or no forecast.", days=listed(self.skipped))
            )
        if names := listed(self.noted["absent"]):
            notes.append(tr("{factors} had no values at some rebalances, and counted as 0.", factors=names))
        if names := listed(self.noted["unmodelled"]):
            notes.append(
                tr(
                    "The risk model lost sight of {stocks}. They were kept, outside the forecast.",
                    stocks=names,
                )
            )
        return notes


def _less(weights: pd.Series, benchmark: pd.Series | None) -> pd.Series:
    return weights if benchmark is None else weights.sub(benchmark, fill_value=0)


def _sources(active: pd.Series, cash: float, forecast: Forecast | None, day: _Day) -> pd.Series:
    """The day's return of the last close's active weights, as `portfolio_attribution` divides it."""
    earned = active * day.returns.reindex(active.index, fill_value=0.0)
    if forecast is None or day.factor_returns is None:
        return pd.Series({"risk_free": cash * day.risk_free, "unmodelled": earned.sum()})
    known, explained = forecast.model.known(active), forecast.model.known(earned).sum()
    exposures = forecast.model.factor_exposures(known)
    by_factor = exposures * day.factor_returns.reindex(exposures.index).fillna(0)
    others = {
        "specific": explained - known.sum() * day.risk_free - by_factor.sum(),
        "risk_free": (known.sum() + cash) * day.risk_free,
        "unmodelled": earned.sum() - explained,
    }
    return pd.concat([by_factor, pd.Series(others)])


def _by_day(rows: dict[datetime.date, Any]) -> pd.DataFrame:
    return pd.DataFrame(list(rows.values()), pd.DatetimeIndex(list(rows), name="trade_date"))
