"""Whatever happens to a build, the last good database stays whole and the next build succeeds."""

import os
import shutil
import subprocess
import sys
import time
from types import SimpleNamespace

import duckdb
import pytest

from factormart.engine import waiting
from factormart.engine.working_copy import WorkingCopy
from factormart.errors import UserError
from support.markets import read_market, write_tables
from support.warehouse import build, environment, factormart, query

posix_only = pytest.mark.skipif(
    os.name != "posix", reason="Windows has no limit on the size of a process's files"
)
READER = """
import sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=True)
for line in sys.stdin:
    print(connection.execute(line).fetchall()[0][0], flush=True)
"""
TOTAL_CAP = "select round(sum(market_cap) / 1e6) from exposures\n"


@pytest.fixture(scope="module")
def corrected_data(once, small_data):
    def make(folder):
        tables = read_market(small_data)
        tables["prices"].loc[tables["prices"].trade_date.idxmax(), "close"] *= 1.05
        write_tables(folder, tables)

    return once("corrected-data", make)


@pytest.fixture
def database(small_db, tmp_path):
    return shutil.copy(small_db, tmp_path / "w.duckdb")


def start_build(data, database, **options):
    command = [sys.executable, "-m", "factormart", "build", "--data", str(data), "--db", str(database)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    return subprocess.Popen(command, env=environment(), **pipes, **options)


def wait_for_line(process, text):
    assert any(text in line for line in process.stderr), f"the build ended before {text!r}"


def wait_for_file(process, path):
    while not path.exists():
        assert process.poll() is None, f"the build ended before it made {path}"
        time.sleep(0.005)


@pytest.mark.long
def test_kills_a_second_build_and_a_reader_throughout(database, corrected_data, tmp_path):
    working_copy = tmp_path / ".w.duckdb.work" / "next" / "factormart.duckdb"
    before = database.read_bytes()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with subprocess.Popen([sys.executable, "-c", READER, str(database)], **pipes) as reader:

        def read():
            reader.stdin.write(TOTAL_CAP)
            return float(reader.stdout.readline())

        old_total = read()
        for reached in (
            lambda process: wait_for_line(process, "Reading the input"),
            lambda process: wait_for_line(process, "market_returns"),
            lambda process: wait_for_line(process, "] exposures"),
            lambda process: wait_for_file(process, working_copy),
        ):
            with start_build(corrected_data, database) as process:
                reached(process)
                process.kill()
            assert database.read_bytes() == before
            assert read() == old_total

        with start_build(corrected_data, database) as process:
            wait_for_line(process, "Reading the input")
            second = factormart("build", "--data", corrected_data, "--db", database)
            assert (second.returncode, "Another build is already running" in second.stderr) == (1, True)
            assert read() == old_total
            process.communicate()
        # On Windows the finished build waits for the reader, and says so.
        assert process.returncode == (os.name == "nt")
        assert read() == old_total
    assert build(corrected_data, database).startswith(f"Nothing new: {database} is up to date")
    assert query(database, TOTAL_CAP).iloc[0, 0] > old_total
    assert not working_copy.parent.exists()


@posix_only
def test_a_full_disk_during_the_copy_or_the_build(database, corrected_data, tmp_path):
    import resource

    before, fresh = database.read_bytes(), tmp_path / "fresh.duckdb"
    for target in (database, fresh):

        def limit_file_size():
            resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) // 3, len(before) // 3))

        with start_build(corrected_data, target, preexec_fn=limit_file_size) as process:
            _, errors = process.communicate()
        assert process.returncode == 1
        assert "too large" in errors
        assert "Traceback" not in errors
    assert database.read_bytes() == before
    assert not fresh.exists()
    assert not list(tmp_path.glob(".*/next"))


def test_a_failed_dbt_test_keeps_the_old_database(database, corrected_data):
    # A style gone wrong in rows that no build has tested, as after plain dbt.
    with duckdb.connect(str(database)) as connection:
        connection.execute("update exposures set size = size + 0.01 where trade_date < '2024-06-01'")
        connection.execute("delete from main_state.last_success")
    before = database.read_bytes()
    result = factormart("build", "--data", corrected_data, "--db", database, "--select", "exposures")
    assert result.returncode == 1
    assert "exposures_are_standardized failed" in result.stderr
    assert database.read_bytes() == before


def test_nan_and_both_infinities_fail_a_build(database, small_data):
    with duckdb.connect(str(database)) as connection:
        for row, (column, value) in enumerate([("beta", "nan"), ("rstr", "inf"), ("stom", "-inf")]):
            connection.execute(
                f"update main_intermediate.int_price_descriptors set {column} = '{value}' where rowid = {row}"
            )
        connection.execute("delete from main_state.last_success")
    result = factormart("build", "--data", small_data, "--db", database, "--select", "descriptors")
    assert "descriptors_is_finite failed on 3 rows" in result.stderr


def test_a_users_table_under_one_of_our_names_is_not_replaced(small_data, tmp_path):
    database = tmp_path / "mine.duckdb"
    with duckdb.connect(str(database)) as connection:
        connection.execute("create table market_returns as select 42 as mine")
    result = factormart("build", "--data", small_data, "--db", database, "--select", "+market_returns")
    assert "market_returns that factormart did not make" in result.stderr
    assert query(database, "from market_returns").mine.tolist() == [42]


def test_what_a_crashed_client_left_in_the_log_is_kept(database, corrected_data):
    crash = (
        "import os, sys, duckdb; connection = duckdb.connect(sys.argv[1]); "
        "connection.execute('create table notes as select 7 as n'); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", crash, str(database)], check=True)
    log = database.with_name("w.duckdb.wal")
    assert log.exists()
    build(corrected_data, database)
    assert not log.exists()
    assert query(database, "from notes").n.tolist() == [7]


def test_a_write_during_the_build_is_not_lost(tmp_path):
    database = tmp_path / "w.duckdb"
    database.write_bytes(b"old")
    copy = WorkingCopy(database)
    copy.create()
    database.write_bytes(b"an analyst's change")
    with pytest.raises(UserError, match="Another program wrote"):
        copy.finish()
    assert database.read_bytes() == b"an analyst's change"


@pytest.fixture
def held(tmp_path, monkeypatch):
    """A database with a finished build, which cannot be replaced while `held.is_open`, as on Windows."""
    database = tmp_path / "w.duckdb"
    database.write_bytes(b"old")
    database.with_name("w.duckdb.wal").write_bytes(b"log")
    held, replace = SimpleNamespace(database=database, is_open=True), type(database).replace

    def refuse_the_database(source, target):
        if target == database and held.is_open:
            raise PermissionError
        return replace(source, target)

    monkeypatch.setattr(type(database), "replace", refuse_the_database)
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    monkeypatch.setattr(waiting, "start_waiting", lambda database: None)
    copy = WorkingCopy(database)
    copy.create()
    copy.path.write_bytes(b"new")
    copy.path.with_name("factormart.duckdb.wal").unlink()
    copy.finish()
    with pytest.raises(UserError, match="Windows"):
        waiting.put_in_place(copy)
    copy.discard()
    return held


def test_a_refused_rename_keeps_the_log_and_the_finished_build(held):
    log = held.database.with_name("w.duckdb.wal")
    assert (held.database.read_bytes(), log.read_bytes()) == (b"old", b"log")
    assert WorkingCopy(held.database).source.read_bytes() == b"new"
    held.is_open = False
    waiting.wait_for_readers(held.database)
    assert (held.database.read_bytes(), log.exists()) == (b"new", False)


def test_a_waiting_build_never_undoes_a_later_change(held):
    held.is_open = False
    held.database.write_bytes(b"an analyst's change")
    waiting.wait_for_readers(held.database)
    assert held.database.read_bytes() == b"an analyst's change"
    assert not WorkingCopy.is_waiting(held.database)


def test_an_update_is_saved_in_place_unless_the_file_has_another_name(database, small_data, corrected_data):
    old_total, first_file = query(database, TOTAL_CAP).iloc[0, 0], database.stat().st_ino
    build(corrected_data, database)
    new_total = query(database, TOTAL_CAP).iloc[0, 0]
    assert (new_total > old_total, database.stat().st_ino) == (True, first_file)

    backup = database.with_name("backup.duckdb")
    backup.hardlink_to(database)
    build(small_data, database)
    assert [query(path, TOTAL_CAP).iloc[0, 0] for path in (database, backup)] == [old_total, new_total]
