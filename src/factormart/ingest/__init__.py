"""Turns what `--data` points at into typed raw tables."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import duckdb

from factormart.errors import UserError
from factormart.ingest.layouts import LAYOUTS

__all__ = ["Landing", "read_inputs"]


@dataclass(frozen=True)
class Landing:
    """The input, ready to query once `statements` have run with `factormart_raw` attached."""

    statements: list[str]
    fingerprint: str
    is_synthetic: bool
    location: str


def _literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def read_inputs(
    data: str,
    cache: Path,
    layout: str | None = None,
    memory_limit: str = "2GB",
    progress: Callable[[str], None] | None = None,
) -> Landing:
    """Read a folder of clean Parquet or CSV files, each named after its table."""
    folder = Path(data).resolve()
    files = {path.stem.lower(): path for path in folder.glob("*") if path.suffix in (".csv", ".parquet")}
    digest = hashlib.sha256()
    statements = [f"create schema if not exists factormart_raw.{name}" for name in (*LAYOUTS, "meta")]
    for meta in (
        "findings(table_name text, security_id text, issue_date date, issue text, detail text, action text)",
        "given_columns(layout text, table_name text, column_name text)",
        "inputs(path text, layout text, table_name text, row_count bigint)",
    ):
        statements.append(f"create or replace table factormart_raw.meta.{meta}")
    has_prices = False
    for name, tables in LAYOUTS.items():
        for table in tables:
            given, source = [], "(select 1) where false"
            if (path := files.get(table.name)) and layout in (None, name):
                has_prices |= table.holds_prices
                digest.update(path.read_bytes())
                reader = "read_csv({}, all_varchar=true)" if path.suffix == ".csv" else "read_parquet({})"
                source = reader.format(_literal(path))
                given = [column.lower() for column in duckdb.connect().sql(f"from {source}").columns]
                statements.append(
                    "insert into factormart_raw.meta.inputs "
                    f"select {_literal(path.name)}, '{name}', '{table.name}', count(*) from {source}"
                )
                statements.append(
                    f"insert into factormart_raw.meta.given_columns select '{name}', '{table.name}', "
                    f"unnest({[c.name for c in table.columns if c.name in given]})"
                )
            columns = ", ".join(
                (f'"{c.name}"' if c.name in given else "null") + f'::{c.kind.sql_type} as "{c.name}"'
                for c in table.columns
            )
            statements.append(
                f'create or replace view factormart_raw.{name}."{table.name}" '
                f"as select {columns} from {source}"
            )
    if not has_prices:
        raise UserError(f"{folder} holds no table of prices.")
    is_synthetic = (folder / "SYNTHETIC.txt").exists()
    statements.append(
        f"create or replace table factormart_raw.meta.dataset as select {_literal(folder)} as location, "
        f"{is_synthetic} as is_synthetic, '{digest.hexdigest()}' as fingerprint"
    )
    return Landing(statements, digest.hexdigest(), is_synthetic, str(folder))
