"""The dbt-duckdb plugin, `module: factormart.plugin`: registers the UDFs, and does what the macros ask."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from dbt.adapters.duckdb.credentials import DuckDBCredentials
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.adapters.duckdb.utils import TargetConfig
from dbt_common.exceptions import DbtRuntimeError

from factormart import settings
from factormart.engine import inputs
from factormart.engine.lock import acquire_build_lock
from factormart.engine.recording import RecordedCursor, Recorder
from factormart.engine.refresh.model import Model, Node
from factormart.engine.session import CONNECTION_CONFIG, Session
from factormart.errors import UserError
from factormart.ingest import Landing
from factormart.paths import project_directory, work_directory
from factormart.settings import Settings


@dataclass
class Handover:
    """What `factormart build` has done before it starts dbt. Plain dbt does the same in `prepare`."""

    database: Path
    landing: Landing
    settings: Settings
    recorder: Recorder
    session: Session | None = None


@contextmanager
def handed_over(handover: Handover) -> Iterator[None]:
    Plugin.handover = handover
    try:
        yield
    finally:
        Plugin.handover = None
        # dbt-duckdb would hold the file open until the process ends.
        if handover.session:
            DuckDBConnectionManager.env().close()
        DuckDBConnectionManager.close_all_connections()


class Plugin(BasePlugin):
    handover: Handover | None = None

    def update_connection_config(self, creds: DuckDBCredentials, config: dict[str, Any]) -> None:
        if self.handover:
            creds.path = str(self.handover.database)
        config.update(CONNECTION_CONFIG | config)

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        self._session = Session(conn, is_wrapped=self.handover is not None)
        if self.handover:
            self.handover.session = self._session

    def modify_cursor(self, cursor: duckdb.DuckDBPyConnection) -> Any:
        return RecordedCursor(
            cursor, self.handover.recorder if self.handover else Recorder(), self._session.interrupt
        )

    def store(self, target_config: TargetConfig) -> None:
        """The call from the macro `ask_engine`."""
        request = target_config.config
        try:
            request["answer"] = getattr(self, request["action"])(**request["arguments"])
        except (UserError, OSError, duckdb.Error) as error:
            raise DbtRuntimeError(str(error)) from None

    def setting_names(self) -> list[str]:
        return list(settings.defaults(project_directory()))

    def is_wrapped(self) -> bool:
        return self.handover is not None

    def prepare(self, given: Settings, build_id: str, state_schema: str) -> None:
        if self.handover:
            chosen, landing = self.handover.settings, self.handover.landing
        else:
            chosen = settings.resolve(given, settings.defaults(project_directory()))
            database = Path(self.creds.path.strip(":") if self.creds else "memory").resolve()
            self._lock = acquire_build_lock(database)
            landing = inputs.land(os.environ.get("FACTORMART_DATA"), work_directory(database), chosen)
        self._session.start(build_id, chosen, landing, state_schema)

    def refresh(self, node: Node, code: str, graph: Node, full_refresh: bool, is_dry_run: bool) -> str:
        model = Model.of(node, code, graph)
        if self.handover:
            self.handover.recorder.add_model(model)
        with self._session.cursor() as cursor:
            if is_dry_run:
                return self._session.refresher.dry_run(cursor, model)
            return self._session.refresher.refresh(cursor, model, full_refresh)
