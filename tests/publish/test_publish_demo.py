"""Every mart of a real build, on both targets."""

import duckdb
import pytest

from factormart.marts import mart_names, open_warehouse
from support.published import connect
from support.warehouse import factormart

# The demo market's last week and what has no trading day: every mart and type, in few rows.
FIRST_DAY, LAST_DAY = "2025-12-24", "2025-12-31"
POSTGRES_CSV = """header = true, delim = ',', quote = '"', escape = '"', allow_quoted_nulls = false"""
KEYLESS = {"data_issues"}


@pytest.fixture(scope="module")
def two_days(demo_db, tmp_path_factory):
    """Two warehouse files, a day apart."""
    with open_warehouse(demo_db) as connection:
        names = mart_names(connection)
        views = dict(connection.execute("select view_name, sql from duckdb_views()").fetchall())
    paths = []
    for last_day in (f"date '{LAST_DAY}' - 1", f"date '{LAST_DAY}'"):
        paths.append(tmp_path_factory.mktemp("days") / "part.duckdb")
        with duckdb.connect(str(paths[-1])) as part:
            part.execute(f"attach '{demo_db}' as built (read_only); create schema main_state")
            part.execute("create table main_state.change_log as from built.main_state.change_log")
            for name in sorted(names, key=lambda name: name.endswith("_long")):
                is_daily = "trade_date" in part.sql(f"from built.{name}").columns
                days = f"where trade_date between '{FIRST_DAY}' and {last_day}" if is_daily else ""
                days = "where month_end >= '2025-10-01'" if name == "alpha_factors" else days
                part.execute(
                    views[name]
                    if name.endswith("_long")
                    else f"create table {name} as from built.{name} {days}"
                )
    return paths


def publish(database, *target):
    result = factormart("publish", "--db", database, "--to", *target)
    assert result.returncode == 0, result.stderr
    return {
        line.split()[0]: int(line.split()[1].replace(",", "")) for line in result.stdout.splitlines()[:-1]
    }


def assert_equal(warehouse, name, published):
    differing = (
        f"(from {name} except all from {published}) union all (from {published} except all from {name})"
    )
    assert warehouse.execute(f"from ({differing}) limit 3").fetchall() == [], name


def test_the_parquet_files_equal_the_marts(two_days, tmp_path):
    for database in two_days:
        publish(database, tmp_path)
        with open_warehouse(database) as warehouse:
            for name in (name for name in mart_names(warehouse) if not name.endswith("_long")):
                assert_equal(
                    warehouse,
                    name,
                    f"read_parquet('{tmp_path}/{name}/**/*.parquet', hive_partitioning = false)",
                )


def test_the_postgres_tables_equal_the_marts(two_days, postgres, tmp_path):
    publish(two_days[0], postgres.url, "--schema", "demo")
    sent = publish(two_days[1], postgres.url, "--schema", "demo")
    with open_warehouse(two_days[1]) as warehouse, connect(postgres, "demo") as server:
        names = mart_names(warehouse)
        daily = [name for name in sent if "trade_date" in warehouse.table(name).columns]
        assert {"exposures", "descriptors", "factor_covariance", "portfolio_attribution"} <= set(daily)
        for name in daily:
            assert [(sent[name],)] == warehouse.table(name).filter(f"trade_date = '{LAST_DAY}'").count(
                "*"
            ).fetchall()
        for name in names:
            text = tmp_path / f"{name}.csv"
            with server.cursor().copy(f"copy (select * from {name}) to stdout (format csv, header)") as copy:
                text.write_bytes(b"".join(copy))
            types = [str(kind) for kind in warehouse.table(name).types]
            assert_equal(warehouse, name, f"read_csv('{text}', types = {types}, {POSTGRES_CSV})")
        keyed = {
            name
            for (name,) in server.execute(
                "select conrelid::regclass::text from pg_constraint where contype = 'p'"
            )
        }
        assert {name for name in names if name not in keyed and not name.endswith("_long")} <= KEYLESS
