"""Real files as their owners saved them. The expected values are read from them apart, with pandas."""

import shutil

import pandas as pd
import pytest

from support.warehouse import assert_matches_expected, query, shared

TABLES = {
    "tushare/balancesheet.csv": "tushare balancesheet",
    "tushare/cal.csv": "tushare trade_cal",
    "tushare/cashflow.csv": "tushare cashflow",
    "tushare/daily_basic_20191030.csv": "tushare daily_basic",
    "tushare/data_202502.csv": "tushare daily",
    "tushare/df_free_risk.csv": "tushare shibor",
    "tushare/df_market.csv": "tushare index_daily",
    "tushare/dividend.csv": "tushare dividend",
    "tushare/income.csv": "tushare income",
    "tushare/stock_basic.csv": "tushare stock_basic",
    "wind/AIndexEodPrices.csv": "wind AIndexEODPrices",
}


@pytest.fixture(scope="module")
def saved(stage):
    return stage(shared("as_saved"))


def read(name):
    return pd.read_csv(shared("as_saved") / name, encoding="utf-8")


def staged(saved, table, where="true"):
    return query(saved.database, f"from main_staging.stg_{table} where {where}")


def test_every_file_is_recognized(saved):
    lines = [" ".join(line.split()) for line in saved.report.splitlines()]
    for path, table in TABLES.items():
        assert any(line.startswith(f"{table} ") and line.endswith(path) for line in lines), path
    assert any(line.startswith("quantclass prices") and line.endswith("and 13 more") for line in lines)


def test_volume_times_close_is_about_the_amount_in_yuan(saved):
    prices = staged(saved, "prices", "trade_date = '2025-02-05'")
    both = prices.merge(read("tushare/data_202502.csv"), left_on="security_id", right_on="ts_code")
    assert len(both) == len(read("tushare/data_202502.csv"))
    assert (both["volume"] * both["close_x"] / (both["amount_y"] * 1000)).between(0.8, 1.2).all()
    assert saved.findings("wrong_units") == saved.findings("adjusted_prices") == []


def test_shares_times_close_is_the_market_cap_in_yuan(saved):
    basics = read("tushare/daily_basic_20191030.csv")
    both = staged(saved, "shares").merge(basics, left_on="security_id", right_on="ts_code")
    assert len(both) == len(basics)
    assert list(both["total_shares"] * both["close"]) == pytest.approx(list(both["total_mv"] * 1e4), rel=1e-3)
    assert list(both["float_shares"] * both["close"]) == pytest.approx(list(both["circ_mv"] * 1e4), rel=1e-3)


@pytest.mark.parametrize(
    ("file", "theirs", "ours"),
    [
        ("income", "n_income", "net_income_ytd"),
        ("income", "revenue", "revenue_ytd"),
        ("balancesheet", "total_hldr_eqy_exc_min_int", "common_equity"),
        ("cashflow", "n_cashflow_act", "operating_cash_flow_ytd"),
    ],
)
def test_statements_are_in_yuan_and_come_once(saved, file, theirs, ours):
    rows = read(f"tushare/{file}.csv").drop_duplicates(["ts_code", "end_date"])
    assert sorted(staged(saved, "financials")[ours].dropna()) == pytest.approx(sorted(rows[theirs]))


def test_rates_indexes_dividends_and_listings(saved):
    assert sorted(staged(saved, "risk_free")["annual_rate"]) == pytest.approx(
        sorted(read("tushare/df_free_risk.csv")["3m"] / 100)
    )
    closes = [*read("tushare/df_market.csv")["close"], *read("wind/AIndexEodPrices.csv")["S_DQ_CLOSE"]]
    assert sorted(staged(saved, "index_prices")["close"]) == pytest.approx(sorted(closes))
    paid = read("tushare/dividend.csv").dropna(subset="ex_date")
    assert list(staged(saved, "dividends")["cash_per_share"]) == list(paid["cash_div_tax"])
    assert staged(saved, "securities")["listed_on"].count() == len(read("tushare/stock_basic.csv"))


def test_todays_industry_is_a_reported_fallback(saved):
    assert len(staged(saved, "industries")) == read("tushare/stock_basic.csv")["industry"].count()
    assert saved.findings("industry_not_history", "table_name") == [("stock_basic",)]


def test_quantclass_files_give_the_same_descriptors_as_the_standard_layout(a_shares_db, build_part, tmp_path):
    data = shutil.copytree(
        shared("as_saved") / "quantclass", tmp_path / "stocks", copy_function=shutil.copyfile
    )
    data.chmod(0o755)
    shutil.copyfile(shared("a_shares") / "risk_free.parquet", data / "risk_free.parquet")
    select = (
        "select security_id, trade_date, dastd, cmra, stom from descriptors where year(trade_date) >= 2018"
    )
    ours = query(build_part(data, "+descriptors"), select)
    stocks = list(ours["security_id"].unique())
    theirs = query(a_shares_db, f"{select} and list_contains(?, security_id)", stocks)
    assert len(stocks) == theirs["security_id"].nunique() == 16
    # Only a_shares knows that one of them was delisted, after which it has no rows there.
    ours = ours.merge(theirs[["security_id", "trade_date"]])
    assert_matches_expected(ours, theirs, ["security_id", "trade_date"])
