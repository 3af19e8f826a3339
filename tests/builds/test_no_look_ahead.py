"""Cutting every input at a day leaves all rows up to that day unchanged."""

import pytest

from support.markets import EXTRA_STYLES, as_known_on, read_market, with_a_signal, write_tables
from support.warehouse import assert_same_rows, build, query, reading

CUT_DAYS = {
    "inside a suspension": """
        select max(trade_date) from (
            from exposures where trade_date < (select max(trade_date) - 300 from exposures)
            qualify not bool_or(is_trading) over (
                partition by security_id order by trade_date rows between 3 preceding and 3 following
            )
        )
    """,
    "between a report and its restatement": """
        select max(trade_date) from market_returns where trade_date < (
            select max(restated_on) from (
                select max(announced_on) as restated_on from main_staging.stg_financials
                where announced_on < (select max(trade_date) - 100 from market_returns)
                group by security_id, period_end
                having count(distinct net_income_ytd) > 1 and max(announced_on) > min(announced_on) + 20
            )
        )
    """,
    "on the eve of a bonus issue": """
        select max(trade_date) from market_returns where trade_date < (
            select max(ex_date) from main_staging.stg_dividends
            where split_ratio > 1 and ex_date < (select max(trade_date) - 400 from market_returns)
        )
    """,
}
# The evaluation tables look forward by design, and bias statistics and diagnostics cover the whole history.
DAILY_MARTS = """
    select table_name from information_schema.columns
    where table_schema = 'main' and column_name = 'trade_date'
        and table_name not like 'latest%' and table_name not like '%long'
"""


@pytest.fixture(scope="module")
def market(small_data):
    return with_a_signal(read_market(small_data))


@pytest.fixture(scope="module")
def whole_db(once, market):
    def make(path):
        build(write_tables(path.with_name("weekly-signal-data"), market), path, extra_styles=EXTRA_STYLES)

    return once("extra-styles.duckdb", make)


@pytest.mark.parametrize("cut", CUT_DAYS)
def test_earlier_rows_do_not_change(cut, market, whole_db, tmp_path):
    day = query(whole_db, CUT_DAYS[cut]).dropna().iloc[0, 0]
    database = tmp_path / "cut.duckdb"
    build(write_tables(tmp_path / "data", as_known_on(market, day)), database, extra_styles=EXTRA_STYLES)
    assert query(database, "select max(trade_date) from exposures").iloc[0, 0] == day
    marts = set(query(whole_db, DAILY_MARTS).table_name)
    assert {"descriptors", "exposures", "market_returns", "coverage", "signal_values"} <= marts
    assert query(database, "select count(weekly_tip), count(dividend_yield) from exposures").to_numpy().all()
    with reading(database):
        for mart in marts:
            rows = f"trade_date <= '{day.date()}'"
            if mart == "coverage":
                # The running month has rows for the alpha factors, which move to its end as days come.
                alphas = "select factor from factor_catalog where kind = 'alpha'"
                rows += f" and (trade_date < '{day.date()}' or factor not in ({alphas}))"
            assert_same_rows(whole_db, database, mart, rows)
