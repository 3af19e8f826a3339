import subprocess
import sys
import textwrap

import duckdb
import pytest

from support.warehouse import build, environment

CHECK = """
import sys
from pathlib import Path
from factormart.check.command import check
print(check(sys.argv[1], Path(sys.argv[2]), {}))
"""


class Staged:
    """What `factormart check` printed, and the database that it would have thrown away."""

    def __init__(self, database, report):
        self.database, self.report = database, report

    def rows(self, sql):
        """Dates come as text and numbers rounded, so that expected rows can be written plainly."""
        with duckdb.connect(str(self.database), read_only=True) as connection:
            connection.execute("set search_path = 'main_staging,main_intermediate,main'")
            rows = connection.execute(f"select * from ({sql}) order by all").fetchall()
        return [tuple(map(_plain, row)) for row in rows]

    def findings(self, issue, columns="security_id, issue_date"):
        return self.rows(f"select {columns} from int_input_findings where issue = '{issue}'")


def _plain(value):
    if isinstance(value, float):
        return float(f"{value:.12g}")
    return value.isoformat() if hasattr(value, "isoformat") else value


@pytest.fixture(scope="session")
def stage(tmp_path_factory):
    """Stage a folder, or files given as {name: text}. One working folder lets dbt parse only once."""
    work = tmp_path_factory.mktemp("staging")

    def staged(data, encoding="utf-8"):
        home = tmp_path_factory.mktemp("staged")
        if isinstance(data, dict):
            for name, text in data.items():
                (home / "in" / name).parent.mkdir(parents=True, exist_ok=True)
                (home / "in" / name).write_text(textwrap.dedent(text).lstrip(), encoding=encoding)
            data = home / "in"
        command = [sys.executable, "-c", CHECK, data, work]
        result = subprocess.run(
            command, env=environment(), capture_output=True, encoding="utf-8", check=False
        )
        if result.returncode:
            (work / "check.duckdb").unlink(missing_ok=True)
            pytest.fail(result.stderr[-2000:])
        return Staged((work / "check.duckdb").rename(home / "check.duckdb"), result.stdout)

    return staged


@pytest.fixture(scope="session")
def build_part(tmp_path_factory):
    """A new warehouse with the given marts. One working folder lets dbt parse only once."""
    database = tmp_path_factory.mktemp("building") / "part.duckdb"

    def built(data, *selectors):
        build(data, database, "--select", *selectors)
        return database.rename(tmp_path_factory.mktemp("built") / database.name)

    return built
