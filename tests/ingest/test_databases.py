"""Databases as the source: real PostgreSQL and MariaDB servers, and DuckDB and SQLite files."""

import sqlite3
import sys
import traceback
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import duckdb
import pytest
import sqlalchemy

from factormart.errors import UserError
from factormart.ingest.sources import checksums, database
from factormart.ingest.sources.database_table import DatabaseTable
from support.servers import HOST, mariadb_server, postgres_server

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
    queries = [text for text in asked if text.startswith("SELECT") and "trade_date" in text]
    assert queries
    for query in queries:
        assert "close" in query
        assert "secret" not in query
        assert "*" not in query.replace("count(*)", "")


def test_a_user_who_may_only_select_reads_views(inputs, server):
    """In MySQL, without SHOW VIEW."""
    user = "reader" if is_postgres(server) else f"reader@'{HOST}'"
    password = (
        f"password '{server.password}'" if is_postgres(server) else f"identified by '{server.password}'"
    )
    grants = [f"grant select on {table} to {user}" for table in ("PRICES", "industries")]
    undo = [f"drop owned by {user}"] * is_postgres(server) + [f"drop user {user}"]
    with changed(server, [f"create user {user} {password}", *grants], undo):
        assert_market(inputs.read(data=replace(server, user="reader").url))


@pytest.mark.parametrize("server", [postgres_server], ids=["postgresql"], indirect=True)
def test_foreign_tables_and_materialized_views(inputs, server):
    create = [
        "create schema far",
        "create extension postgres_fdw schema far",
        f"create server own foreign data wrapper postgres_fdw options (host '{HOST}', port '{server.port}',"
        f" dbname '{server.database}')",
        f"create user mapping for current_user server own options (user '{server.user}',"
        f" password '{server.password}')",
        "import foreign schema public limit to (prices) from server own into far",
        "create materialized view far.industries as select * from classes",
    ]
    with changed(server, create, ["drop schema far cascade"]):
        assert_market(inputs.read(data=server.url + "?schema=far"))


def test_a_synonym_is_read_without_the_catalogue(inputs, server, monkeypatch):
    """Neither server has synonyms. The catalogue is made to know its tables only as such."""
    names = (
        "select table_name from information_schema.tables where lower(table_name) in ('prices', 'industries')"
    )
    monkeypatch.setitem(database._SYNONYMS, server.driver.partition("+")[0], names)
    for method in ("get_table_names", "get_view_names", "get_columns"):
        monkeypatch.setattr(sqlalchemy.Inspector, method, lambda *arguments: [])
    assert_market(inputs.read(data=server.url))


def test_a_server_that_cannot_sum_checksums_is_read_in_full(inputs, server, monkeypatch):
    monkeypatch.setattr(checksums, "aggregate", lambda *arguments: "no_such_function()")
    assert_market(inputs.read(data=server.url))
    with changed(server, ["update PRICES set close = close + 1"], ["update PRICES set close = close - 1"]):
        assert inputs.read(data=server.url).column("prices", "close") == [10.51, None]


def test_awkward_text_and_numbers_arrive_whole(inputs, server):
    name = 'a,"b"\n;%s \\N 银行'
    create = ["create table securities (security_id text, name text)"]
    create += ["create table risk_free (effective_on timestamp, annual_rate double precision)"]
    with changed(server, create, ["drop table securities", "drop table risk_free"]):
        with sqlalchemy.create_engine(server.url, poolclass=sqlalchemy.NullPool).begin() as connection:
            connection.execute(
                sqlalchemy.text("insert into securities values ('1', :a), ('2', null)"), {"a": name}
            )
            insert = "insert into risk_free values ('2024-01-02 15:00:00', :rate)"
            connection.execute(sqlalchemy.text(insert), {"rate": 0.1 / 3})
        options = "?options=-c%20datestyle=sql,dmy%20-c%20extra_float_digits=0" * is_postgres(server)
        raw = inputs.read(data=server.url + options)
    assert raw.rows("securities", "security_id, name") == [("000001.SZ", name), ("000002.SZ", None)]
    assert raw.rows("risk_free") == [(date(2024, 1, 2), 0.1 / 3)]


DAYS = [date(2022, 3, 1), date(2022, 12, 30), date(2023, 1, 3), date(2024, 1, 2), date(2024, 2, 1)]


@pytest.fixture
def sent(monkeypatch):
    """The labels of what the server had to send."""
    labels, batches = [], DatabaseTable.batches
    monkeypatch.setattr(checksums, "SLICED_FROM_ROWS", 2)
    monkeypatch.setattr(
        DatabaseTable, "batches", lambda self, at: labels.append(self.label) or batches(self, at)
    )
    return labels


def assert_only_changes_are_sent(inputs, server, sent, table, kind, written, options=""):
    def sent_after(*statements):
        run(server, *statements)
        sent.clear()
        raw = inputs.read(data=server.url + options)
        with sqlalchemy.create_engine(server.url, poolclass=sqlalchemy.NullPool).connect() as connection:
            stored = connection.exec_driver_sql(f"select security_id, close from {table} order by 1, 2").all()
        assert raw.rows("prices", "security_id, close") == [(stock, float(close)) for stock, close in stored]
        return sorted(label.removeprefix("table prices").strip(" ()") for label in sent)

    def insert(day):
        return f"insert into {table} values ('A', {day:{written}}, 1.5, 0), ('B', {day:{written}}, 2.5, 0)"

    def update(change, day):
        return f"update {table} set {change} where trade_date = {day:{written}}"

    create = f"create table {table} (security_id varchar(9), trade_date {kind}, close decimal(9, 4), volume float8)"
    assert sent_after(create, *map(insert, DAYS)) == ["2022", "2023", "2024-01", "2024-02"]
    assert sent_after() == []
    assert sent_after(insert(date(2024, 2, 2))) == ["2024-02"]
    # Each of these would pass some simple checksum.
    for change in (
        "close = 4 - close",
        "close = -close",
        "close = close + 0.0001",
        "volume = null",
        "volume = 0",
    ):
        assert sent_after(update(change, DAYS[1])) == ["2022"], change
    assert sent_after(update(f"trade_date = {date(2023, 1, 4):{written}}", DAYS[2])) == ["2023"]
    assert sent_after(
        f"delete from {table} where security_id = 'A' and trade_date = {DAYS[3]:{written}}"
    ) == ["2024-01"]
    assert sent_after(insert(date(2025, 1, 2))) == ["2024", "2025-01"]
    run(server, f"insert into {table} values ('A', null, 1, 0)")
    assert "(no date), row 1, column trade_date" in inputs.refusal(data=server.url + options)


@pytest.mark.parametrize(
    ("kind", "written"), [("date", "'%Y-%m-%d'"), ("char(8)", "'%Y%m%d'"), ("int", "%Y%m%d")]
)
def test_only_what_changed_is_sent_again(inputs, server, sent, kind, written):
    with changed(server, ["create schema daily"], ["drop table daily.prices", "drop schema daily"]):
        assert_only_changes_are_sent(inputs, server, sent, "daily.prices", kind, written, "?schema=daily")


def test_only_what_changed_is_read_from_sqlite(inputs, sent):
    file = SimpleNamespace(url=f"sqlite:///{inputs.folder / 'market.sqlite'}")
    assert_only_changes_are_sent(inputs, file, sent, "prices", "text", "'%Y-%m-%d'")


def test_dates_that_do_not_sort_make_one_slice(sent):
    days = [(text, 5, 0) for text in ("2023-1-5", "2023-10-9", "2023-2-1")]
    assert [(part.bounds, part.rows) for part in checksums.slices(days)] == [(None, 15)]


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
