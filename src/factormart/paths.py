"""Where the dbt project, the warehouse and a build's working files are."""

import os
import re
from pathlib import Path

from factormart.errors import UserError

# DuckDB names the catalog after the file, and a user's file name may not be a valid one.
WORKING_COPY_NAME = "factormart.duckdb"


def project_directory() -> Path:
    """The dbt project: inside the package when installed from a wheel, else the checkout."""
    package = Path(__file__).resolve().parent
    packaged = package / "project"
    return packaged if packaged.is_dir() else package.parents[1]


def default_database() -> Path:
    return Path(os.environ.get("FACTORMART_DB") or "factormart.duckdb")


def file_not_url(database: Path) -> Path:
    """A URL may hold a password, which no message about a missing file may repeat."""
    if re.match(r"\w[\w+]+:[/\\]", str(database)):
        raise UserError("The warehouse is a DuckDB file, not a database URL. Give the file's name.")
    return database


def work_directory(database: Path) -> Path:
    """Beside the database, so that a finished build moves into place with one rename."""
    return database.with_name(f".{database.name}.work")
