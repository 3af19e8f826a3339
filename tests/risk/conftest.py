"""A small synthetic market with awkward industries and portfolios."""

from types import SimpleNamespace

import pandas as pd
import pytest
from threadpoolctl import threadpool_limits

from factormart.demo import generate_market
from support.warehouse import build

SELECTED = "+path:models/marts/risk +path:models/marts/portfolios +int_risk_findings"


@pytest.fixture(autouse=True, scope="module")
def one_thread():
    """On matrices this small, BLAS threads only wait for one another."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def market():
    tables = generate_market(stocks=70, days=300).tables
    prices = tables["prices"].to_pandas(date_as_object=False)
    days = list(prices["trade_date"].drop_duplicates().sort_values())
    last_priced = prices.groupby("security_id")["trade_date"].agg(["min", "max"])
    stocks = list(last_priced.index[(last_priced["min"] == days[0]) & (last_priced["max"] == days[-1])])
    a, b, c, *others = stocks
    # Two days on which five stocks trade, and so three with no regression.
    prices = prices[~prices["trade_date"].isin(days[40:42]) | prices["security_id"].isin(stocks[:5])]
    names = ["size", "size (industry)", "country", 'O\'Neil "银行"']
    industries = [
        (stock, names[number % 4], days[0], None)
        for number, stock in enumerate(last_priced.index)
        if stock not in (b, c)
    ]
    industries += [
        (b, "vanishes", days[0], days[200]),
        (b, "size", days[200], None),
        (c, "size", days[0], days[220]),
        (c, "appears", days[220], None),
    ]
    traded = prices[prices["security_id"].isin([a, b])].groupby("trade_date").size()
    start = next(day for day in days[150:] if traded.get(day) == 2 and day.weekday() == 4)
    close = prices[prices["trade_date"] == start].set_index("security_id")["close"]
    adjusted = (prices["close"] * prices["adj_factor"]).groupby(prices["security_id"])
    growth = (adjusted.max() / adjusted.first())[stocks]
    saturday = start + pd.Timedelta(days=1)

    def held(portfolio, column, amounts, day=start, benchmark=None):
        keys = {"portfolio_id": portfolio, "trade_date": day, "benchmark_id": benchmark}
        return [keys | {"security_id": stock, column: float(amount)} for stock, amount in amounts.items()]

    holdings = [
        *held("fractions", "weight", {a: 0.6, b: 0.3}, benchmark="SYNTHETIC_INDEX"),
        *held("percent", "weight", {a: 60, b: 30, "CASH": 10}, benchmark="fractions"),
        *held("values", "market_value", {a: 6e5, b: 3e5, "CASH": 1e5}, benchmark="NOWHERE"),
        *held("shares", "shares", {a: 6e5 / close[a], b: 3e5 / close[b], "CASH": 1e5}),
        *held("weekend", "weight", {a: 0.6, b: 0.3}, day=saturday),
        *held("hedged", "market_value", {a: 5e5, b: -5e5}),
        *held("ruined", "weight", {growth.idxmax(): -9}, days[0]),
        *held("undecided", "weight", {a: 0.5}, benchmark="cash"),
        *held("undecided", "weight", {b: 0.5}, benchmark="percent"),
        *held("cash", "weight", {"CASH": 1}),
        *held("strangers", "weight", {"999998.SH": 1}),
        *held("unpriced", "shares", {a: 100, "999998.SH": 100}),
        *held("future", "weight", {a: 1}, day=days[-1] + pd.Timedelta(days=3)),
        *held("mixed", "weight", {a: 0.9, b: -0.4, c: 0.3, "999999.SH": 0.05}, days[20], "SYNTHETIC_INDEX"),
        *held("mixed", "weight", {c: 0.5, others[0]: 0.7}, days[270], "percent"),
    ]
    frames = {
        name: tables[name].to_pandas(date_as_object=False)
        for name in ("securities", "shares", "index_weights", "risk_free")
    }
    frames |= {
        "prices": prices,
        "industries": pd.DataFrame(industries, columns=["security_id", "industry", "valid_from", "valid_to"]),
        "holdings": pd.DataFrame(holdings),
    }

    def write(folder, last_day=None):
        folder.mkdir(exist_ok=True)
        for name, frame in frames.items():
            dated = last_day is not None and "trade_date" in frame
            (frame[frame["trade_date"] <= last_day] if dated else frame).to_parquet(
                folder / f"{name}.parquet"
            )
        return folder

    def build_into(database, last_day=None, **settings):
        build(write(database.with_suffix(""), last_day), database, "--select", SELECTED, **settings)
        return database

    return SimpleNamespace(days=days, start=start, a=a, b=b, c=c, prices=prices, build=build_into)


@pytest.fixture(scope="session")
def market_db(once, market):
    return once("awkward.duckdb", market.build)
