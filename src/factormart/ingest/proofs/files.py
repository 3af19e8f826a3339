"""What one file's rows must show for it to be the table that its header suggests."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from factormart.ingest import ids
from factormart.ingest.cells import as_text
from factormart.ingest.dates import is_date
from factormart.ingest.findings import BadValue, Finding
from factormart.ingest.layouts.common import has_stocks_or_indexes
from factormart.ingest.mapping.entries import Entry
from factormart.ingest.matching import Match, folded_header
from factormart.ingest.schema import Kind, fold
from factormart.ingest.sources.base import Source
from factormart.ingest.units import split_unit
from factormart.ingest.wide import UNNAMED, first_rows

_BARS = {"open", "openprice", "high", "highestprice", "开盘价", "开盘", "最高价", "最高"}
_PRICES = ("当前价", "最新价", "市价", "现价", "参考市价", "price")
# Few funds hold this much of a typical stock, and few companies are worth less.
_LARGEST_POSITION = 1e9


def objection(match: Match) -> str | None:
    """Why the rows belie the match, to follow "but"."""
    try:
        if match.table.name == "holdings":
            return _not_holdings(match)
        if match.source.shape != "long":
            return None
        return _not_dates(match) or _not_its_codes(match)
    except BadValue:
        return None  # reading it will say which value is wrong


def misnamed(source: Source, stocks: set[str]) -> Iterator[Finding]:
    """A file of one stock's prices that is named after another."""
    named = ids.code_in_name(source.names[0])
    if named and len(stocks) == 1 and (own := min(stocks))[:6] != named[:6]:
        detail = f"{source.label} is named after {named}, but its rows say {own}."
        yield Finding("code_differs_from_name", detail, "They were read as the rows say.", security_id=own)


def with_held_shares(match: Match) -> Match:
    """Brokers list several counts, some with the shares sold that day. The market value shows which is held."""
    folded = folded_header(match.source.header, False)
    counts = [folded[name] for name in match.table.column("shares").spellings if name in folded]
    price = next((folded[name] for name in _PRICES if name in folded), None)
    if len(counts) < 2 or price is None or (value := match.positions.get("market_value")) is None:
        return match
    cells = first_rows(match.source, sorted({*counts, price, value}), None)

    def agreeing(count: int) -> int:
        rows = zip(*(map(number, cells[at]) for at in (count, price, value)), strict=True)
        return sum(abs(a * b - c) <= 0.001 * abs(c) for a, b, c in rows)

    return replace(match, positions=match.positions | {"shares": max(counts, key=agreeing)})


def number(text: str) -> float:
    """A rough reading, for a look at a file. NaN if it is none."""
    try:
        return float(re.sub(r"[,% ]", "", text))
    except ValueError:
        return float("nan")


def _sample(match: Match, name: str) -> Sequence[str]:
    cells = match.source.sample(match.positions[name]) if name in match.positions else [match.constants[name]]
    return [as_text(cell, match.source.encoding) for cell in cells]


def _not_dates(match: Match) -> str | None:
    """A column with no name is as likely to number the rows."""
    for name, header in match.headers.items():
        is_guessed = UNNAMED.fullmatch(header) and match.table.column(name).kind.sql_type == "DATE"
        if is_guessed and not all(map(is_date, _sample(match, name)[:3])):
            return "it has no column of dates"
    return None


def _not_its_codes(match: Match) -> str | None:
    table = match.table
    if table.accepts is None and not (isinstance(table, Entry) and table.holds_prices):
        return None
    name = next(column.name for column in table.columns if column.kind in (Kind.STOCK_ID, Kind.INDEX_ID))
    codes = [ids.stock_id(text) for text in _sample(match, name)]
    if table.accepts:
        fits = table.accepts(codes)
    else:
        # Funds and bonds come under the same headers.
        fits = has_stocks_or_indexes(codes) or not all(
            re.fullmatch(r"\d{6}\.(SH|SZ|BJ|OF)", x) for x in codes
        )
        is_chinese = isinstance(table, Entry) and table.origin.is_a_shares
        fits = fits and (not is_chinese or any(re.search(r"\d|[^\x00-\x7f]", code) for code in codes))
    return None if fits or not codes else "its codes are not"


def _not_holdings(match: Match) -> str | None:
    """Daily prices have a date, a code and a market value too."""
    if "portfolio_id" in match.positions or isinstance(match.table, Entry):
        return None
    if any(fold(folder) in match.table.spellings for folder in match.source.folders):
        return None
    if match.given.isdisjoint(("weight", "shares")) and "market_value" in match.positions:
        at = match.positions["market_value"]
        values = [x for x in map(number, first_rows(match.source, [at], None)[at]) if x > 0]
        if values and median(values) * (split_unit(match.source.header[at])[1] or 1) > _LARGEST_POSITION:
            return "its market values are those of whole companies"
    codes = {ids.stock_id(text) for text in _sample(match, "security_id")}
    has_bars = len(_BARS & folded_header(match.source.header, True).keys()) > 1
    is_one_stocks = codes == {ids.code_in_name(match.source.names[0])} and "weight" not in match.given
    if "trade_date" in match.positions and (is_one_stocks or has_bars):
        return "its rows are daily prices"
    return None
