"""A build from start to end: read the input, run dbt on a copy of the warehouse, put the copy in place."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event

import duckdb

from factormart import settings
from factormart.engine import inputs, state
from factormart.engine.dbt_run import Dbt
from factormart.engine.lock import acquire_build_lock
from factormart.engine.progress import Progress
from factormart.engine.summary import summarize
from factormart.engine.working_copy import WorkingCopy
from factormart.errors import UserError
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
    project, database = project_directory(), request.database.resolve()
    resolved = settings.resolve(request.settings, settings.defaults(project))
    if database.is_dir():
        raise UserError(f"--db takes a file name, but {database} is a folder.")
    lock = acquire_build_lock(database)
    copy = WorkingCopy(database, work_directory(database) / "next")
    progress = Progress()
    try:
        copy.discard()  # what a killed build left
        with ThreadPoolExecutor(2) as pool:
            return _build_on(copy, request, resolved, pool, progress)
    except duckdb.Error as error:
        raise UserError(f"{error}\n{database} is unchanged.") from None
    finally:
        progress.clear()
        copy.discard()
        lock.release()


def _build_on(
    copy: WorkingCopy, request: Request, resolved: Settings, pool: ThreadPoolExecutor, progress: Progress
) -> str:
    started = time.perf_counter()
    project, database, work = project_directory(), copy.database, work_directory(copy.database)
    last_build = state.read_last_build(database)
    if not request.data and last_build.has_real_data:
        raise UserError(
            f"{database} was built from real data, which the synthetic demo market would replace.\n"
            "Give --data to update it, or another --db for the demo."
        )

    progress.line("Reading the input" if request.data else "No --data: using the synthetic demo market")
    changed_or_read = Event()
    reading = pool.submit(inputs.land, request.data, work, resolved, progress.status, changed_or_read.set)
    reading.add_done_callback(lambda _: changed_or_read.set())
    if last_build.stamp:
        changed_or_read.wait()

    # Reading new input, copying the database and starting dbt each take seconds, so they run together.
    copying = pool.submit(copy.create)
    dbt = Dbt(project, work, copy.path, {name: resolved[name] for name in request.settings})
    if not reading.done():
        dbt.parse(request.verbose)
    landing = reading.result()
    stamp = state.stamp(project, landing.fingerprint, resolved, request.select)
    if stamp == last_build.stamp and not request.full_refresh:
        return f"Nothing new: {database} is up to date."
    dbt.parse(request.verbose)
    copying.result()

    if request.full_refresh and not request.select:
        state.drop_computed_tables(copy.path)
    with inputs.handed_over(landing, work):
        changed = dbt.build(request.select, ALWAYS_SELECTED, request.full_refresh, progress)
    with state.open_for_writing(copy.path) as connection:
        state.record_success(connection, stamp)
        summary = summarize(connection, database)
    progress.status("Saving")
    copy.put_in_place()
    outcome = (
        f"\nBuilt in {time.perf_counter() - started:.0f} s." if changed else "Nothing new: no table changed."
    )
    return "\n\n".join(
        [outcome, summary, *([state.WRITER_WARNING] if last_build.is_open_for_writing else [])]
    )
