"""`fetch tushare`: tiers, updates, limits and the token."""

import json
import threading
from collections import Counter

import pytest

from factormart.fetch import calls
from factormart.fetch.tushare import market, statements
from factormart.ingest.layouts.tushare import TABLES
from fetch.mocks.serving import DROP
from fetch.mocks.tushare import DAY_USED, DENIED, TOKEN, TushareMock, error
from support.warehouse import shared

WEEK = ("--from", "2025-12-22", "--until", "2025-12-30")
NEXT_DAY = ("--until", "2025-12-31")
VERSION = ("ts_code", "end_date", "f_ann_date", "report_type", "update_flag", "revenue")


@pytest.fixture(autouse=True)
def fewer_calls(monkeypatch):
    monkeypatch.setattr("factormart.fetch.periods._STATEMENT_YEARS", 0)
    for name in ("INDEXES", "_WEIGHTED_INDEXES"):
        monkeypatch.setattr(market, name, ["000300.SH"])


def served_rows(mock, table, columns, is_wanted=lambda row: True):
    return sorted({tuple(map(row.get, columns)) for row in mock.tables[table] if is_wanted(row)}, key=repr)


def only(interface, reply):
    return lambda request, number: reply if request["api_name"] == interface else None


def prices_only(request, number):
    return None if request["api_name"] in ("trade_cal", "daily", "daily_basic") else DENIED


def days_of(downloads, table="daily"):
    return [path.stem for path in downloads.files(table)]


def test_every_column_that_is_asked_for_is_one_that_a_build_reads():
    read = {table.name: {column.name for column in table.columns} for table in TABLES}
    for table, fields in (market.FIELDS | statements.FIELDS).items():
        assert set(fields.names) <= read[table]
    for table, fields in statements.FIELDS.items():
        assert set(fields.names) == read[table]


def test_the_delisted_past_industries_and_every_version_are_included(from_tushare, tushare):
    report = {**tushare.tables["income"][0], "end_date": "20250630", "update_flag": "1"}
    versions = [report | {"report_type": kind, "f_ann_date": f"2025080{kind}"} for kind in "1456"]
    tushare.change("income", versions)
    tushare.change(
        "stock_basic", [{"ts_code": f"60000{n}.SH", "list_status": x} for n, x in enumerate("LDP")]
    )
    tushare.change("index_member_all", [{"ts_code": "600000.SH", "in_date": x, "is_new": x} for x in "YN"])
    from_tushare.run(*WEEK)
    assert from_tushare.rows("income", "report_type") == [("1",), ("4",), ("5",)]
    assert len(from_tushare.rows("stock_basic", "ts_code")) == 3
    assert len(from_tushare.rows("index_member_all", "in_date")) == 2


def test_with_120_points_prices_come_and_the_costs_are_told(from_tushare, tushare):
    tushare.points = 120
    output = from_tushare.run(*WEEK)
    assert {path.parent.name for path in from_tushare.files()} == {"daily", "shibor"}
    assert len(days_of(from_tushare)) == 7
    assert "daily_basic was skipped. Without it, no stock has a market cap" in output
    assert "balancesheet was skipped. Without it, there is no book_to_price" in output
    assert "points do not allow" in output

    tushare.points = 5000
    output = from_tushare.run(*WEEK)
    assert days_of(from_tushare, "daily_basic") == days_of(from_tushare)
    assert [line.split()[0] for line in output.splitlines() if "skipped" in line] == ["report_rc"]


def test_with_2000_points_statements_come_stock_by_stock(from_tushare, tushare, monkeypatch):
    monkeypatch.setattr(statements, "_RECHECKED_STOCKS", 0)
    tushare.points = 2000
    reports = [row for row in tushare.tables["income"] if row["report_type"] in "145"]
    punctual = [
        row["ts_code"] for row in reports if (row["end_date"], row["report_type"]) == ("20250930", "1")
    ]
    late, later = sorted(set(punctual))[:2]
    tushare.change(
        "income", [x for x in reports if x["ts_code"] not in (late, later) or x["end_date"] < "20250930"]
    )
    from_tushare.run(*WEEK)
    assert from_tushare.rows("income", *VERSION) == served_rows(tushare, "income", VERSION)

    plans = [{"ts_code": later, "end_date": "20250930", "actual_date": None}]
    tushare.change("disclosure_date", [*plans, plans[0] | {"ts_code": late, "actual_date": "20251231"}])
    tushare.change("income", [x for x in reports if x["ts_code"] != later or x["end_date"] < "20250930"])
    tushare.calls.clear()
    from_tushare.run(*NEXT_DAY)
    assert from_tushare.rows("income", *VERSION) == served_rows(tushare, "income", VERSION)
    assert set(punctual) & {call["ts_code"] for call in tushare.asked("income")} == {late}

    tushare.points = 5000
    from_tushare.run(*NEXT_DAY)
    assert {path.parent.name for path in from_tushare.files("income")} == {"periods"}


def test_old_corrections_are_found_a_few_stocks_at_a_time(from_tushare, tushare, monkeypatch):
    monkeypatch.setattr(statements, "_RECHECKED_STOCKS", 6)
    tushare.points = 2000
    from_tushare.run(*WEEK)
    tushare.change("balancesheet", [row | {"total_assets": 1.0} for row in tushare.tables["balancesheet"]])
    from_tushare.run(*WEEK)
    assert len(set(from_tushare.rows("balancesheet", "total_assets"))) > 1
    from_tushare.run(*WEEK)
    assert set(from_tushare.rows("balancesheet", "total_assets")) == {(1.0,)}


def test_recent_days_are_asked_for_again_and_older_ones_on_request(from_tushare, tushare):
    def corrected():
        return sorted({day for day, close in from_tushare.rows("daily", "trade_date", "close") if close == 1})

    from_tushare.run(*WEEK)
    before = {path: path.read_bytes() for path in from_tushare.files()}
    tushare.change("daily", tushare.tables["daily"][::-1])
    from_tushare.run(*WEEK)
    assert {path: path.read_bytes() for path in from_tushare.files()} == before

    tushare.fault = prices_only
    tushare.change("daily", [row | {"close": 1} for row in tushare.tables["daily"]])
    from_tushare.run(*NEXT_DAY)
    assert corrected() == ["20251226", "20251229", "20251230", "20251231"]
    from_tushare.run(*NEXT_DAY, "--refresh-from", "2025-12-24")
    assert corrected()[0] == "20251224"


def test_a_deleted_or_damaged_file_comes_again(from_tushare, tushare):
    tushare.fault = prices_only
    from_tushare.run(*WEEK)
    before = {path: path.read_bytes() for path in from_tushare.files()}
    deleted, damaged = from_tushare.files("daily")[:2]
    deleted.unlink()
    damaged.write_bytes(before[damaged][:100])
    with (from_tushare.folder / ".fetch/tushare/ledger.jsonl").open("a") as ledger:
        ledger.write('["daily/2025')
    from_tushare.run(*WEEK)
    assert {path: path.read_bytes() for path in from_tushare.files()} == before


@pytest.mark.parametrize(("table", "kept"), [("daily", 0), ("daily", 5), ("daily_basic", 0)])
def test_a_day_that_the_server_is_still_loading_is_held_back(from_tushare, tushare, table, kept):
    tushare.fault = prices_only
    rows = tushare.tables[table]
    last = [row for row in rows if row["trade_date"] == "20251230"]
    tushare.change(table, [row for row in rows if row not in last[kept:]])
    assert "no whole day after 2025-12-29" in from_tushare.run(*WEEK)
    assert days_of(from_tushare)[-1] == days_of(from_tushare, "daily_basic")[-1] == "20251229"
    tushare.change(table, rows)
    from_tushare.run(*WEEK)
    assert Counter(from_tushare.rows(table, "trade_date"))["20251230",] == len(last)


def test_an_empty_reply_takes_nothing_away_and_is_not_believed(from_tushare, tushare):
    tushare.fault = prices_only
    rows = tushare.tables["daily"]
    tushare.change("daily", [row for row in rows if row["trade_date"] != "20251223"])
    assert "daily is empty on 1 of the trading days, first on 2025-12-23" in from_tushare.run(*WEEK)
    tushare.change("daily", [row for row in rows if row["trade_date"] != "20251229"])
    from_tushare.run(*NEXT_DAY)
    assert len(days_of(from_tushare)) == 8


def test_the_range_has_no_gap_whatever_is_asked(from_tushare, tushare):
    tushare.fault = only("daily_basic", DROP)
    assert from_tushare.attempt("--from", "2025-12-01", "--until", "2025-12-31").code == 1
    tushare.fault = prices_only
    from_tushare.run("--from", "2025-12-22", "--until", "2025-12-23")
    assert days_of(from_tushare) == ["20251222", "20251223"]
    from_tushare.run("--from", "2025-12-29", "--until", "2025-12-29")
    assert "from 2025-12-22 to 2025-12-29" in from_tushare.run("--until", "2025-12-24")
    assert len(days_of(from_tushare)) == 6


def test_a_used_quota_stops_the_run_without_waiting_and_it_resumes(from_tushare, tushare, clock):
    tushare.fault = lambda request, number: DAY_USED if len(tushare.asked("daily")) == 3 else None
    result = from_tushare.attempt(*WEEK)
    assert (result.code, clock.now, from_tushare.files()) == (1, 0, [])
    assert "每天最多" in result.output
    tushare.fault = prices_only
    from_tushare.run(*WEEK)
    assert len(tushare.asked("daily")) == len(days_of(from_tushare)) == 7


def test_a_table_that_stops_halfway_stays_out_of_view(from_tushare, tushare):
    def trial(request, number):
        return (
            DAY_USED if request["api_name"] == "report_rc" and len(tushare.asked("report_rc")) == 12 else None
        )

    tushare.fault = trial
    assert "report_rc was skipped" in from_tushare.run(*WEEK)
    assert from_tushare.files("report_rc") == []
    tushare.calls.clear()
    from_tushare.run(*WEEK)
    assert len(tushare.asked("report_rc")) == 1
    assert len(from_tushare.files("report_rc")) > 1


def test_new_prices_do_not_come_without_their_share_counts(from_tushare, tushare):
    tushare.fault = prices_only
    from_tushare.run(*WEEK)
    tushare.fault = only("daily_basic", DENIED)
    result = from_tushare.attempt(*NEXT_DAY)
    assert (result.code, days_of(from_tushare)[-1]) == (1, "20251230")
    assert "daily_basic" in result.output.partition("Error")[2]


def test_a_given_limit_is_never_passed(from_tushare, tushare, clock):
    tushare.fault = prices_only
    tushare.per_minute = 5
    from_tushare.run(*WEEK, "--calls-per-minute", "5")
    assert tushare.breaches == 0
    assert clock.now > 60


def test_a_month_with_too_many_rows_is_asked_for_in_parts(from_tushare, tushare):
    columns = ("ts_code", "report_date", "org_name", "quarter")
    rows = [tushare.tables["report_rc"][0] | {"report_date": f"202511{day:02}", "org_name": str(n)}
            for day in range(1, 31) for n in range(20)]  # fmt: skip
    tushare.change("report_rc", rows)
    tushare.cap, tushare.deepest = 100, 200
    from_tushare.run(*WEEK)
    assert from_tushare.rows("report_rc", *columns) == served_rows(tushare, "report_rc", columns)


def test_a_silent_server_times_out_and_is_tried_again(from_tushare, tushare, monkeypatch):
    monkeypatch.setattr(calls, "TIMEOUT_SECONDS", 1.0)
    ended = threading.Event()
    tushare.fault = lambda request, number: ended.wait() and DROP if number == 1 else None
    try:
        assert "timed out. Trying again" in from_tushare.run(*WEEK)
    finally:
        ended.set()


def page(fields, items, has_more=False):
    return {"code": 0, "msg": "", "data": {"fields": fields.split(), "items": items, "has_more": has_more}}


CLOSES = "ts_code trade_date close"


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        (error(1, f"no such call as {TOKEN}"), "is an error. Please report this"),
        (["x" * 280, TOKEN], "has no code"),
        ({"code": 0, "data": None}, "has no table"),
        (page("ts_code trade_date", [["A", "20251222"]]), "lacks one of the fields"),
        (page(CLOSES, [["A", "20251222"]]), "do not fit its fields"),
        (page(CLOSES, [["A", "20251222", "high"]]), "text in place of a number"),
        (page(CLOSES, [["A", "20200102", 1]]), "not asked for"),
        (page(CLOSES, [], True), "promises more rows"),
        (page(CLOSES, [["A", "20251222", 1], ["B", "20251222", 1]], True), "promises more rows"),
        (f"<html>{TOKEN}".encode(), "failed 7 times in a row: the reply is cut short or is not JSON"),
        ((500, {}, TOKEN.encode()), "HTTP 500 ***"),
        (DENIED, "no new prices without daily. Your Tushare points"),
    ],
)
def test_a_bad_reply_gives_an_error_to_report_without_the_token(from_tushare, tushare, reply, expected):
    tushare.fault = only("daily", reply)
    result = from_tushare.attempt(*WEEK)
    assert (result.code, from_tushare.files()) == (1, [])
    assert expected in result.output.partition("Error: ")[2]
    assert "daily" in result.output.partition("Error: ")[2]
    assert TOKEN[:10] not in result.output


def test_a_wrong_token_is_not_shown_or_tried_again(from_tushare, tushare, monkeypatch):
    monkeypatch.setenv("TUSHARE_TOKEN", "mistyped0token")
    result = from_tushare.attempt(*WEEK)
    assert (result.code, tushare.received) == (1, 1)
    assert "does not accept the token" in result.output
    assert "mistyped0token" not in result.output


def test_the_token_follows_no_redirect_and_passes_no_proxy(from_tushare, tushare, clock, monkeypatch):
    with TushareMock({}, clock) as other:
        for name in ("http_proxy", "all_proxy"):
            monkeypatch.setenv(name, other.url)
        monkeypatch.setenv("no_proxy", "")
        monkeypatch.setenv("NO_PROXY", "")
        tushare.fault = lambda request, number: (307, {"Location": other.url}, b"")
        assert "HTTP 307" in from_tushare.attempt(*WEEK).output
        assert (tushare.received, other.received) == (1, 0)


def test_real_replies_are_read(from_tushare, tushare):
    replies = {path.stem: json.loads(path.read_bytes()) for path in shared("replies/tushare").glob("*.json")}
    real = {name: reply for name, reply in replies.items() if name != "dividend"}
    real["index_weight"] = replies["error_40203"]
    tushare.fault = lambda request, number: real.get(request["api_name"].removesuffix("_vip"))
    assert "index_weight was skipped" in from_tushare.run(*WEEK)
    for table, column in [
        ("balancesheet", "total_assets"),
        ("namechange", "name"),
        ("index_member_all", "l1_name"),
        ("report_rc", "eps"),
    ]:
        data = replies[table]["data"]
        assert set(from_tushare.rows(table, column)) == {
            (x[data["fields"].index(column)],) for x in data["items"]
        }
    assert set(market.FIELDS["dividend"].names) <= set(replies["dividend"]["data"]["fields"])
    assert set(statements.FIELDS["balancesheet"].names) <= set(replies["balancesheet"]["data"]["fields"])
