"""The fast path: a large Parquet file that is already clean is read where it lies."""

from collections.abc import Iterator
from typing import Any

import duckdb

from factormart.ingest import dates
from factormart.ingest.cache import Facts
from factormart.ingest.convert import must_be_filled, read_text
from factormart.ingest.findings import BadValue
from factormart.ingest.layouts.standard import HOLDINGS
from factormart.ingest.limits import MIB
from factormart.ingest.mapping.entries import Entry
from factormart.ingest.matching import Match
from factormart.ingest.schema import Column, Kind, Table
from factormart.ingest.sources.parquet import ParquetFile
from factormart.ingest.sql import literal, quoted, read_parquet

# Smaller files are gathered into a few large ones, which are quicker to query.
SMALLEST_BYTES = 4 * MIB
_INTEGERS = {sign + size for sign in ("", "U") for size in ("TINYINT", "SMALLINT", "INTEGER", "BIGINT")}
_SAFE_TYPES = {
    "VARCHAR": {"VARCHAR"},
    "DATE": {"DATE", "TIMESTAMP", "TIMESTAMP_S", "TIMESTAMP_MS", "TIMESTAMP_NS"},
    "DOUBLE": {"DOUBLE", "FLOAT", *_INTEGERS},
    "INTEGER": _INTEGERS,
}


def is_candidate(match: Match) -> bool:
    source = match.source
    return (
        isinstance(source, ParquetFile)
        and source.size >= SMALLEST_BYTES
        and source.path.as_posix().isprintable()
        and match.table is not HOLDINGS
        and not isinstance(match.table, Entry)
        and not match.constants
        and not any("%" in source.header[position] for position in match.positions.values())
    )


def inspect(match: Match, connection: duckdb.DuckDBPyConnection, bare_is_a_share: bool) -> Facts | None:
    """None if anything needs converting or refusing, which the ordinary reader then does.

    A few narrow queries are several times quicker than one wide one, as DuckDB answers simple ones from
    the file's statistics and dictionaries.
    """

    def one(figure: str) -> Any:
        return connection.execute(f"select {figure} from ({select(match)})").fetchall()[0][0]

    stocks: set[str] = set()
    try:
        relation = connection.sql(f"from {_file(match)}")
        types = dict(zip(relation.columns, map(str, relation.types), strict=True))
        types = {name: types.get(match.source.header[at], "") for name, at in match.positions.items()}
        if any(types[name] not in _SAFE_TYPES[match.table.column(name).kind.sql_type] for name in types):
            return None
        floats = [quoted(name) for name in types if types[name] in ("DOUBLE", "FLOAT")]
        if floats and one(" or ".join(f"not isfinite(sum({name}))" for name in floats)):
            return None
        for column in match.table.columns:
            if any(map(one, _faults(match.table, column, types.get(column.name)))):
                return None
            if column.name in types and (column.kind.sql_type == "VARCHAR" or column.choices):
                values = {str(x) for x in one(f"list(distinct {quoted(column.name)})") or () if x is not None}
                if any(read_text(value, column, "utf-8", bare_is_a_share) != value for value in values):
                    return None
                stocks |= values if column.kind is Kind.STOCK_ID and match.table.holds_prices else set()
        return {"row_counts": [one("count(*)")], "stocks": dict.fromkeys(sorted(stocks), 0), "findings": []}
    except (duckdb.Error, BadValue):
        return None


def _faults(table: Table, column: Column, stored_type: str | None) -> Iterator[str]:
    """Aggregates that are true of a column that is not clean."""
    name = quoted(column.name)
    if column.blank_only_if:
        other, exception = column.blank_only_if
        yield f"bool_or({name} is null and {quoted(other)} <> {literal(exception)})"
    if must_be_filled(table, column):
        yield f"count({name}) < count(*)"
    if stored_type and column.kind is Kind.INTEGER:
        yield f"max(abs({name})) > 1e9"
    if stored_type in _SAFE_TYPES["DATE"]:
        yield f"min({name}) < '{dates.EARLIEST}' or max({name}) > '{dates.LATEST}'"


def select(match: Match) -> str:
    """The file with the columns of a landed one."""
    columns = [
        (
            quoted(match.source.header[match.positions[column.name]])
            if column.name in match.positions
            else "null"
        )
        + f"::{column.kind.sql_type} as {quoted(column.name)}"
        for column in match.table.columns
    ]
    origin = "filename, 0 as _source, file_row_number + 1 as _line"
    return f"select {', '.join(columns)}, {origin} from {_file(match)}"


def _file(match: Match) -> str:
    assert isinstance(match.source, ParquetFile)
    return read_parquet([match.source.path])
