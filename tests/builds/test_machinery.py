"""The parts that make a build quick, and that small builds do not reach."""

import os
import random
import shutil
import subprocess
import sys
import time
from threading import Event

import pandas as pd
import pytest

from factormart.build import fast_copy, inputs, parse_cache, runner
from factormart.ingest import read_inputs
from support.warehouse import build, environment

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's page cache and allocators")
RESIDENT_AFTER_A_FLUSH = """
import sys, duckdb
from factormart.build.allocators import keep_freed_memory
if sys.argv[1] == "keep":
    keep_freed_memory()
connection = duckdb.connect()
connection.execute("create table numbers as select range::double as n from range(30_000_000)")
assert connection.execute("select max(n) from numbers").fetchall() == [(29_999_999,)]
connection.close()
print(open("/proc/self/statm").read().split()[1])
"""


@linux_only
@pytest.mark.parametrize("cached", ["all", "part", "none"])
@pytest.mark.parametrize("size", [9 * 2**16, 9 * 2**16 + 12288, 9 * 2**16 + 5])
def test_a_large_file_is_copied_whole(size, cached, tmp_path, monkeypatch):
    monkeypatch.setattr(fast_copy, "LARGE_FILE_BYTES", 1)
    monkeypatch.setattr(fast_copy, "CHUNK_BYTES", 2**16)
    source, target, content = tmp_path / "source", tmp_path / "target", random.Random(size).randbytes(size)
    with source.open("wb", buffering=0) as file:
        file.write(content)
        os.fsync(file.fileno())
        if cached != "all":
            os.posix_fadvise(file.fileno(), 100_000 if cached == "part" else 0, 0, os.POSIX_FADV_DONTNEED)
    fast_copy.copy_file(source, target, Event())
    assert target.read_bytes() == content


def test_a_parse_from_another_install_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr(parse_cache, "user_cache_path", lambda name: tmp_path / "cache")
    parse = tmp_path / "partial_parse.msgpack"
    with parse_cache.cached_parse(tmp_path, "old install"):
        parse.write_bytes(b"seeds of the old install")
    with parse_cache.cached_parse(tmp_path, "new install"):
        assert not parse.exists()
    with parse_cache.cached_parse(tmp_path, "old install"):
        assert parse.read_bytes() == b"seeds of the old install"


@linux_only
def test_duckdb_keeps_the_memory_that_it_frees():
    """Fails when a new DuckDB no longer lets its allocator be reached."""
    pages = {
        mode: int(
            subprocess.check_output([sys.executable, "-c", RESIDENT_AFTER_A_FLUSH, mode], env=environment())
        )
        for mode in ("keep", "release")
    }
    assert (pages["keep"] - pages["release"]) * os.sysconf("SC_PAGE_SIZE") > 200e6


def test_a_change_is_announced_only_when_the_input_has_one(small_data, tmp_path):
    data, changed = shutil.copytree(small_data, tmp_path / "data"), Event()

    def announces():
        changed.clear()
        read_inputs(str(data), tmp_path / "cache", on_change=changed.set)
        return changed.is_set()

    assert [announces(), announces()] == [True, False]
    prices = data / "prices.parquet"
    pd.read_parquet(prices).iloc[1:].to_parquet(prices)
    assert [announces(), announces()] == [True, False]


def test_a_slow_disk_does_not_start_dbt_for_nothing(small_data, small_db, tmp_path, monkeypatch):
    database, land = shutil.copy(small_db, tmp_path / "slow.duckdb"), inputs.land
    build(small_data, database)
    monkeypatch.setattr(inputs, "land", lambda *arguments: time.sleep(1) or land(*arguments))
    monkeypatch.setattr(runner.Dbt, "parse", lambda *_: pytest.fail("dbt started"))
    assert runner.build(runner.Request(str(small_data), database)).startswith("Nothing new")
