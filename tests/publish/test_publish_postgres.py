import secrets
import sys
from datetime import date
from urllib.parse import quote

import pytest

from factormart.publish import postgres as postgres_target
from support.published import SMALL_TABLES, connect, in_postgres, in_warehouse, publish_and_die

WITH_VIEW = (*SMALL_TABLES, "exposures_long")


@pytest.fixture
def schema():
    return f"s{secrets.token_hex(4)}"


@pytest.fixture
def reader(postgres, schema):
    with connect(postgres, schema) as connection:
        connection.execute("set lock_timeout = '2s'")
        yield connection


@pytest.fixture
def publish(warehouse, postgres, schema):
    def published(*arguments, status=0):
        printed = warehouse.publish(postgres.url, "--schema", schema, *arguments, status=status)
        assert postgres.password not in printed
        return printed

    return published


def column(connection, query):
    return [row[0] for row in connection.execute(query)]


def test_first_publish_has_the_rows_keys_and_comments(warehouse, publish, reader):
    publish()
    assert in_postgres(reader, WITH_VIEW) == in_warehouse(warehouse.path, WITH_VIEW)
    tables = column(reader, "select tablename from pg_tables where schemaname = current_schema()")
    assert {name for name in tables if not name.startswith("_")} == set(SMALL_TABLES)
    indexes = column(
        reader, "select pg_get_indexdef(indexrelid) from pg_index where indrelid = 'exposures'::regclass"
    )
    assert sorted((text.split()[1], text.partition("btree ")[2]) for text in indexes) == [
        ("INDEX", "(trade_date)"),
        ("UNIQUE", "(security_id, trade_date)"),
    ]
    comments = "select obj_description('exposures'::regclass), col_description('exposures'::regclass, 4)"
    assert reader.execute(comments).fetchone() == ("Each stock's 风格, 100% of them.", "Log of market cap.")


def test_a_daily_publish_sends_one_day(warehouse, publish, reader):
    publish()
    first = column(reader, "select distinct xmin::text from exposures")[0]
    assert "Nothing to send" in publish()
    warehouse.add_day()
    assert "2 changed, 4 rows sent" in publish()
    assert column(reader, f"select distinct trade_date from exposures where xmin::text != '{first}'") == [
        date(2024, 1, 4)
    ]
    assert in_postgres(reader, WITH_VIEW) == in_warehouse(warehouse.path, WITH_VIEW)
    assert "21 rows sent" in publish("--full-refresh")


def test_corrections_and_removals_arrive(warehouse, publish, reader):
    publish()
    for change in (
        "update exposures set size = nextafter(size, 1) where trade_date = '2022-12-30'",
        "delete from exposures where trade_date = '2023-06-01'",
        "insert into data_issues values ('one'), ('one'), (null), ('')",
        "delete from data_issues; delete from exposures",
    ):
        warehouse.change(change)
        publish()
        assert in_postgres(reader) == in_warehouse(warehouse.path)


@pytest.fixture
def replicate(reader):
    yield lambda: reader.execute("create publication everything for all tables")
    reader.execute("drop publication if exists everything")


@pytest.mark.parametrize("is_older_than_the_tables", [True, False])
def test_a_publication_for_all_tables(warehouse, publish, reader, replicate, is_older_than_the_tables):
    """PostgreSQL refuses to delete from a published table that has neither a key nor a replica identity."""
    warehouse.change("insert into data_issues values ('one')")
    if not is_older_than_the_tables:
        publish()
        # As the first release left them.
        for name in ("data_issues", "build_info"):
            reader.execute(f"alter table {name} replica identity default")
    replicate()
    for change in (
        "select 1",
        "update exposures set size = 2 where trade_date = '2023-06-01'; update data_issues set problem = 'two'",
        "alter table market_returns rename trade_date to day",
        "update market_returns set market_return = 0.5",
        "alter table market_returns rename day to trade_date",
    ):
        warehouse.change(change)
        publish()
        tables = ("build_info", "data_issues", "exposures")
        assert in_postgres(reader, tables) == in_warehouse(warehouse.path, tables)
    assert column(reader, "select market_return from market_returns") == [0.5] * 4
    identity = "select relreplident from pg_class where oid = 'market_returns'::regclass"
    assert column(reader, identity) == ["d"]
    publish("--full-refresh")
    warehouse.change("drop table data_issues")
    assert "its table was emptied" in publish()


def test_text_with_a_zero_character_is_sent(warehouse, publish, reader):
    warehouse.change("insert into data_issues values ('a' || chr(0))")
    publish()
    assert column(reader, "select * from data_issues") == ["a\ufffd"]


def test_readers_see_the_old_data_until_all_is_new(warehouse, publish, reader, postgres, schema, monkeypatch):
    publish()
    old, seen = in_postgres(reader, WITH_VIEW), []
    monkeypatch.setattr(postgres_target, "announce", lambda *_: seen.append(in_postgres(reader, WITH_VIEW)))
    warehouse.add_day()
    with connect(postgres, schema, autocommit=False) as slow_reader:
        slow_reader.execute("set transaction isolation level repeatable read")
        assert in_postgres(slow_reader, WITH_VIEW) == old
        publish("--full-refresh")
        assert in_postgres(slow_reader, WITH_VIEW) == old
    assert seen == [old] * len(SMALL_TABLES)
    assert in_postgres(reader) == in_warehouse(warehouse.path)


def test_a_failure_or_a_kill_leaves_the_old_data(warehouse, publish, reader, postgres, schema):
    publish()
    old = in_postgres(reader)
    warehouse.add_day()
    reader.execute("alter table market_returns add constraint small check (market_return < 0.02)")
    assert "old data stands" in publish(status=1)
    assert in_postgres(reader) == old
    reader.execute("alter table market_returns drop constraint small")
    at = ("factormart.publish.postgres", "_copy_rows", 2)
    publish_and_die(warehouse.path, postgres.url, "--schema", schema, at=at)
    assert in_postgres(reader) == old
    publish()
    assert in_postgres(reader) == in_warehouse(warehouse.path)


def test_users_views_survive_new_and_removed_columns(warehouse, publish, reader):
    publish()
    reader.execute(
        "create view mine as select * from exposures; create view long as select * from exposures_long"
    )
    warehouse.change("""
        alter table exposures add column growth double default 7;
        alter table exposures drop column in_universe;
        alter table market_returns alter universe_size type bigint;
        create or replace view exposures_long as
        select security_id, trade_date, 'growth' as factor, growth as value from exposures where growth is not null
    """)
    publish()
    assert column(reader, "select in_universe from mine") == [None] * 12
    assert column(reader, "select value from long") == [7] * 12
    assert column(reader, "select distinct pg_typeof(universe_size)::text from market_returns") == ["bigint"]


@pytest.mark.parametrize("name", ["exposures", "exposures_long", "_factormart_digests"])
def test_a_users_table_under_our_name_stops_the_publish(publish, reader, schema, name):
    reader.execute(f"create schema {schema}; create table {name} as select 'theirs' as owner")
    assert f"{name}, which factormart did not make" in publish(status=1)
    assert column(reader, f"select * from {name}") == ["theirs"]
    assert column(reader, "select tablename from pg_tables where schemaname = current_schema()") == [name]


def test_a_table_that_replaced_ours_is_not_ours(warehouse, publish, reader):
    publish()
    reader.execute(
        "alter table exposures rename to backup; create table exposures (like backup including all)"
    )
    warehouse.add_day()
    assert "did not make" in publish(status=1)
    reader.execute("drop table exposures")
    publish()
    assert in_postgres(reader, WITH_VIEW) == in_warehouse(warehouse.path, WITH_VIEW)
    assert column(reader, "select count(*) from backup") == [12]


def test_tables_are_still_ours_under_new_ids_as_in_a_restored_dump(publish, reader):
    publish()
    reader.execute("update _factormart_relations set relation_id = 1 where name = 'exposures'")
    assert "Nothing to send" in publish()
    reader.execute("comment on table exposures is 'Edited.'")
    assert "Nothing to send" in publish()


def test_rows_removed_on_the_server_come_back(warehouse, publish, reader):
    publish()
    reader.execute("delete from exposures where trade_date < '2023-01-01'; drop table market_returns")
    publish()
    assert in_postgres(reader) == in_warehouse(warehouse.path)


def test_a_mart_that_the_warehouse_lacks_is_emptied(warehouse, publish, reader):
    publish()
    warehouse.change("drop table market_returns")
    assert "market_returns is not in this warehouse" in publish()
    assert column(reader, "select count(*) from market_returns") == [0]


def test_the_second_of_two_publishes_stops(warehouse, publish, reader, monkeypatch):
    second = []

    def publish_meanwhile(*_):
        monkeypatch.undo()
        second.append(publish(status=1))

    monkeypatch.setattr(postgres_target, "announce", publish_meanwhile)
    publish()
    assert "Another publish" in second[0]
    assert in_postgres(reader) == in_warehouse(warehouse.path)


def test_an_ordinary_user_publishes_to_their_own_schema(warehouse, postgres, reader, schema):
    password = "p@ss:w#rd/密"
    reader.execute(f"create user {schema} password '{password}'; create schema authorization {schema}")
    for written in (quote(password, safe=""), password.replace("/", "%2F")):
        warehouse.publish(f"postgres://{schema}:{written}@127.0.0.1:{postgres.port}/postgres")
    assert in_postgres(reader) == in_warehouse(warehouse.path)


def test_an_odd_schema_name_stays_a_name(warehouse, postgres, reader):
    warehouse.publish(postgres.url, "--schema", '因子 "100%s" o\'x')
    assert column(reader, 'select count(*) from "因子 ""100%s"" o\'x".exposures_long') == [20]


@pytest.mark.parametrize(
    "target",
    [
        "postgresql://quant:hush@{server}/postgres",
        "postgresql://quant:hush@hush@{server}/postgres",
        "postgresql://quant:12/hush@{server}/postgres",
        "postgresql://quant:hush%zz@{server}/postgres",
        "postgresql://quant@{server}/postgres?password=hush%zz",
        "postgresql://quant@{server}/postgres?password=hush",
        "postgresql://quant:hush@{server}/postgres?unknown=1",
        "postgresql:/quant:hush@{server}/postgres",
        "quant:hush@{server}/postgres",
        "mysql://quant:hush@{server}/postgres",
        "user=quant password=hush",
    ],
)
def test_no_error_shows_the_password(warehouse, postgres, target, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "hush" not in warehouse.publish(target.format(server=f"127.0.0.1:{postgres.port}"), status=1)
    assert list(tmp_path.iterdir()) == [warehouse.path]


def test_a_missing_driver_names_the_extra(publish, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    assert "factormart[postgres]" in publish(status=1)
