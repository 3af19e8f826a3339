"""Which table a file is, among all layouts."""

import pytest

from support.warehouse import shared

QUANTCLASS = "声明\n股票代码,股票名称,交易日期,收盘价,前收盘价\nsh600000,浦发银行,2024-01-31,7,7\n".encode(
    "gbk"
)
TUSHARE = "ts_code,trade_date,close,pre_close\n{},20240131,7,7\n"
WIND_INDEX = "S_INFO_WINDCODE,TRADE_DT,S_DQ_CLOSE\n881001.WI,20240131,7\n"


@pytest.mark.parametrize(
    ("name", "content", "table"),
    [
        ("Special Treatment.CSV", "security_id,valid_from\nA,20240131\n", "standard.special_treatment"),
        ("special_treatment_2024.csv", "security_id,valid_from\nA,20240131\n", "standard.special_treatment"),
        ("rates.csv", "effective_on,annual_rate\n20240131,2%\n", "standard.risk_free"),
        ("w.csv", "index_id,trade_date,security_id,weight\nI,20240131,A,1\n", "standard.index_weights"),
        ("prices/sh600000.csv", QUANTCLASS, "quantclass.prices"),
        ("600000.csv", "日期,股票代码,收盘\n2024-01-31,600000,7\n", "akshare_eastmoney.prices"),
        ("a.csv", TUSHARE.format("000001.SZ"), "tushare.daily"),
        ("a.csv", TUSHARE.format("000001.SH"), "tushare.index_daily"),
        ("000001.SH.csv", TUSHARE.format("000001.SH"), "tushare.index_daily"),
        ("index_prices.csv", TUSHARE.format("000300.SH"), "tushare.index_daily"),
        (
            "daily/daily_basic_1.csv",
            "ts_code,trade_date,close,total_mv\n1,20240131,7,9\n",
            "tushare.daily_basic",
        ),
        ("aindexwindindustrieseod/2024.csv", WIND_INDEX, "wind.aindexwindindustrieseod"),
    ],
)
def test_by_name_else_by_header(inputs, name, content, table):
    raw = inputs.beside_prices({name: content})
    assert raw.tables[name].lower() == table
    assert len(raw.rows("mapped.prices" if table.endswith(".prices") else table)) == 1


def test_a_file_without_a_code_takes_it_from_its_name(inputs):
    raw = inputs.read({"202401_000001 平安银行.csv": "日期,收盘,成交量\n2024-01-31,9.5,10\n"})
    assert raw.column("mapped.prices", "security_id") == ["000001.SZ"]


def test_funds_under_the_header_of_stocks_are_reported(inputs):
    raw = inputs.beside_prices({"funds.csv": TUSHARE.format("510300.SH")})
    assert raw.column("meta.findings", "detail")[0].endswith("like that of daily, but its codes are not.")


def test_a_layout_limits_what_is_read_but_not_holdings(inputs):
    files = {"daily.csv": TUSHARE.format("1"), "sh600000.csv": QUANTCLASS}
    files["holdings.csv"] = "date,code,weight\n20240131,1,1\n"
    raw = inputs.read(files, layout="tushare")
    assert raw.tables == {"daily.csv": "tushare.daily", "holdings.csv": "standard.holdings"}
    assert raw.issues == ["unrecognized_file"]


def test_what_is_not_read_is_reported_unless_it_is_no_data(inputs):
    files = {"other.csv": "a,b\n1,2\n", "600001.csv": '""\n', "old.pkl": "x", "all.tar.gz": "x"}
    raw = inputs.beside_prices(files | {"README.txt": "Notes\n", "run.py": "", "factormart.duckdb": "x"})
    assert raw.issues == ["empty_file", "unread_format", "unread_format", "unrecognized_file"]


def test_a_column_that_is_nearly_ours_is_reported(inputs):
    raw = inputs.beside_prices({"financials.csv": "security_id,period_end,Revenue,total_asset,auditor\n"})
    assert raw.column("meta.findings", "action") == [
        "Not read. If it is revenue_ytd or revenue_qtr, give it that name.",
        "Not read. If it is total_assets, give it that name.",
    ]


def test_every_real_file_as_it_was_saved(inputs):
    folder = shared("as_saved")
    raw = inputs.read(data=folder)
    tables = {path: table.lower() for path, table in raw.tables.items()}
    assert {tables.pop(f"quantclass/{path.name}") for path in folder.glob("quantclass/*")} == {
        "quantclass.prices"
    }
    assert tables == {
        "tushare/balancesheet.csv": "tushare.balancesheet",
        "tushare/cal.csv": "tushare.trade_cal",
        "tushare/cashflow.csv": "tushare.cashflow",
        "tushare/daily_basic_20191030.csv": "tushare.daily_basic",
        "tushare/data_202502.csv": "tushare.daily",
        "tushare/df_free_risk.csv": "tushare.shibor",
        "tushare/df_market.csv": "tushare.index_daily",
        "tushare/dividend.csv": "tushare.dividend",
        "tushare/income.csv": "tushare.income",
        "tushare/stock_basic.csv": "tushare.stock_basic",
        "wind/AIndexEodPrices.csv": "wind.aindexeodprices",
    }
    for path, count in raw.rows("meta.inputs", "path, row_count"):
        lines_above = 2 if path.startswith("quantclass") else 1
        assert count == len((folder / path).read_bytes().splitlines()) - lines_above
    # The option chain does not say what day it is from.
    [detail] = raw.column("meta.findings", "detail")
    assert detail.startswith("options/options_data.csv matches no table")
    assert "trade_date" in detail
