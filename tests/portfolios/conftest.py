"""A small synthetic market with futures, renamed stocks, bad index lists, and a day on which four stocks cannot trade.

It is built up to `cut`. Then it is built to its end, with the holdings of backtests as more input.
"""

import shutil
import warnings
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import factormart
from factormart.demo import generate_market
from support.markets import as_known_on, write_tables
from support.warehouse import build

INDEX = "000300.SH"
TILT = {
    "name": "tilt",
    "signal": {"momentum": 1, "STOM": -1, "my_signal": 1},
    "benchmark": INDEX,
    "limits": {"tracking_error": 0.06, "turnover": 0.3},
    "costs": {"buy": 0.001, "sell": 0.002},
}


@pytest.fixture(scope="session")
def desk():
    generated = generate_market(stocks=60, days=260).tables
    names = ("prices", "securities", "risk_free", "index_weights", "index_prices")
    tables = {name: generated[name].to_pandas(date_as_object=False) for name in names}
    prices = tables["prices"].drop(columns="prev_close")
    days = pd.DatetimeIndex(prices["trade_date"].unique()).sort_values()
    month_ends = days[:-1][days.month[1:] != days.month[:-1]]
    bought, decided = month_ends[-4], month_ends[-3]
    traded, start, cut = days[days.get_loc(decided) + 1], days[150], month_ends[-2]
    late = prices[(prices["trade_date"] >= start) & (prices["volume"] > 0)].groupby("security_id").size()
    whole = prices.groupby("security_id")["trade_date"].min() == days[0]
    steady = [code for code in late.index[late == late.max()] if whole[code] and code[:2] in ("00", "60")]
    up, down, halted, gone, plain, other, renamed, ticker = steady[:8]

    for stock, move in ((up, 1.1), (down, 0.9)):
        rows = prices[prices["security_id"] == stock].set_index("trade_date")
        limit = round(
            rows["close"][decided] * rows["adj_factor"][decided] / rows["adj_factor"][traded] * move, 2
        )
        later = (prices["security_id"] == stock) & (prices["trade_date"] >= traded)
        prices.loc[later, "close"] *= limit / rows["close"][traded]
    delisted_on = days[days.get_loc(decided) - 5]
    prices = prices.query(
        "not (security_id == @halted and trade_date == @traded or security_id == @gone and trade_date >= @delisted_on)"
    )
    tables["securities"].loc[tables["securities"]["security_id"] == gone, "delisted_on"] = delisted_on
    prices.loc[(prices["security_id"] == renamed) & (prices["trade_date"] < days[170]), "security_id"] = (
        "601999.SH"
    )
    tables["code_changes"] = pd.DataFrame(
        {"old_id": ["601999.SH"], "security_id": renamed, "changed_on": days[170]}
    )
    tables["prices"] = prices
    codes = sorted({*prices["security_id"], "CASH"})
    industries = {
        "security_id": codes,
        "industry": [f"industry {number % 4}" for number in range(len(codes))],
    }
    tables["industries"] = (
        pd.DataFrame(industries).assign(valid_from=days[0]).query("security_id != '601999.SH'")
    )
    for name in ("prices", "securities", "index_weights"):
        tables[name] = tables[name].replace({"security_id": {ticker: "CASH"}})
    for name in ("index_weights", "index_prices"):
        tables[name] = tables[name].assign(index_id=INDEX)

    signals = tables["prices"].query("trade_date.dt.day == 15")[["security_id", "trade_date"]]
    tables["signals"] = signals.assign(my_signal=np.random.default_rng(0).normal(size=len(signals)))

    members = tables["index_weights"]
    spoiled_on = members["trade_date"][members["trade_date"] > start].min()
    cell = members[members["trade_date"] == spoiled_on]["weight"].sort_values().index[-3]
    weight = members["weight"][cell]
    faults = {
        "times_100": {"weight": weight * 100},
        "negative": {"weight": -weight},
        "outsized": {"weight": 7.7},
        "shifted": {"trade_date": spoiled_on + pd.Timedelta(days=7)},
    }
    copies = [members.assign(index_id=name) for name in faults]
    for copy, fault in zip(copies, faults.values(), strict=True):
        copy.loc[cell, list(fault)] = list(fault.values())
    tables["index_weights"] = pd.concat([members, *copies])

    def held(portfolio, amounts, column="weight", day=start, benchmark=None):
        keys = {"portfolio_id": portfolio, "trade_date": day, "benchmark_id": benchmark}
        return [keys | {"security_id": code, column: float(amount)} for code, amount in amounts.items()]

    level = tables["index_prices"].set_index("trade_date")["close"][start]
    spellings = [
        "IF2506",
        "if2506.CFE",
        "IF2506.CFX",
        "IF9999.CCFX",
        "CFFEX.IF2506",
        "IF主力",
        INDEX,
        "399300.SZ",
    ]
    many = dict.fromkeys(late.index[:12], 1e4)
    holdings = [
        *(row for code in spellings for row in held(f"hedged by {code}", {plain: 1, code: -0.5})),
        *held("by value", {plain: 8e5, "Cash": 2e5, "IF2506": -5e5}, "market_value"),
        *held("by contracts", {plain: 8e5, "Cash": 2e5}, "market_value"),
        *held("by contracts", {"IF2506": -5e5 / 300 / level}, "shares"),
        *held("all index", {INDEX: 1}),
        *held("no members", {plain: 1, "IC2506": -1}),
        *held("old code", {"601999.SH": 0.4, plain: 0.6}),
        *held("both codes", {"601999.SH": 0.1, renamed: 0.3, plain: 0.6}),
        *held("ticker", {"CASH": 0.7, "现金": 0.3}),
        *held("active", {plain: 0.5, other: 0.4, up: -0.1, "999999.SH": 0.05}, benchmark=INDEX),
        *held("active", {plain: 1}, day=days[175]),
        *held("active", {plain: 0.5, down: 0.5}, day=days[185], benchmark="old code"),
        *held("slip", many | {late.index[0]: 1e7}, "market_value"),
        *held("slip", {plain: 1e4}, "market_value", days[160]),
        *held("huge", {plain: 0.5, other: 5e4}),
        *held("model", {down: 0.25, halted: 0.25, gone: 0.25, plain: 0.25}, day=bought),
        *held("model", {up: 0.3, other: 0.7}, day=decided),
    ]
    tables["holdings"] = pd.DataFrame(holdings)
    return SimpleNamespace(
        **{
            "tables": tables,
            "prices": prices,
            "days": days,
            "index": INDEX,
            "tilt": TILT,
            "spellings": spellings,
        },
        **{"start": start, "bought": bought, "decided": decided, "traded": traded, "cut": cut},
        **{"up": up, "down": down, "halted": halted, "gone": gone, "plain": plain, "other": other},
        **{"renamed": renamed, "delisted_on": delisted_on, "spoiled_on": spoiled_on},
        spoiled=members["security_id"][cell],
    )


@pytest.fixture(scope="session")
def early_db(once, desk):
    def make(path):
        tables, last = dict(desk.tables), desk.cut + pd.Timedelta(days=9)
        others = {
            "code_changes": tables.pop("code_changes"),
            "signals": tables.pop("signals").query("trade_date <= @last"),
        }
        tables = as_known_on(tables, last) | others
        build(write_tables(path.with_suffix(""), tables), path)

    return once("desk-early.duckdb", make)


@pytest.fixture(scope="session")
def backtest():
    def run(database, strategy):
        with (
            factormart.connect(database) as mart,
            warnings.catch_warnings(action="ignore", category=UserWarning),
        ):
            return mart.backtest(strategy)

    return run


@pytest.fixture(scope="session")
def following(desk):
    """A strategy that wants the weights of the portfolio `model`."""
    return {"name": "follower", "benchmark": "model", "start": desk.bought, "costs": TILT["costs"]}


@pytest.fixture(scope="session")
def early_tests(early_db, backtest, following):
    return {strategy["name"]: backtest(early_db, strategy) for strategy in (TILT, following)}


@pytest.fixture(scope="session")
def desk_db(once, desk, early_db, early_tests):
    def make(path):
        data = write_tables(path.with_suffix(""), desk.tables)
        for name, test in early_tests.items():
            test.write(path.with_name(name))
            shutil.copy(path.with_name(name) / "holdings.csv", data / f"holdings_{name}.csv")
        build(data, path)

    return once("desk.duckdb", make)


@pytest.fixture(scope="session")
def mart(desk_db):
    with factormart.connect(desk_db) as connected:
        yield connected
