"""Runs a plan."""

import time
from collections.abc import Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import cache
from graphlib import TopologicalSorter

import duckdb

from factormart.engine.plan import FAILED, Plan, Query, Step, answer_of
from factormart.engine.progress import Reporter
from factormart.engine.refresh.sql import Cursor
from factormart.engine.session import Session

# As in profiles.yml. DuckDB runs each query on every core, and the memory limit allows for two at once.
THREADS = 2


class OutdatedPlan(Exception):
    """dbt has to compile the project again, or to report a fault in its own words."""


def run_steps(plan: Plan, session: Session, full_refresh: bool, reporter: Reporter) -> None:
    order = TopologicalSorter({key: step.after for key, step in plan.steps.items()})
    order.prepare()
    total = len(plan.steps)

    @cache
    def steps_waiting(key: str) -> int:
        """The longest chain goes first, and the rest fills the other thread."""
        return max(
            (1 + steps_waiting(later) for later, step in plan.steps.items() if key in step.after), default=0
        )

    def run(step: Step, number: int) -> None:
        reporter.started(step.name, number, total)
        started = time.perf_counter()
        with session.cursor() as cursor:
            ask_again(cursor, step.queries)
            outcome = session.refresher.refresh(cursor, step.model, full_refresh) if step.model else "OK"
        is_mart = bool(step.model and step.model.is_mart)
        reporter.finished(step.name, number, total, outcome, time.perf_counter() - started, is_mart)

    ready: list[str] = []
    running: dict[Future[None], str] = {}
    numbers = iter(range(1, total + 1))
    with ThreadPoolExecutor(THREADS) as pool:
        try:
            while order.is_active():
                ready = sorted([*ready, *order.get_ready()], key=steps_waiting)
                while ready and len(running) < THREADS:
                    key = ready.pop()
                    running[pool.submit(run, plan.steps[key], next(numbers))] = key
                # With a timeout, as Windows does not deliver Ctrl-C to an endless wait.
                for done in wait(running, timeout=0.5, return_when=FIRST_COMPLETED).done:
                    done.result()
                    order.done(running.pop(done))
        finally:
            while wait(running, timeout=0.05).not_done:
                session.interrupt()


def ask_again(cursor: Cursor, queries: Iterable[Query]) -> None:
    for query in queries:
        try:
            rows = cursor.execute(query.sql).fetchall()
            answer = query.answer and answer_of(rows)
        except (duckdb.ProgrammingError, duckdb.DataError):
            answer = FAILED
        if answer != query.answer:
            raise OutdatedPlan(f"another answer to: {' '.join(query.sql.split())[:300]}")
