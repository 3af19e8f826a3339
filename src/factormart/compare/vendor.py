"""Reads a vendor's table, long or wide, into the temporary table `vendor`: a column for each factor."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property

import duckdb
import pyarrow as pa

from factormart.api.store import listed
from factormart.compare.names import FactorNames
from factormart.errors import UserError
from factormart.ingest import dates, numbers
from factormart.ingest.cells import BLANKS, as_text, map_distinct, refuse_where
from factormart.ingest.findings import BadValue, shown
from factormart.ingest.ids import stock_id
from factormart.ingest.schema import Kind, fold
from factormart.ingest.sources.base import Batch, Source
from factormart.marts import quoted

DATE_HEADER = re.compile(r"date|^day$|^dt$|time|日期|交易日|时间")
STOCK_HEADER = re.compile(
    r"(security|orderbook|stock|asset|sec)id$|code$|symbol|ticker|stkcd|代码$|^(id|stock|asset)$"
)
VALUE_HEADER = re.compile(r"value|^val$|return|ret$|exposure|收益|暴露|值$")
SAMPLE = 5000


@dataclass
class Vendor:
    label: str
    has_stocks: bool
    # Our factors, each with the vendor's name for it.
    names: dict[str, str]
    unmatched: list[str]


def load(source: Source, known: FactorNames, warehouse: duckdb.DuckDBPyConnection) -> Vendor | None:
    """None if the table names none of our factors."""
    reader = _Reader(source, known, warehouse)
    return reader.load() if reader.values else None


class _Reader:
    def __init__(self, source: Source, known: FactorNames, warehouse: duckdb.DuckDBPyConnection) -> None:
        self.source, self.known, self.warehouse = source, known, warehouse
        self.header = list(source.header)
        self.sample = cache(self._sample)
        self.day_first: bool | None = None
        self.mark: str | None = None
        self.name_column: int | None = None
        names = known.match(self.header)
        # `value` heads the numbers of a long table, and is a style only beside other styles.
        if [fold(name) for name in names.values()] in ([], ["value"]):
            counts = [len(known.match(self.sample(position))) for position in range(len(self.header))]
            self.name_column = counts.index(max(counts)) if any(counts) else None
            self.values = [self._value_column()] if any(counts) else []
        else:
            self.values = [self.header.index(name) for name in names.values()]
            for name in names.values():
                if self.header.count(name) > 1:
                    raise UserError(f"{source.label} has two columns named {shown(name)}.")

    def load(self) -> Vendor:
        others = [p for p in range(len(self.header)) if p not in (*self.values, self.name_column)]
        date_column = self._date_column(others)
        stock_column = self._stock_column([p for p in others if p != date_column])
        self._land(date_column, stock_column)

        if self.name_column is None:
            given = [name for p, name in enumerate(self.header) if p not in (date_column, stock_column)]
        else:
            given = self._column("select distinct name from vendor_rows where name is not null order by name")
        names = self.known.match(given)
        if stock_column is not None:
            names = {factor: name for factor, name in names.items() if factor in self.known.styles}
            if not names:
                raise UserError(f"{self.source.label} has stocks, but none of our styles.")
        self._widen(names, stock_column is not None)
        unmatched = [name for name in given if name and name not in names.values()]
        return Vendor(self.source.label, stock_column is not None, names, unmatched)

    @cached_property
    def our_stocks(self) -> set[str]:
        return set(self._column("select distinct security_id from exposures"))

    def _sample(self, position: int) -> list[str]:
        texts = []
        for value in self.source.sample(position)[:SAMPLE]:
            with suppress(BadValue):
                texts.append(as_text(value, self.source.encoding))
        return [text for text in texts if text.lower() not in BLANKS]

    def _headed(self, pattern: re.Pattern[str], positions: Iterable[int]) -> list[int]:
        return [position for position in positions if pattern.search(fold(self.header[position]))]

    def _value_column(self) -> int:
        others = [p for p in range(len(self.header)) if p != self.name_column and self.header[p]]
        keys = self._headed(DATE_HEADER, others) + self._headed(STOCK_HEADER, others)
        others = [p for p in others if p not in keys]
        candidates = self._headed(VALUE_HEADER, others) or others
        # Vendors give a cumulative return beside the day's.
        candidates = [p for p in candidates if not re.search("cum|累", fold(self.header[p]))] or candidates
        if len(candidates) != 1:
            headers = [self.header[p] for p in candidates]
            if headers and all(map(dates.is_date, headers)):
                raise UserError(f"{self.source.label} has a column for each date. Give the dates as rows.")
            names = listed(map(shown, headers)) or "none is left"
            raise UserError(f"{self.source.label}: which column holds the values ({names})? Name it value.")
        return candidates[0]

    def _date_column(self, positions: list[int]) -> int | None:
        def holds_dates(position: int) -> bool:
            with suppress(BadValue):
                texts = self.sample(position)[:1]
                return any(
                    dates.parse_date(text, day_first=dates.is_day_first(texts) or False) for text in texts
                )
            return False

        named = self._headed(DATE_HEADER, positions)
        # Not the time of an export or an update, which follows the date of the figures.
        found = next(filter(holds_dates, named + positions), named[0] if named else None)
        if found is None and not dates.date_in_name(self.source.names[0])[0]:
            raise UserError(f"{self.source.label} has no column of dates, and no date in its name.")
        return found

    def _stock_column(self, positions: list[int]) -> int | None:
        def holds_stocks(position: int) -> bool:
            # A column of row numbers would pass for Shenzhen's codes.
            return any(
                stock_id(text, bare_is_a_share=False) in self.our_stocks for text in self.sample(position)
            )

        named = [
            p for p in self._headed(STOCK_HEADER, positions) if not re.search("factor|因子", self.header[p])
        ]
        return next(filter(holds_stocks, named + positions[:3]), named[0] if named else None)

    def _land(self, date_column: int | None, stock_column: int | None) -> None:
        readers: dict[str, tuple[int | None, Callable[[pa.Array], pa.Array]]] = {
            "trade_date": (date_column, self._dates),
            "security_id": (
                stock_column,
                self._texts(lambda text: text if text in self.our_stocks else stock_id(text)),
            ),
            "name": (self.name_column, self._texts(str)),
        } | {f"value_{position}": (position, self._numbers) for position in self.values}
        used = {name: (position, read) for name, (position, read) in readers.items() if position is not None}
        named_day: date | None = dates.date_in_name(self.source.names[0])[0]
        dated = f", date '{named_day}' as trade_date" if date_column is None else ""
        statement = "create or replace temp table vendor_rows as"
        for batch in self.source.batches([position for position, _ in used.values()]):
            if len(batch.lines):
                columns = {name: self._read(batch, *reader) for name, reader in used.items()}
                self.warehouse.register("vendor_batch", pa.table(columns))
                self.warehouse.execute(f"{statement} select *{dated} from vendor_batch")
                statement = "insert into vendor_rows"
        if statement.startswith("create"):
            raise UserError(f"{self.source.label} has no rows.")

    def _read(self, batch: Batch, position: int, read: Callable[[pa.Array], pa.Array]) -> pa.Array:
        cells = batch.columns[position]
        try:
            return read(cells)
        except BadValue as bad:
            cell = cells[bad.row].as_py()
            cell = cell.decode(self.source.encoding, "replace") if isinstance(cell, bytes) else cell
            raise UserError(
                f"{self.source.label}, {self.source.unit} {batch.lines[bad.row]}: {shown(cell or '')} "
                f"in column {self.header[position] or position + 1} {bad.reason}."
            ) from None

    def _dates(self, cells: pa.Array) -> pa.Array:
        if self.day_first is None:
            texts = (as_text(cell, self.source.encoding) for cell in cells.drop_null().unique().to_pylist())
            self.day_first = dates.is_day_first(texts)
        days = dates.read_dates(cells, self.source.encoding, self.day_first)
        refuse_where(days.is_null(), "is blank, and every row needs a date")
        return days

    def _texts(self, read: Callable[[str], str]) -> Callable[[pa.Array], pa.Array]:
        def read_cell(cell: object) -> str:
            return read(as_text(cell, self.source.encoding))

        return lambda cells: map_distinct(cells, read_cell, pa.string())

    def _numbers(self, cells: pa.Array) -> pa.Array:
        values = numbers.plain_numbers(cells)
        if values is None:
            text = numbers.number_text(cells, self.source.encoding)
            self.mark = self.mark or numbers.decimal_mark([text])
            values = numbers.read_numbers(text, self.mark or self.source.usual_decimal_mark, Kind.FRACTION)
        return numbers.finite(values, Kind.NUMBER)

    def _widen(self, names: dict[str, str], has_stocks: bool) -> None:
        keys = "trade_date, security_id" if has_stocks else "trade_date"
        if self.name_column is None:
            values = {factor: f"value_{self.header.index(name)}" for factor, name in names.items()}
        else:
            values = {
                factor: f"if(name = {duckdb.ConstantExpression(name)}, value_{self.values[0]}, null)"
                for factor, name in names.items()
            }
        columns = ", ".join(f"max({value}) as {quoted(factor)}" for factor, value in values.items())
        conflicts = " or ".join(f"min({value}) < max({value})" for value in values.values())
        self.warehouse.execute(f"""
            create or replace temp table vendor as
            select {keys}, {columns}, {conflicts} as has_conflict from vendor_rows group by {keys};
            drop table vendor_rows
        """)
        query = f"select concat_ws(' and ', {keys}) from vendor where has_conflict order by {keys} limit 1"
        for key in self._column(query):
            hint = "" if has_stocks else " If these are exposures, name the stocks' column security_id."
            raise UserError(f"{self.source.label} gives a factor two different values for {key}.{hint}")

    def _column(self, query: str) -> list[str]:
        return [value for (value,) in self.warehouse.execute(query).fetchall()]
