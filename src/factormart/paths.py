"""Where the dbt project, the warehouse and a build's working files are."""

import os
from pathlib import Path

# Set by `factormart build` to the copy that dbt is to open in place of the profile's path.
WORKING_COPY_VARIABLE = "FACTORMART_WORKING_COPY"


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
