"""The SQL that lays out `factormart_raw`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from factormart.ingest.cache import Cache, Facts
from factormart.ingest.findings import Finding
from factormart.ingest.layouts import LAYOUTS
from factormart.ingest.mapping.views import PRICE_EXTRAS
from factormart.ingest.parts import Part
from factormart.ingest.sql import quoted, read_parquet
from factormart.ingest.tables import MAPPED

_META = {
    "findings": dict.fromkeys(
        ("table_name", "security_id", "issue_date", "issue", "detail", "action"), "VARCHAR"
    )
    | {"issue_date": "DATE"},
    "given_columns": dict.fromkeys(("layout", "table_name", "column_name"), "VARCHAR"),
    "inputs": dict.fromkeys(("path", "layout", "table_name"), "VARCHAR") | {"row_count": "BIGINT"},
    "dataset": {"location": "VARCHAR", "is_synthetic": "BOOLEAN", "fingerprint": "VARCHAR"},
    "digests": {"source": "VARCHAR", "dated": "DATE", "digest": "HUGEINT"},
}


def table_statements(queries: Mapping[tuple[str, str], Sequence[str]]) -> list[str]:
    """Every declared table of every layout. One that was not given is empty."""
    statements = []
    for layout, tables in (LAYOUTS | {MAPPED: LAYOUTS["standard"]}).items():
        statements.append(f"create schema if not exists factormart_raw.{layout}")
        for table in tables:
            types = {column.name: column.kind.sql_type for column in table.columns}
            if layout == MAPPED:
                types |= (PRICE_EXTRAS if table.holds_prices else {}) | {"precedence": "INTEGER"}
            nulls = ", ".join(f"null::{kind} as {quoted(name)}" for name, kind in types.items())
            given = queries.get((layout, table.name), [f"select {nulls} where false"])
            query = " union all ".join(f"({rows})" for rows in given)
            statements.append(
                f"create or replace view factormart_raw.{layout}.{quoted(table.name)} as {query}"
            )
    return statements


def meta_statements(
    cache: Cache,
    parts: Sequence[Part],
    findings: Sequence[Finding],
    dataset: tuple[str, bool, str],
    digests: Mapping[tuple[str, str], Mapping[str, int]],
) -> list[str]:
    counted = [pair for part in parts for pair in zip(part.matches, part.row_counts, strict=True)]
    rows = {
        "findings": [[getattr(finding, name) for name in _META["findings"]] for finding in findings],
        "given_columns": sorted({(m.layout, m.table.name, name) for m, _ in counted for name in m.given}),
        "inputs": sorted((m.source.label, m.layout, m.table.name, count) for m, count in counted),
        "dataset": [dataset],
        "digests": [
            (f"{layout}.{table}", dated or None, digest)
            for (layout, table), by_date in digests.items()
            for dated, digest in sorted(by_date.items())
        ],
    }
    views = [_meta_view(cache, name, rows[name]) for name in _META]  # type: ignore[arg-type]
    return ["create schema if not exists factormart_raw.meta", *views]


def _meta_view(cache: Cache, name: str, rows: Sequence[Sequence[object]]) -> str:
    """Through a file, so that no text from the input is ever part of a statement."""
    types = _META[name]

    def make(path: Path) -> Facts:
        columns = {
            column: pa.array([None if row[at] is None else str(row[at]) for row in rows], pa.string())
            for at, column in enumerate(types)
        }
        with path.open("wb") as file:
            pq.write_table(pa.table(columns), file)
        return {}

    key = cache.key("meta", name, rows)
    cache.entry(key, make)
    columns = ", ".join(f"{quoted(column)}::{kind} as {quoted(column)}" for column, kind in types.items())
    source = read_parquet([cache.parquet(key)])
    return f"create or replace view factormart_raw.meta.{name} as select {columns} from {source}"
