"""From an empty folder to the served market's exposures, through every kind of fault."""

from collections import Counter
from datetime import date

import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest

from fetch.mocks.baostock import LOGGED_OUT
from fetch.mocks.eastmoney import BUSY
from fetch.mocks.market import free_tables, tushare_tables
from fetch.mocks.serving import CUT, DROP
from fetch.mocks.tushare import TOKEN
from support.warehouse import assert_same_rows, build, query

pytestmark = pytest.mark.long

EIGHTEEN_MONTHS = ("--from", "2024-07-01", "--until", "2025-12-30")
WHOLE = ("--from", "2023-01-01", "--until", "2025-12-31")


@pytest.fixture(scope="module")
def market(small_data):
    return {path.stem: pq.read_table(path) for path in small_data.glob("*.parquet")}


@pytest.fixture(scope="module")
def served(market):
    return tushare_tables(market), *free_tables(market)


def assert_same_exposures(folder, small_db, warnings=()):
    database = folder.with_name("fetched.duckdb")
    build(folder, database, "--select", "+exposures", "+descriptors")
    assert assert_same_rows(small_db, database, "exposures") > 30_000
    assert_same_rows(small_db, database, "descriptors")
    issues = "select distinct issue from data_issues"
    assert set(query(database, issues).issue) - set(query(small_db, issues).issue) == set(warnings)


def test_tushare(from_tushare, tushare, market, small_db):
    tushare.today, tushare.cap = "20251230", 25
    # It dies between two pages of the tenth day.
    from_tushare.run_and_kill(tushare, lambda call: len(tushare.asked("daily")) == 28, *EIGHTEEN_MONTHS)
    assert from_tushare.files() == []
    assert tushare.asked("daily")[-1] == {"trade_date": "20240712", "limit": 6000, "offset": 0}
    tushare.calls.clear()

    tushare.per_minute, tushare.cap = 200, 100
    tushare.fail_now_and_then(DROP, CUT, (502, {}, b"<html>"), every=97)
    from_tushare.run(*EIGHTEEN_MONTHS)
    assert tushare.asked("daily")[0]["trade_date"] == "20240712"
    assert any(parameters["offset"] for parameters in tushare.asked("income_vip"))
    # One refusal tells an interface's limit.
    assert 0 < tushare.breaches <= len(Counter(name for name, _ in tushare.calls))
    history = tushare.distinct_calls()

    tushare.today = "20251231"
    from_tushare.run("--until", "2025-12-31")
    update = tushare.distinct_calls()
    print(f"calls: {history} for 18 months, {update} for one more day")
    assert from_tushare.files("daily")[-1].stem == "20251231"
    assert update < history / 5

    from_tushare.run(*WHOLE)
    # Tushare has no forecasts of long-term growth.
    long_term = market["estimates"].filter(pc.field("horizon") == "long_term")
    pq.write_table(long_term, from_tushare.folder / "estimates.parquet")
    assert_same_exposures(from_tushare.folder, small_db)

    assert TOKEN not in from_tushare.printed
    everything = [path for path in from_tushare.folder.parent.rglob("*") if path.is_file()]
    assert not any(TOKEN in str(path) or TOKEN.encode() in path.read_bytes() for path in everything)


def test_free(from_free, baostock, eastmoney, shenwan, market, small_db):
    servers = (baostock, eastmoney, shenwan)
    baostock.today, baostock.page_rows, eastmoney.page_rows = "2025-12-30", 200, 40
    eastmoney.is_shown = lambda row: row["NOTICE_DATE"] == row["UPDATE_DATE"] < "2025-12-31"
    from_free.run_and_kill(baostock, lambda call: len(baostock.calls) > 70, *EIGHTEEN_MONTHS)
    assert from_free.files() == []
    first_stock = baostock.asked("query_history_k_data_plus")[0]

    baostock.fail_now_and_then(DROP, CUT, LOGGED_OUT, every=23)
    eastmoney.fail_now_and_then(DROP, CUT, BUSY, (429, {"Retry-After": 30}, b""), every=23)
    shenwan.fail_now_and_then(CUT, every=2)
    from_free.run(*EIGHTEEN_MONTHS)
    assert baostock.asked("query_history_k_data_plus").count(first_stock) == 1
    history = sum(server.distinct_calls() for server in servers)

    baostock.today = "2025-12-31"
    eastmoney.is_shown = lambda row: row["NOTICE_DATE"] == row["UPDATE_DATE"]
    from_free.run("--until", "2025-12-31")
    update = sum(server.distinct_calls() for server in servers)
    print(f"calls: {history} for 18 months, {update} for one more day")
    assert from_free.files("baostock")[-1].stem == "20251231"
    assert update < history / 5

    # The corrections come after the first reports have been saved, as they do for one who fetches daily.
    from_free.run(*WHOLE)
    eastmoney.is_shown = lambda row: True
    from_free.run("--until", "2025-12-31", "--refresh-from", date(2017, 1, 1))
    # These sources have no forecasts.
    pq.write_table(market["estimates"], from_free.folder / "estimates.parquet")
    assert_same_exposures(from_free.folder, small_db, ["restated_figures"])
