"""Which of Tushare's tables are asked for, and in what pieces."""

from collections.abc import Sequence
from datetime import date
from functools import partial

import pyarrow as pa

from factormart.fetch import costs
from factormart.fetch.download import Download
from factormart.fetch.errors import FetchError, QuotaUsed, Refused
from factormart.fetch.periods import DAY, MONTH, YEAR, Span, first_statement_day, in_halves, ymd
from factormart.fetch.rows import Fields
from factormart.fetch.tushare.api import Tushare
from factormart.fetch.tushare.statements import get_statements

INDEXES = ("000016.SH", "000300.SH", "000905.SH", "000852.SH")
# Some years of the CSI 300's weights are only under its Shenzhen code.
_WEIGHTED_INDEXES = (*INDEXES, "399300.SZ")

FIELDS = {
    "trade_cal": Fields("cal_date exchange", "is_open", required="cal_date is_open"),
    "daily": Fields("ts_code trade_date", "close pre_close vol amount", required="ts_code trade_date close"),
    "daily_basic": Fields(
        "ts_code trade_date", "close total_share float_share total_mv circ_mv", required="ts_code trade_date"
    ),
    "stock_basic": Fields("ts_code name industry list_date delist_date", required="ts_code"),
    "namechange": Fields("ts_code start_date end_date name", required="ts_code start_date name"),
    "index_member_all": Fields("ts_code in_date out_date l1_code l1_name", required="ts_code in_date"),
    "dividend": Fields(
        "ts_code ex_date end_date ann_date imp_ann_date div_proc",
        "cash_div_tax cash_div stk_div",
        required="ts_code ex_date",
    ),
    "shibor": Fields("date", "on 1w 2w 1m 3m 6m 9m 1y", required="date"),
    "index_daily": Fields("ts_code trade_date", "close", required="ts_code trade_date close"),
    "index_weight": Fields(
        "index_code trade_date con_code", "weight", required="index_code trade_date con_code"
    ),
    "report_rc": Fields(
        "ts_code report_date org_name quarter", "np eps", required="ts_code report_date quarter"
    ),
}


def get_market(api: Tushare, download: Download) -> None:
    calendar = _get_calendar(api, download)
    _get_prices(api, download, [day for day in calendar if day >= download.first])
    for table, cost, choices in (
        ("stock_basic", "no stock has a name or a delisting date", [{"list_status": x} for x in "LDP"]),
        ("namechange", "ST stocks stay in the estimation universe", [{}]),
        ("index_member_all", "industries have no history", [{"is_new": x} for x in "YN"]),
    ):
        with download.table(table, cost):
            download.get_whole(f"{table}/all", partial(_ask, api, table, *choices))
    get_statements(api, download)
    with download.table("dividend", costs.DIVIDENDS):
        days = [day for day in calendar if day <= download.as_of]
        download.get_days("dividend", days, partial(_ask_day, api, "dividend", "ex_date"))

    # The rate and the lists in force on the first day are dated before it.
    month_before = download.first - 31 * DAY
    with download.table("shibor", costs.RATES):
        download.get_spans("shibor", month_before, YEAR, partial(_ask_span, api, "shibor"))
    with download.table("index_daily", costs.INDEX_PRICES):
        whole = Span(month_before, download.as_of)
        for index in INDEXES:
            download.get_whole(
                f"index_daily/{index}", partial(_ask_span, api, "index_daily", whole, ts_code=index)
            )
    with download.table("index_weight", costs.INDEX_WEIGHTS):
        for index in _WEIGHTED_INDEXES:
            ask = partial(_ask_span, api, "index_weight", index_code=index)
            download.get_spans(f"index_weight/{index}", month_before, YEAR, ask, settling_days=31)
    # Accounts that may not read it get a few trial calls a day.
    cost = "there are no analyst alphas, and earnings_yield and growth rest on reported figures"
    with download.table("report_rc", cost, excused=(Refused, QuotaUsed)):
        download.get_spans(
            "report_rc", download.first - 366 * DAY, MONTH, partial(_ask_span, api, "report_rc")
        )
    download.finish(prices="daily")


def _ask(api: Tushare, table: str, *choices: dict[str, str]) -> pa.Table:
    return FIELDS[table].table(
        [row for choice in choices for row in api.rows(table, FIELDS[table], **choice)]
    )


def _ask_day(api: Tushare, table: str, column: str, day: date) -> pa.Table:
    return _ask(api, table, {column: ymd(day)})


def _ask_span(api: Tushare, table: str, span: Span, **choice: str) -> pa.Table:
    def ask(part: Span) -> list[dict]:
        return api.rows(table, FIELDS[table], start_date=ymd(part.first), end_date=ymd(part.last), **choice)

    return FIELDS[table].table(in_halves(ask, span))


def _get_calendar(api: Tushare, download: Download) -> list[date]:
    """The trading days, from the first on which a dividend matters."""
    span = Span(first_statement_day(download.first), download.as_of)
    try:
        download.get_whole("trade_cal/all", partial(_ask_span, api, "trade_cal", span, exchange="SSE"))
    except (Refused, QuotaUsed):
        days = (span.first + number * DAY for number in range((span.last - span.first).days + 1))
        return [day for day in days if day.weekday() < 5]
    download.complete("trade_cal")
    open_days = {
        date.fromisoformat(row["cal_date"]) for row in download.folder.read("trade_cal/all") if row["is_open"]
    }
    return sorted(day for day in open_days if day <= download.as_of)


def _get_prices(api: Tushare, download: Download, days: Sequence[date]) -> None:
    for table in ("daily", "daily_basic"):
        try:
            download.get_days(table, days, partial(_ask_day, api, table, "trade_date"))
            download.complete(table)
        except (Refused, QuotaUsed) as error:
            # New prices beside old share counts would give wrong caps after a bonus issue.
            if table == "daily" or download.folder.shows(table):
                raise FetchError(f"There are no new prices without {table}. {error}") from None
            download.skip(table, costs.SHARES, error)
    has_shares = download.is_complete("daily_basic") and download.folder.has("daily_basic")
    tables = ["daily", "daily_basic"] if has_shares else ["daily"]
    download.end_on_a_whole_day(tables, days)
    if not download.is_complete("trade_cal"):
        return
    for table in tables:
        gaps = [
            day for day in days if day < download.as_of and not download.folder.count(f"{table}/{ymd(day)}")
        ]
        for day in gaps:
            download.folder.withdraw(f"{table}/{ymd(day)}")
        if gaps:
            download.notes.append(
                f"{table} is empty on {len(gaps):,} of the trading days, first on {gaps[0]}. "
                "The next download asks for them again."
            )
