"""Runs the project on a database file: from a kept plan where there is one, else through dbt."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

import duckdb

from factormart import settings
from factormart.engine import overlay, state
from factormart.engine.dbt_run import Dbt
from factormart.engine.plan import Plan, Plans
from factormart.engine.progress import Progress, Reporter
from factormart.engine.refresh.sql import Cursor
from factormart.engine.replay import ask_again, run_steps
from factormart.engine.session import CONNECTION_CONFIG, Session, import_udfs
from factormart.engine.working_copy import WorkingCopy
from factormart.errors import UserError
from factormart.ingest import Landing
from factormart.marts import quoted
from factormart.paths import project_directory
from factormart.settings import Settings


class Job:
    def __init__(
        self,
        work: Path,
        chosen: Settings,
        select: Sequence[str],
        progress: Progress,
        full_refresh: bool = False,
        verbose: bool = False,
    ) -> None:
        """`chosen` has every setting. With `verbose`, dbt runs and shows its log."""
        project = project_directory()
        defaults = settings.defaults(project)
        # The memory limit changes neither the SQL nor the results.
        variables = {
            name: value
            for name, value in chosen.items()
            if value != defaults[name] and name != "memory_limit"
        }
        self.recipe = state.recipe(project, variables, select)
        self.reporter = Reporter(None if verbose else progress, work / "logs" / "steps.log")
        self._settings, self._select, self._full_refresh = chosen, select, full_refresh
        self._dbt, self._plans = Dbt(work, variables, verbose), Plans(self.recipe)
        self.expects_plan = not verbose and self._plans.exist()

    def warm_up(self) -> None:
        """What can be done while the input is being read."""
        if not self.expects_plan:
            self._dbt.parse()
        import_udfs()

    def update(self, copy: WorkingCopy, landing: Landing, on_success: Callable[[Cursor], None]) -> bool:
        """Tries a small update of `copy.source`. Only if a reader holds that is the copy made, and updated."""
        plan = self._plan_for(landing)
        if not (plan and plan.is_self_contained):
            return False
        try:
            with (
                self._replaying(),
                overlay.connect(copy.source, plan, copy.folder.with_name("spill")) as connection,
            ):
                session = Session(connection, is_wrapped=True)
                session.start(str(uuid4()), self._settings, landing, state.STATE_SCHEMA, overlay.Overlay)
                run_steps(plan, session, False, self.reporter)
                changes = session.refresher.storage
                assert isinstance(changes, overlay.Overlay)
                copy.check_unchanged()
                if not changes.open_in_place(connection, copy.source, copy.folder.with_name("size-probe")):
                    copy.create()
                    changes.open(connection, copy.path)
                with changes.saving(connection):
                    seeds = [query for step in plan.steps.values() if step.is_seed for query in step.queries]
                    ask_again(connection, [*seeds, *plan.closing])
                    on_success(connection)
                return True
        except overlay.TooLarge as reason:
            self.reporter.note(f"On a working copy, as {reason}")
        copy.discard()
        return False

    def build(self, database: Path, landing: Landing, start_again: Callable[[], None]) -> None:
        """`start_again` is called to undo what an outdated plan has written into `database`."""
        if plan := self._plan_for(landing):
            with self._replaying(), duckdb.connect(str(database), config=CONNECTION_CONFIG) as connection:  # type: ignore[arg-type]
                for schema in plan.schemas:
                    connection.execute(f"create schema if not exists {quoted(schema)}")
                session = Session(connection, is_wrapped=True)
                session.start(str(uuid4()), self._settings, landing, state.STATE_SCHEMA)
                run_steps(plan, session, self._full_refresh, self.reporter)
                ask_again(connection, plan.closing)
                connection.execute("checkpoint")
                return
            start_again()
        self.reporter.note("Through dbt")
        plan = self._dbt.build(
            database, landing, self._settings, self._select, self._full_refresh, self.reporter
        )
        if plan:
            self._plans.keep(landing, plan)

    def _plan_for(self, landing: Landing) -> Plan | None:
        return self._plans.load(landing) if self.expects_plan else None

    @contextmanager
    def _replaying(self) -> Iterator[None]:
        """Swallows any fault that may come of SQL compiled for other data. dbt then mends it or reports it."""
        try:
            yield
        except (UserError, OSError, duckdb.OperationalError, overlay.TooLarge):
            raise
        except Exception as error:
            self.reporter.note(f"The kept plan is outdated: {error!r}")
            self.expects_plan = False
