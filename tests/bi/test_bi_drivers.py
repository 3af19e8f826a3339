"""The warehouse as a BI tool meets it: an older DuckDB, and none of our code."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support.warehouse import REPOSITORY, query

MARTS = sorted(path.stem for path in (REPOSITORY / "models" / "marts").rglob("*.sql"))
COMMENTS = """
    select table_name, null as column_name, comment from duckdb_tables() where schema_name = 'main'
    union all select view_name, null, comment from duckdb_views() where schema_name = 'main' and not internal
    union all select table_name, column_name, comment from duckdb_columns() where schema_name = 'main' and not internal
"""
WITH_DUCKDB = """
import duckdb
assert duckdb.__version__.startswith("1.5.")
attached = duckdb.connect()
attached.execute("set enable_progress_bar = false")
attached.execute(f"attach '{path}' as other (read_only)")
# Reads every column, which a plain count would not.
count = "select count(*), max(columns(*)) from other."
counts = {name: attached.execute(count + name).fetchone()[0] for name in given[0]}
attached.close()
answer = [counts, duckdb.connect(path, read_only=True).execute(given[1]).fetchall()]
"""
WITH_SQLALCHEMY = """
import sqlalchemy
engine = sqlalchemy.create_engine(given.replace("/data/factormart.duckdb", path))
inspector = sqlalchemy.inspect(engine)
answer = {}
for name in inspector.get_table_names("main") + inspector.get_view_names("main"):
    columns = [sqlalchemy.column(column["name"]) for column in inspector.get_columns(name, "main")]
    rows = engine.execute(sqlalchemy.select(columns).select_from(sqlalchemy.table(name)).limit(1)).fetchall()
    answer[name] = [[column.name for column in columns], len(rows)]
"""


@pytest.fixture(scope="module")
def as_bi_tool(once, demo_db, tmp_path_factory):
    """Runs a script on a renamed copy of the warehouse, with only the BI tool's packages in reach."""

    def install(target):
        requirements = Path(__file__).with_name("requirements.txt")
        command = [
            sys.executable,
            "-m",
            "pip",
            "install",
            "-q",
            "--no-compile",
            "--target",
            target,
            "-r",
            requirements,
        ]
        subprocess.run(command, check=True)

    packages = once("bi-packages", install)
    renamed = shutil.copy(demo_db, tmp_path_factory.mktemp("bi") / "因子 2025.duckdb")

    def run(script, given):
        start = (
            "import json, sys\npackages, path, given = json.load(sys.stdin)\nsys.path.insert(0, packages)\n"
        )
        result = subprocess.run(
            [sys.executable, "-I", "-S", "-c", f"{start}{script}\nprint(json.dumps(answer))"],
            input=json.dumps([str(packages), str(renamed), given]),
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    return run


def test_duckdb_1_5_reads_every_mart_and_its_comments(as_bi_tool, demo_db):
    counts, comments = as_bi_tool(WITH_DUCKDB, [MARTS, COMMENTS])
    assert counts == {name: query(demo_db, f"select count(*) from {name}").iat[0, 0] for name in MARTS}
    assert {table for table, _, _ in comments} == set(MARTS)
    assert [(table, column) for table, column, comment in comments if not comment] == []


def test_supersets_route_lists_and_reads_every_mart(as_bi_tool, demo_db):
    page = (REPOSITORY / "docs" / "bi-tools.md").read_text(encoding="utf-8")
    found = as_bi_tool(WITH_SQLALCHEMY, re.search(r"^duckdb://.*", page, re.MULTILINE)[0])
    first_rows = {name: query(demo_db, f"from {name} limit 1") for name in MARTS}
    assert found == {name: [list(rows.columns), len(rows)] for name, rows in first_rows.items()}
