"""Turns a recognized source's cells into typed rows, or refuses it with the line, column and value."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from factormart.errors import UserError
from factormart.ingest import dates, holdings, ids, numbers
from factormart.ingest.cells import BLANKS, as_text, is_text, map_distinct, refuse_where
from factormart.ingest.findings import BadValue, Finding, shown
from factormart.ingest.mapping.entries import TESTED, Entry
from factormart.ingest.matching import Match
from factormart.ingest.schema import Column, Conflicts, Kind, Table, fold
from factormart.ingest.sources.base import Batch

_TYPES = {"VARCHAR": pa.string(), "DATE": pa.date32(), "DOUBLE": pa.float64(), "INTEGER": pa.int32()}
_LISTED_STRAYS = 100


@cache
def landed_schema(table: Table) -> pa.Schema:
    """The declared columns, and where each row came from."""
    declared = [(column.name, _TYPES[column.kind.sql_type]) for column in table.columns]
    return pa.schema([*declared, ("_source", pa.int32()), ("_line", pa.int64())])


def must_be_filled(table: Table, column: Column) -> bool:
    return column.required and column.name in table.key and table.conflicts is not Conflicts.KEEP


def read_text(cell: object, column: Column, encoding: str, bare_is_a_share: bool) -> str | None:
    text = as_text(cell, encoding)
    is_id = column.kind in (Kind.STOCK_ID, Kind.INDEX_ID)
    if text.lower() in BLANKS and not (is_id and text in ("NA", "NAN", "NAT")):  # these are tickers
        return None
    if is_id:
        return (ids.stock_id if column.kind is Kind.STOCK_ID else ids.index_id)(text, bare_is_a_share)
    if ids.is_bare_number(text) and (column.width or column.choices or text.endswith(".0")):
        text = text.partition(".")[0].zfill(column.width)
    for choice, spellings in column.choices.items():
        if fold(text) in map(fold, (choice, *spellings)) and text[0] != "-" and "." not in text:
            return choice
    if column.choices:
        raise BadValue(f"is none of {', '.join(column.choices)}")
    return text


class Converter:
    """Reads one source. How it writes dates and numbers is learned from it, and holds for all of it."""

    def __init__(self, match: Match, number: int, rules: ids.Rules) -> None:
        self.match, self.source, self.table = match, match.source, match.table
        self.findings: list[Finding] = []
        self._number = number
        self._rules = rules
        self._day_first: bool | None = None
        self._decimal_mark: str | None = None
        self._strays = 0
        self._entry = match.table if isinstance(match.table, Entry) else None
        self._columns = [
            c for c in self.table.columns if c.name in match.positions or c.name in match.constants
        ]

    def rows(self) -> Iterator[pa.Table]:
        positions = sorted(set(self.match.positions.values()))
        is_holdings = self.table.name == "holdings" and "security_id" in self.match.positions
        if is_holdings:
            positions = [position for position, name in enumerate(self.source.header) if name]
            positions = sorted({*positions, *self.match.positions.values()})
        for number, batch in enumerate(self.source.batches(positions)):
            batch.columns = {at: self._simple(values, at) for at, values in batch.columns.items()}
            if self._entry:
                batch = self._wanted(self._entry, self._without_labels(batch) if number == 0 else batch)
            if is_holdings:
                with self._reading(batch, "security_id"):
                    batch = holdings.name_cash_and_drop_totals(
                        batch, self.match.positions, self.source.encoding, self._rules.cash_id
                    )
                    batch = holdings.name_hong_kong_stocks(batch, self.match)
            if len(batch.lines):
                rows = self._typed(batch)
                if self.table.name == "signals":
                    rows = rows.filter(rows["value"].is_valid())
                if is_holdings:
                    rows = holdings.with_units_and_signs(rows, batch, self.match)
                adds_up = bool(self._entry and self._entry.adds_up)
                yield holdings.add_up(rows, None if adds_up else self._rules.cash_id) if is_holdings else rows
        if self._strays > _LISTED_STRAYS:
            detail = (
                f"{self.source.label} has {self._strays - _LISTED_STRAYS:,} more dates like those listed."
            )
            self.findings.append(Finding("stray_date", detail, "They were treated alike."))
        self.findings += self.source.findings

    def _without_labels(self, batch: Batch) -> Batch:
        """Some vendors follow the header with a row of labels and a row of units."""
        has_digits = [c for c in self._columns if c.kind.sql_type == "DATE" or c.kind is Kind.STOCK_ID]
        if not self._rules.bare_is_a_share or not any(c.kind is Kind.STOCK_ID for c in has_digits):
            has_digits = [column for column in has_digits if column.kind.sql_type == "DATE"]
        keys = [
            batch.columns[self.match.positions[c.name]] for c in has_digits if c.name in self.match.positions
        ]
        keep = np.ones(len(batch.lines), bool)
        for row in range(min(2, len(keep)) if keys and all(map(is_text, keys)) else 0):
            with suppress(BadValue):
                texts = [as_text(cells[row].as_py(), self.source.encoding) for cells in keys]
                keep[row] = any(text.lower() in BLANKS or re.search(r"\d|^[A-Z.]+$", text) for text in texts)
            if keep[row]:
                break
        return batch if keep.all() else batch.filtered(pa.array(keep))

    def _wanted(self, entry: Entry, batch: Batch) -> Batch:
        for header, condition in entry.where.items():
            if (
                position := self.match.positions.get(TESTED + header)
            ) is not None and header not in entry.recipes:
                with self._reading(batch, TESTED + header):
                    batch = batch.filtered(condition.mask(batch.columns[position], self.source.encoding))
        return batch

    def _simple(self, values: pa.Array, position: int) -> pa.Array:
        if pa.types.is_dictionary(values.type):
            values = values.dictionary_decode()
        if pa.types.is_nested(values.type):
            raise UserError(
                f"{self.source.label}, column {self.source.header[position]}: holds {values.type}."
            )
        is_odd_text = pa.types.is_null(values.type) or pa.types.is_string_view(values.type)
        return values.cast(pa.string()) if is_odd_text else values

    @contextmanager
    def _reading(self, batch: Batch, name: str) -> Iterator[None]:
        try:
            yield
        except BadValue as bad:
            raise UserError(f"{self._cell(batch, name, bad.row)} {bad.reason}.") from None

    def _cell(self, batch: Batch, name: str, row: int) -> str:
        if name in self.match.positions:
            position = self.match.positions[name]
            cell, name = batch.columns[position][row], self.source.header[position]
            name = batch.titles[position][row].as_py() if position in batch.titles else name
            if pa.types.is_timestamp(cell.type):
                cell = cell.cast(pa.timestamp(cell.type.unit))  # Arrow finds no time zones on Windows
            value = cell.as_py() if is_text(cell) else cell.cast(pa.string()).as_py()
        else:
            value = self.match.constants.get(name)
        if isinstance(value, bytes):
            value = value.decode(self.source.encoding, "replace")
        place = f"{self.source.label}, {self.source.unit} {batch.lines[row]}, column {name}"
        return f"{place}: {shown(value.strip()) if value else 'the cell'}"

    def _typed(self, batch: Batch) -> pa.Table:
        count = len(batch.lines)
        cells = {name: batch.columns[position] for name, position in self.match.positions.items()}
        cells |= {name: pa.repeat(value, count) for name, value in self.match.constants.items()}
        for column in self._columns:
            if column.rewrite:
                with self._reading(batch, column.name):
                    cells[column.name] = column.rewrite(cells[column.name], self.source.encoding)
        typed = self._numbers(batch, cells)
        for column in self._columns:
            if column.name not in typed:
                with self._reading(batch, column.name):
                    typed[column.name] = self._date_or_text(batch, column, cells[column.name])
        keep = self._filled_rows(typed)
        self._refuse_blanks(batch, typed, keep)
        for column in self._columns:
            if column.kind.sql_type == "DATE":
                keep = self._without_strays(batch, column, typed, keep)
        if self._entry:
            typed, keep = self._mapped(self._entry, typed, keep)
        schema = landed_schema(self.match.target)
        typed |= {"_source": pa.array(np.full(count, self._number, np.int32)), "_line": pa.array(batch.lines)}
        arrays = [
            typed[field.name] if field.name in typed else pa.nulls(count, field.type) for field in schema
        ]
        rows = pa.Table.from_arrays(arrays, schema=schema)
        return rows if keep is None else rows.filter(keep)

    def _mapped(
        self, entry: Entry, typed: dict[str, pa.Array], keep: pa.Array | None
    ) -> tuple[dict[str, pa.Array], pa.Array | None]:
        made = entry.standard_columns({c.name: typed[c.name] for c in self._columns}, self.match.headers)
        if "index_id" in made and self._rules.bare_is_a_share:
            made["index_id"] = map_distinct(made["index_id"], ids.with_index_exchange, pa.string())
        for name, condition in entry.where.items():
            if name in made:
                holds = condition.mask(made[name], "utf-8")
                keep = holds if keep is None else pc.and_(keep, holds)
        return made, keep

    def _numbers(self, batch: Batch, cells: dict[str, pa.Array]) -> dict[str, pa.Array]:
        columns = [
            column
            for column in self._columns
            if column.kind.sql_type in ("DOUBLE", "INTEGER") and not column.choices
        ]
        read = {column.name: numbers.plain_numbers(cells[column.name]) for column in columns}
        texts = {}
        is_point = (self._decimal_mark or self.source.usual_decimal_mark) == "."
        if not is_point or any(values is None for values in read.values()):
            for name, values in read.items():
                # Until the mark is known to be a point, a plain 1.234 may be a thousand and more.
                if values is None or (self._decimal_mark != "." and is_text(cells[name])):
                    with self._reading(batch, name):
                        texts[name] = numbers.number_text(cells[name], self.source.encoding)
            self._decimal_mark = self._decimal_mark or numbers.decimal_mark([*texts.values()])
        mark = self._decimal_mark or self.source.usual_decimal_mark
        self._decimal_mark = mark
        typed = {}
        for column in columns:
            name, values = column.name, read[column.name]
            with self._reading(batch, name):
                # A header such as `weight (%)` says what the cells leave out.
                in_percent = name in self.match.positions and "%" in self._header(name)
                in_percent = in_percent and column.kind is Kind.FRACTION
                if name in texts:
                    values = numbers.read_numbers(
                        texts[name], mark, Kind.PERCENT if in_percent else column.kind
                    )
                typed[name] = numbers.finite(
                    numbers.from_percent(values) if in_percent else values, column.kind
                )
        return typed

    def _header(self, name: str) -> str:
        return fold(self.source.header[self.match.positions[name]])

    def _date_or_text(self, batch: Batch, column: Column, cells: pa.Array) -> pa.Array:
        encoding = self.source.encoding
        if column.kind.sql_type != "DATE":
            text = map_distinct(
                cells, lambda x: read_text(x, column, encoding, self._rules.bare_is_a_share), pa.string()
            )
            return text.cast(pa.int32()) if column.kind is Kind.INTEGER else text
        if self._day_first is None:
            try:
                return dates.read_dates(cells, encoding, None)
            except BadValue:
                self._day_first = dates.is_day_first(self._date_texts(batch))
        return dates.read_dates(cells, encoding, self._day_first)

    def _date_texts(self, batch: Batch) -> Iterator[str]:
        for name, position in self.match.positions.items():
            if self.table.column(name).kind.sql_type == "DATE" and is_text(batch.columns[position]):
                for cell in batch.columns[position].drop_null().unique().to_pylist():
                    with suppress(BadValue):
                        yield as_text(cell, self.source.encoding)

    def _filled_rows(self, typed: dict[str, pa.Array]) -> pa.Array | None:
        """None if no row is empty. A wide table has every key, so there only the cell counts."""
        keys = self.table.key if self.source.shape != "long" else ()
        columns = [typed[name] for name in self.match.positions if name not in keys]
        if all(column.null_count for column in columns):
            return reduce(pc.or_, (column.is_valid() for column in columns))
        return None

    def _refuse_blanks(self, batch: Batch, typed: dict[str, pa.Array], filled: pa.Array | None) -> None:
        for column in self.table.columns:
            values = typed.get(column.name)
            if column.blank_only_if:
                other, exception = column.blank_only_if
                blank = pc.not_equal(typed[other], exception)
                blank = blank if values is None else pc.and_(blank, values.is_null())
                reason = f"is blank, which it may be only where {other} is {exception}"
            elif values is not None and values.null_count and must_be_filled(self.table, column):
                blank, reason = values.is_null(), "is blank, and every row needs it"
            else:
                continue
            with self._reading(batch, column.name):
                refuse_where(blank if filled is None else pc.and_(blank, filled), reason)

    def _without_strays(
        self, batch: Batch, column: Column, typed: dict[str, pa.Array], keep: pa.Array | None
    ) -> pa.Array | None:
        days = typed[column.name]
        earliest, latest = pa.scalar(dates.EARLIEST, days.type), pa.scalar(dates.LATEST, days.type)
        early, late = pc.less(days, earliest), pc.greater(days, latest)
        if not early.true_count and not late.true_count:
            return keep
        stray = {Kind.START_DATE: late, Kind.END_DATE: early}.get(column.kind, pc.or_(early, late))
        stray = stray.fill_null(False)
        drops_row = column.kind is not Kind.END_DATE and (column.required or column.name in self.table.key)
        stocks = next((typed.get(c.name) for c in self.table.columns if c.kind is Kind.STOCK_ID), None)
        for row in pc.indices_nonzero(stray)[: max(0, _LISTED_STRAYS - self._strays)].to_pylist():
            detail = (
                f"{self._cell(batch, column.name, row)} is not between {dates.EARLIEST} and {dates.LATEST}."
            )
            action = "The row was set aside." if drops_row else "The date counts as missing."
            stock = None if stocks is None else stocks[row].as_py()
            self.findings.append(Finding("stray_date", detail, action, security_id=stock))
        self._strays += stray.true_count
        if drops_row:
            return pc.invert(stray) if keep is None else pc.and_not(keep, stray)
        typed[column.name] = pc.if_else(pc.or_(stray, late), None, days)
        return keep
