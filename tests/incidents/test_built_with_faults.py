"""One fault of each kind in the small synthetic market, built whole and day by day."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from support.markets import as_known_on, read_market, trading_days, write_tables
from support.warehouse import assert_same_rows, build, query, shared

SELECTED = ["--select", "+factor_returns", "+data_issues"]
RETIRED = "601999.SH"

pytestmark = pytest.mark.long


def cast_in(tables):
    """Stocks that trade on every one of the last 60 days, and have no ex-date in them."""
    days, prices = trading_days(tables), tables["prices"]
    late = prices[prices.trade_date >= days[-60]].groupby("security_id")
    steady = (late.size() == 60) & (late.adj_factor.nunique() == 1) & (late.total_shares.nunique() == 1)
    steady &= prices.groupby("security_id").size() > 500
    roles = dict(zip(["tick", "factor", "shares", "renamed", "paused"], steady.index[steady], strict=False))
    return SimpleNamespace(**roles, days=days, day=days[-10])


def with_faults(tables):
    cast, prices = cast_in(tables), tables["prices"].astype({"total_shares": float})
    days = cast.days

    def rows(stock, first, last):
        return (prices.security_id == stock) & prices.trade_date.between(first, last)

    prices.loc[rows(cast.tick, cast.day, cast.day), "close"] *= 100
    prices.loc[rows(cast.factor, cast.day, days[-1]), "adj_factor"] *= 20
    prices.loc[rows(cast.shares, days[-11], days[-9]), "total_shares"] *= 1e4
    # The update finds this stock's last good price far behind a bad one.
    prices.loc[rows(cast.paused, days[-21], days[-21]), "close"] *= 10
    prices = prices[~rows(cast.paused, days[-20], days[-6])]
    saturday = days[-30] + pd.offsets.Week(weekday=5)
    prices = pd.concat([prices, prices[rows(cast.tick, days[-30], days[-30])].assign(trade_date=saturday)])
    faulty = tables | {"prices": prices[(prices.trade_date < days[-1]) | (np.arange(len(prices)) % 4 == 0)]}
    for name, date in ("prices", "trade_date"), ("financials", "announced_on"), ("dividends", "ex_date"):
        frame = faulty[name]
        is_old = (frame.security_id == cast.renamed) & (frame[date] < days[-40])
        faulty[name] = frame.assign(security_id=frame.security_id.mask(is_old, RETIRED))
    change = pd.DataFrame({"old_id": [RETIRED], "security_id": cast.renamed, "changed_on": days[-40]})
    return faulty, {"code_changes": change}


@pytest.fixture(scope="session")
def cast(small_data):
    return cast_in(read_market(small_data))


@pytest.fixture(scope="session")
def built(once, small_data, cast):
    def make(folder):
        faulty, changes = with_faults(read_market(small_data))
        build(
            write_tables(folder / "then", as_known_on(faulty, cast.day) | changes),
            folder / "updated.duckdb",
            *SELECTED,
        )
        write_tables(folder / "now", faulty | changes)
        for name in "updated", "whole":
            build(folder / "now", folder / f"{name}.duckdb", *SELECTED)

    return once("with-faults", make)


def gaps(built, small_db, table, keys, where):
    clean, faulty = (
        query(path, f"select * from {table} where {where}").set_index(keys).select_dtypes("float")
        for path in (small_db, built / "whole.duckdb")
    )
    assert len(faulty) > 100
    assert faulty.isna().equals(clean.loc[faulty.index].isna())
    return (faulty - clean.loc[faulty.index]).abs()


@pytest.mark.parametrize(
    "table", ["main_intermediate.int_stock_days", "descriptors", "exposures", "factor_returns", "data_issues"]
)
def test_an_update_through_the_faults_equals_a_rebuild(built, table):
    assert assert_same_rows(built / "updated.duckdb", built / "whole.duckdb", table) > 0


def test_each_repair_is_listed_with_its_stock_and_day(built, cast):
    found = query(
        built / "whole.duckdb",
        "select issue, security_id, issue_date from data_issues where action like 'Repaired%'",
    )
    assert set(found.fillna("").itertuples(index=False, name=None)) == {
        ("bad_price_tick", cast.tick, cast.day),
        ("bad_price_tick", cast.paused, cast.days[-21]),
        ("adj_factor_jump", cast.factor, cast.day),
        ("share_count_fault", cast.shares, cast.days[-11]),
        ("stray_date", cast.tick, cast.days[-30] + pd.offsets.Week(weekday=5)),
        ("partial_last_day", "", cast.days[-1]),
    }


def test_the_calendar_has_neither_the_stray_day_nor_the_unfinished_one(built, cast):
    assert sorted(query(built / "whole.duckdb", "from market_returns").trade_date) == cast.days[:-1]


def test_repaired_stocks_have_their_true_descriptors(built, small_db, cast):
    stocks = f"security_id in ('{cast.factor}', '{cast.shares}', '{cast.renamed}')"
    gap = gaps(built, small_db, "descriptors", ["security_id", "trade_date"], stocks)
    assert gap[["lncap", "dastd", "rstr", "cmra", "stoa", "btop", "etop", "sgro"]].max().max() < 1e-9


def test_the_others_hardly_feel_the_faults(built, small_db, cast):
    others = f"security_id not in ('{cast.tick}', '{cast.paused}')"
    exposures = gaps(built, small_db, "exposures", ["security_id", "trade_date"], others)
    assert exposures.groupby("trade_date").mean().drop(columns="market_cap").max().max() < 0.15


def test_the_market_return_is_the_true_one_without_the_stocks_set_aside(built, small_db, cast):
    weighted = "select * from main_intermediate.int_stock_days where market_weight is not null"
    keys = ["security_id", "trade_date"]
    true = query(small_db, weighted).merge(
        query(built / "whole.duckdb", weighted)[keys], how="left", indicator="counts"
    )
    true = true[true.trade_date < cast.days[-1]]
    assert set(true.security_id[true.counts == "left_only"]) == {cast.tick, cast.paused}
    days = true[true.counts == "both"].groupby("trade_date")
    expected = days.apply(lambda day: np.average(day.one_day_return, weights=day.market_weight))
    market = query(built / "whole.duckdb", "from market_returns order by trade_date").market_return
    np.testing.assert_allclose(market[1:], expected, atol=1e-12)


def test_the_real_a_shares_keep_their_returns_and_style_returns(once, a_shares_db):
    repaired = once("a_shares-repaired.duckdb", lambda path: build(shared("a_shares"), path, *SELECTED))
    returns = (
        "select security_id, trade_date, stock_return, one_day_return from main_intermediate.int_stock_days"
    )
    given, kept = (query(path, f"{returns} where is_trading") for path in (a_shares_db, repaired))
    assert len(given.merge(kept)) >= 0.9995 * len(given) > 800_000
    styles = "select trade_date, factor, factor_return from factor_returns where factor_type = 'style'"
    off, on = (
        query(path, styles).pivot(index="trade_date", columns="factor", values="factor_return")
        for path in (a_shares_db, repaired)
    )
    assert off.corrwith(on).min() >= 0.99
