"""Lands sources as parts: one Parquet file for a large source, or for many small ones together."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from factormart.ingest import in_place
from factormart.ingest.cache import Cache, Facts
from factormart.ingest.convert import Converter, landed_schema
from factormart.ingest.findings import Finding
from factormart.ingest.ids import Rules
from factormart.ingest.limits import MIB
from factormart.ingest.mapping.entries import Entry
from factormart.ingest.matching import Match
from factormart.ingest.proofs.files import misnamed
from factormart.ingest.schema import Kind
from factormart.ingest.sources.parquet import ParquetFile
from factormart.ingest.sql import quoted, read_parquet

PART_BYTES = 32 * MIB
_ROW_GROUP = 120_000


@dataclass(frozen=True)
class Part:
    """Typed rows of one table. `key` changes with their content.

    stocks: in a table of prices, each stock and the number of the first of `matches` that has it.
    """

    matches: Sequence[Match]
    key: str
    path: Path
    is_in_place: bool
    row_counts: list[int]
    stocks: dict[str, int]
    findings: list[Finding]


def groups(matches: Sequence[Match]) -> Iterator[list[Match]]:
    """One table's sources, in runs that each make a part."""
    group: list[Match] = []
    size = 0
    for match in matches:
        if in_place.is_candidate(match) or match.source.digest is None:
            yield [match]
            continue
        if group and size + match.source.size > PART_BYTES:
            yield group
            group, size = [], 0
        group.append(match)
        size += match.source.size
    if group:
        yield group


def land(matches: Sequence[Match], cache: Cache, connection: duckdb.DuckDBPyConnection, rules: Rules) -> Part:
    first = matches[0]
    identity = [(m.source.label, m.source.digest, m.positions, m.constants) for m in matches]
    forms = [
        (x.form, x.origin.is_a_shares)
        for x in dict.fromkeys(m.table for m in matches)
        if isinstance(x, Entry)
    ]
    key = cache.key(first.layout, first.table.name, identity, forms, rules)

    def make(path: Path) -> Facts:
        if in_place.is_candidate(first) and (
            clean := in_place.inspect(first, connection, rules.bare_is_a_share)
        ):
            return clean
        return _write(matches, path, rules)

    if first.source.digest is None:
        # A database must be read to know whether it changed, and gives its rows in any order.
        scratch = cache.scratch()
        try:
            read = _write(matches, scratch, rules)
            columns = ", ".join(quoted(column.name) for column in first.target.columns)
            content = f"select sum(hash(({columns})::varchar))::varchar from {read_parquet([scratch])}"
            key = cache.key(key, connection.execute(content).fetchall(), len(read["findings"]))

            def move(path: Path) -> Facts:
                scratch.replace(path)
                return read

            facts = cache.entry(key, move)
        finally:
            scratch.unlink(missing_ok=True)
    else:
        facts = cache.entry(key, make)
    is_in_place = facts["parquet"] is None
    path = first.source.path if is_in_place and isinstance(first.source, ParquetFile) else cache.parquet(key)
    findings = [Finding(**finding) for finding in facts["findings"]]
    return Part(matches, key, path, is_in_place, facts["row_counts"], facts["stocks"], findings)


def _write(matches: Sequence[Match], path: Path, rules: Rules) -> Facts:
    table = matches[0].target
    schema = landed_schema(table)
    stock = next((c.name for c in table.columns if c.kind is Kind.STOCK_ID and table.holds_prices), None)
    converters = [Converter(match, number, rules) for number, match in enumerate(matches)]
    row_counts = [0] * len(matches)
    stocks: dict[str, int] = {}
    findings: list[Finding] = []

    def row_groups() -> Iterator[pa.Table]:
        waiting: list[pa.Table] = []
        count = 0
        for number, converter in enumerate(converters):
            own: set[str] = set()
            for rows in converter.rows():
                own.update(rows[stock].unique().drop_null().to_pylist() if stock else ())
                row_counts[number] += len(rows)
                waiting.append(rows)
                count += len(rows)
                if count >= _ROW_GROUP:
                    yield pa.concat_tables(waiting)
                    waiting, count = [], 0
            stocks.update(dict.fromkeys(sorted(own - stocks.keys()), number))
            findings.extend([*converter.findings, *misnamed(converter.source, own)])
        if count:
            yield pa.concat_tables(waiting)

    repeating = [field.name for field in schema if field.type == pa.string()] + ["_source"]
    options = {"use_dictionary": repeating, "column_encoding": {"_line": "DELTA_BINARY_PACKED"}}
    with path.open("wb") as file, pq.ParquetWriter(file, schema, write_statistics=False, **options) as writer:
        for rows in row_groups():
            writer.write_table(rows)
    named = [replace(x, table_name=table.name) for x in findings]
    return {
        "row_counts": row_counts,
        "stocks": stocks,
        "findings": [*map(asdict, dict.fromkeys(named))],
    }
