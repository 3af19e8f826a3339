"""The released commit, run from git's history with this environment's packages."""

import io
import os
import subprocess
import sys
import zipfile

import duckdb
import pytest

from support.markets import as_known_on, read_market, trading_days, write_tables
from support.warehouse import REPOSITORY, environment

RELEASE = "9816d31"
ANALYSTS_WORK = """
    create table my_notes as select security_id, '看多 it''s cheap' as note, size from latest_exposures;
    comment on table my_notes is 'Kept by hand';
    create view my_large_stocks as select security_id, trade_date, size from exposures where size > 0;
    create schema research;
    create table research.my_returns as select * from factor_returns;
"""


class Release:
    def __init__(self, folder):
        self.folder = folder
        self.source = folder / "source"
        self.whole_market = folder / "market"
        self.database = folder / "released.duckdb"
        self.published = folder / "published"

    def python(self, *arguments):
        result = subprocess.run(
            [sys.executable, *map(str, arguments)],
            cwd=self.folder,
            env=environment(PYTHONPATH=self.source / "src"),
            capture_output=True,
            encoding="utf-8",
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    def unpack(self):
        archive = subprocess.run(
            ["git", "archive", "--format=zip", RELEASE], cwd=REPOSITORY, capture_output=True
        )
        if archive.returncode:
            stop = pytest.fail if os.environ.get("CI") else pytest.skip
            stop(f"the release, commit {RELEASE}, is not in this clone's history")
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(self.source)
        imported = self.python("-c", "import factormart; print(factormart.__file__)")
        assert imported.startswith(str(self.source))

    def use(self):
        """As an analyst would: build up to a few days ago, publish, and keep work in the database."""
        self.python("-m", "factormart", "demo-data", self.whole_market, "--stocks=40", "--days=300")
        tables = read_market(self.whole_market)
        earlier = write_tables(self.folder / "earlier", as_known_on(tables, trading_days(tables)[-4]))
        self.python("-m", "factormart", "build", "--data", earlier, "--db", self.database)
        with duckdb.connect(str(self.database)) as connection:
            connection.execute(ANALYSTS_WORK)
        self.python("-m", "factormart", "publish", "--db", self.database, "--to", self.published)


@pytest.fixture(scope="session")
def release(once):
    def make(folder):
        Release(folder).unpack()
        Release(folder).use()

    return Release(once("release", make))
