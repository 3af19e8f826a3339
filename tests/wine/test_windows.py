"""What only Windows shows: its code pages, its network paths, and files that cannot be replaced while open."""

import locale
import os
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import duckdb
import pytest

from factormart.engine.working_copy import WorkingCopy
from support.markets import read_market
from support.warehouse import environment, factormart, query

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows, or `make test-wine`")


def test_redirected_output_shows_a_chinese_path(small_data, small_db, tmp_path):
    database = shutil.copy(small_db, tmp_path / "我的 因子.duckdb")
    variables = {name: value for name, value in environment().items() if name != "PYTHONIOENCODING"}
    command = [sys.executable, "-m", "factormart", "build", "--data", small_data, "--db", database]
    printed = subprocess.run(command, env=variables, capture_output=True, check=True).stdout
    # A reader of the pipe expects the code page, where that has the characters.
    assert "我的 因子" in printed.decode("gbk" if locale.getencoding() == "cp936" else "utf-8")


def test_a_sqlite_source_on_a_network_share(small_data):
    share = os.environ.get("TEST_NETWORK_SHARE")
    if not share:
        pytest.skip("TEST_NETWORK_SHARE does not name a folder such as \\\\server\\share")
    source = Path(share, "行情 数据.sqlite")
    source.unlink(missing_ok=True)
    prices = read_market(small_data)["prices"].astype({"trade_date": str})
    with closing(sqlite3.connect(source)) as connection:
        prices.to_sql("prices", connection, index=False)
    result = factormart("check", "--data", source)
    assert result.returncode == 0, result.stderr
    assert f"{len(prices):,} rows" in result.stdout


def test_a_finished_build_is_put_in_place_when_the_reader_closes(small_data, small_db, tmp_path):
    database = shutil.copy(small_db, tmp_path / "w.duckdb")
    with duckdb.connect(str(database), read_only=True) as reader:
        result = factormart("build", "--data", small_data, "--db", database, "--full-refresh")
        assert (result.returncode, "The finished build is kept" in result.stderr) == (1, True)
        assert reader.execute("select count(*) from build_info").fetchall() == [(1,)]
    deadline = time.monotonic() + 300
    while WorkingCopy.is_waiting(database) and time.monotonic() < deadline:
        time.sleep(0.2)
    assert len(query(database, "from build_info")) == 2
