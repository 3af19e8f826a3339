"""A digest of each date's raw rows, so that a build can tell from which date a table changed.

Each part's digests are kept, so a new file costs only its own rows.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

import duckdb

from factormart.ingest import in_place
from factormart.ingest.cache import Cache, Facts, digest_of
from factormart.ingest.parts import Part
from factormart.ingest.schema import Table
from factormart.ingest.sql import quoted, read_parquet

# The large tables have one of these in their key, which is all columns if none is declared.
# A row of any other table may matter on any date.
_DATE_COLUMNS = ("trade_date", "trade_dt", "estimated_on", "report_date")
ANY_DATE = ""
Digests = dict[str, int]


def date_column(table: Table) -> str | None:
    key = table.key or [column.name for column in table.columns]
    return next((name for name in _DATE_COLUMNS if name in key), None)


def rows_of(table: Table, parts: Sequence[Part]) -> str:
    """The parts' rows, each with its `filename`, `_source` and `_line`."""
    columns = ", ".join(quoted(column.name) for column in table.columns)
    selects = [in_place.select(part.matches[0]) for part in parts if part.is_in_place]
    if landed := [part.path for part in parts if not part.is_in_place]:
        selects.append(f"select {columns}, filename, _source, _line from {read_parquet(landed)}")
    return f"({' union all '.join(selects)})"


def of_part(table: Table, part: Part, cache: Cache, connection: duckdb.DuckDBPyConnection) -> Digests:
    dated = date_column(table)
    if not dated:
        return undated(part.key)
    columns = [column.name for column in table.columns]

    def make(_: Path) -> Facts:
        values = ", ".join(quoted(name) for name in columns)
        query = f"""
            select coalesce(day::varchar, '{ANY_DATE}'), digest from (
                select {dated} as day, sum(hash(hash({values}))) as digest from {rows_of(table, [part])} group by all
            )
        """
        return {"digests": dict(connection.execute(query).fetchall())}

    return cache.entry(cache.key("digests", part.key, columns), make)["digests"]


def undated(content: object) -> Digests:
    return {ANY_DATE: int(digest_of(content)[:16], 16)}


def overlapping(
    table: Table, parts: Sequence[Part], cache: Cache, connection: duckdb.DuckDBPyConnection
) -> Iterator[list[Part]]:
    """The parts in groups, such that no two groups have a date in common, nor therefore a key."""
    if len(parts) == 1:
        yield [*parts]
        return
    spans = [(of_part(table, part, cache, connection) or {ANY_DATE: 0}, part) for part in parts]
    group: list[Part] = []
    last_date = ANY_DATE
    for dates, part in sorted(spans, key=lambda pair: min(pair[0])):
        if group and min(dates) > last_date:
            yield group
            group = []
        group.append(part)
        last_date = max(last_date, *dates)
    yield group
