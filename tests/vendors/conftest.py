import multiprocessing
import os
import sys
import textwrap
from concurrent.futures import ProcessPoolExecutor
from unittest import mock

import duckdb
import pytest

from factormart.check.command import check
from factormart.paths import WORKING_COPY_NAME
from support.forked import PRELOADED
from support.warehouse import build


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


def _check_apart(data, work):
    """dbt changes the process that it runs in."""
    context = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
    context.set_forkserver_preload(PRELOADED)
    with (
        mock.patch.dict(os.environ, PYTHONPATH=os.pathsep.join(sys.path)),
        ProcessPoolExecutor(1, context) as pool,
    ):
        return pool.submit(check, str(data), work, {}).result()


@pytest.fixture(scope="session")
def stage(tmp_path_factory):
    """Stage a folder, or files given as {name: text}."""

    def staged(data, encoding="utf-8"):
        work = tmp_path_factory.mktemp("staged")
        if isinstance(data, dict):
            files, data = data, tmp_path_factory.mktemp("files")
            for name, text in files.items():
                (data / name).parent.mkdir(exist_ok=True)
                (data / name).write_text(textwrap.dedent(text).lstrip(), encoding=encoding)
        return Staged(work / WORKING_COPY_NAME, _check_apart(data, work))

    return staged


@pytest.fixture(scope="session")
def build_part(tmp_path_factory):
    """A new warehouse with the given marts."""

    def built(data, *selectors):
        database = tmp_path_factory.mktemp("built") / "part.duckdb"
        build(data, database, "--select", *selectors)
        return database

    return built
