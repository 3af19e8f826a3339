"""The rows of a broker's or spreadsheet's list of holdings that are not long A shares: cash, totals, shorts."""

import re
from collections.abc import Sequence
from contextlib import suppress

import pyarrow as pa
import pyarrow.compute as pc

from factormart.ingest.cells import BLANKS, as_text, map_distinct
from factormart.ingest.findings import BadValue
from factormart.ingest.mapping.entries import Entry
from factormart.ingest.matching import Match
from factormart.ingest.schema import fold
from factormart.ingest.sources.base import Batch
from factormart.ingest.units import split_unit

_CASH = re.compile(
    r"[\[$(]?(cash([ _&].*)?|cny|rmb|usd|(cny|rmb|usd)[ _]cash)[\])]?"
    r"|.*(现金|存款|货币资金|备付金|资金余额|可用资金|人民币).*",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"(([a-z]+ |sub)?totals?|sum|.*(合计|总计|小计|汇总))[:：]?", re.IGNORECASE)
_SIDES = ("side", "direction", "longshort", "方向", "持仓方向", "多空", "多空方向", "买卖", "买卖方向")
# Not "sell" or 卖出, which beside a target weight say how to get there.
_SHORT = re.compile(r"short|空|空头|卖|卖空|做空", re.IGNORECASE)
_MARKETS = ("market", "exchange", "市场", "交易市场", "市场名称", "交易所")
_HONG_KONG = re.compile(r".*(港|HK|Hong Kong).*", re.IGNORECASE)
_AMOUNTS = ("weight", "shares", "market_value")


def name_cash_and_drop_totals(batch: Batch, positions: dict[str, int], encoding: str, cash_id: str) -> Batch:
    """The word is in the code's column, or, where that is blank, in any other."""

    def text(cell: object) -> str | None:
        value = as_text(cell, encoding)
        return None if value.lower() in BLANKS - {"na"} else value

    def label(cell: object) -> str | None:
        value = text(cell) or ""
        return cash_id if _CASH.fullmatch(value) else "" if _TOTAL.fullmatch(value) else None

    at = positions["security_id"]
    codes = map_distinct(batch.columns[at], text, pa.string())
    # These are tickers too, and stay as they are.
    own = map_distinct(
        codes, lambda code: None if code in ("USD", "SUM", "CASH") else label(code), pa.string()
    )
    codes = pc.coalesce(own, codes)
    for position, column in batch.columns.items():
        if codes.null_count and position != positions.get("portfolio_id"):
            codes = pc.coalesce(codes, map_distinct(column, label, pa.string()))
    named = Batch(batch.columns | {at: codes}, batch.lines, batch.titles)
    return named.filtered(pc.not_equal(codes, "").fill_null(True))


def _rows_that_say(
    batch: Batch, match: Match, headers: Sequence[str], word: re.Pattern[str]
) -> pa.Array | None:
    """None if it has none of these columns."""
    source = match.source
    at = next((at for at in batch.columns if fold(source.header[at]) in headers), None)
    if at is None:
        return None

    def says(cell: object) -> bool:
        with suppress(BadValue):
            return word.fullmatch(as_text(cell, source.encoding)) is not None
        return False

    return map_distinct(batch.columns[at], says, pa.bool_()).fill_null(False)


def name_hong_kong_stocks(batch: Batch, match: Match) -> Batch:
    """A spreadsheet turns 00700 into 700, which would pass for 000700.SZ."""
    if (is_there := _rows_that_say(batch, match, _MARKETS, _HONG_KONG)) is None:
        return batch
    at = match.positions["security_id"]
    codes = batch.columns[at]
    named = map_distinct(
        codes, lambda x: f"{x:0>4}.HK" if re.fullmatch(r"[1-9]\d{0,3}", x) else x, pa.string()
    )
    return Batch(batch.columns | {at: pc.if_else(is_there, named, codes)}, batch.lines, batch.titles)


def with_units_and_signs(rows: pa.Table, batch: Batch, match: Match) -> pa.Table:
    """`rows` are those of `batch`, typed. A column of its own may say which are short."""
    shorts = _rows_that_say(batch, match, _SIDES, _SHORT)
    for name in _AMOUNTS:
        values = rows[name]
        if not isinstance(match.table, Entry) and (unit := split_unit(match.headers.get(name, ""))[1]):
            values = pc.multiply(values, unit)
        if shorts is not None:
            is_short = pc.is_in(rows["_line"], pa.array(batch.lines).filter(shorts))
            values = pc.if_else(is_short, pc.negate(pc.abs(values)), values)
        rows = rows.set_column(rows.column_names.index(name), name, values)
    return rows


def add_up(rows: pa.Table, only: str | None) -> pa.Table:
    """One row for each list and holding, or for the holding `only`: deposits and margin are often given apart."""
    is_added = pc.equal(rows["security_id"], only) if only else rows["security_id"].is_valid()
    key = ["portfolio_id", "trade_date", "security_id"]
    others = [name for name in rows.column_names if name not in key]
    distinct = rows.filter(is_added).group_by([*key, *_AMOUNTS], use_threads=False)
    sums = distinct.aggregate([(name, "min") for name in others if name not in _AMOUNTS])
    sums = sums.rename_columns([name.removesuffix("_min") for name in sums.column_names])
    sums = sums.group_by(key, use_threads=False).aggregate(
        [(x, "sum" if x in _AMOUNTS else "min") for x in others]
    )
    sums = sums.rename_columns([*key, *others]).select(rows.column_names)
    return pa.concat_tables([rows.filter(pc.invert(is_added)), sums.cast(rows.schema)])
