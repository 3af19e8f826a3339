"""Prices and ST flags under baostock's own column names; listings and indexes in the standard layout."""

import glob
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import partial
from tempfile import TemporaryDirectory

import duckdb
import pyarrow as pa

from factormart.fetch import costs
from factormart.fetch.download import Download, progress
from factormart.fetch.errors import UnexpectedReply
from factormart.fetch.free.baostock_api import Baostock
from factormart.fetch.periods import MONTH, QUARTER, Span, spans, ymd
from factormart.fetch.rows import Fields, Rows

PRICES = "baostock"
# How far back the query for a whole day reaches, and whether it has delisted stocks, is not documented.
_RECENT_DAYS = 20
# Each stock's history waits here until all have come. Half of the stocks must not pass for a day.
_HISTORIES = "histories"
_UNADJUSTED = 3
# Each index's code, and the query for its members.
_INDEXES = {
    "sh.000016": "query_sz50_stocks",
    "sh.000300": "query_hs300_stocks",
    "sh.000905": "query_zz500_stocks",
}

_CALENDAR = Fields("calendar_date is_trading_day", required="calendar_date is_trading_day")
_LISTINGS = Fields("code code_name ipoDate outDate type", required="code ipoDate outDate type")
_BARS = Fields(
    "date code",
    "close preclose volume amount adjustflag turn tradestatus isST",
    required="date code close preclose",
)
_INDEX_BARS = Fields("date code", "close", required="date code close")
_MEMBERS = Fields("code", required="code")
_CLASSES = Fields("code industry", required="code industry")


def get_prices(api: Baostock, download: Download) -> list[date]:
    """Returns the trading days that have prices."""
    calendar = api.rows("query_trade_dates", _CALENDAR, download.first, download.as_of)
    days = sorted(
        date.fromisoformat(row["calendar_date"]) for row in calendar if row["is_trading_day"] == "1"
    )
    listings = [row for row in api.rows("query_stock_basic", _LISTINGS, "", "") if row["type"] == "1"]
    securities = partial(_LISTINGS.table, listings)
    names = {"code": "security_id", "code_name": "name", "ipoDate": "listed_on", "outDate": "delisted_on"}
    download.get_whole("securities/all", lambda: securities().drop_columns("type").rename_columns(names))
    download.complete("securities")

    due = [day for day in days if download.is_due(_piece(day), day)]
    done = _get_by_day(api, download, [day for day in due if day in days[-_RECENT_DAYS:]])
    if rest := [day for day in due if day not in done]:
        for day, bars in _by_stock(api, download, listings, rest):
            download.put(_piece(day), bars)
    download.folder.remove(_HISTORIES)
    download.end_on_a_whole_day([PRICES], days)
    download.complete(PRICES)
    return [day for day in days if day <= download.as_of]


def _piece(day: date) -> str:
    return f"{PRICES}/{ymd(day)}"


def _get_by_day(api: Baostock, download: Download, days: Sequence[date]) -> list[date]:
    """Returns the days that need not be asked for stock by stock."""
    done: list[date] = []
    with suppress(UnexpectedReply):
        for day in progress("prices by day", days):
            rows = api.rows("query_daily_history_k_AStock", _BARS, day)
            # An empty last day has not been published yet.
            if {row["date"] for row in rows} == {str(day)} or (not rows and done and day == days[-1]):
                download.put(_piece(day), _BARS.table(rows))
                done.append(day)
    return done


def _history(api: Baostock, code: str, fields: Fields, span: Span) -> pa.Table:
    rows = api.rows(
        "query_history_k_data_plus", fields, code, ",".join(fields.names), *span, "d", _UNADJUSTED
    )
    if stray := [row for row in rows if row["code"] != code]:
        raise UnexpectedReply(f"baostock's prices of {code}", "is for another code", stray[0])
    return fields.table(rows)


def _by_stock(
    api: Baostock, download: Download, listings: Rows, days: Sequence[date]
) -> Iterator[tuple[date, pa.Table]]:
    folder, span = download.folder, Span(days[0], days[-1])
    # A stopped run's histories serve if they cover these days.
    for begun in folder.pieces(_HISTORIES)[-1:]:
        held = Span(*map(date.fromisoformat, begun.split("/")[1].split("-")))
        span = held if held.first <= span.first and span.last <= held.last else span
    pieces = {
        f"{_HISTORIES}/{ymd(span.first)}-{ymd(span.last)}/{row['code']}": row["code"]
        for row in listings
        # A code becomes a file's name.
        if row["code"].replace(".", "", 1).isalnum()
        and (row["ipoDate"] or "") <= str(span.last)
        and (row["outDate"] or "9") >= str(span.first)
    }
    for piece in progress("prices by stock", [piece for piece in pieces if not folder.entry(piece)]):
        download.put(piece, _history(api, pieces[piece], _BARS, span))

    with (
        TemporaryDirectory(dir=folder.hidden) as spill,
        duckdb.connect(config={"memory_limit": "1GB", "temp_directory": spill}) as connection,
    ):
        connection.from_arrow(_BARS.table([])).create("bars")
        # DuckDB would take brackets in a path for a pattern.
        files = [glob.escape(str(folder.path(piece))) for piece in pieces if folder.count(piece)]
        if files:
            query = "insert into bars from read_parquet(?, hive_partitioning = false) order by date"
            connection.execute(query, [files])
        for day in progress("prices into days", days):
            yield day, connection.sql(f"from bars where date = '{day}' order by code").to_arrow_table()


def get_indexes(api: Baostock, download: Download, days: Sequence[date]) -> None:
    with download.table("index_prices", costs.INDEX_PRICES):
        for index in _INDEXES:
            download.get_whole(
                f"index_prices/{index}", partial(_index_prices, api, index, Span(days[0], days[-1]))
            )
    with download.table("index_weights", costs.INDEX_WEIGHTS):
        for index in _INDEXES:
            download.get_days(
                f"index_weights/{index}", _first_days(days, MONTH), partial(_members, api, index)
            )


def _index_prices(api: Baostock, index: str, span: Span) -> pa.Table:
    return _history(api, index, _INDEX_BARS, span).rename_columns({"date": "trade_date", "code": "index_id"})


def _members(api: Baostock, index: str, day: date) -> pa.Table:
    rows = [
        {"index_id": index, "trade_date": str(day), "security_id": row["code"]}
        for row in api.rows(_INDEXES[index], _MEMBERS, day)
    ]
    return Fields("index_id trade_date security_id").table(rows)


def get_industries(api: Baostock, download: Download, table: str, days: Sequence[date]) -> None:
    """The CSRC's industries, as they stood at the start of each quarter."""

    def ask(day: date) -> pa.Table:
        rows = [
            {"security_id": row["code"], "valid_from": str(day), "industry": row["industry"]}
            for row in api.rows("query_stock_industry", _CLASSES, "", day)
            if row["industry"]
        ]
        return Fields("security_id valid_from industry").table(rows)

    download.get_days(table, _first_days(days, QUARTER), ask)


def _first_days(days: Sequence[date], months: int) -> list[date]:
    return sorted(
        {next(day for day in days if day >= span.first) for span in spans(days[0], days[-1], months)}
    )
