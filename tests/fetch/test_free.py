"""`fetch free`: the three protocols, servers that are down, and restatements."""

import json
from datetime import date

import pytest

from factormart.fetch.errors import Transient
from factormart.fetch.free import baostock_api, eastmoney_api, statements
from fetch.mocks.baostock import BAD_REQUEST, BANNED, framed
from fetch.mocks.eastmoney import error
from fetch.mocks.serving import DROP
from support.warehouse import shared

MONTH = ("--from", "2025-11-24", "--until", "2025-12-30")
NEXT_DAY = ("--until", "2025-12-31")
BY_DAY, BY_STOCK = "query_daily_history_k_AStock", "query_history_k_data_plus"
INCOME = "RPT_F10_FINANCE_GINCOME"


@pytest.fixture(autouse=True)
def short_histories(monkeypatch):
    monkeypatch.setattr("factormart.fetch.periods._STATEMENT_YEARS", 0)
    monkeypatch.setattr("factormart.fetch.free.eastmoney._EXCHANGES_OPENED", date(2025, 1, 1))


def always(reply):
    return lambda request, number: reply


def tables_of(downloads):
    return {path.relative_to(downloads.folder).parts[0] for path in downloads.files()}


def assert_served_prices(downloads, mock, last):
    served = [
        (row["date"], row["code"], float(row["close"]))
        for row in mock.tables["bars"]
        if MONTH[1] <= row["date"] <= last and not row["code"].startswith("sh.000")
    ]
    assert downloads.rows("baostock", "date", "code", "close") == sorted(served, key=repr)


def stamped(**row):
    return {name: f"{value} 00:00:00" if name.endswith("_DATE") else value for name, value in row.items()}


def test_an_update_asks_by_day_on_one_connection(from_free, baostock):
    output = from_free.run(*MONTH)
    assert "restatements" in output
    assert "terms of use apply" in output
    assert len(baostock.asked("login")) == 1
    baostock.calls.clear()
    from_free.run(*NEXT_DAY)
    assert_served_prices(from_free, baostock, "2025-12-31")
    assert all(call[2].startswith("sh.000") for call in baostock.asked(BY_STOCK))


@pytest.mark.parametrize("reply", [BAD_REQUEST, ["0", "success", BY_DAY, "anonymous", "", "date,code"]])
def test_prices_come_by_stock_if_they_do_not_by_day(from_free, baostock, reply):
    baostock.fault = lambda request, number: reply if request[0] == BY_DAY else None
    baostock.page_rows = 9  # a third of the days, so that the last page is full
    from_free.run(*MONTH)
    assert_served_prices(from_free, baostock, "2025-12-30")


def test_a_day_that_is_not_published_is_left_for_later(from_free, baostock):
    baostock.today = "2025-12-29"
    assert "no whole day after 2025-12-29" in from_free.run(*MONTH)
    assert_served_prices(from_free, baostock, "2025-12-29")


def test_without_eastmoney_the_rest_comes(from_free, eastmoney):
    eastmoney.fault = always(DROP)
    output = from_free.run(*MONTH)
    assert tables_of(from_free) == {"baostock", "securities", "industries", "index_prices", "index_weights"}
    assert "shares was skipped. Without it, no stock has a market cap" in output
    assert eastmoney.received == 7


def test_without_shenwan_the_csrcs_industries_stand_in_until_it_answers(from_free, shenwan):
    def schemes():
        return {path.parent.name for path in from_free.files("industries")}

    shenwan.fault = always(b"<html>")
    assert "CSRC" in from_free.run(*MONTH)
    assert schemes() == {"csrc"}
    assert len(from_free.rows("industries", "security_id", "industry")) > 10
    shenwan.fault = always(None)
    from_free.run(*MONTH)
    assert schemes() == {"shenwan"}
    shenwan.fault = always((508, {}, b""))
    assert "stays as an earlier download left it" in from_free.run(*MONTH)
    assert schemes() == {"shenwan"}


def test_a_ban_by_baostock_ends_its_calls_and_the_rest_comes(from_free, baostock):
    baostock.fault = lambda request, number: BANNED if number == 26 else None
    result = from_free.attempt(*MONTH)
    assert (result.code, baostock.received) == (1, 26)
    assert "barred" in result.output
    assert "baostock" not in tables_of(from_free)
    assert {"eastmoney", "industries", "risk_free"} <= tables_of(from_free)

    # A day later, the histories that came are not asked for again.
    [first_stock, *_] = baostock.asked(BY_STOCK)
    from_free.run(*NEXT_DAY)
    assert [call[2] for call in baostock.asked(BY_STOCK)].count(first_stock[2]) == 1
    assert_served_prices(from_free, baostock, "2025-12-31")


def test_a_client_that_is_too_old_is_told_the_way_out(from_free, baostock):
    baostock.fault = always(["10001004", "客户端版本号过期"])
    assert "--baostock-version" in from_free.attempt(*MONTH).output


def test_a_restatement_after_the_first_download_counts_from_its_own_date(from_free, eastmoney):
    def version(updated, profit):
        dates = {"REPORT_DATE": "2025-03-31", "NOTICE_DATE": "2025-04-20", "UPDATE_DATE": updated}
        return stamped(SECUCODE="600000.SH", PARENT_NETPROFIT=profit, **dates)

    history = [version("2025-04-20", 10), version("2025-12-24", 10), version("2025-12-29", 7)]
    for count, until in enumerate(["2025-12-22", "2025-12-24", "2025-12-30", "2025-12-31"], start=1):
        eastmoney.tables = {INCOME: history[:count]}
        from_free.run("--from", "2025-12-22", "--until", until)
    assert from_free.rows("eastmoney", "NOTICE_DATE", "PARENT_NETPROFIT") == [
        ("2025-04-20", 10),
        ("2025-12-29", 7),
    ]


def test_events_by_hand(from_free, eastmoney, shenwan):
    plan = {"SECUCODE": "600000.SH", "EX_DIVIDEND_DATE": "2025-06-03"}
    eastmoney.tables = {
        "RPT_SHAREBONUS_DET": [
            *2 * [stamped(**plan, REPORT_DATE="2024-12-31", PRETAX_BONUS_RMB=2.5, BONUS_IT_RATIO=4)],
            stamped(**plan, REPORT_DATE="2025-03-31", PRETAX_BONUS_RMB=2.5, BONUS_IT_RATIO=None),
        ],
        "RPT_F10_EH_EQUITY": [
            stamped(SECUCODE=code, END_DATE="2025-03-31", TOTAL_SHARES=total, LISTED_A_SHARES=0)
            for code, total in [("000001.SZ", 9), ("000001.SZ", 8), ("200002.SZ", 7), ("830001.NQ", 6)]
        ],
    }
    change = {"股票代码": 1, "计入日期": "2014-02-21 00:00:00", "行业代码": 210101, "更新日期": "2015-01-01"}
    shenwan.tables = {
        "StockClassifyUse_stock.xls": [change, change | {"计入日期": "2021-07-30", "行业代码": "740101"}],
        "SwClassCode_2021.xls": [{"行业代码": 740000, "一级行业名称": "合成行业"}],
    }
    from_free.run(*MONTH)
    assert from_free.rows("dividends", "ex_date", "cash_per_share", "split_ratio") == [
        ("2025-06-03", 0.5, 1.4)
    ]
    assert from_free.rows("shares", "security_id", "total_shares", "float_shares") == [("000001.SZ", 9, None)]
    assert from_free.rows("industries", "security_id", "valid_from", "industry") == [
        ("000001", "2014-02-21", "申万21"),
        ("000001", "2021-07-30", "合成行业"),
    ]


def test_no_row_is_lost_to_the_last_page_or_to_pages_that_shift(from_free, eastmoney, monkeypatch):
    monkeypatch.setattr(eastmoney_api, "_MOST_PAGES", 3)
    rows = [
        stamped(SECUCODE=f"6000{n:02}.SH", END_DATE=f"2025-01-{n:02}", TOTAL_SHARES=n) for n in range(1, 29)
    ]
    eastmoney.tables, eastmoney.page_rows = {"RPT_F10_EH_EQUITY": rows[1:]}, 5

    def add_a_first_row(request, number):
        assert int(request["pageNumber"]) <= 3
        if request["pageNumber"] == "2":
            eastmoney.tables = {"RPT_F10_EH_EQUITY": rows}

    eastmoney.fault = add_a_first_row
    from_free.run(*MONTH)
    assert sorted(from_free.rows("shares", "total_shares")) == [(n,) for n in range(1, 29)]


def test_eastmoney_is_called_at_a_steady_pace(from_free, eastmoney, clock):
    times = []
    eastmoney.fault = lambda request, number: times.append(clock.now)
    from_free.run(*MONTH)
    assert min(later - earlier for earlier, later in zip(times, times[4:], strict=False)) >= 2


def one_row(**row):
    return {"result": {"pages": 1, "count": 1, "data": [stamped(**row)]}, "code": 0}


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        (error(9501, "报表配置不存在"), "is not a table"),
        (one_row(SECUCODE="600000.SH", END_DATE="2025-01-02", RENAMED=1), "lacks one of the fields"),
        (one_row(SECUCODE="600000.SH", END_DATE="2019-01-02", TOTAL_SHARES=1), "not asked for"),
        ({"result": {"pages": 1, "count": 9, "data": []}}, "has 0 rows, but counts 9"),
    ],
)
def test_an_unexpected_reply_costs_its_table_and_is_reported(from_free, eastmoney, reply, expected):
    eastmoney.fault = lambda request, number: reply if request["reportName"] == "RPT_F10_EH_EQUITY" else None
    result = from_free.attempt(*MONTH)
    assert result.code == 1
    assert "RPT_F10_EH_EQUITY" in result.output
    assert expected in result.output
    assert "Please report this" in result.output
    assert {"baostock", "eastmoney", "shares"} - tables_of(from_free) == {"shares"}


def test_baostocks_real_frames():
    frames = {path.stem: path.read_bytes() for path in shared("replies/baostock").glob("*.bin")}
    request = frames["k_data_plus.request"]
    method, _, *arguments = request[21:].decode().split("\x01")[:-1]
    assert baostock_api.frame("00.9.10", method, *arguments) == request

    for name, count, column, first in [
        ("k_data_plus", 22, "date", "2024-01-02"),
        ("trade_dates", 10, "is_trading_day", "0"),
        ("stock_basic", 1, "outDate", ""),
        ("hs300_stocks", 300, "code", "sh.600000"),
    ]:
        rows, is_full = baostock_api.page_of(baostock_api.parts_of(frames[name]), name)
        assert (len(rows), rows[0][column], is_full) == (count, first, False)
        for damaged in (frames[name][:60] + frames[name][70:], frames[name][:150]):
            with pytest.raises(Transient):
                baostock_api.parts_of(damaged)
    for name in ("login", "stock_basic", "error_10004006"):
        assert framed(frames[name][8:10].decode(), baostock_api.parts_of(frames[name])) == frames[name]


def test_eastmoneys_real_rows(from_free, eastmoney, monkeypatch):
    monkeypatch.setattr("factormart.fetch.periods._STATEMENT_YEARS", 8)
    monkeypatch.setattr(statements, "FIELDS", {"balance": statements.FIELDS["balance"]})
    real = json.loads(shared("replies/eastmoney/f10_page_balance.json").read_bytes())["data"][0]
    assert set(statements.FIELDS["balance"].names) <= real.keys()
    eastmoney.tables = {"RPT_F10_FINANCE_GBALANCE": [real]}
    from_free.run(*MONTH)
    expected = (real["NOTICE_DATE"][:10], real["TOTAL_ASSETS"])
    assert from_free.rows("eastmoney", "NOTICE_DATE", "TOTAL_ASSETS") == [expected]
