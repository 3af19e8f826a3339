"""`factormart check`."""

import argparse
import os
import tempfile
from pathlib import Path

import duckdb

from factormart import settings
from factormart.check import save
from factormart.check.report import report
from factormart.engine import inputs
from factormart.engine.job import Job
from factormart.engine.progress import Progress
from factormart.errors import UserError
from factormart.paths import WORKING_COPY_NAME, project_directory
from factormart.settings import Settings

SELECTED = ("+int_input_findings", "+factor_catalog")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--data",
        metavar="PATH",
        default=os.environ.get("FACTORMART_DATA"),
        help="a folder, a DuckDB file or a database URL (default: FACTORMART_DATA)",
    )
    add("--set", metavar="NAME=VALUE", action="append", default=[], help="change a setting; may be repeated")
    add(
        "--save",
        metavar="FOLDER",
        type=Path,
        help="write what was read there, as TABLE.parquet in the standard layout",
    )


def run(args: argparse.Namespace) -> int:
    if not args.data:
        raise UserError("Give the input to check: factormart check --data PATH")
    given = settings.parse_assignments(args.set)
    # On Windows dbt's log stays open until the process ends.
    with tempfile.TemporaryDirectory(prefix="factormart-check-", ignore_cleanup_errors=True) as folder:
        print(check(args.data, Path(folder), given, args.save))
    return 0


def check(data: str, work: Path, given: Settings, save_to: Path | None = None) -> str:
    """Stage `data` in a database under `work`, and describe it. Raises UserError where a build would."""
    project, database = project_directory(), work / WORKING_COPY_NAME
    resolved = settings.resolve(given, settings.defaults(project))
    progress = Progress()
    selected = SELECTED + (save.SELECTED if save_to else ())
    if save_to:
        save.check_folder(save_to, data)
    try:
        landing = inputs.land(data, work, resolved, progress.status)
        progress.status("Checking")
        Job(work, resolved, selected, _StatusOnly()).build(database, landing, start_again=database.unlink)
        with duckdb.connect(str(database)) as connection:
            connection.execute("attach ':memory:' as factormart_raw")
            connection.execute(";\n".join(landing.statements))
            saved = save.write_tables(connection, save_to, landing.is_synthetic) if save_to else ""
            return "\n\n".join(filter(None, (report(connection, landing.draft), saved)))
    except (UserError, duckdb.Error) as error:
        # dbt's log goes with the temporary folder, and there is no database to speak of.
        raise UserError(str(error).partition("\nThe database is unchanged.")[0]) from None
    finally:
        progress.clear()


class _StatusOnly(Progress):
    """Leaves no line for the tables that it makes, as none of them lasts."""

    def line(self, text: str) -> None:
        self.status(text)
