"""A source read as one table: where each of the table's columns is in it."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

from factormart.ingest import ids
from factormart.ingest.dates import date_in_name
from factormart.ingest.mapping.entries import Entry, fed_column, gives
from factormart.ingest.schema import Column, Kind, Table, fold
from factormart.ingest.sources.base import Source
from factormart.ingest.units import LOT, split_unit
from factormart.ingest.wide import UNNAMED

_DAY = r"日期\W*(\d{4})\D?(\d\d?)\D?(\d\d?)"
_DATED_TITLE, _ANY_DATE = re.compile(f"(?:估值|持仓|业务){_DAY}"), re.compile(rf"\b{_DAY}")
_HIGHS = frozenset(("high", "highprice", "最高", "最高价"))


@dataclass(frozen=True)
class Match:
    """Columns come from a position in the source's header, or are constant.

    is_adjusted: what a mapping says of its closes.
    """

    source: Source
    layout: str
    table: Table
    positions: dict[str, int]
    constants: dict[str, str]
    is_adjusted: bool | None = None

    @property
    def target(self) -> Table:
        """The table that its rows land in."""
        return self.table.target if isinstance(self.table, Entry) else self.table

    @cached_property
    def given(self) -> frozenset[str]:
        """The columns of `target` that it has."""
        return frozenset(fed_column(name) for name in (*self.positions, *self.constants) if gives(name))

    @property
    def headers(self) -> dict[str, str]:
        return {name: self.source.header[position] for name, position in self.positions.items()}

    def unit(self, name: str) -> float | None:
        """What its mapping or its header says of a column's unit."""
        header = next((text for read, text in self.headers.items() if fed_column(read) == name), "")
        return self.table.unit(name, header) if isinstance(self.table, Entry) else None

    @property
    def missing(self) -> list[str]:
        absent = [c.name for c in self.table.columns if c.required and c.name not in self.given]
        return absent + [" or ".join(group) for group in self.table.one_of if self.given.isdisjoint(group)]


def matched(source: Source, layout: str, table: Table) -> Match:
    positions = dict(_positions(table, source.header))
    # Spark and pandas leave a partition's column out of its files: trade_date=2024-01-31/part-0.parquet.
    partitions = {fold(f.partition("=")[0]): f.partition("=")[2] for f in source.folders if "=" in f}
    constants = {}
    for column in table.columns:
        if column.constant is not None:
            constants[column.name] = column.constant
        elif column.name not in positions and (partitions or column.from_file_name):
            value = next((partitions[name] for name in column.spellings if name in partitions), None)
            if value := value or (_from_name(source, table, column) if column.from_file_name else None):
                constants[column.name] = value
    is_adjusted = table.is_adjusted if isinstance(table, Entry) else None
    return Match(source, layout, table, positions, constants, is_adjusted)


@lru_cache(maxsize=256)
def folded_header(header: tuple[str, ...], takes_units: bool) -> dict[str, int]:
    """The first position of each name. Only mappings and holdings convert units: elsewhere 市值(万元) is not 市值."""
    positions: dict[str, int] = {}
    for position, name in enumerate(header):
        bare, unit = split_unit(name)
        positions.setdefault(fold(name), position)
        if unit == 1 or takes_units:
            positions.setdefault(fold(bare), position)
        if takes_units and UNNAMED.fullmatch(name):
            positions.setdefault("", position)
    return positions


@lru_cache(maxsize=4096)
def _positions(table: Table, header: tuple[str, ...]) -> dict[str, int]:
    folded = folded_header(header, isinstance(table, Entry))
    if table.name == "holdings":
        # A lot is 100 shares, but one contract.
        folded = {
            x: at for x, at in folded_header(header, True).items() if split_unit(header[at])[1] != LOT
        } | folded
    positions = {}
    for column in table.columns:
        units = ("", "%") if column.kind in (Kind.FRACTION, Kind.PERCENT) else ("",)
        found = [name + unit for name in column.spellings for unit in units if name + unit in folded]
        if found and column.constant is None:
            positions[column.name] = folded[found[0]]
    return positions


def _from_name(source: Source, table: Table, column: Column) -> str | None:
    is_mapped = isinstance(table, Entry)
    if column.kind is Kind.INDEX_ID and is_mapped:
        named = source.names[0] if source.shape == "wide" else None
        return next(filter(None, map(ids.index_in_name, source.names)), named)
    if column.kind in (Kind.STOCK_ID, Kind.INDEX_ID):
        code = next(filter(None, map(ids.code_in_name, source.names)), None)
        # Without daily bars to show that it is a stock's, NAV.csv is not taken for one.
        has_bars = is_mapped and table.holds_prices and "volume" in folded_header(source.header, True)
        return code or (ids.ticker_in_name(source.names[0]) if has_bars else None)
    days, rests = zip(*map(date_in_name, source.names), strict=True)
    if column.kind is Kind.DATE and isinstance(table, Entry) and table.holds_prices:
        # A list of holdings may have a date in its name and closes too, but no day's high.
        has_highs = not _HIGHS.isdisjoint(folded_header(source.header, True))
        is_one_day = (has_highs or table.origin.precedence < 0) and not date_in_name(rests[0])[0]
        return days[0].isoformat() if days[0] and is_one_day and not ids.code_in_name(rests[0]) else None
    if column.kind is Kind.DATE:
        title = " ".join(cell for row in source.titles for cell in row)
        titled = _DATED_TITLE.search(title)
        named = next((day.isoformat() for day in days if day), None)
        titled = titled or (None if named else _ANY_DATE.search(title))
        return "-".join(titled.groups()) if titled and (is_mapped or not named) else named
    return next(filter(None, (*rests, *source.folders)), None)
