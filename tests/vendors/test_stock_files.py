"""Made-up files of one stock each, in all five forms, beside other sources."""

import pytest

QUANTCLASS = "股票代码,股票名称,交易日期,开盘价,最高价,最低价,收盘价,前收盘价,成交量,成交额,流通市值,总市值"
EASTMONEY = "日期,开盘,收盘,最高,最低,成交量,成交额,振幅,涨跌幅,涨跌额,换手率"
BAOSTOCK = "date,code,open,high,low,close,preclose,volume,amount,adjustflag,turn,tradestatus,pctChg,isST"


def _twin(code):
    rows = [f"{code},戊,2023-{month}-15,1,1,1,{month},{month},100,{month}00,1e6,2e6" for month in (3, 5, 6)]
    return "\n".join([QUANTCLASS, *rows, ""])


FILES = {
    "stocks/sh600001.csv": f"""
        本数据供学习使用
        {QUANTCLASS}
        sh600001,甲,2024/1/2,9,11,8,10,9.9,15000,150000,1e7,3e7
        sh600001,*ST甲,2024/1/3,9,11,8,11,10,15000,165000,1.1e7,3.3e7
        sh600001,XDST甲,2024/1/4,9,11,8,11,11,15000,165000,1.1e7,3.3e7
        sh600001,甲股份,2024/1/5,9,11,8,12,11,15000,180000,1.2e7,3.6e7
    """,
    "stocks/000002.csv": """
        日期,股票代码,名称,收盘价,最高价,最低价,开盘价,前收盘,涨跌额,涨跌幅,换手率,成交量,成交金额,总市值,流通市值
        2024-01-04,'000002,ST乙,21,22,20,20,20,1,5,0.2,30000,630000,3.37e+8,3.15e+8
        2024-01-03,'000002,ST乙,0.0,0.0,0.0,0.0,20,None,None,0,0,0,3.2e+8,3e+8
        2024-01-02,'000002,乙,20,22,20,20,19,1,5.26,0.2,30000,600000,3.2e+8,3e+8
    """,
    "stocks/bao.csv": f"""
        {BAOSTOCK}
        2024-01-02,sh.600003,5,5,5,5,4.9,20000,100000,3,0.5,1,2.04,1
        2024-01-03,sh.600003,5,5,5,5,5,0,0,3,,0,0,1
        2024-01-04,sh.600003,5,5,5,5.1,5,20000,102000,3,0.5,1,2,0
        2024-01-02,sh.600001,5,5,5,10.5,9.9,15000,157500,3,1.5,1,6,0
        2024-01-02,sz.000007,5,5,5,50,49,20000,400000,3,0.5,1,2,0
        2024-01-02,sz.000008,5,5,5,50,49,20000,1000000,1,0.5,1,2,0
        2024-01-02,sh.000300,1,1,1,3400,3431,1,1,3,1,1,-1,0
        2024-01-02,sh.900901,1,1,1,1,1,1,1,3,1,1,0,0
    """,
    "stocks/300004.csv": f"{EASTMONEY}\n2024-01-02,7,8,9,6,120,96000,1,2.56,0.2,1.2\n2024-01-03,7,-1,9,6,1,1,1,1,1,1\n",
    "stocks/sz000005.csv": """
        date,open,high,low,close,volume,amount,outstanding_share,turnover
        2024-01-02,3,3,3,3,40000,120000,2000000,0.02
    """,
    "stocks/bj430001.csv": _twin("bj430001"),
    "stocks/bj920001.csv": _twin("bj920001"),
    # One stock's history passes from the standard layout to Wind and on to Tushare.
    "prices.csv": "security_id,trade_date,close,adj_factor\n600009.SH,2024-01-02,10,1\n",
    "AShareEODPrices.csv": """
        S_INFO_WINDCODE,TRADE_DT,S_DQ_PRECLOSE,S_DQ_CLOSE,S_DQ_VOLUME,S_DQ_ADJFACTOR
        600009.SH,20240102,10,10,70,5
        600009.SH,20240103,10,11,70,5
    """,
    "daily.csv": """
        ts_code,trade_date,close,pre_close,vol,adj_factor
        600009.SH,20240103,11,10,70,80
        600009.SH,20240104,9.9,11,70,80
        600009.SH,20240105,9.9,9.9,70,80
    """,
    "income.csv": """
        ts_code,ann_date,end_date,revenue,n_income_attr_p
        600001.SH,20240420,20240331,5e6,1e6
    """,
    "financials.csv": "security_id,period_end,announced_on,net_income_ytd\n600001,2024-03-31,2024-04-20,2e6\n",
    "FS_Combas.csv": "Stkcd,Accper,Typrep,A003101000\n2,2022-12-31,A,1e6\n2,2024-03-31,A,1.6e6\n",
    "IAR_Rept.csv": "Stkcd,Accper,Annodt\n2,2024-03-31,2024-04-20\n",
    "industries.csv": "security_id,valid_from,industry\nsh600001,2020-01-01,钢铁\n",
    "index_member_all.csv": "ts_code,l1_name,in_date\n600001.SH,煤炭,20100101\n600001.SH,银行,20220101\n",
    "risk_free.csv": "effective_on,annual_rate\n2024-01-03,0.02\n",
    "shibor.csv": "date,3m\n20240102,2.5\n20240103,2.5\n20240104,2.5\n",
}


@pytest.fixture(scope="module")
def files(stage):
    return stage(FILES, encoding="gbk")


def test_each_form_has_its_own_units(files):
    assert files.rows(
        "select security_id, close, prev_close, volume, market_cap, float_market_cap, float_shares from stg_prices "
        "where trade_date = '2024-01-02' and security_id not in ('600009.SH', '000007.SZ', '000008.SZ')"
    ) == [
        ("000002.SZ", 20, 19, 30_000, 3.2e8, 3e8, None),
        ("000005.SZ", 3, None, 40_000, None, None, 2e6),
        ("300004.SZ", 8, 7.8, 12_000, None, None, 1e6),
        ("600001.SH", 10, 9.9, 15_000, 3e7, 1e7, None),
        ("600003.SH", 5, 4.9, 20_000, None, None, 4e6),
    ]
    assert files.rows("from stg_index_prices") == [("000300.SH", "2024-01-02", 3400)]


def test_a_suspended_day_is_no_fault_but_a_negative_close_is(files):
    on_the_third = "select security_id from stg_prices where trade_date = '2024-01-03'"
    assert files.rows(on_the_third) == [("600001.SH",), ("600009.SH",)]
    assert files.findings("invalid_price") == [("300004.SZ", "2024-01-03")]


def test_warnings_come_from_the_days_name_or_flag(files):
    assert files.rows("from stg_special_treatment") == [
        ("000002.SZ", "2024-01-03", None),
        ("600001.SH", "2024-01-03", "2024-01-05"),
        ("600003.SH", "2024-01-02", "2024-01-04"),
    ]
    assert files.rows("select name from stg_securities where security_id = '600001.SH'") == [("甲股份",)]


def test_adjusted_prices_show_in_the_flag_and_in_the_amount(files):
    assert files.findings("adjusted_prices", "table_name, security_id") == [
        ("prices", "000007.SZ"),
        ("prices", "000008.SZ"),
    ]


def test_one_history_under_two_codes_is_reported(files):
    assert files.findings("duplicate_history") == [("430001.BJ", "2023-03-15")]


def test_a_change_of_source_makes_no_return_out_of_two_factor_bases(files):
    assert files.rows(
        "select trade_date, stock_return, volume from int_stock_days join stg_prices using (security_id, trade_date) "
        "where security_id = '600009.SH'"
    ) == [
        ("2024-01-02", None, 7000),
        ("2024-01-03", 0.1, 7000),
        ("2024-01-04", -0.1, 7000),
        ("2024-01-05", 0, 7000),
    ]


def test_the_first_source_wins_each_figure_and_a_disagreement_is_reported(files):
    figures = (
        "select net_income_ytd, revenue_ytd, shares_outstanding from stg_financials where revenue_ytd > 0"
    )
    assert files.rows(figures) == [(2e6, 5e6, 3e6)]
    assert files.findings("sources_disagree", "table_name, security_id") == [
        ("financials", "600001.SH"),
        ("prices", "600001.SH"),
    ]
    assert files.rows("select 1 from stg_prices group by security_id, trade_date having count(*) > 1") == []


def test_a_series_passes_to_the_better_source_and_never_back(files):
    assert files.rows("select valid_from, industry from stg_industries") == [
        ("2010-01-01", "煤炭"),
        ("2020-01-01", "钢铁"),
    ]
    assert files.rows("from stg_risk_free") == [("2024-01-02", 0.025), ("2024-01-03", 0.02)]
    assert files.findings("sources_overlap", "table_name") == [("industries",), ("risk_free",)]


def test_csmars_statements_get_their_dates_and_a_par_of_a_tenth_shows(files):
    assert files.rows(
        "select period_end, announced_on, shares_outstanding from stg_financials where security_id = '000002.SZ'"
    ) == [("2022-12-31", None, 1e7), ("2024-03-31", "2024-04-20", 1.6e7)]
