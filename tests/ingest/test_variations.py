"""Known layouts as people extend, rename and save them again."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

JAN_31 = date(2024, 1, 31)
WIDE = "date,000001.SZ,600000.SH\n2024-01-31,2,3\n"


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("prices.csv", "security_id,trade_date,close,复权因子,总股本(亿股)"),
        ("a.csv", "股票代码,日期,收盘,复权因子,总股本[亿股]"),
        ("a.csv", "代码,日期,收盘价(元),复权因子,总股本_亿股"),
        ("a.csv", "Stkcd,Trddt,Clsprc,复权因子,总股本（单位：亿股）"),
    ],
)
def test_columns_added_under_everyday_names_are_read(inputs, name, header):
    raw = inputs.read({name: f"{header}\n600000.SH,2024-01-31,10,1.5,2\n"})
    assert raw.rows("mapped.prices", "close, adj_factor, total_shares") == [(10, 1.5, 2e8)]


def test_an_industrys_start_is_not_dropped(inputs):
    raw = inputs.beside_prices({"industries.csv": "security_id,industry,in_date\n600000,Banks,2024-01-31\n"})
    assert raw.column("mapped.industries", "valid_from") == [JAN_31]


def test_a_figure_without_its_suffix_is_reported_under_everyday_names_too(inputs):
    raw = inputs.beside_prices({"financials.csv": "ticker,period_end,revenue\n600000,2023-12-31,5\n"})
    assert raw.issues == ["unread_column"]


def test_a_mistyped_header_in_an_amendment_is_refused(inputs):
    mapping = "sources:\n- {files: a.csv, columns: {market_cap: nv}}"
    files = {"a.csv": "code,date,close,mv\n600000,2024-01-31,10,1e9\n", "factormart.yml": mapping}
    assert "market_cap" in inputs.refusal(files)


def bonus_issue(**columns):
    """One for one on the third day."""
    days = {"date": pd.bdate_range("2024-01-02", periods=4), "volume": 100}
    return {"600000.csv": pd.DataFrame(days | columns).to_csv(index=False)}


RAW, FACTOR = np.array([20, 20.4, 10.3, 10.1]), np.array([1, 1, 2, 2])


@pytest.mark.parametrize("close", [RAW, RAW * FACTOR])
def test_closes_beside_a_column_factor_may_be_raw_or_adjusted(inputs, close):
    raw = inputs.read(bonus_issue(close=close, factor=FACTOR))
    assert raw.column("mapped.prices", "close") == pytest.approx(sorted(RAW))


def test_a_factor_of_one_throughout_does_not_hide_the_reference(inputs):
    raw = inputs.read(bonus_issue(close=RAW, money=RAW * 100, factor=1, pre_close=[20, 20, 10.2, 10.3]))
    assert raw.rows("mapped.prices", "distinct adj_factor") == [(None,)]


def test_the_amount_does_not_prove_closes_that_are_not_whole_cents(inputs):
    raw = inputs.read(bonus_issue(close=RAW / 3.1, total_turnover=RAW / 3.1 * 100))
    assert raw.issues == ["adjustment_unknown"]


def test_csmars_adjusted_close_alone_is_not_taken_for_raw(inputs):
    assert inputs.read({"a.csv": "Stkcd,Trddt,Adjprcwd\n1,2024-01-31,900\n"}).issues == ["adjusted_prices"]


@pytest.mark.parametrize("order", [[0, 1], [1, 0]])
def test_merged_header_cells_lose_no_stock(inputs, order):
    columns = pd.MultiIndex.from_product([["Close", "Volume"], ["AA", "BB"]], names=["Price", "Ticker"])
    frame = pd.DataFrame([[1, 2, 30, 40]], pd.Index([JAN_31], name="Date"), columns)
    frame.reorder_levels(order, axis=1).sort_index(axis=1).to_excel(inputs.folder / "a.xlsx")
    assert inputs.read().rows("mapped.prices", "security_id, close, volume") == [("AA", 1, 30), ("BB", 2, 40)]


def test_another_field_in_the_folder_prices_is_no_close(inputs):
    raw = inputs.read({"prices/close.csv": WIDE, "prices/open.csv": WIDE.replace(",2,", ",5,")})
    assert raw.column("mapped.prices", "close") == [2, 3]


def test_a_titles_unit_is_applied_to_a_wide_table_and_reported_for_another(inputs):
    shares = "单位：万股\n代码,日期,总股本\n1,2024-01-31,5\n"
    raw = inputs.read({"close.csv": WIDE, "总市值.csv": "单位：亿元\n" + WIDE, "股本.csv": shares})
    assert raw.column("mapped.prices", "market_cap") == [2e8, 3e8]
    assert "wrong_units" in raw.issues


def test_a_korean_code_in_a_files_name_is_no_a_share(inputs):
    raw = inputs.read({"000660.KS.csv": "Date,Close,Adj Close,Volume\n2024-01-31,10,10,100\n"})
    assert raw.column("mapped.prices", "security_id") == ["000660.KS"]


def test_a_combining_accent_does_not_make_chinese_utf8_pass_for_gbk(inputs):
    raw = inputs.read({"a.csv": "代码,日期,收盘价,名称\n600000,2024-01-31,10,Cafe\u0301\n"})
    assert raw.column("mapped.prices", "close") == [10]


def test_a_header_may_hold_line_ends(inputs):
    header = '"日期\nDate","指数代码\nIndex Code","成分券代码\nConstituent Code"\n'
    raw = inputs.beside_prices({"a.csv": header + "20240131,000300,000001\n"})
    assert raw.rows("mapped.index_weights", "index_id, security_id") == [("000300.SH", "000001.SZ")]


def test_eastmoneys_single_quarters_are_not_year_to_date(inputs):
    rows = "SECUCODE,REPORT_DATE,OPERATE_INCOME,OPERATE_INCOME_QOQ\n600000.SH,2023-06-30,5,1\n"
    raw = inputs.beside_prices({"a.csv": rows})
    assert raw.rows("mapped.financials", "revenue_qtr, revenue_ytd") == [(5, None)]


def test_a_brokers_sides_markets_units_and_total(inputs):
    rows = "证券代码,交易市场,方向,持仓市值(万元)\n1,深A,多,1\n700,港股通,多,2\nIF2402,中金所,空,3\nAccount Total,,,0\n"
    raw = inputs.beside_prices({"甲2024年1月31日.csv": rows})
    held = raw.rows("holdings", "security_id, market_value, trade_date")
    assert held == [("000001.SZ", 1e4, JAN_31), ("0700.HK", 2e4, JAN_31), ("IF2402", -3e4, JAN_31)]


@pytest.mark.parametrize("account", ["1102.01.01.600000.SH", "11020101600000SH", "1102 01 01 600000"])
def test_a_custodians_accounts_in_other_spellings(inputs, account):
    rows = f"日期：2024年01月31日\n科目代码,科目名称,市值-本币\n{account},甲,5\n"
    raw = inputs.beside_prices({"估值表.csv": rows})
    assert raw.rows("mapped.holdings", "security_id, trade_date, market_value") == [("600000.SH", JAN_31, 5)]


def test_the_standard_layout_still_ignores_a_cap_under_another_name(inputs):
    raw = inputs.read({"prices.csv": "security_id,trade_date,close,总市值\n600000.SH,2024-01-31,10,15\n"})
    assert raw.rows("standard.prices", "close, market_cap") == [(10, None)]


def test_a_file_for_each_day_and_caps_in_a_file_of_their_own(inputs):
    files = {f"days/2024013{day}.csv": f"code,open,high,close\n600000.SH,9,12,1{day}\n" for day in (0, 1)}
    raw = inputs.read(files | {"总市值.csv": "日期,代码,总市值(亿元)\n2024-01-31,600000.SH,3\n"})
    assert raw.rows("mapped.prices", "trade_date, close, market_cap") == [
        (date(2024, 1, 30), 10, None),
        (JAN_31, 11, 3e8),
    ]


def test_a_list_named_after_a_period_is_that_of_its_end_and_gives_no_prices(inputs):
    raw = inputs.beside_prices({"fund_20230101_20240131.csv": "code,close,weight\n600000.SH,10,1\n"})
    assert raw.rows("standard.holdings", "trade_date, weight") == [(JAN_31, 1)]
    assert not raw.rows("mapped.prices", "close")
