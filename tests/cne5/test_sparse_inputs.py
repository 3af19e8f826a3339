"""Little data still builds, with every dbt test, and the summary says what is missing."""

import pandas as pd
import pytest

from support.markets import read_market, trading_days, write_tables
from support.names import DESCRIPTORS, STYLES
from support.warehouse import assert_same_rows, build, query

PRICE_STYLES = {"beta", "momentum", "size", "residual_volatility", "liquidity", "nonlinear_size"}


def columns_with_values(database, table, columns):
    counts = query(database, f"select count(columns(*)) from {table}").iloc[0]
    return {column for column in columns if counts[column]}


def test_the_demo_fills_every_descriptor_and_style(demo_db):
    last_day = query(demo_db, "from coverage where trade_date = (select max(trade_date) from coverage)")
    shares = last_day.set_index("factor").share_by_count
    assert (shares[[*map(str.upper, DESCRIPTORS), "NLSIZE", *STYLES]] > 0.4).all()
    assert query(demo_db, "select is_synthetic from build_info").is_synthetic.all()


def test_prices_alone_give_the_six_price_styles(small_data, tmp_path):
    data = write_tables(tmp_path / "data", {"prices": read_market(small_data)["prices"]})
    summary = build(data, tmp_path / "w.duckdb")
    assert columns_with_values(tmp_path / "w.duckdb", "exposures", STYLES) == PRICE_STYLES
    assert "financials.common_equity: BLEV, BTOP" in summary
    assert "SYNTHETIC" not in summary


def test_five_stocks_have_descriptors_but_no_style(small_data, tmp_path):
    tables = read_market(small_data)
    five = tables["prices"].security_id.value_counts().index[:5]
    tables = {
        name: frame[frame.security_id.isin(five)] if "security_id" in frame else frame
        for name, frame in tables.items()
    }
    summary = build(write_tables(tmp_path / "data", tables), tmp_path / "w.duckdb")
    assert columns_with_values(tmp_path / "w.duckdb", "exposures", STYLES) == set()
    assert {"beta", "btop", "stoa"} <= columns_with_values(tmp_path / "w.duckdb", "descriptors", DESCRIPTORS)
    assert "Too few stocks" in summary


def test_thirty_days_say_how_many_each_descriptor_needs(small_data, tmp_path):
    tables = read_market(small_data)
    tables["prices"] = tables["prices"][tables["prices"].trade_date <= trading_days(tables)[29]]
    summary = build(write_tables(tmp_path / "data", tables), tmp_path / "w.duckdb")
    assert set(STYLES) - columns_with_values(tmp_path / "w.duckdb", "exposures", STYLES) == {
        "beta",
        "momentum",
        "residual_volatility",
    }
    assert "30 trading days" in summary
    assert "RSTR 148" in summary


def test_rows_for_suspended_days_change_nothing(small_data, small_db, tmp_path):
    tables = read_market(small_data)
    filled = query(
        small_db,
        """
        select prices.* replace (days.trade_date as trade_date, prices.close as prev_close, 0 as volume)
        from exposures as days asof join read_parquet(?) as prices
            on days.security_id = prices.security_id and days.trade_date > prices.trade_date
        where not days.is_trading
        """,
        str(small_data / "prices.parquet"),
    )
    assert len(filled) > 100
    tables["prices"] = pd.concat([tables["prices"], filled])
    build(write_tables(tmp_path / "data", tables), tmp_path / "w.duckdb")
    assert assert_same_rows(small_db, tmp_path / "w.duckdb", "exposures")


def test_a_stock_leaves_after_a_year_and_comes_back_and_one_without_a_cap_has_no_style(small_data, tmp_path):
    tables = read_market(small_data)
    prices, days = tables["prices"], trading_days(tables)
    counts = prices.security_id.value_counts()
    away, uncounted = sorted(counts[counts >= len(days) - 10].index)[:2]
    prices = prices[~((prices.security_id == away) & prices.trade_date.between(days[100], days[399]))].copy()
    prices.loc[prices.security_id == uncounted, prices.columns.str.contains("shares|market_cap")] = None
    database = tmp_path / "w.duckdb"
    build(write_tables(tmp_path / "data", {"prices": prices}), database)

    own = prices[prices.security_id == away].set_index("trade_date").sort_index()
    last_trade = days.index(own[: days[99]].index[-1])
    rows = query(database, "from descriptors where security_id = ?", away).set_index("trade_date")
    assert [day for day in days[99:401] if day not in rows.index] == days[last_trade + 253 : 400]
    # Back for one day: the year's window holds that day's turnover alone.
    assert rows.stoq[days[400]] - rows.stoa[days[400]] == pytest.approx(1.3862944)

    both = query(
        database,
        "from exposures join descriptors as d using (security_id, trade_date) where security_id = ?",
        uncounted,
    )
    assert both.dastd.notna().any()
    assert both[["size", "momentum", "market_cap", "stom"]].isna().all().all()
    assert not both.in_universe.any()
