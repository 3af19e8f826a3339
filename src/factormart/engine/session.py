"""One build's use of a DuckDB connection: its functions, its settings, its input and its materializations."""

import hashlib
import importlib
import json
import sys
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from pathlib import Path
from types import ModuleType
from weakref import WeakSet

import duckdb
from duckdb.sqltypes import DATE, VARCHAR
from threadpoolctl import threadpool_limits

from factormart import __version__, settings
from factormart.engine.memory import Budget
from factormart.engine.refresh.change_log import ChangeLog
from factormart.engine.refresh.materializations import Refresher
from factormart.engine.refresh.sql import Cursor, first_row
from factormart.engine.refresh.storage import Storage, merge_row_groups_only_if_sparse
from factormart.engine.state import SCHEMA_VERSION
from factormart.ingest import Landing
from factormart.marts import quoted
from factormart.paths import project_directory
from factormart.settings import Settings

CONNECTION_CONFIG = {
    # Keeps the file readable by the DuckDB 1.x drivers that BI tools ship.
    "storage_compatibility_version": "v1.2.0",
    "autoinstall_known_extensions": False,
}
TUNING = """
    -- On factor values these take longer than the whole computation, to save a fifth of the space.
    set global disabled_compression_methods = 'alprd,rle,fsst,zstd';
    -- DuckDB reads a perfect hash table out on one thread, and with it any UDF after the GROUP BY.
    set global perfect_ht_threshold = 0;
    -- The first makes the daily regression five times slower, and the second a build about 5%.
    set global disabled_optimizers = 'partial_aggregate_pushdown,compressed_materialization';
    -- DuckDB takes a cut input for a few rows, and would pair each with every row of an as-of join's other side.
    set global asof_loop_join_threshold = 0;
    -- Otherwise a batch's row groups wait for its end, and are then written by one thread.
    set global write_buffer_row_group_count = 1;
    set global allocator_flush_threshold = '1GB';
    set global allocator_bulk_deallocation_flush_threshold = '1GB';
"""


def import_udfs() -> ModuleType:
    """They belong to the dbt project, which is not on Python's path."""
    if str(project_directory()) not in sys.path:
        sys.path.append(str(project_directory()))
    return importlib.import_module("python_udfs.glue.registry")


class Session:
    refresher: Refresher

    def __init__(self, connection: Cursor, is_wrapped: bool) -> None:
        """`is_wrapped`: under `factormart build`, which keeps the result only if the tests pass."""
        self.connection = connection
        self.settings = settings.defaults(project_directory())
        self.build_id = ""
        self._is_wrapped = is_wrapped
        self._database = first_row(connection, "select current_database()")[0]
        self._cursors: WeakSet[Cursor] = WeakSet()
        self._code_version = _code_version()
        import_udfs().register_udfs(connection)
        # DuckDB already calls the functions from every core.
        threadpool_limits(1, user_api="blas")
        connection.execute("attach if not exists ':memory:' as factormart_raw")
        self._register_facts()

    def start(
        self,
        build_id: str,
        chosen: Settings,
        landing: Landing,
        state_schema: str,
        storage: Callable[[Cursor], Storage] = Storage,
    ) -> None:
        self.build_id, self.settings = build_id, chosen
        budget = Budget.of(chosen)
        with self.cursor() as cursor:
            cursor.execute(f"{TUNING} set global memory_limit = '{budget.duckdb_limit}'")
            if self._is_wrapped:
                # The working copy is synced once, before it replaces the database.
                cursor.execute("set global fsync_mode = 'none'")
            cursor.execute("detach database if exists factormart_raw; attach ':memory:' as factormart_raw")
            cursor.execute(";\n".join(landing.statements))
            log = ChangeLog(cursor, state_schema)
            log.record_sources(cursor)
            merge_row_groups_only_if_sparse(cursor, state_schema)
            self.refresher = Refresher(log, storage(cursor), self._code_version, budget.batch_rows)

    def cursor(self) -> Cursor:
        cursor = self.connection.cursor()
        self._cursors.add(cursor)
        return cursor.execute(f"use {quoted(self._database)}")

    def interrupt(self) -> None:
        for cursor in list(self._cursors):
            with suppress(duckdb.ConnectionException):
                cursor.interrupt()

    def _register_facts(self) -> None:
        """What SQL may ask about the build, as `factormart_<name>()`."""
        facts: dict[str, tuple[str, Callable[[], object]]] = {
            "build_id": ("varchar", lambda: self.build_id),
            "code_version": ("varchar", lambda: self._code_version),
            "schema_version": ("bigint", lambda: SCHEMA_VERSION),
            "settings_used": ("varchar", lambda: json.dumps(self.settings, ensure_ascii=False)),
        }
        for name, (kind, fact) in facts.items():
            self.connection.create_function(
                f"factormart_{name}", fact, [], duckdb.sqltype(kind), side_effects=True
            )

        # With no side effects DuckDB folds it to a constant, and skips the row groups before that date.
        def untested_from(name: str) -> date:
            return self.refresher.log.untested_from(name)

        self.connection.create_function("factormart_untested_from", untested_from, [VARCHAR], DATE)


def _code_version() -> str:
    sources = sorted(Path(project_directory(), "python_udfs").rglob("*.py"))
    return f"{__version__}+{hashlib.sha256(b''.join(map(Path.read_bytes, sources))).hexdigest()[:12]}"
