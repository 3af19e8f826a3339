"""A small update, worked out in memory over the untouched database and then saved in one transaction.

In the overlay each of our tables is a view of the stored one. A model that changes from some date becomes a
view of its stored rows before that date and of its new rows, so the same SQL reads what a copy would hold.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import duckdb

from factormart.engine.plan import Plan
from factormart.engine.refresh.change_log import STATE_TABLES
from factormart.engine.refresh.model import VIEW_KIND, Model
from factormart.engine.refresh.sql import Cursor, first_row, text, transaction
from factormart.engine.refresh.storage import Storage, from_date, merge_row_groups_only_if_sparse
from factormart.engine.session import CONNECTION_CONFIG
from factormart.engine.state import STATE_SCHEMA
from factormart.marts import quoted

# New rows are written twice, the second time while no reader can connect. Beyond this a copy is better.
MOST_ROWS_OF_A_TABLE = 500_000
ROOM_BYTES = 2**30


class TooLarge(Exception):
    """The change needs a working copy."""


def connect(database: Path, plan: Plan, spill: Path) -> Cursor:
    """The overlay is `factormart`, the name that compiled SQL reads from, and the database is `stored`."""
    connection = duckdb.connect(config=CONNECTION_CONFIG | {"temp_directory": str(spill)})  # type: ignore[arg-type]
    statements = [
        f"attach {text(database)} as stored (read_only)",
        "attach ':memory:' as factormart",
        "use factormart",
    ]
    statements += [
        f"create schema if not exists {quoted(name)}" for name in (*plan.schemas, STATE_SCHEMA, "new_rows")
    ]
    statements += [
        f"create table {STATE_SCHEMA}.{name} as from stored.{STATE_SCHEMA}.{name}" for name in STATE_TABLES
    ]
    statements += [
        f"create view {model.relation} as from {_in('stored', model)}"
        for model in plan.models
        if model.kind != VIEW_KIND
    ]
    try:
        return connection.execute(";\n".join(statements))
    except duckdb.Error as error:
        connection.close()
        raise TooLarge(str(error)) from None


class Overlay(Storage):
    def __init__(self, cursor: Cursor) -> None:
        super().__init__(cursor, text("stored"))
        self._replaced: list[tuple[Model, date | None]] = []

    def visit(self, cursor: Cursor, model: Model) -> str | None:
        if model.kind == VIEW_KIND:
            cursor.execute(f"create or replace view {model.relation} as {model.code}")
        return super().visit(cursor, model)

    def create(self, cursor: Cursor, model: Model, query: str) -> str:
        raise TooLarge(f"{model.name} is new or has another definition")

    def clear(self, cursor: Cursor, model: Model, first_date: date | None) -> str:
        stored, replaced, new_rows = _in("stored", model), from_date(model, first_date), _new_rows(model)
        if first_row(cursor, f"select count(*) from {stored} where {replaced}")[0] > MOST_ROWS_OF_A_TABLE:
            raise TooLarge(f"{model.name} changes from {first_date or 'its start'}")
        kept = f"{model.date_column} < date '{first_date}'" if first_date else "false"
        cursor.execute(
            f"""
            create table {new_rows} as from {stored} limit 0;
            create or replace view {model.relation} as
            from {stored} where {kept}
            union all from {stored} where {model.date_column if first_date else "true"} is null
            union all from {new_rows}
            """
        )
        self._replaced.append((model, first_date))
        return new_rows

    def open_in_place(self, cursor: Cursor, database: Path, probe: Path) -> bool:
        """Opens the database for writing, unless that could harm it or another program has it open."""
        cursor.execute("use memory; detach stored; alter database factormart set alias to overlay")
        counts = [
            first_row(cursor, f"select count(*) from overlay.{_new_rows(model)}")[0]
            for model, _ in self._replaced
        ]
        # Another name for the same file, as in a backup made with links, must keep the old content.
        if (
            max(counts, default=0) > MOST_ROWS_OF_A_TABLE
            or database.stat().st_nlink > 1
            or not _can_grow(database, probe)
        ):
            return False
        try:
            self.open(cursor, database)
        except duckdb.Error:
            return False
        return True

    def open(self, cursor: Cursor, database: Path) -> None:
        cursor.execute("reset global fsync_mode")
        cursor.execute(f"attach {text(database)} as factormart; use factormart")

    @contextmanager
    def saving(self, cursor: Cursor) -> Iterator[None]:
        """One transaction, on the file that was opened, that holds the changes and whatever the block adds."""
        merge_row_groups_only_if_sparse(cursor, STATE_SCHEMA)
        with transaction(cursor):
            # A hook may ask for a table that is not there.
            cursor.execute(
                "set current_transaction_invalidation_policy = 'SYNTACTIC_ERRORS_DO_NOT_INVALIDATE'"
            )
            for model, first_date in self._replaced:
                cursor.execute(
                    f"insert into {super().clear(cursor, model, first_date)} from overlay.{_new_rows(model)}"
                )
            for name in STATE_TABLES:
                cursor.execute(
                    f"create or replace table {STATE_SCHEMA}.{name} as from overlay.{STATE_SCHEMA}.{name}"
                )
            yield


def _in(catalog: str, model: Model) -> str:
    return f"{catalog}.{quoted(model.schema)}.{quoted(model.alias)}"


def _new_rows(model: Model) -> str:
    return f"new_rows.{quoted(model.name)}"


def _can_grow(database: Path, probe: Path) -> bool:
    """A file system or a process may have a limit on a file's size, and a disk may be full."""
    try:
        if os.name == "posix":
            with probe.open("wb") as file:
                file.truncate(database.stat().st_size + ROOM_BYTES)
        return shutil.disk_usage(database.parent).free > ROOM_BYTES
    except OSError:
        return False
    finally:
        probe.unlink(missing_ok=True)
