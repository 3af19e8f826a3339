"""One row for each key: exact repeats are dropped, and two different rows are refused or merged."""

from collections.abc import Sequence
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa

from factormart.errors import UserError
from factormart.ingest import digests
from factormart.ingest.cache import Cache, Facts
from factormart.ingest.findings import shown
from factormart.ingest.parts import Part
from factormart.ingest.schema import Conflicts, Table
from factormart.ingest.sql import literal, quoted, read_parquet

# Sorting the keys' hashes is several times quicker than grouping by the keys, and takes 8 bytes a row.
HASHES_AT_ONCE = 20_000_000
_MOST_DAYS = 40 * 366


def unique_rows(
    table: Table, parts: Sequence[Part], cache: Cache, connection: duckdb.DuckDBPyConnection
) -> str:
    """A query for the table's rows. Parts with no date in common are checked apart, and each only once."""
    groups = digests.overlapping(table, parts, cache, connection)
    return " union all ".join(_unique_rows(table, group, cache, connection) for group in groups)


def _unique_rows(
    table: Table, parts: Sequence[Part], cache: Cache, connection: duckdb.DuckDBPyConnection
) -> str:
    """It reads the parts themselves unless a key repeats."""
    columns = ", ".join(quoted(column.name) for column in table.columns)
    rows = digests.rows_of(table, parts)
    key = ", ".join(map(quoted, table.key)) or columns

    def make(path: Path) -> Facts:
        count = sum(sum(part.row_counts) for part in parts)
        if not _has_each_day_once(connection, table, rows) and _find_repeats(connection, rows, key, count):
            suspects = f"(from {rows} semi join repeated on hash({key}) = key_hash)"
            resolved = f"select distinct {columns} from {suspects}"
            if table.conflicts is not Conflicts.KEEP and table.key:
                _refuse_conflicts(connection, table, parts, suspects)
                merged = (f"max({quoted(column.name)})" for column in table.columns)
                resolved = f"select {', '.join(merged)} from {suspects} group by {key}"
            single = f"select {columns} from {rows} anti join repeated on hash({key}) = key_hash"
            connection.execute(f"copy ({single} union all {resolved}) to {literal(path)} (format parquet)")
        return {}

    entry = cache.key("unique", [part.key for part in parts])
    is_rewritten = cache.entry(entry, make)["parquet"] is not None
    return f"select {columns} from {read_parquet([cache.parquet(entry)]) if is_rewritten else rows}"


def _has_each_day_once(connection: duckdb.DuckDBPyConnection, table: Table, rows: str) -> bool:
    """A quick proof for the largest tables, keyed by id and day: one bit for each day of each id."""
    if [table.column(name).kind.sql_type for name in table.key] != ["VARCHAR", "DATE"]:
        return False
    code, day = map(quoted, table.key)
    number = f"{day} - date '1970-01-01'"
    first, last = connection.execute(f"select min({number}), max({number}) from {rows}").fetchall()[0]
    if first is None or last - first > _MOST_DAYS:
        return False
    is_once = f"count(*) = coalesce(bit_count(bitstring_agg({number}, {first}, {last})), 0)"
    query = f"select bool_and(is_once) from (select {is_once} as is_once from {rows} group by {code})"
    return connection.execute(query).fetchall()[0][0]


def _find_repeats(connection: duckdb.DuckDBPyConnection, rows: str, key: str, count: int) -> bool:
    """Fill the table `repeated` with the hashes of the keys that come more than once."""
    connection.execute("create or replace temp table repeated (key_hash ubigint)")
    found = False
    shares = count // HASHES_AT_ONCE + 1
    for share in range(shares):
        where = f"where key_hash % {shares} = {share}" if shares > 1 else ""
        query = f"select hash({key}) as key_hash from {rows} {where}"
        hashes = np.asarray(connection.execute(query).fetchnumpy()["key_hash"])
        hashes.sort()
        if len(repeats := hashes[1:][hashes[1:] == hashes[:-1]]):
            connection.from_arrow(pa.table({"key_hash": repeats})).insert_into("repeated")
            found = True
    return found


def _refuse_conflicts(
    connection: duckdb.DuckDBPyConnection, table: Table, parts: Sequence[Part], suspects: str
) -> None:
    key = ", ".join(map(quoted, table.key))
    merges = table.conflicts is Conflicts.MERGE
    differs = "min({0}) <> max({0})" + ("" if merges else " or count({0}) not in (0, count(*))")
    cases = [
        f"when {differs.format(quoted(column.name))} then {literal(column.name)}"
        for column in table.columns
        if column.name not in table.key
    ]
    if not cases:
        return
    conflict = connection.execute(
        f"""
        select count(*) over (), *
        from (select case {" ".join(cases)} end as _differs, {key} from {suspects} group by {key})
        where _differs is not null
        order by {key}
        limit 1
        """
    ).fetchone()
    if conflict is None:
        return
    count, name, *values = conflict
    same_key = " and ".join(f"{quoted(column)} is not distinct from ?" for column in table.key)
    rows = connection.execute(
        f"""
        select distinct on ({quoted(name)}) {quoted(name)}, filename, _source, _line
        from {suspects}
        where {same_key} and ({quoted(name)} is not null or {not merges})
        order by filename, _source, _line
        limit 2
        """,
        values,
    ).fetchall()
    matches = {part.path: part.matches for part in parts}
    places = sorted(
        (matches[Path(file)][n].source.label, line, n, file, value) for value, file, n, line in rows
    )
    unit = matches[Path(rows[0][1])][rows[0][2]].source.unit
    which = ", ".join(f"{column} {value}" for column, value in zip(table.key, values, strict=True) if value)
    raise UserError(
        f"{table.name} has two different rows for {which}:\n"
        + "".join(
            f"  {label}, {unit} {line}, column {name}: {'blank' if value is None else shown(value)}\n"
            for label, line, _, _, value in places
        )
        + "Remove the wrong one."
        + (f" {count - 1:,} more keys have the same fault." if count > 1 else "")
    )
