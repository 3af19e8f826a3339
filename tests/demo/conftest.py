import duckdb
import pytest

from factormart.demo import generate_market


@pytest.fixture(scope="session")
def default_market():
    return generate_market()


@pytest.fixture(scope="session")
def market_sql():
    """Opens a market's tables in DuckDB, with the views that several tests share."""

    def connect(market):
        db = duckdb.connect(config={"threads": 1})
        for name, table in market.tables.items():
            db.from_arrow(table).create(name)
        db.execute("""
            create table calendar as
            select trade_date, row_number() over (order by trade_date) as day
            from (select distinct trade_date from prices);

            create table steps as
            select *, lag(close) over w as last_close, lag(adj_factor) over w as last_adj_factor,
                lag(total_shares) over w as last_shares, day - lag(day) over w as gap
            from prices join calendar using (trade_date)
            window w as (partition by security_id order by trade_date)
        """)
        return db

    return connect


@pytest.fixture(scope="session")
def default_sql(default_market, market_sql):
    with market_sql(default_market) as db:
        yield db
