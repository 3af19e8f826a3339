"""One random cell of a random table is spoiled, and the other stocks must not feel it.

Spoils of different stocks do not meet in the panel, so many share a run. FACTORMART_SPOILS multiplies their number.
"""

import os

import numpy as np
import pandas as pd
import pytest

from support.markets import read_market, write_tables
from support.tidy_market import DAYS, FEEDS, Stock, bystanders, run_on
from support.warehouse import factormart, query

ROUNDS = range(int(os.environ.get("FACTORMART_SPOILS", "1")))
SELECTED = ["--select", "+factor_returns", "+data_issues"]


def spoiled(frame, rng, first_row=0):
    """A copy with one number or date changed, and what was done."""
    frame = frame.reset_index(drop=True)
    cells = frame.select_dtypes(["number", "datetime"]).iloc[first_row:].notna().stack()
    row, column = cells.index[cells][rng.integers(cells.sum())]
    if frame[column].dtype.kind == "M":
        value = frame.loc[row, column] + pd.Timedelta(
            days=int(rng.choice([-3650, -365, -30, -1, 1, 3, 30, 365]))
        )
    else:
        frame = frame.astype({column: float})
        value = frame.loc[row, column] * rng.choice([10, 100, 1e4, 0.1, 0.01, 1e-4, -1, 0])
    what = f"{column} of row {row}, {frame.loc[row, column]} -> {value}"
    frame.loc[row, column] = value
    return frame, what


def is_refused(name, frame):
    """The reader refuses two rows for one key."""
    keys = {"prices": ["trade_date"], "shares": ["effective_on"], "dividends": ["ex_date"]}
    return name in keys and frame.duplicated(["security_id", *keys[name]]).any()


def staged(tables):
    """What staging makes of values that are not positive."""
    kept = {}
    for name, frame in tables.items():
        if name == "prices":
            frame = frame[(frame.close > 0) & (frame.volume >= 0)]
        numbers = frame.select_dtypes("number").columns.difference(["volume", "net_income_ytd", "eps_ytd"])
        kept[name] = frame.assign(**{column: frame[column].where(frame[column] > 0) for column in numbers})
    if "shares" in kept:
        kept["shares"] = kept["shares"].sort_values("effective_on").ffill()
    return kept


def eventful_stock(number, rng):
    stock = Stock(
        rng.choice(["60{:04}.SH", "30{:04}.SZ", "US{}"]).format(number), rng.choice(list(FEEDS)), number
    )
    stock.files_statements = True
    pause = rng.integers(10, 100)
    stock.suspend(pause, pause + rng.integers(1, 15))
    ex_date, placement = rng.choice(np.flatnonzero(stock.trades)[5:], 2, replace=False)
    stock.splits[ex_date], stock.issues[placement] = rng.choice([1.5, 2]), 1.2
    return stock


@pytest.mark.parametrize("seed", ROUNDS)
def test_a_stock_weighs_in_the_market_with_its_true_cap_and_return_or_not_at_all(seed):
    rng = np.random.default_rng(seed)
    stocks, parts, done = [eventful_stock(number, rng) for number in range(150)], bystanders(), {}
    early = 0
    for stock in stocks:
        tables = stock.tables()
        name = rng.choice([*tables, "prices", "prices"])
        # A stock's first price has nothing before it to be judged by.
        frame, what = spoiled(tables[name], rng, first_row=int(name == "prices"))
        early += name == "prices" and frame.trade_date.min() < DAYS[0]
        # Six dates before the market's first are a history, not one bad cell.
        if not is_refused(name, frame) and (
            name != "prices" or frame.trade_date.min() >= DAYS[0] or early < 6
        ):
            parts.append(staged(tables | {name: frame}))
            done[stock.security_id] = f"{stock.feed}: {name}.{what}"
    models = run_on(*parts)
    assert sorted(models["int_calendar"].trade_date) == list(DAYS)
    truth = pd.concat(stock.truth.assign(stock_return=stock.returns) for stock in stocks)
    days = models["int_stock_days"].merge(truth, on=["security_id", "trade_date"], suffixes=("", "_true"))
    # A wrong date moves a real event, so a bonus issue or a placement may come early or late.
    is_off = days.in_universe & ~(days.market_cap / days.market_cap_true).between(0.4, 2.5)
    is_off |= days.market_weight.notna() & ((days.one_day_return - days.stock_return_true).abs() > 0.2)
    assert len(done) > 100
    assert {stock: done[stock] for stock in days.security_id[is_off]} == {}
    assert days.in_universe.mean() > 0.85
    assert len(models["int_price_repairs"]) > 20


def others(database, stocks):
    exposures = query(database, "select * from exposures where not list_contains(?, security_id)", stocks)
    styles = query(database, "from factor_returns where factor_type = 'style'")
    return {
        "exposures": exposures.set_index(["trade_date", "security_id"])[list(styles.factor.unique())],
        "factor returns": styles.pivot(index="trade_date", columns="factor", values="factor_return"),
        "market return": query(database, "from market_returns").set_index("trade_date")[["market_return"]],
    }


def built(tables, folder):
    """None if the input is refused."""
    result = factormart(
        "build", "--data", write_tables(folder, tables), "--db", folder / "db.duckdb", *SELECTED
    )
    if result.returncode:
        assert ".parquet" in result.stderr, result.stderr
        return None
    return folder / "db.duckdb"


@pytest.mark.long
@pytest.mark.parametrize("seed", ROUNDS)
def test_the_marts_move_no_more_than_without_the_spoiled_stocks(seed, small_data, small_db, tmp_path):
    rng = np.random.default_rng(seed)
    clean = read_market(small_data)
    faulty, stocks, done = dict(clean), [], []
    for name in rng.choice(sorted(clean), 8):
        frame = faulty[name]
        stock = rng.choice(frame.security_id.unique()) if "security_id" in frame else None
        own = frame.security_id == stock if stock else pd.Series(True, frame.index)
        if frame[own].select_dtypes(["number", "datetime"]).notna().any(axis=None):
            rows, what = spoiled(frame[own], rng)
            dates = [column for column in rows if column.endswith(("_id", "_date", "effective_on"))]
            if rows.duplicated(dates).sum() == frame[own].duplicated(dates).sum():
                faulty[name] = pd.concat([frame[~own], rows])
                stocks += [stock] * bool(stock)
                done.append(f"{name} of {stock}: {what}")
    database = built(faulty, tmp_path / "faulty")
    if database:
        without = clean | {"prices": clean["prices"][~clean["prices"].security_id.isin(stocks)]}
        true, got, left_out = (
            others(path, stocks) for path in (small_db, database, built(without, tmp_path / "without"))
        )
        for name in true:
            moved, allowed = (
                (each[name] - true[name]).abs().groupby("trade_date").mean().max(axis=None)
                for each in (got, left_out)
            )
            assert moved <= allowed, (name, done)
