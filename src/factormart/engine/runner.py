"""A build from start to end: read the input, run the project beside the warehouse, put the result in place."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event

import duckdb

from factormart import settings
from factormart.engine import inputs, state, waiting
from factormart.engine.job import Job
from factormart.engine.lock import acquire_build_lock
from factormart.engine.progress import Progress
from factormart.engine.summary import summarize
from factormart.engine.working_copy import WorkingCopy
from factormart.errors import UserError
from factormart.i18n import tr
from factormart.paths import project_directory, work_directory
from factormart.settings import Settings

# Whatever is selected, the user is told what was wrong with the input and what it lacks.
ALWAYS_SELECTED = ("build_info", "+data_issues", "+factor_catalog")


@dataclass(frozen=True)
class Request:
    data: str | None
    database: Path
    settings: Settings = field(default_factory=dict)
    select: Sequence[str] = ()
    full_refresh: bool = False
    verbose: bool = False


def build(request: Request) -> str:
    """Bring the warehouse up to date and return the summary. On any failure it is left as it was."""
    database = request.database.resolve()
    chosen = settings.resolve(request.settings, settings.defaults(project_directory()))
    if database.is_dir():
        raise UserError(f"--db takes a file name, but {database} is a folder.")
    with ExitStack() as cleanup:
        cleanup.callback(acquire_build_lock(database).release)
        copy, progress = WorkingCopy(database), Progress()
        cleanup.callback(copy.discard)
        cleanup.callback(progress.clear)
        copy.discard()  # what a killed build left
        copy.put_in_place()
        try:
            outcome = _build_on(copy, request, chosen, cleanup.enter_context(ThreadPoolExecutor(2)), progress)
        except duckdb.Error as error:
            raise UserError(f"{error}\n{database} is unchanged.") from None
        waiting.put_in_place(copy)
        return outcome


def _build_on(
    copy: WorkingCopy, request: Request, chosen: Settings, pool: ThreadPoolExecutor, progress: Progress
) -> str:
    started = time.perf_counter()
    database, work = copy.database, work_directory(copy.database)
    last_build = state.read_last_build(copy.source)
    if not request.data and last_build.has_real_data:
        raise UserError(
            f"{database} was built from real data, which the synthetic demo market would replace.\n"
            "Give --data to update it, or another --db for the demo."
        )

    progress.line(
        tr("Reading the input") if request.data else tr("No --data: using the synthetic demo market")
    )
    changed_or_read = Event()
    reading = pool.submit(inputs.land, request.data, work, chosen, progress.status, changed_or_read.set)
    reading.add_done_callback(lambda _: changed_or_read.set())
    select = [*request.select, *ALWAYS_SELECTED] if request.select else []
    job = Job(work, chosen, select, progress, request.full_refresh, request.verbose)
    may_be_update = bool(last_build.stamp) and not request.full_refresh
    if may_be_update:
        changed_or_read.wait()

    # Reading new input, copying the database and starting dbt each take seconds, so they run together.
    is_known_work = not may_be_update or not reading.done()
    copying = pool.submit(copy.create) if is_known_work and not (may_be_update and job.expects_plan) else None
    if is_known_work and not reading.done():
        job.warm_up()
    landing = reading.result()
    stamp = f"{job.recipe} {landing.fingerprint}"
    if may_be_update and stamp == last_build.stamp:
        return tr("Nothing new: {path} is up to date.", path=database)

    summary = ""

    def on_success(connection: duckdb.DuckDBPyConnection) -> None:
        nonlocal summary
        state.record_success(connection, stamp)
        summary = summarize(connection, database)

    def start_again() -> None:
        copy.create()
        drop_what_is_refreshed()

    def drop_what_is_refreshed() -> None:
        if request.full_refresh and not request.select:
            state.drop_computed_tables(copy.path)

    if copying or not job.update(copy, landing, on_success):
        (copying or pool.submit(copy.create)).result()
        drop_what_is_refreshed()
        job.build(copy.path, landing, start_again)
        with state.open_for_writing(copy.path) as connection:
            if not select:
                state.drop_retired_tables(connection, job.reporter.names)
            on_success(connection)
    if copy.path.exists():
        progress.status("Saving")
        copy.finish()
    seconds = time.perf_counter() - started
    outcome = "\n" + tr("Built in {seconds:.0f} s.", seconds=seconds)
    sections = [outcome if job.reporter.has_changes else tr("Nothing new: no table changed."), summary]
    if last_build.is_open_for_writing:
        sections.append(
            tr(
                "Another program has the database open for writing and still sees the old file. "
                "Reconnect it before saving anything there."
            )
        )
    return "\n\n".join(sections)
