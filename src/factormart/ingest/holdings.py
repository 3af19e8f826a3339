"""The rows of a broker's or spreadsheet's list of holdings that are not stocks: cash and totals."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from factormart.ingest.cells import BLANKS, as_text, map_distinct
from factormart.ingest.sources.base import Batch

_CASH = re.compile(
    r"[\[$(]?(cash([ _&].*)?|cny|rmb|usd|(cny|rmb|usd)[ _]cash)[\])]?"
    r"|.*(现金|存款|货币资金|备付金|资金余额|可用资金|人民币).*",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"((grand |sub)?totals?|sum|.*(合计|总计|小计|汇总))[:：]?", re.IGNORECASE)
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
