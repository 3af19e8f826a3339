"""Writes down the plan of a build while dbt runs it."""

import re
import threading
from collections.abc import Callable, Iterator
from typing import Any

import duckdb

from factormart.engine.plan import FAILED, Plan, Query, Step, answer_of
from factormart.engine.refresh.model import Model
from factormart.engine.refresh.sql import Cursor, column_types, first_row, text
from factormart.marts import quoted

# Jinja that knows something which is neither in a file nor the answer to a query.
UNREPEATABLE = re.compile(
    r"\b(run_started_at|env_var|modules\.(datetime|pytz)|is_incremental|(load|get)_(cached_)?relation"
    r"|FULL_REFRESH|should_full_refresh)\b"
)


class Recorder:
    """dbt compiles and runs a node on one thread, and the hooks on the thread that called it."""

    def __init__(self) -> None:
        self._plan = Plan()
        self._running = threading.local()
        self._caller = threading.current_thread()

    def begin(self, unique_id: str) -> None:
        self._running.step = self._plan.steps[unique_id] = Step()

    def add_model(self, model: Model) -> None:
        self._running.step.model = model

    def add_query(self, sql: str) -> Query:
        query = Query(sql)
        if sql not in ("BEGIN", "COMMIT", "ROLLBACK"):
            if hasattr(self._running, "step"):
                self._running.step.queries.append(query)
            elif threading.current_thread() is self._caller and self._plan.steps:
                self._plan.closing.append(query)
        return query

    def finish(self, manifest: Any, cursor: Cursor, build_id: str) -> Plan | None:
        """None if the project has something that only dbt can run, such as a snapshot or a plain table."""
        steps = {key: step for key, step in self._plan.steps.items() if key in manifest.nodes}
        sources = [manifest.nodes[key].raw_code for key in steps] + [
            macro.macro_sql
            for macro in manifest.macros.values()
            if macro.package_name not in ("dbt", "dbt_duckdb")
            if macro.unique_id != "macro.factormart.refresh"
        ]
        opening_hooks = [node for node in manifest.nodes.values() if "on-run-start" in node.tags]
        if len(opening_hooks) > 1 or any(map(UNREPEATABLE.search, sources)):
            return None
        for key, step in steps.items():
            node = manifest.nodes[key]
            step.name, step.after = node.name, sorted(set(_steps_above(key, manifest, steps)))
            if node.resource_type == "seed" and not (node.config.pre_hook or node.config.post_hook):
                step.is_seed, step.queries = True, [Query(_loading_of(cursor, node.relation_name))]
            elif not (step.model or (node.resource_type == "test" and not node.should_store_failures)):
                return None
        nodes = [manifest.nodes[key] for key in steps]
        stored = {node.relation_name for node in nodes}
        read = {
            each.relation
            for step in steps.values()
            if step.model
            for each in step.model.inputs
            if each.kind != "source"
        }
        schemas = sorted({node.schema for node in nodes if node.resource_type != "test"})
        plan = Plan(steps, self._plan.closing, schemas, is_self_contained=read <= stored)
        return None if build_id in repr(plan) else plan


class RecordedCursor:
    """Stands in for the cursor that dbt uses. When dbt cancels it, `on_interrupt` stops the models too."""

    def __init__(self, cursor: Cursor, recorder: Recorder, on_interrupt: Callable[[], None]) -> None:
        self._cursor, self._recorder, self._on_interrupt = cursor, recorder, on_interrupt
        self._query = Query("")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cursor, name)

    def execute(self, sql: str, *bindings: Any) -> "RecordedCursor":
        self._query = self._recorder.add_query(sql)
        try:
            self._cursor.execute(sql, *bindings)
        except duckdb.Error:
            self._query.answer = FAILED
            raise
        return self

    def interrupt(self) -> None:
        self._cursor.interrupt()
        self._on_interrupt()

    def fetchall(self) -> list[Any]:
        rows = self._cursor.fetchall()
        if self._cursor.extract_statements(self._query.sql)[-1].type == duckdb.StatementType.SELECT:
            self._query.answer = answer_of(rows)
        return rows


def _steps_above(key: str, manifest: Any, steps: dict[str, Step]) -> Iterator[str]:
    for parent in manifest.nodes[key].depends_on_nodes:
        if parent in steps:
            yield parent
        elif parent in manifest.nodes:
            yield from _steps_above(parent, manifest, steps)


def _loading_of(cursor: Cursor, seed: str) -> str:
    """A statement that gives the seed the rows which dbt read from its file."""
    types = ", ".join(f"{quoted(name)} {kind}" for name, kind in column_types(cursor, seed).items())
    (rows,) = first_row(
        cursor, f"select coalesce(to_json(list(each order by rowid)), '[]') from {seed} as each"
    )
    return f"create or replace table {seed} as select unnest({text(rows)}::json::struct({types})[], max_depth := 2)"
