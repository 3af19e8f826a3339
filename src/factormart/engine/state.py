"""What a warehouse remembers of its last successful `factormart build`."""

import hashlib
import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb

from factormart import __version__
from factormart.engine.refresh.sql import text
from factormart.errors import UserError
from factormart.marts import is_locked, quoted
from factormart.settings import Settings

SCHEMA_VERSION = 1
STATE_SCHEMA = "main_state"
PROJECT_FOLDERS = ("models", "macros", "seeds", "python_udfs", "tests/dbt")
PROJECT_FILES = ("dbt_project.yml", "profiles.yml", "package-lock.yml")
# Changes when plain dbt builds, and when one of our tables is dropped.
CONTENT = """
    select concat_ws(' ', max(step), (
        select count(*) from information_schema.tables
        where table_catalog = current_database() and table_name in (select model from main_state.change_log)
    ))
    from main_state.change_log
"""


@dataclass(frozen=True)
class LastBuild:
    stamp: str | None = None
    has_real_data: bool = False
    is_open_for_writing: bool = False


def recipe(project: Path, settings: Settings, select: Sequence[str]) -> str:
    """Equal for two builds only if they would make the same tables of the same input."""
    digest = hashlib.sha256(json.dumps([__version__, settings, select], sort_keys=True).encode())
    files = [path for folder in PROJECT_FOLDERS for path in (project / folder).rglob("*")]
    for path in sorted([*(project / name for name in PROJECT_FILES), *files]):
        if path.is_file() and path.suffix != ".pyc":
            digest.update(path.relative_to(project).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:32]


def read_last_build(database: Path) -> LastBuild:
    if not database.exists() or not database.stat().st_size:
        return LastBuild()
    with database.open("rb") as file:
        if file.read(12)[8:] != b"DUCK":
            raise UserError(f"{database} is not a DuckDB database. It is unchanged: give another --db.")
    try:
        connection = duckdb.connect(str(database), read_only=True)
    except duckdb.Error as error:
        return LastBuild(is_open_for_writing=is_locked(error))
    with connection:
        version, is_synthetic = _row_if_stored(
            connection, "select max(schema_version), arg_max(is_synthetic, built_at) from build_info"
        ) or (None, None)
        if version and version > SCHEMA_VERSION:
            raise UserError(f"{database} was built by a newer factormart. Upgrade to build on it.")
        success = _row_if_stored(
            connection, f"select stamp from main_state.last_success where content = ({CONTENT})"
        )
    return LastBuild(success[0] if success else None, has_real_data=is_synthetic is False)


def open_for_writing(database: Path) -> duckdb.DuckDBPyConnection:
    """Its checkpoints leave the large tables alone. Merging them is for the build, under its memory limit."""
    return duckdb.connect(str(database), config={"max_vacuum_tasks": 0})


def record_success(connection: duckdb.DuckDBPyConnection, stamp: str) -> None:
    """The tests of the next build start after `tested_step`."""
    connection.execute("delete from main_state.last_success")
    connection.execute(
        f"insert into main_state.last_success select {text(stamp)}, ({CONTENT}), max(step) from main_state.change_log"
    )


def drop_computed_tables(database: Path) -> None:
    """Frees their space before a full refresh, so that the file does not double."""
    if database.exists():
        with open_for_writing(database) as connection:
            for schema, name in _our_tables(connection):
                connection.execute(f"drop table {schema}.{quoted(name)}")


def drop_retired_tables(connection: duckdb.DuckDBPyConnection, models: Collection[str]) -> None:
    """The internal tables of an earlier version, which none of today's `models` makes."""
    for schema, name in _our_tables(connection):
        if schema != "main" and name not in models:
            connection.execute(f"drop table {schema}.{quoted(name)}")
            connection.execute(f"delete from main_state.filed_findings where model = {text(name)}")


def _our_tables(connection: duckdb.DuckDBPyConnection) -> list[list[str]]:
    tables = _row_if_stored(
        connection,
        """
        select list([schema_name, table_name]) from duckdb_tables()
        where schema_name in ('main', 'main_staging', 'main_intermediate')
            and table_name in (select model from main_state.change_log)
            and (schema_name = 'main') != regexp_matches(table_name, '^(stg|int)_')
        """,
    )
    return (tables and tables[0]) or []


def _row_if_stored(connection: duckdb.DuckDBPyConnection, query: str) -> tuple | None:
    try:
        rows = connection.execute(query).fetchall()
    except (duckdb.CatalogException, duckdb.BinderException):
        return None
    return rows[0] if rows else None
