"""Real files, each tried alone. The expected values were read from them by eye, and converted by hand."""

import re
import shutil
from pathlib import Path

import pytest

from support.warehouse import shared

ADJUSTED, DOUBTS = "adjusted_prices", "adjustment_unknown volume_unit_unknown"
# File: its layout and table, a test that exactly one row passes, and the findings.
READ = {
    "akshare/hfq/000001.csv": (
        "akshare_eastmoney.prices",
        "trade_date = '2017-01-03' and volume = 45984000",
        ADJUSTED,
    ),
    "akshare/indicator/000001.csv": (
        "tushare.daily_basic",
        "ts_code = '000001.SZ' and total_mv = 30661350.7528",
        "",
    ),
    "akshare/renamed/000001.csv": ("everyday.prices", "trade_date = '2024-01-02' and close = 7.88", DOUBTS),
    "akshare/renamed/000011.csv": (
        "akshare_eastmoney.prices",
        "volume = 3625900 and near(prev_close, 7.22)",
        ADJUSTED,
    ),
    "akshare/renamed/600519.csv": (
        "akshare_eastmoney.prices",
        "security_id = '600570.SH' and volume = 17568300",
        f"{ADJUSTED} code_differs_from_name",
    ),
    "baostock/history_A_stock_k_data.csv": (
        "baostock.prices",
        "volume = 41880384 and prev_close = 10.27",
        ADJUSTED,
    ),
    "baostock/hs300_stocks.csv": (
        "baostock.index_weights",
        "index_id = '000300.SH' and security_id = '600000.SH'",
        "",
    ),
    "baostock/stock_industry.csv": (
        "baostock.industries",
        "security_id = '600000.SH' and industry = '银行'",
        "industry_not_history",
    ),
    "baostock/sz.000001.csv": ("everyday.prices", "security_id = '000001.SZ' and volume = 1760832", DOUBTS),
    "csi/000300closeweight.xls": (
        "csi.index_weights",
        "index_id = '000300.SH' and security_id = '000001.SZ' and weight = 0.00425",
        "",
    ),
    "csi/2014/000300closeweight.csv": (
        "csi.index_weights",
        "trade_date = '2014-12-01' and security_id = '000002.SZ' and weight = 0.0158",
        "",
    ),
    "csmar/FS_Combas.xlsx": (
        "csmar.financials",
        "period_end = '2012-03-31' and total_assets = 602486517.77",
        "",
    ),
    "csmar/FS_Comins.xlsx": (
        "csmar.financials",
        "period_end = '2021-09-30' and revenue_ytd = 956468809.3",
        "",
    ),
    "csmar/FS_Comscfd.xlsx": (
        "csmar.financials",
        "period_end = '2021-09-30' and operating_cash_flow_ytd = -56291013.16",
        "",
    ),
    "csmar/TRD_Co.csv": ("csmar.securities", "name = '平安银行' and listed_on = '1991-04-03'", ""),
    "csmar/TRD_Nrrate.csv": (
        "csmar.risk_free",
        "effective_on = '2010-01-01' and near(annual_rate, 0.0225)",
        "",
    ),
    "csmar/all_columns/TRD_Co.csv": (
        "csmar.securities",
        "security_id <= '000003.SZ' and delisted_on is not null and delisted_on = '2002-06-14'",
        "industry_not_history",
    ),
    "csmar/english/FS_Comins.csv": (
        "csmar.financials",
        "period_end = '2016-06-30' and security_id = '000004.SZ' and eps_ytd = 0.0356",
        "",
    ),
    "csmar/resaved/TRD_Dalyr.csv": (
        "csmar.prices",
        "security_id = '000001.SZ' and trade_date = '2022-06-01' and close = 14.08",
        "",
    ),
    "csmar/utf16/TRD_Dalyr.csv": (
        "csmar.prices",
        "volume = 58392946 and near(market_cap, 1.507542e11) and near(close / prev_close, 1.017872)",
        "domestic_market_cap",
    ),
    "csmar/utf16/TRD_Index.txt": ("csmar.index_prices", "index_id = '000001.SH' and close = 3135.921", ""),
    "holdings/161810.OF持股.csv": (
        "wind_terminal.holdings",
        "security_id = '002299.SZ' and weight = 0.0922 and shares = 5450000",
        "published_later",
    ),
    "holdings/20250327_PRODUCT_002_证券投资基金估值表.csv": (
        "custodian.holdings",
        "trade_date = '2025-03-27' and security_id = '600309.SH' and weight = 0.04591 and market_value = 59353833",
        "other_assets",
    ),
    "joinquant/000001.XSHE.csv": (
        "joinquant.prices",
        "trade_date = '2017-04-20' and close = 8.36",
        "adjustment_unknown",
    ),
    "joinquant/all_fields/000001.XSHE.csv": (
        "joinquant.prices",
        "trade_date = '2005-01-04' and near(close, 6.523) and near(volume, 1760832)",
        "",
    ),
    "netease/000938.csv": (
        "netease.prices",
        "market_cap = 6687296000 and prev_close = 11.75",
        "reference_is_last_close",
    ),
    "qlib/SH600000.csv": (
        "qlib.prices",
        "trade_date = '2008-07-31' and close = 1.41",
        f"{ADJUSTED} volume_unit_unknown",
    ),
    "statements/eastmoney/lrb/SH600004.csv": (
        "eastmoney.financials",
        "announced_on = '2023-04-19' and revenue_ytd = 3970959862.12",
        "restated_figures",
    ),
    "terminals/600519.SH.xlsx": (
        "wind_terminal.prices",
        "trade_date = '2003-01-03' and near(close / prev_close - 1, -0.0016) and volume = 174400",
        ADJUSTED,
    ),
    "tushare_parquet/daily_basic.parquet": ("tushare.daily_basic", "total_mv = 2512242.4695", ""),
    "tushare_parquet/market_data.parquet": ("tushare.daily", "close = 91.58 and vol = 53260.08", ""),
    "uqer/600036.csv": (
        "uqer.prices",
        "market_cap = 1088740734550 and volume = 154952285 and prev_close = 43.95",
        "",
    ),
    "wide/close.csv": (
        "everyday.prices",
        "security_id = 'MSFT' and trade_date = '2016-03-07' and near(close, 44.9007)",
        "adjustment_unknown",
    ),
    "wide/index_weight/000300.csv": (
        "everyday.index_weights",
        "index_id = '000300.SH' and security_id = '000001.SZ' and trade_date = '2009-02-27' and near(weight, 0.0133)",
        "",
    ),
    "wide/industry_zx.csv": ("everyday.industries", "security_id = '000001.SZ' and industry = '银行'", ""),
    "wide/pricing.csv": (
        "everyday.prices",
        "security_id = '000001.SZ' and trade_date = '2013-02-28' and close = 905.67",
        "adjustment_unknown",
    ),
    "wide/wind_addin/收盘价.csv": (
        "everyday.prices",
        "security_id = 'AAL.O' and trade_date = '2018-01-02' and close = 52.99",
        "adjustment_unknown repeated_day",
    ),
    "wide/wind_addin/收盘价.xlsx": (
        "everyday.prices",
        "security_id = 'AAPL.O' and trade_date = '2020-11-27' and close = 116.59",
        "adjustment_unknown",
    ),
    "wide/wind_addin/前收盘价.csv": (
        "everyday.prices",
        "security_id = 'A.N' and trade_date = '2018-01-02' and prev_close = 66.97",
        "unread_column",
    ),
    "wide/wind_addin/成交量.csv": ("everyday.prices", "security_id = 'A.N' and volume = 1047830", ""),
    "yfinance/000858.SZ.csv": (
        "yfinance.prices",
        "volume = 31525233 and near(close * adj_factor, 76.7107)",
        ADJUSTED,
    ),
    "yfinance/AAPL_raw.csv": (
        "yfinance.prices",
        "security_id = 'AAPL' and volume = 102223600 and adj_factor = 1",
        ADJUSTED,
    ),
}
BROKERS_LIST = "holdings/tableCZ.xls"
NOTES = {"ORIGIN.md", "csmar/english/IAR_Rept[DES][csv].txt"}


def real(name):
    return (shared("user_files") / name).read_bytes()


def passing(raw, table, test):
    raw.connection.execute("create or replace macro near(a, b) as abs(a / b - 1) < 1e-4")
    return raw.connection.execute(f"select count(*) from {table} where {test}").fetchall()[0][0]


@pytest.mark.parametrize("name", READ)
def test_a_built_in_layout_is_read_right_and_its_doubts_are_told(inputs, name):
    table, test, issues = READ[name]
    raw = inputs.read(
        {name: real(name), "prices.csv": "security_id,trade_date,close\n600999.SH,20240131,1\n"}
    )
    layout, _, table_name = table.partition(".")
    assert (name, layout, table_name) in raw.rows("meta.inputs", "path, layout, table_name")
    assert passing(raw, table if layout == "tushare" else f"mapped.{table_name}", test) == 1
    assert sorted(set(raw.issues)) == issues.split()
    assert all(name in detail for detail in raw.column("meta.findings", "detail"))


def test_every_other_file_is_reported_and_drafted_but_not_read(inputs):
    folder = shared("user_files")
    names = {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}
    others = names - READ.keys() - NOTES - {BROKERS_LIST}
    raw = inputs.beside_prices({name: real(name) for name in others})
    assert raw.tables == {"prices.csv": "standard.prices"}
    details = {
        detail.partition(" matches no table")[0]: detail for detail in raw.column("meta.findings", "detail")
    }
    assert details.keys() == others
    assert "it would need the column Clsprc" in details["csmar/english/TRD_Dalyr4.csv"]
    assert "files: nav/161810.OF.csv" in raw.landing.draft


def test_a_brokers_list_needs_a_date_and_leaves_out_what_was_sold(inputs):
    assert "lacks the column trade_date" in inputs.refusal_beside_prices({BROKERS_LIST: real(BROKERS_LIST)})
    mapping = "sources:\n- {files: holdings, table: holdings, columns: {trade_date: {value: 2025-01-06}}}"
    raw = inputs.read({"factormart.yml": mapping})
    assert (
        passing(raw, "mapped.holdings", "security_id = '601985.SH' and shares = 1000 and weight = 0.0196")
        == 1
    )
    shutil.rmtree(inputs.folder / "holdings")
    raw = inputs.read({"factormart.yml": "", "table_20250106.xls": real(BROKERS_LIST)})
    assert passing(raw, "standard.holdings", "security_id = '601985.SH' and shares = 1000") == 1


def test_a_custodians_positions_add_up_to_its_own_subtotal(inputs):
    name = "holdings/20250327_PRODUCT_002_证券投资基金估值表.csv"
    rows = inputs.beside_prices({name: real(name)}).rows("mapped.holdings", "security_id, market_value")
    assert sum(value for code, value in rows if code != "CASH") == pytest.approx(1_017_832_676.62)
    assert dict(rows)["CASH"] == pytest.approx(726_152.37 + 19_720.36 + 285_954_335.79)
    assert "0700.HK" in dict(rows)


def test_the_manuals_mapping_reads_crsp_and_simfin(inputs):
    manual = (Path(__file__).parents[2] / "docs" / "mapping.md").read_text(encoding="utf-8")
    [mapping] = [block for block in re.findall(r"```yaml\n(.*?)```", manual, re.DOTALL) if "crsp" in block]
    files = {"crsp.csv": real("us/appl.csv"), "us-cashflow-annual.csv": real("us/us-cashflow-annual.csv")}
    raw = inputs.read(files | {"factormart.yml": mapping})
    assert raw.issues == []
    first_day = "security_id = 'AAPL' and close = 74.75 and total_shares = 845617000 and volume = 28860069"
    assert passing(raw, "mapped.prices", f"{first_day} and near(close / prev_close, 1.039783)") == 1
    year = "security_id = 'A' and fiscal_year = 2008 and fiscal_quarter = 4 and announced_on = '2008-12-19'"
    assert passing(raw, "mapped.financials", f"{year} and capital_expenditure_ytd = 1.4e8") == 1
