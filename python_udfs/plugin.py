"""The dbt-duckdb plugin: registers every Python function that the SQL calls."""

import os
from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.credentials import DuckDBCredentials
from dbt.adapters.duckdb.plugins import BasePlugin
from threadpoolctl import threadpool_limits

from factormart.engine.startup import Startup
from factormart.paths import WORKING_COPY_VARIABLE
from python_udfs.glue.registry import register_udfs

PROJECT = Path(__file__).resolve().parents[1]


class Plugin(BasePlugin):
    def update_connection_config(self, creds: DuckDBCredentials, config: dict[str, Any]) -> None:
        creds.path = os.environ.get(WORKING_COPY_VARIABLE, creds.path)
        # Keeps the file readable by the DuckDB 1.x drivers that BI tools ship.
        config.setdefault("storage_compatibility_version", "v1.2.0")
        config.setdefault("autoinstall_known_extensions", False)

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        # DuckDB already calls the functions from every core.
        threadpool_limits(1, user_api="blas")
        register_udfs(conn)
        conn.execute("attach if not exists ':memory:' as factormart_raw")
        startup = Startup(PROJECT, self.creds.path if self.creds else ":memory:")
        for method in (
            startup.setting_names,
            startup.prepare,
            startup.settings_used,
            startup.batch_rows,
            startup.code_version,
            startup.schema_version,
            startup.is_wrapped,
        ):
            conn.create_function(f"factormart_{method.__name__}", method, side_effects=True)
