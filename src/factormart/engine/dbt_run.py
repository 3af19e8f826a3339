"""Runs dbt in this process, and turns its events into progress and plain errors."""

import gc
import json
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from factormart.engine.parse_cache import cached_parse
from factormart.engine.progress import Progress
from factormart.errors import UserError
from factormart.paths import WORKING_COPY_VARIABLE
from factormart.settings import Settings

ERROR_LINES = 8


class Dbt:
    def __init__(self, project: Path, work: Path, database: Path, settings: Settings) -> None:
        self._project = project
        self._database = database
        self._log = work / "logs" / "dbt.log"
        self._target = work / "target"
        self._vars = json.dumps(settings, sort_keys=True)
        self._manifest: Any = None
        self._verbose = False
        self._options = [
            *("--project-dir", str(project), "--profiles-dir", str(project)),
            *("--target-path", str(self._target), "--log-path", str(self._log.parent)),
            *("--vars", self._vars, "--no-write-json", "--no-send-anonymous-usage-stats"),
        ]

    def parse(self, verbose: bool) -> None:
        if self._manifest is not None:
            return
        # A user's DBT_TARGET and the like are meant for their own projects.
        for name in [name for name in os.environ if name.startswith("DBT_")]:
            del os.environ[name]
        # Kept out of the profile, where a new path would make dbt parse the project again.
        os.environ[WORKING_COPY_VARIABLE] = str(self._database)
        os.environ["FACTORMART_DB"] = self._database.name
        sys.path.insert(0, str(self._project))
        self._verbose = verbose
        # Starting dbt makes millions of objects and almost no garbage.
        gc.disable()
        try:
            with cached_parse(self._target, f"{self._project} {self._database.name} {self._vars}"):
                self._manifest = self._invoke(["parse"], []).result
        finally:
            gc.freeze()
            gc.enable()

    def build(
        self, select: Sequence[str], always: Sequence[str], full_refresh: bool, progress: Progress
    ) -> bool:
        """Returns whether any table changed."""
        reporter = Reporter(None if self._verbose else progress)
        # Unit tests check the project's SQL on made-up rows, not this user's data.
        command = ["build", "--exclude-resource-type", "unit_test", "--fail-fast"]
        # An ephemeral model is compiled into the models that read it, and need not be again on its own.
        command += ["--exclude", "config.materialized:ephemeral"]
        if select:
            self._check_selectors(select)
            command += ["--select", *select, *always]
        if full_refresh:
            command.append("--full-refresh")
        try:
            outcome = self._invoke(command, [reporter])
        finally:
            _close_database()
        failures = [_describe(result) for result in outcome.result if result.status in ("error", "fail")]
        if not outcome.success:
            raise self._failure(failures[0] if failures else reporter.first_error or "dbt stopped.")
        return any(_has_changed(result) for result in outcome.result)

    def _check_selectors(self, select: Sequence[str]) -> None:
        names = {node.name for node in self._manifest.nodes.values()}
        names |= {part for node in self._manifest.nodes.values() for part in node.fqn}
        for selector in re.split(r"[\s,]+", " ".join(select).strip()):
            plain = re.fullmatch(r"@?(?:\d*\+)?(\w+)(?:\+\d*)?", selector)
            if plain and plain[1] not in names:
                marts = sorted(node.name for node in self._manifest.nodes.values() if _is_mart(node.fqn))
                raise UserError(f"--select {selector} matches no model. The marts: {', '.join(marts)}.")

    def _invoke(self, command: list[str], callbacks: list[Any]) -> Any:
        from dbt.cli.main import dbtRunner

        shown, logged = ("info", "debug") if self._verbose else ("none", "info")
        levels = ["--log-level", shown, "--log-level-file", logged]
        outcome = dbtRunner(self._manifest, callbacks).invoke([*command, *self._options, *levels])
        if isinstance(outcome.exception, KeyboardInterrupt):
            raise outcome.exception
        if outcome.exception:
            raise self._failure(str(outcome.exception))
        return outcome

    def _failure(self, message: str) -> UserError:
        lines = [line.strip() for line in message.splitlines() if line.strip() and "> " not in line[:6]]
        cause = "\n".join(lines[:ERROR_LINES])
        return UserError(f"{cause}\nThe database is unchanged. dbt's log: {self._log}")


class Reporter:
    """Shows the running model, and leaves a line for each mart."""

    def __init__(self, progress: Progress | None) -> None:
        self._progress = progress
        self.first_error = ""

    def __call__(self, event: Any) -> None:
        if event.info.level == "error":
            self.first_error = self.first_error or event.info.msg
        if self._progress is None or event.info.name not in ("LogStartLine", "LogModelResult"):
            return
        data, node = event.data, event.data.node_info
        step = f"[{data.index:>3}/{data.total}]"
        if event.info.name == "LogStartLine":
            self._progress.status(f"{step} {node.node_name}")
        elif re.match("BUILT|FROM", data.status) and (
            node.node_path.startswith("marts") or data.execution_time > 5
        ):
            since = f" from {data.status[5:]}" if data.status.startswith("FROM") else ""
            self._progress.line(f"{step} {node.node_name}{since} ({data.execution_time:.1f} s)")


def _is_mart(fqn: Sequence[str]) -> bool:
    return "marts" in fqn


def _has_changed(result: Any) -> bool:
    """Our own models say so. An analyst's model is rebuilt every time."""
    node = result.node
    return node.resource_type == "model" and node.name != "build_info" and result.message != "UNCHANGED"


def _describe(result: Any) -> str:
    if result.status == "fail":
        return f"The test {result.node.name} failed on {result.failures} rows."
    return str(result.message)


def _close_database() -> None:
    """dbt-duckdb holds the file open until the process ends."""
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager

    environment = DuckDBConnectionManager._ENV
    if environment is not None:
        environment.close()
    DuckDBConnectionManager.close_all_connections()
