"""What dbt's on-run-start hook asks of Python before any table changes."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from filelock import BaseFileLock

from factormart import __version__, settings
from factormart.engine import inputs
from factormart.engine.lock import acquire_build_lock
from factormart.engine.memory import Budget
from factormart.engine.state import SCHEMA_VERSION
from factormart.errors import UserError
from factormart.paths import work_directory


class Startup:
    def __init__(self, project: Path, database: str) -> None:
        self.project = project
        self.database = Path(database).resolve() if database != ":memory:" else Path("memory").resolve()
        self.known = settings.defaults(project)
        self.resolved = self.known
        self.lock: BaseFileLock | None = None
        udfs = b"".join(path.read_bytes() for path in sorted((project / "python_udfs").rglob("*.py")))
        self.code_digest = f"{__version__}+{hashlib.sha256(udfs).hexdigest()[:12]}"

    def setting_names(self) -> str:
        return json.dumps(list(self.known))

    def batch_rows(self) -> int:
        return Budget.of(self.resolved).batch_rows

    def code_version(self) -> str:
        return self.code_digest

    def schema_version(self) -> int:
        return SCHEMA_VERSION

    def settings_used(self) -> str:
        return json.dumps(self.resolved, ensure_ascii=False)

    def is_wrapped(self) -> bool:
        return inputs.HANDOVER_VARIABLE in os.environ

    def prepare(self, given_settings: str) -> str:
        """JSON: the SQL that sets up the build, or the error to show."""
        try:
            return json.dumps({"statements": self._statements(json.loads(given_settings))})
        except (UserError, OSError) as error:
            return json.dumps({"error": str(error)})

    def _statements(self, given: dict[str, Any]) -> list[str]:
        self.resolved = settings.resolve(given, self.known)
        budget = Budget.of(self.resolved)
        statements = inputs.handed_over_statements()
        if statements is None:
            self.lock = acquire_build_lock(self.database)
            work = work_directory(self.database)
            statements = inputs.land(os.environ.get("FACTORMART_DATA"), work, self.resolved).statements
        return [
            f"set global memory_limit = '{budget.duckdb_limit}'",
            # On factor values these take longer than the whole computation, to save a fifth of the space.
            "set global disabled_compression_methods = 'alprd,rle,fsst,zstd'",
            # DuckDB reads a perfect hash table out on one thread, and with it any UDF after the GROUP BY.
            "set global perfect_ht_threshold = 0",
            # Otherwise a batch's row groups wait for its end, and are then written by one thread.
            "set global write_buffer_row_group_count = 1",
            "set global allocator_flush_threshold = '1GB'",
            "set global allocator_bulk_deallocation_flush_threshold = '1GB'",
            "detach database if exists factormart_raw",
            "attach ':memory:' as factormart_raw",
            *statements,
        ]
