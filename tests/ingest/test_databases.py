"""Databases as the source: real PostgreSQL and MariaDB servers, and DuckDB and SQLite files."""

import sqlite3
import sys
import traceback
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import date

import duckdb
import pytest
import sqlalchemy

from factormart.errors import UserError
from factormart.ingest.sources import database
from support.servers import mariadb_server, postgres_server

MARKET = [
    "create table PRICES (SECURITY_ID varchar(9), trade_date char(8), close decimal(20, 4), secret text)",
    "insert into PRICES values ('1', '20240130', 9.51, 'x'), ('sh600000', '20240131', null, 'x')",
    "create table classes (security_id varchar(9), valid_from date, industry varchar(9))",
    "insert into classes values ('000001.SZ', '2020-01-01', '银行')",
    "create view industries as select * from classes",
]
PRICES = [("000001.SZ", date(2024, 1, 30), 9.51), ("600000.SH", date(2024, 1, 31), None)]


def assert_market(raw):
    assert raw.rows("prices", "security_id, trade_date, close") == PRICES
    assert raw.rows("industries") == [("000001.SZ", date(2020, 1, 1), None, "银行")]


def run(server, *statements):
    with sqlalchemy.create_engine(server.url, poolclass=sqlalchemy.NullPool).begin() as connection:
        for statement in statements:
            connection.execute(sqlalchemy.text(statement))


@contextmanager
def changed(server, statements, undo):
    run(server, *statements)
    try:
        yield
    finally:
        run(server, *undo)


@pytest.fixture(scope="module", params=[postgres_server, mariadb_server], ids=["postgresql", "mariadb"])
def server(request):
    with request.param() as started:
        run(started, *MARKET)
        yield started


def is_postgres(server):
    return server.driver.startswith("postgresql")


def test_tables_and_views_are_read_in_batches(inputs, server, monkeypatch):
    monkeypatch.setattr(database, "_BATCH_ROWS", 1)
    raw = inputs.read(data=server.url.replace(server.driver, server.driver.partition("+")[0]))
    assert_market(raw)
    assert raw.issues == ["unrecognized_table"]


def test_only_the_needed_columns_are_asked_for(inputs, server):
    asked = []

    def note(connection, cursor, statement, *rest):
        asked.append(statement)

    sqlalchemy.event.listen(sqlalchemy.Engine, "before_cursor_execute", note)
    try:
        inputs.read(data=server.url)
    finally:
        sqlalchemy.event.remove(sqlalchemy.Engine, "before_cursor_execute", note)
    [query] = [text for text in asked if text.startswith("SELECT") and "trade_date" in text]
    assert "close" in query
    assert "secret" not in query
    assert "*" not in query


def test_not_even_a_view_can_write(inputs, server):
    body = "returns int language sql as 'delete from classes; select 1'"
    if not is_postgres(server):
        body = "returns int begin delete from classes; return 1; end"
    view = "create view risk_free as select '20240101' as effective_on, tidy() as annual_rate"
    with changed(
        server, [f"create function tidy() {body}", view], ["drop view risk_free", "drop function tidy"]
    ):
        assert "read only" in inputs.refusal(data=server.url).lower().replace("-", " ")
    assert_market(inputs.read(data=server.url))


def test_the_fingerprint_follows_what_was_read(inputs, server):
    first = inputs.read(data=server.url).landing.fingerprint
    # In PostgreSQL this also moves the row to the end.
    run(server, "update PRICES set secret = 'y' where close > 0")
    assert inputs.read(data=server.url).landing.fingerprint == first
    with changed(server, ["update PRICES set close = close + 1"], ["update PRICES set close = close - 1"]):
        raw = inputs.read(data=server.url)
    assert raw.column("prices", "close") == [10.51, None]
    assert raw.landing.fingerprint != first


def test_a_bad_value_is_named(inputs, server):
    insert = "insert into PRICES values ('A', 'soon', 1, 'bad')"
    with changed(server, [insert], ["delete from PRICES where secret = 'bad'"]):
        assert "table prices, row 3, column trade_date: 'soon'" in inputs.refusal(data=server.url).lower()


def test_another_schema(inputs, server):
    create = ["create schema vendor", "create table vendor.prices as select * from PRICES where close > 0"]
    with changed(server, create, ["drop table vendor.prices", "drop schema vendor"]):
        assert inputs.read(data=server.url + "?schema=vendor").column("prices", "close") == [9.51]


@pytest.mark.parametrize("in_query", [False, True])
def test_the_password_is_stored_nowhere(inputs, server, in_query):
    url = server.url.replace(f":{server.password}", "") + f"?password={server.password}"
    messages = []
    raw = inputs.read(data=url if in_query else server.url, progress=messages.append)
    assert "***" in raw.landing.location
    meta = [raw.rows(f"meta.{table}") for table in ("dataset", "inputs", "findings")]
    files = [path.read_bytes() for path in inputs.cache.rglob("*") if path.is_file()]
    assert server.password not in repr([raw.landing, messages, meta, files])


@pytest.mark.parametrize(
    ("spoil", "expected"),
    [
        (lambda server: replace(server, password=server.password + "x").url, "Cannot connect to"),
        (lambda server: replace(server, database=server.database + "x").url, "Cannot connect to"),
        (lambda server: replace(server, password="x@" + server.password).url, "%40"),
        (lambda server: replace(server, port=server.password).url, "URL cannot be read"),
        (lambda server: replace(server, driver="nosuch").url, "no kind of database"),
        (lambda server: server.url.replace("://", ":/"), "There is no folder or file"),
    ],
)
def test_the_password_is_in_no_error(inputs, server, spoil, expected):
    with pytest.raises(UserError, match=expected) as error:
        inputs.read(data=spoil(server))
    assert server.password not in "".join(traceback.format_exception(error.value))


def test_a_missing_driver_names_the_extra(inputs, server, monkeypatch):
    monkeypatch.setitem(sys.modules, server.driver.partition("+")[2], None)
    extra = "postgres" if is_postgres(server) else "mysql"
    assert f'pip install "factormart[{extra}]"' in inputs.refusal(data=server.url)


def test_a_duckdb_file_is_read_and_left_as_it_was(inputs):
    path = inputs.folder / "market.db"
    with duckdb.connect(path) as connection:
        connection.execute(";".join(MARKET))
    before = path.read_bytes()
    first = inputs.read(data=path)
    assert_market(first)
    assert path.read_bytes() == before

    with duckdb.connect(path) as connection:
        connection.execute("update prices set close = 2")
    second = inputs.read(data=path)
    assert second.column("prices", "close") == [2, 2]
    assert second.landing.fingerprint != first.landing.fingerprint


def test_a_damaged_duckdb_file(inputs):
    message = inputs.refusal({"market.duckdb": "not one"}, data=inputs.folder / "market.duckdb")
    assert message.startswith("market.duckdb cannot be opened")


def test_a_sqlite_file_is_read_and_never_created(inputs):
    path = inputs.folder / "market.sqlite"
    assert "Cannot connect" in inputs.refusal(data=f"sqlite:///{path}")
    assert not path.exists()
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(";".join(MARKET))
    assert_market(inputs.read(data=path))
    assert_market(inputs.read(data=f"sqlite:///{path}"))
