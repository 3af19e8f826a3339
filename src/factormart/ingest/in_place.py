"""The fast path: a large Parquet file that is already clean is read where it lies."""

import duckdb

from factormart.ingest import dates
from factormart.ingest.convert import must_be_filled, read_text
from factormart.ingest.findings import BadValue
from factormart.ingest.layouts.standard import HOLDINGS
from factormart.ingest.limits import MIB
from factormart.ingest.recognize import Match
from factormart.ingest.schema import Kind
from factormart.ingest.sources.parquet import ParquetFile
from factormart.ingest.sql import literal, quoted, read_parquet

# Smaller files are gathered into a few large ones, which are quicker to query.
SMALLEST_BYTES = 4 * MIB
_INTEGERS = {"TINYINT", "SMALLINT", "INTEGER", "UTINYINT", "USMALLINT"}
_SAFE_TYPES = {
    "VARCHAR": {"VARCHAR"},
    "DATE": {"DATE", "TIMESTAMP", "TIMESTAMP_S", "TIMESTAMP_MS", "TIMESTAMP_NS"},
    "DOUBLE": {"DOUBLE", "FLOAT", "BIGINT", "UBIGINT", "UINTEGER", *_INTEGERS},
    "INTEGER": _INTEGERS,
}


def is_candidate(match: Match) -> bool:
    source = match.source
    return (
        isinstance(source, ParquetFile)
        and source.size >= SMALLEST_BYTES
        and source.path.as_posix().isprintable()
        and match.table is not HOLDINGS
        and not match.constants
        and not any("%" in source.header[position] for position in match.positions.values())
    )


def inspect(match: Match, connection: duckdb.DuckDBPyConnection, bare_is_a_share: bool) -> dict | None:
    """One scan. None if anything needs converting or refusing, which the ordinary reader then does."""
    try:
        relation = connection.sql(f"from {_file(match)}")
        types = dict(zip(relation.columns, map(str, relation.types), strict=True))
        figures, faults = [], ["false"]
        for column in match.table.columns:
            name, sql_type = quoted(column.name), column.kind.sql_type
            if column.blank_only_if:
                other, exception = column.blank_only_if
                faults.append(f"bool_or({name} is null and {quoted(other)} <> {literal(exception)})")
            if column.name not in match.positions:
                continue
            if types.get(match.source.header[match.positions[column.name]]) not in _SAFE_TYPES[sql_type]:
                return None
            if must_be_filled(match.table, column):
                faults.append(f"count({name}) < count(*)")
            if sql_type == "DATE":
                faults.append(f"min({name}) < '{dates.EARLIEST}' or max({name}) > '{dates.LATEST}'")
            elif sql_type == "VARCHAR" or column.choices:
                figures.append(column)
            else:
                faults.append(f"not isfinite(sum({name})::double)")
        distinct = "".join(f", list(distinct {quoted(column.name)})" for column in figures)
        query = f"select count(*), {' or '.join(faults)} {distinct} from ({select(match)})"
        [(count, has_fault, *lists)] = connection.execute(query).fetchall()
        stocks: set[str] = set()
        for column, values in zip(figures, lists, strict=True):
            values = [str(value) for value in values or () if value is not None]
            has_fault = has_fault or any(read_text(x, column, "utf-8", bare_is_a_share) != x for x in values)
            stocks.update(values if column.kind is Kind.STOCK_ID else ())
    except (duckdb.Error, BadValue):
        return None
    return None if has_fault else {"rows": count, "stocks": sorted(stocks)}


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
