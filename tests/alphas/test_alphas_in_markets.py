"""The alphas on real and synthetic markets, and through time."""

import shutil

import duckdb
import pandas as pd
import pytest

from support.warehouse import assert_matches_expected, assert_same_rows, build, query, shared

# A Friday before a weekend that ends the month, and a day inside the next month but one
MONTH_END, MID_MONTH = "2025-08-29", "2025-10-15"
DATED_BY = {
    "prices": "trade_date",
    "shares": "effective_on",
    "risk_free": "effective_on",
    "financials": "announced_on",
    "estimates": "estimated_on",
    "dividends": "ex_date",
    "index_prices": "trade_date",
    "options": "trade_date",
    "industries": "valid_from",
    "special_treatment": "valid_from",
}
SELECT = ("--select", "+factor_summary", "factor_ic", "factor_quantile_returns")


@pytest.fixture(scope="module")
def us_stocks_db(once):
    data = shared("us_stocks")
    return once("us-alphas.duckdb", lambda path: build(data, path, "--select", "+alpha_factors"))


def cut(data, day, folder):
    shutil.copytree(data, folder)
    for table, column in DATED_BY.items():
        rows = duckdb.read_parquet(str(data / f"{table}.parquet")).filter(
            f"coalesce({column} <= '{day}', true)"
        )
        rows.write_parquet(str(folder / f"{table}.parquet"))
    return folder


def test_us_stocks_match_the_expected_values(us_stocks_db):
    expected = duckdb.read_parquet(str(shared("us_stocks_expected") / "alpha_factors.parquet")).df()
    actual = query(us_stocks_db, "select * from alpha_factors")
    assert_matches_expected(actual, expected, ["security_id", "month_end"], nulls_count=False)


def test_the_alphas_alone_need_no_descriptors(us_stocks_db):
    assert not {"int_descriptors", "exposures"} & set(query(us_stocks_db, "show all tables").name)


def test_on_a_shares_an_alpha_has_values_or_names_its_missing_input(a_shares_db):
    coverage = query(
        a_shares_db,
        "select coverage.* from coverage join factor_catalog using (factor) "
        "where kind = 'alpha' and trade_date = '2021-12-31'",
    ).set_index("factor")
    assert len(coverage) == 25
    assert (coverage.share_by_count > 0).equals(coverage.missing_inputs.isna())
    assert (coverage.share_by_count[["active_return_12m", "book_to_market", "return_on_equity"]] > 0.8).all()
    assert coverage.missing_inputs["indicated_dividend_yield"] == "dividends.cash_per_share"


def test_the_running_month_is_marked_and_ends_no_horizon(a_shares_db):
    running = query(a_shares_db, "select distinct month_end from alpha_factors where is_running_month")
    assert list(running.month_end) == [pd.Timestamp("2022-01-14")]
    last = query(
        a_shares_db, "select max(month_end) as day from factor_ic group by horizon_months order by day"
    )
    assert list(last.day.astype(str)) == ["2020-12-31", "2021-06-30", "2021-09-30", "2021-11-30"]


def test_every_factor_has_values_in_the_demo_market(demo_db):
    summary = query(demo_db, "select * from factor_summary")
    assert summary.kind.value_counts().to_dict() == {"alpha": 25, "style": 10}
    assert (summary.month_count >= 12).all()


def test_a_cut_changes_no_earlier_row_and_updates_catch_up(demo_data, demo_db, tmp_path):
    database = tmp_path / "cut.duckdb"
    build(cut(demo_data, MONTH_END, tmp_path / "month-end"), database, *SELECT)
    assert assert_same_rows(database, demo_db, "alpha_factors", f"month_end <= '{MONTH_END}'") > 20_000

    build(cut(demo_data, MID_MONTH, tmp_path / "mid-month"), database, *SELECT)
    running = query(database, "select distinct month_end from alpha_factors where is_running_month")
    assert list(running.month_end) == [pd.Timestamp(MID_MONTH)]

    build(demo_data, database, *SELECT)
    for table in ("alpha_factors", "factor_ic", "factor_quantile_returns", "factor_summary"):
        # Few stocks have options, so the regression behind a neutral IC magnifies rounding.
        assert (
            assert_same_rows(database, demo_db, table, tolerance=1e-7 if table == "factor_ic" else 1e-9) > 0
        )
