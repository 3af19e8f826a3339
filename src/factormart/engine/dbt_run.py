"""Runs dbt in this process, and turns its events into progress, a plan and plain errors."""

import gc
import json
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from factormart.engine.plan import Plan
from factormart.engine.progress import Reporter
from factormart.engine.recording import Recorder
from factormart.engine.user_cache import cached_parse
from factormart.errors import UserError
from factormart.ingest import Landing
from factormart.paths import WORKING_COPY_NAME, project_directory
from factormart.settings import Settings

ERROR_LINES = 8


class Dbt:
    def __init__(self, work: Path, variables: Settings, verbose: bool) -> None:
        project = str(project_directory())
        self._log = work / "logs" / "dbt.log"
        self._target = work / "target"
        self._vars = json.dumps(variables, sort_keys=True)
        self._manifest: Any = None
        shown, logged = ("info", "debug") if verbose else ("none", "info")
        self._options = [
            *("--project-dir", project, "--profiles-dir", project),
            *("--target-path", str(self._target), "--log-path", str(self._log.parent)),
            *("--log-level", shown, "--log-level-file", logged),
            *("--vars", self._vars, "--no-write-json", "--no-send-anonymous-usage-stats"),
        ]

    def parse(self) -> None:
        if self._manifest is not None:
            return
        # A user's DBT_TARGET and the like are meant for their own projects.
        for name in [name for name in os.environ if name.startswith("DBT_")]:
            del os.environ[name]
        # The plugin gives dbt the whole path. A new one in the profile would make it parse the project again.
        os.environ["FACTORMART_DB"] = WORKING_COPY_NAME
        # Starting dbt makes millions of objects and almost no garbage.
        gc.disable()
        try:
            with cached_parse(self._target, f"{project_directory()} {self._vars}"):
                self._manifest = self._invoke(["parse"], []).result
        finally:
            gc.freeze()
            gc.enable()

    def build(
        self,
        database: Path,
        landing: Landing,
        chosen: Settings,
        select: Sequence[str],
        full_refresh: bool,
        reporter: Reporter,
    ) -> Plan | None:
        """Returns the plan that would do the same again, if one can."""
        self.parse()
        from factormart.plugin import Handover, handed_over

        # Unit tests check the project's SQL on made-up rows, not this user's data.
        command = ["build", "--exclude-resource-type", "unit_test", "--fail-fast"]
        # An ephemeral model is compiled into the models that read it, and need not be again on its own.
        command += ["--exclude", "config.materialized:ephemeral"]
        if select:
            self._check_selectors(select)
            command += ["--select", *select]
        if full_refresh:
            command.append("--full-refresh")
        handover = Handover(database, landing, chosen, Recorder())
        listener = _Listener(reporter, handover.recorder)
        with handed_over(handover):
            outcome = self._invoke(command, [listener])
            if not outcome.success:
                failures = [
                    _describe(result) for result in outcome.result if result.status in ("error", "fail")
                ]
                raise self._failure(failures[0] if failures else listener.first_error or "dbt stopped.")
            assert handover.session
            with handover.session.cursor() as cursor:
                plan = handover.recorder.finish(self._manifest, cursor, handover.session.build_id)
        # Our own models say whether they changed. An analyst's is rebuilt every time.
        reporter.has_changes |= plan is None
        return plan

    def _check_selectors(self, select: Sequence[str]) -> None:
        names = {node.name for node in self._manifest.nodes.values()}
        names |= {part for node in self._manifest.nodes.values() for part in node.fqn}
        for selector in re.split(r"[\s,]+", " ".join(select).strip()):
            plain = re.fullmatch(r"@?(?:\d*\+)?(\w+)(?:\+\d*)?", selector)
            if plain and plain[1] not in names:
                models = [node for node in self._manifest.nodes.values() if node.resource_type == "model"]
                marts = sorted(node.name for node in models if "marts" in node.fqn)
                raise UserError(f"--select {selector} matches no model. The marts: {', '.join(marts)}.")

    def _invoke(self, command: list[str], callbacks: list[Any]) -> Any:
        from dbt.cli.main import dbtRunner

        outcome = dbtRunner(self._manifest, callbacks).invoke([*command, *self._options])
        if isinstance(outcome.exception, KeyboardInterrupt):
            raise outcome.exception
        if outcome.exception:
            raise self._failure(str(outcome.exception))
        return outcome

    def _failure(self, message: str) -> UserError:
        lines = [line.strip() for line in message.splitlines() if line.strip() and "> " not in line[:6]]
        cause = "\n".join(lines[:ERROR_LINES])
        return UserError(f"{cause}\nThe database is unchanged. dbt's log: {self._log}")


class _Listener:
    def __init__(self, reporter: Reporter, recorder: Recorder) -> None:
        self._reporter, self._recorder = reporter, recorder
        self.first_error = ""

    def __call__(self, event: Any) -> None:
        kind, data = event.info.name, event.data
        if event.info.level == "error":
            self.first_error = self.first_error or event.info.msg
        if kind == "NodeStart":
            self._recorder.begin(data.node_info.unique_id)
        elif kind == "LogStartLine":
            self._reporter.started(data.node_info.node_name, data.index, data.total)
        elif kind == "LogModelResult":
            node = data.node_info
            is_mart = node.node_path.startswith("marts")
            self._reporter.finished(
                node.node_name, data.index, data.total, data.status, data.execution_time, is_mart
            )
        elif kind == "LogTestResult":
            self._reporter.finished(
                data.name, data.index, data.num_models, data.status, data.execution_time, False
            )


def _describe(result: Any) -> str:
    if result.status == "fail":
        return f"The test {result.node.name} failed on {result.failures} rows."
    return str(result.message)
