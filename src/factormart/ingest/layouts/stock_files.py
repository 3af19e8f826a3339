"""Folders with a file for each stock. docs/sources/stock-files.md describes the five forms."""

from factormart.ingest.layouts.common import has_stocks_or_indexes, with_any
from factormart.ingest.schema import Column, Conflicts, Kind, Table

_KINDS = {
    "name": Kind.TEXT,
    "change_percent": Kind.PERCENT,
    "turnover_percent": Kind.PERCENT,
    "turnover": Kind.FRACTION,
    "adjustflag": Kind.INTEGER,
    "tradestatus": Kind.INTEGER,
    "is_st": Kind.INTEGER,
}


def _form(
    form: str, signatures: tuple[tuple[str, ...], ...], code: str, date: str, close: str, **headers: str
) -> Table:
    """Each keyword is a column, and its value the header that this form gives it."""
    return Table(
        form,
        (
            Column("code", Kind.STOCK_ID, (code,), required=True, from_file_name=True),
            Column("date", Kind.DATE, (date,), required=True),
            Column("close", aliases=(close,), required=True),
            *(Column(name, _KINDS.get(name, Kind.NUMBER), (header,)) for name, header in headers.items()),
        ),
        key=("code", "date"),
        conflicts=Conflicts.MERGE,
        signatures=signatures,
        accepts=has_stocks_or_indexes,
        holds_prices=True,
    )


TABLES = (
    _form(
        "quantclass",
        (("交易日期", "收盘价"),),
        code="股票代码",
        date="交易日期",
        close="收盘价",
        name="股票名称",
        prev_close="前收盘价",
        volume="成交量",
        amount="成交额",
        market_cap="总市值",
        float_market_cap="流通市值",
    ),
    _form(
        "netease",
        (("日期", "收盘价"),),
        code="股票代码",
        date="日期",
        close="收盘价",
        name="名称",
        prev_close="前收盘",
        change="涨跌额",
        change_percent="涨跌幅",
        turnover_percent="换手率",
        volume="成交量",
        amount="成交金额",
        market_cap="总市值",
        float_market_cap="流通市值",
    ),
    _form(
        "baostock",
        with_any("date close", "code preclose pctChg turn adjustflag tradestatus isST"),
        code="code",
        date="date",
        close="close",
        prev_close="preclose",
        change_percent="pctChg",
        turnover_percent="turn",
        volume="volume",
        amount="amount",
        adjustflag="adjustflag",
        tradestatus="tradestatus",
        is_st="isST",
    ),
    _form(
        "akshare_eastmoney",
        (("日期", "收盘"),),
        code="股票代码",
        date="日期",
        close="收盘",
        change="涨跌额",
        change_percent="涨跌幅",
        turnover_percent="换手率",
        lots="成交量",
        amount="成交额",
    ),
    _form(
        "akshare_sina",
        (("date", "close"),),
        code="symbol",
        date="date",
        close="close",
        volume="volume",
        amount="amount",
        float_shares="outstanding_share",
        turnover="turnover",
    ),
)
