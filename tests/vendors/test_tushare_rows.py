"""Made-up rows in Tushare's layout, and what they mean worked out by hand."""

import numpy as np
import pytest

LONG_HISTORY = np.busday_offset("2024-01-08", np.arange(-5999, 1)).astype(object)

FILES = {
    "daily/all.csv": """
        ts_code,trade_date,close,pre_close,pct_chg,vol,amount
        600000.SH,20240108,5.6,5.5,1.8182,2000,1120
        600000.SH,20240105,5.5,5,10,2000,1100
        600000.SH,20240102,10,9.9,1.0101,1500.5,1500.5
        600000.SH,20240102,10,9.9,1.0101,1500.5,1500.5
        920008.BJ,20240102,30,30,0,10,30
        200002.SZ,20240102,30,30,0,10,30
        000001.SH,20240102,2962,2974,-0.4,1,1
        000002.SZ,19990104,8,8,0,100,8000
    """,
    "daily/000001.SZ.csv": "trade_date,close,pre_close\n"
    + "".join(f"{d:%Y%m%d},9,9\n" for d in LONG_HISTORY),
    "20240101.csv": "ts_code,trade_date,close,pre_close,vol\n",
    "adj_factor.csv": """
        ts_code,trade_date,adj_factor
        600000.SH,20240102,2
        600000.SH,20240105,4
        600000.SH,20240108,1
    """,
    "daily_basic.csv": """
        ts_code,trade_date,close,total_share,float_share,total_mv,circ_mv
        600000.SH,20230601,10,3000,1000,30000,10000
        600000.SH,20240102,10,3000,1000,30000,10000
        600000.SH,20240105,5.5,6000,2000,16500,5500
        920008.BJ,20240102,30,,,600,300
        000001.SZ,20240108,9,100,0,900,0
    """,
    "stock_basic.csv": """
        ts_code,symbol,name,industry,list_date,delist_date
        600000.SH,600000,甲,银行,19991110,
        000001.SZ,1,乙,银行,19910403,
        000002.SZ,2,丙,地产,19910129,20020101
    """,
    "namechange.csv": """
        ts_code,name,start_date,end_date,ann_date
        600000.SH,甲,19991110,20200505,
        600000.SH,*ST甲,20200506,,20200430
        600000.SH,*ST甲,20200506,20210505,20200430
        600000.SH,甲,20210506,,20210430
        000001.SZ,S*ST乙,20060101,,
        000001.SZ,乙,20070620,,
        000002.SZ,丙退,20011201,20011231,
    """,
    "trade_cal.csv": "exchange,cal_date,is_open\nSSE,19990105,1\nSSE,19990109,0\n",
    "suspend_d.csv": """
        ts_code,trade_date,suspend_timing,suspend_type
        600000.SH,20240105,,S
        600000.SH,20240108,09:30-10:00,S
    """,
    "income.csv": """
        ts_code,ann_date,f_ann_date,end_date,report_type,update_flag,revenue,n_income,n_income_attr_p
        600000.SH,20230330,20230330,20221231,1,0,9e8,2e8,1.1e8
        600000.SH,20230330,20230330,20221231,1,1,9e8,2e8,1.2e8
        600000.SH,20230330,20230815,20221231,1,1,9e8,2e8,0.8e8
        600000.SH,20240330,20240330,20221231,4,0,9e8,2e8,0.7e8
        600000.SH,20230830,20230830,20230630,1,0,4e8,1e8,0.5e8
        600000.SH,20230829,20230829,20230630,2,1,1,1,1
        600000.SH,20230829,20230829,20230630,6,1,1,1,1
    """,
    "balancesheet.csv": """
        ts_code,ann_date,end_date,total_assets,total_liab,total_cur_liab,total_ncl,total_hldr_eqy_exc_min_int,oth_eqt_tools,oth_eqt_tools_p_shr,lt_borr
        600000.SH,20230830,20230630,9e8,5e8,3e8,2e8,4e8,3e7,1e7,6e7
    """,
    "cashflow.csv": """
        ts_code,ann_date,end_date,n_cashflow_act,c_pay_acq_const_fiolta,depr_fa_coga_dpba,amort_intang_assets,lt_amort_deferred_exp
        600000.SH,20230830,20230630,7e7,2e7,5e6,1e6,
        600000.SH,20231030,20230930,9e7,3e7,,,
    """,
    "dividend.csv": """
        ts_code,end_date,ann_date,div_proc,stk_div,cash_div,cash_div_tax,ex_date,imp_ann_date
        600000.SH,20230630,20230830,预案,1,0,0.3,,
        600000.SH,20230630,20230830,实施,1,0.18,0.2,20240105,20231227
        600000.SH,20230630,20230830,实施,1,0.18,0.2,20240105,20231228
    """,
    "csi300.csv": "ts_code,trade_date,close,pre_close,vol\n399300.SZ,20240102,3400,3431,1\n",
    "index_weight.csv": """
        index_code,con_code,trade_date,weight
        399300.SZ,600000.SH,20231130,70
        399300.SZ,000001.SZ,20231130,30
    """,
    "index_member_all.csv": """
        l1_code,l1_name,l3_code,ts_code,in_date,out_date,is_new
        801780.SI,银行,857831.SI,000001.SZ,19910403,20101231,N
        801180.SI,房地产,851811.SI,000001.SZ,20140101,,Y
    """,
    "shibor.csv": "date,on,1w,3m,1y\n20240102,1.6,1.8,2.5,2.6\n",
    "report_rc.csv": """
        ts_code,report_date,org_name,quarter,np,eps,tp
        600000.SH,20230602,A,2023Q4,6000,2,9999
        600000.SH,20230901,B,2023Q4,9000,3,9999
        600000.SH,20231001,A,2023Q4,7200,2.4,9999
        600000.SH,20231001,A,2023Q3,1,1,1
        600000.SH,20240108,C,2023Q4,12000,2,9999
        600000.SH,20240301,C,2023Q4,13200,2.2,9999
        600000.SH,20240402,C,2023Q4,13800,2.3,9999
    """,
    "estimates.csv": "security_id,estimated_on,horizon,period_end,eps_mean\n600000.SH,2024-04-01,year,2023-12-31,3\n",
}


@pytest.fixture(scope="module")
def tushare(stage):
    return stage(FILES)


def test_volume_is_in_lots_and_a_lost_factor_is_missing(tushare):
    prices = "select security_id, trade_date, close, prev_close, adj_factor, volume from stg_prices"
    assert tushare.rows(f"{prices} where security_id > '000002.SZ'") == [
        ("600000.SH", "2024-01-02", 10, 9.9, 2, 150_050),
        ("600000.SH", "2024-01-05", 5.5, 5, 4, 200_000),
        ("600000.SH", "2024-01-08", 5.6, 5.5, None, 200_000),
        ("920008.BJ", "2024-01-02", 30, 30, None, 1000),
    ]


def test_an_index_is_no_stock_wherever_it_lies(tushare):
    assert tushare.rows("select index_id, close from stg_index_prices") == [
        ("000001.SH", 2962),
        ("000300.SH", 3400),
    ]
    assert tushare.rows("from stg_prices where security_id = '000001.SH'") == []
    assert tushare.rows("select index_id, weight from stg_index_weights") == [
        ("000300.SH", 0.3),
        ("000300.SH", 0.7),
    ]


def test_share_counts_are_in_ten_thousands_and_outrank_a_wrong_cap(tushare):
    assert tushare.rows("from stg_shares") == [
        ("000001.SZ", "2024-01-08", 1e6, None),
        ("600000.SH", "2023-06-01", 3e7, 1e7),
        ("600000.SH", "2024-01-05", 6e7, 2e7),
        ("920008.BJ", "2024-01-02", 2e5, 1e5),
    ]


def test_warnings_come_from_the_name_then_in_force(tushare):
    assert tushare.rows("from stg_special_treatment") == [
        ("000001.SZ", "2006-01-01", "2007-06-20"),
        ("000002.SZ", "2001-12-01", "2002-01-01"),
        ("600000.SH", "2020-05-06", "2021-05-06"),
    ]


def test_todays_industry_is_not_used_beside_a_history(tushare):
    assert tushare.rows("from stg_industries") == [
        ("000001.SZ", "1991-04-03", "2011-01-01", "银行"),
        ("000001.SZ", "2014-01-01", None, "房地产"),
    ]
    assert tushare.findings("industry_not_history") == []


def test_the_rate_is_three_month_shibor(tushare):
    assert tushare.rows("from stg_risk_free") == [("2024-01-02", 0.025)]


def test_versions_keep_their_dates_and_the_unrevised_row_wins_within_one(tushare):
    assert tushare.rows("select period_end, announced_on, net_income_ytd from stg_financials") == [
        ("2022-12-31", "2023-03-30", 1.1e8),
        ("2022-12-31", "2023-08-15", 8e7),
        ("2022-12-31", "2024-03-30", 7e7),
        ("2023-06-30", "2023-08-30", 5e7),
        ("2023-09-30", "2023-10-30", None),
    ]


def test_three_statements_make_one_row_and_no_depreciation_is_not_zero(tushare):
    assert tushare.rows(
        "select revenue_ytd, common_equity, preferred_equity, long_term_debt, total_debt, shares_outstanding, "
        "operating_cash_flow_ytd, capital_expenditure_ytd, depreciation_ytd from stg_financials "
        "where year(period_end) = 2023"
    ) == [
        (4e8, 3.7e8, 1e7, 2e8, 6e7, 3e7, 7e7, 2e7, 6e6),
        (None, None, None, None, None, 3e7, 9e7, 3e7, None),
    ]


def test_a_dividend_is_before_tax_and_counts_once(tushare):
    assert tushare.rows("from stg_dividends") == [("600000.SH", "2024-01-05", 0.2, 2, None)]


def test_the_consensus_is_each_brokers_latest_fresh_forecast_on_the_days_shares(tushare):
    # The shares double on 5 January, which halves A's 2.4 and B's 3. By March B's forecast is stale.
    rows = tushare.rows(
        "select estimated_on, net_income_mean, eps_mean, eps_median, eps_stdev from stg_estimates"
    )
    assert rows == [
        ("2023-06-02", 6e7, 2, 2, None),
        ("2023-09-01", 7.5e7, 2.5, 2.5, pytest.approx(0.5**0.5)),
        ("2023-10-01", 8.1e7, 2.7, 2.7, pytest.approx(0.18**0.5)),
        ("2024-01-08", 9.4e7, pytest.approx(4.7 / 3), 1.5, pytest.approx(np.std([1.2, 1.5, 2], ddof=1))),
        ("2024-03-01", 1.02e8, 1.7, 1.7, pytest.approx(0.5**0.5)),
        # The standard table takes over.
        ("2024-04-01", None, 3, None, None),
    ]
    assert ("estimates", "2024-04-02") in tushare.findings("sources_overlap", "table_name, issue_date")
    assert tushare.rows("select distinct horizon, period_end from stg_estimates") == [("year", "2023-12-31")]


@pytest.mark.parametrize(
    ("issue", "expected"),
    [
        ("adj_factor_reset", [("adj_factor", "600000.SH")]),
        ("repeated_dividend", [("dividend", "600000.SH")]),
        ("traded_while_suspended", [("suspend_d", "600000.SH")]),
        ("unrecognized_file", []),
        ("stocks_not_listed", [("stock_basic", "920008.BJ")]),
        ("industry_gap", [("industries", "000001.SZ")]),
        ("wrong_units", [("prices", "000002.SZ")]),
        ("invalid_value", [("shares", "000001.SZ")]),
        ("history_cut_off", [("daily", "000001.SZ"), ("daily", None), ("daily_basic", "000001.SZ")]),
    ],
)
def test_traps_are_reported(tushare, issue, expected):
    assert tushare.findings(issue, "table_name, security_id") == expected


def test_only_open_days_can_be_missing(tushare):
    days = {day for _, day in tushare.findings("missing_trading_day")}
    assert "1999-01-05" in days
    assert "1999-01-09" not in days
