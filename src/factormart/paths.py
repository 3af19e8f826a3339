"""Where the dbt project, the warehouse and a build's working files are."""

import os
from pathlib import Path

# DuckDB names the catalog after the file, and a user's file name may not be a valid one.
WORKING_COPY_NAME = "factormart.duckdb"


def project_directory() -> Path:
    """The dbt project: inside the package when installed from a wheel, else the checkout."""
    package = Path(__file__).resolve().parent
    packaged = package / "project"
    return packaged if packaged.is_dir() else package.parents[1]


def default_database() -> Path:
    return Path(os.environ.get("FACTORMART_DB") or "factormart.duckdb")


def work_directory(database: Path) -> Path:
    """Beside the database, so that a finished build moves into place with one rename."""
    return database.with_name(f".{database.name}.work")
