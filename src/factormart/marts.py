"""Opens a warehouse for reading, and says which of its tables are marts."""

import sys
import time
from contextlib import suppress
from pathlib import Path

import duckdb

from factormart.errors import UserError
from factormart.paths import file_not_url

SAVING_SECONDS = 5
MART_NAMES = """
    select table_name from information_schema.tables
    where table_catalog = current_database() and table_schema = 'main'
        and (table_name = 'build_info' or table_name in (select model from main_state.change_log))
    order by table_name
"""


def open_warehouse(database: Path) -> duckdb.DuckDBPyConnection:
    """No build writes into a file that is open, so one connection sees one build."""
    if not file_not_url(database).is_file():
        raise UserError(f"There is no warehouse at {database}. Run `factormart build`, or give --db.")
    with database.open("rb") as file:
        # DuckDB would open a CSV or Parquet file as a database, and fetch an extension for SQLite.
        if file.read(12)[8:] != b"DUCK":
            raise UserError(f"{database} is not a DuckDB database.")
    try:
        connection = _connect_when_free(database)
    except duckdb.Error as error:
        cause = "another program has it open for writing" if is_locked(error) else error
        raise UserError(f"Could not open {database}: {cause}.") from None
    connection.execute("set enable_progress_bar = false")
    if not mart_names(connection):
        connection.close()
        raise UserError(f"{database} holds no factormart tables. Run `factormart build` first.")
    return connection


def is_locked(error: duckdb.Error) -> bool:
    """Windows words a sharing violation in the user's language, so any failure to open counts there."""
    return "lock" in str(error).lower() or (sys.platform == "win32" and "Cannot open file" in str(error))


def _connect_when_free(database: Path) -> duckdb.DuckDBPyConnection:
    """An update holds the file for the moment that it takes to save."""
    deadline = time.monotonic() + SAVING_SECONDS
    while time.monotonic() < deadline:
        with suppress(duckdb.IOException):
            return duckdb.connect(str(database), read_only=True)
        time.sleep(0.2)
    return duckdb.connect(str(database), read_only=True)


def mart_names(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """The tables and views that a build made. What an analyst created beside them is not among them."""
    try:
        return [name for (name,) in connection.execute(MART_NAMES).fetchall()]
    except duckdb.CatalogException:
        return []


def is_synthetic(connection: duckdb.DuckDBPyConnection) -> bool:
    if "build_info" not in mart_names(connection):
        return False
    return (
        connection.execute("select arg_max(is_synthetic, built_at) from build_info").fetchall()[0][0] is True
    )


def quoted(name: str) -> str:
    """An identifier, for DuckDB and PostgreSQL alike."""
    return '"' + name.replace('"', '""') + '"'
