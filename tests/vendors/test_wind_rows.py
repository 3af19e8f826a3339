"""Made-up rows in Wind's layout, and what they mean worked out by hand."""

from datetime import date, timedelta

import pytest

STATEMENT = "S_INFO_WINDCODE,REPORT_PERIOD,ANN_DT,ACTUAL_ANN_DT,STATEMENT_TYPE"
REPEATED_DAYS = [date(2023, 1, 1) + timedelta(days) for days in range(400)]

FILES = {
    "ashareeodprices.csv": """
        OBJECT_ID,S_INFO_WINDCODE,TRADE_DT,S_DQ_PRECLOSE,S_DQ_CLOSE,S_DQ_VOLUME,S_DQ_AMOUNT,S_DQ_ADJFACTOR,S_DQ_TRADESTATUS
        a,600000.SH,20240102,9.9,10,1500.5,1500.5,2,交易
        b,600000.SH,20240103,10,10,,,2,停牌
        c,600000.SH,20240105,5,5.5,2000,1100,4,XR
        d,600000.SH,20240108,5.5,5.6,2000,1120,1,交易
        e,000001.SZ,20240102,20,20,0,0,1,停牌
        f,000001.SZ,20240103,20,21,100,210,1,交易
        g,T00018.SH,20240102,5,5,1,0.5,1,交易
        h,900901.SH,20240102,5,5,1,0.5,1,交易
    """,
    "AShareEODDerivativeIndicator.csv": """
        S_INFO_WINDCODE,TRADE_DT,S_VAL_MV,S_DQ_MV
        600000.SH,20240102,30000,10000
        600000.SH,20240105,33000,11000
        600000.SH,20240106,99999,99999
    """,
    "AShareCapitalization.csv": """
        S_INFO_WINDCODE,CHANGE_DT,CHANGE_DT1,IS_VALID,TOT_SHR,FLOAT_SHR,FLOAT_A_SHR,ANN_DT
        000001.SZ,20230602,20230601,1,500,400,300,20230525
        000001.SZ,20231202,20231201,0,999,999,999,
        000009.SZ,20230301,20230301,1,100,100,100,20230420
        000009.SZ,20230630,20230630,1,110,110,110,20230830
        000009.SZ,20230710,20230710,1,220,220,220,20230705
    """,
    "AShareConsensusData.csv": """
        S_INFO_WINDCODE,EST_DT,EST_REPORT_DT,CONSEN_DATA_CYCLE_TYP,EPS_AVG,EPS_MEDIAN,EPS_DEV,NET_PROFIT_AVG
        000009.SZ,20230601,20231231,263003000,1.5,1.4,0.2,150
        000009.SZ,20230601,20231231,263001000,9,9,9,9
        000001.SZ,20240115,20231231,263003000,9,0.7,0.1,9
    """,
    "AShareDescription.csv": """
        S_INFO_WINDCODE,S_INFO_NAME,S_INFO_LISTDATE,S_INFO_DELISTDATE
        600000.SH,*ST甲,19991110,
        000001.SZ,乙,19910403,20250101
        600001.SH,未上市,,
    """,
    "AShareST.csv": """
        S_INFO_WINDCODE,S_TYPE_ST,ENTRY_DT,REMOVE_DT
        600000.SH,S,20200506,20210506
        600000.SH,Y,20200506,20210106
        600000.SH,R,20220101,
        000001.SZ,L,20241201,
    """,
    "AShareIndustriesClassCITICS.csv": """
        S_INFO_WINDCODE,CITICS_IND_CODE,ENTRY_DT,REMOVE_DT,CUR_SIGN
        600000.SH,b10l010100,20030101,20191201,0
        600000.SH,b101020100,20191202,,1
    """,
    "AShareIndustriesCode.csv": """
        INDUSTRIESCODE,INDUSTRIESNAME,LEVELNUM,USED
        b100000000000000,中信行业,1,1
        b10l000000000000,银行,2,1
        b10l010000000000,银行Ⅱ,3,1
        b101000000000000,石油石化,2,1
    """,
    "AShareCalendar.csv": "TRADE_DAYS,S_INFO_EXCHMARKET\n20240104,SSE\n20240106,HKEX\n20241231,SSE\n",
    "CBondBenchmark.csv": "B_INFO_BENCHMARK,TRADE_DT,B_INFO_RATE\n1010203,20151024,1.5\n01010204,20151024,2.1\n",
    "AShareIncome.csv": f"""
        {STATEMENT},OPER_REV,NET_PROFIT_EXCL_MIN_INT_INC,NET_PROFIT_INCL_MIN_INT_INC
        600000.SH,20221231,20230330,20230330,408005000,9e8,1.0e8,2e8
        600000.SH,20221231,20230330,20230815,408001000,9e8,0.8e8,2e8
        600000.SH,20221231,20240330,,408004000,9e8,0.7e8,2e8
        600000.SH,20221231,,,408050000,9e8,0.6e8,2e8
        600000.SH,20221231,20230329,,408006000,1,1,1
        600000.SH,20221231,20230329,,408002000,1,1,1
        000001.SZ,20221231,20230420,,408001000,5e8,3e7,4e7
        000001.SZ,20221231,20230420,,408005000,5e8,3.5e7,4e7
    """,
    "AShareBalanceSheet.csv": f"""
        {STATEMENT},TOT_ASSETS,TOT_LIAB,TOT_CUR_LIAB,TOT_SHRHLDR_EQY_EXCL_MIN_INT,OTHER_EQUITY_TOOLS,OTHER_EQUITY_TOOLS_P_SHR,TOT_SHR,ST_BORROW,BONDS_PAYABLE
        600000.SH,20221231,20230330,,408001000,9e8,5e8,3e8,4e8,3e7,1e7,3e7,2e7,5e6
    """,
    "AShareFinancialIndicator.csv": """
        S_INFO_WINDCODE,REPORT_PERIOD,ANN_DT,S_FA_OCFPS,S_STM_IS
        600000.SH,20221231,20230330,2.5,4e6
        000001.SZ,20230630,20230830,2,
    """,
    "AShareConsensusRollingData.csv": "S_INFO_WINDCODE,EST_DT,ROLLING_TYPE,BENCHMARK_YR,NET_PROFIT,EST_EPS\n"
    + "".join(
        f"600000.SH,20240103,{kind},20221231,{values}\n"
        for kind, values in {
            "FY0": "8e7,2.6",
            "FY1": "9e7,3",
            "FY2": "1.2e8,4",
            "FTTM": "1e8,3.3",
            "YOY": "12.5,12.5",
            "CAGR": "22.47,22.47",
        }.items()
    )
    + "".join(f"000001.SZ,{day:%Y%m%d},FY1,20221231,{5e6 + (day.year - 2023)},1\n" for day in REPEATED_DAYS),
    "AShareDividend.csv": """
        S_INFO_WINDCODE,REPORT_PERIOD,ANN_DT,S_DIV_PROGRESS,EX_DT,CASH_DVD_PER_SH_PRE_TAX,CASH_DVD_PER_SH_AFTER_TAX,STK_DVD_PER_SH
        600000.SH,20230630,20231201,3,20240104,0.2,0.18,1
        600000.SH,20230630,20231228,3,20240104,0.2,0.18,1
        600000.SH,20230930,20231228,3,20240104,0.1,0.09,0
        600000.SH,20221231,20230330,12,20230601,9,9,0
    """,
    "AIndexMembers.csv": """
        S_INFO_WINDCODE,S_CON_WINDCODE,S_CON_INDATE,S_CON_OUTDATE
        000905.SH,600000.SH,20200101,20201211
        000905.SH,000001.SZ,20200101,
        000905.SH,600000.SH,20220613,
        000300.SH,600000.SH,20230101,20231215
        000300.SH,000001.SZ,20230101,
    """,
    "AIndexHS300FreeWeight.csv": """
        S_INFO_WINDCODE,S_CON_WINDCODE,TRADE_DT,I_WEIGHT
        399300.SZ,600000.SH,20231031,60
        399300.SZ,000001.SZ,20231031,39
        399300.SZ,T00018.SH,20231031,1
        399300.SZ,600000.SH,20231130,70
        399300.SZ,000001.SZ,20231130,30
        000300.SH,600000.SH,20231130,70
        000300.SH,000001.SZ,20231130,30
        399300.SZ,000001.SZ,20231229,30
    """,
    "AIndexCSIAllINDWeight.csv": "S_CON_WINDCODE,TRADE_DT,WEIGHT\n600000.SH,20231130,100\n",
    "indexes.csv": "S_INFO_WINDCODE,TRADE_DT,S_DQ_CLOSE\nh00300.CSI,20240102,4800\n399300.SZ,20240102,3400\n",
    "AIndexIndustriesEODCITICS.csv": "S_INFO_WINDCODE,TRADE_DT,S_DQ_CLOSE\nCI005001.WI,20240102,2500\n",
    "AIndexWindIndustriesEOD.csv": "S_INFO_WINDCODE,TRADE_DT,S_DQ_CLOSE\n881001.WI,20240102,4500\n",
}


@pytest.fixture(scope="module")
def wind(stage):
    return stage(FILES)


def test_prices_are_in_shares_without_suspended_days_placeholders_or_b_shares(wind):
    assert wind.rows(
        "select security_id, trade_date, close, prev_close, adj_factor, volume from stg_prices"
    ) == [
        ("000001.SZ", "2024-01-02", 20, 20, 1, 0),
        ("000001.SZ", "2024-01-03", 21, 20, 1, 10_000),
        ("600000.SH", "2024-01-02", 10, 9.9, 2, 150_050),
        ("600000.SH", "2024-01-05", 5.5, 5, 4, 200_000),
        ("600000.SH", "2024-01-08", 5.6, 5.5, None, 200_000),
    ]


def test_a_factor_that_drops_to_one_makes_no_return(wind):
    last = "select stock_return from int_stock_days where security_id = '600000.SH' and trade_date = '2024-01-08'"
    assert wind.rows(last)[0][0] == pytest.approx(5.6 / 5.5 - 1)
    assert wind.findings("adj_factor_reset") == [("600000.SH", "2024-01-08")]


def test_shares_and_caps_are_in_ten_thousands(wind):
    assert wind.rows("from stg_shares where security_id != '000009.SZ'") == [
        ("000001.SZ", "2023-06-01", 5e6, 3e6),
        ("600000.SH", "2024-01-02", 3e7, 1e7),
        ("600000.SH", "2024-01-05", 6e7, 2e7),
    ]


def test_spans_end_on_the_first_day_out(wind):
    assert wind.rows("from stg_special_treatment") == [
        ("000001.SZ", "2024-12-01", None),
        ("600000.SH", "2020-05-06", "2021-05-06"),
    ]
    assert wind.rows("from stg_industries") == [
        ("600000.SH", "2003-01-01", "2019-12-02", "银行"),
        ("600000.SH", "2019-12-02", None, "石油石化"),
    ]
    assert wind.rows("select security_id, delisted_on from stg_securities") == [
        ("000001.SZ", "2025-01-01"),
        ("600000.SH", None),
    ]


def test_the_rate_is_the_one_year_deposit_rate(wind):
    assert wind.rows("from stg_risk_free") == [("2015-10-24", 0.015)]


def test_each_version_counts_from_its_later_date_and_a_tie_goes_to_the_uncorrected(wind):
    versions = (
        "select security_id, announced_on, net_income_ytd from stg_financials where period_end = '2022-12-31'"
    )
    assert wind.rows(versions) == [
        ("000001.SZ", "2023-04-20", 3.5e7),
        ("600000.SH", "2023-03-30", 1e8),
        ("600000.SH", "2023-08-15", 8e7),
        ("600000.SH", "2024-03-30", 7e7),
    ]


def test_balances_and_cash_earnings_without_a_cash_flow_table(wind):
    figures = (
        "select common_equity, preferred_equity, long_term_debt, total_debt, shares_outstanding, "
        "operating_cash_flow_ytd, depreciation_ytd from stg_financials where announced_on in "
        "('2023-03-30', '2023-08-30')"
    )
    assert wind.rows(figures) == [
        (3.7e8, 1e7, 2e8, 2.5e7, 3e7, 7.5e7, 4e6),
        (None, None, None, None, 5e6, 1e7, None),
    ]


def test_consensus_rows_are_yuan_or_percent_by_their_type(wind):
    estimates = "select horizon, period_end, eps_mean, net_income_mean, growth_mean from stg_estimates"
    assert wind.rows(f"{estimates} where security_id = '600000.SH'") == [
        ("long_term", None, None, None, 0.2247),
        ("year", "2023-12-31", 3, 9e7, 0.125),
        ("year", "2024-12-31", 4, 1.2e8, None),
    ]


def test_a_daily_consensus_keeps_its_changes_and_stays_fresh(wind):
    rows = wind.rows("select estimated_on from stg_estimates where security_id = '000001.SZ'")
    kept = [date.fromisoformat(day) for (day,) in rows]
    assert {REPEATED_DAYS[0], date(2024, 1, 1), REPEATED_DAYS[-1]} <= set(kept)
    assert len(kept) < 20
    assert all(any(0 <= (day - other).days < 30 for other in kept) for day in REPEATED_DAYS)


def test_a_share_count_waits_for_its_announcement_and_undoes_no_newer_one(wind):
    assert wind.rows("select effective_on, total_shares from stg_shares where security_id = '000009.SZ'") == [
        ("2023-04-20", 1e6),
        ("2023-07-10", 2.2e6),
    ]


def test_the_median_and_spread_come_from_the_summary_of_180_days(wind):
    estimates = "select estimated_on, eps_mean, eps_median, eps_stdev, net_income_mean from stg_estimates"
    assert wind.rows(f"{estimates} where security_id = '000009.SZ'") == [("2023-06-01", 1.5, 1.4, 0.2, 1.5e6)]
    beside_rolling = wind.rows(f"{estimates} where security_id = '000001.SZ' and eps_median is not null")
    assert [beside_rolling[0][0], beside_rolling[-1][0]] == ["2024-01-15", REPEATED_DAYS[-1].isoformat()]
    assert all(row[1] != 9 and row[2:4] == (0.7, 0.1) for row in beside_rolling)


def test_a_repeated_dividend_counts_once_and_two_plans_add_up(wind):
    assert wind.rows("from stg_dividends") == [("600000.SH", "2024-01-04", 0.3, 2, None)]
    assert wind.rows("from stg_dataset") == [(True,)]
    assert wind.findings("repeated_dividend") == [("600000.SH", "2024-01-04")]
    assert wind.findings("split_not_in_dividends") == []


def test_members_stand_in_until_weights_start_and_a_cut_list_is_left_out(wind):
    assert wind.rows("from stg_index_weights") == [
        ("000300.SH", "2023-01-01", "000001.SZ", None),
        ("000300.SH", "2023-01-01", "600000.SH", None),
        ("000300.SH", "2023-10-31", "000001.SZ", 0.39),
        ("000300.SH", "2023-10-31", "600000.SH", 0.6),
        ("000300.SH", "2023-11-30", "000001.SZ", 0.3),
        ("000300.SH", "2023-11-30", "600000.SH", 0.7),
        ("000905.SH", "2020-01-01", "000001.SZ", None),
        ("000905.SH", "2020-01-01", "600000.SH", None),
        ("000905.SH", "2020-12-12", "000001.SZ", None),
        ("000905.SH", "2022-06-13", "000001.SZ", None),
        ("000905.SH", "2022-06-13", "600000.SH", None),
        ("000985.CSI", "2023-11-30", "600000.SH", 1),
    ]
    assert wind.findings("incomplete_index_weights") == [(None, "2023-12-29")]


def test_index_closes_come_from_all_three_tables(wind):
    assert wind.rows("select index_id, close from stg_index_prices") == [
        ("000300.SH", 3400),
        ("881001.WI", 4500),
        ("CI005001.WI", 2500),
        ("H00300.CSI", 4800),
    ]


def test_the_calendar_shows_a_missing_day(wind):
    assert wind.findings("missing_trading_day") == [(None, "2024-01-04")]


@pytest.fixture(scope="module")
def sparse(stage):
    return stage(
        {
            "a.csv": """
                S_INFO_WINDCODE,TRADE_DT,S_DQ_CLOSE,S_DQ_PCTCHANGE
                600000.SH,20240329,10,0
                600000.SH,20240401,11,10
                600000.SH,20240603,11,0
            """,
            "b.csv": """
                S_INFO_WINDCODE,TRADE_DT,TOT_SHR_TODAY,NET_CASH_FLOWS_OPER_ACT_TTM
                600000.SH,20240329,100,7e5
                600000.SH,20240401,100,8e5
                600000.SH,20240426,100,9e5
            """,
            "c.csv": """
                S_INFO_WINDCODE,REPORT_PERIOD,ANN_DT,NET_PROFIT_INCL_MIN_INT_INC
                600000.SH,20231231,20240330,5e5
                600000.SH,20240331,20240425,1e5
                600000.SH,20240331,20240425,2e5
            """,
            "d.csv": """
                S_INFO_WINDCODE,EST_DT,ROLLING_TYPE,NET_PROFIT
                600000.SH,20240329,FY1,5e5
                600000.SH,20240401,FY1,6e5
            """,
            "e.csv": "B_INFO_BENCHMARK,TRADE_DT,B_INFO_RATE\n01010204,20151024,2.1\n",
        }
    )


def test_the_fewest_columns_under_any_name(sparse):
    assert sparse.rows("select prev_close from stg_prices where trade_date = '2024-04-01'") == [(10,)]
    assert sparse.rows(
        "select period_end, announced_on, operating_cash_flow_ytd from stg_financials "
        "where operating_cash_flow_ytd is not null"
    ) == [("2023-12-31", "2024-04-01", 8e5)]
    assert sparse.rows("select estimated_on, period_end from stg_estimates") == [
        ("2024-03-29", "2023-12-31"),
        ("2024-04-01", "2024-12-31"),
    ]


@pytest.mark.parametrize(
    ("issue", "table"),
    [
        ("no_base_year", "AShareConsensusRollingData"),
        ("no_usable_rows", "CBondBenchmark"),
        ("income_includes_minorities", "AShareIncome"),
        ("conflicting_statements", "AShareIncome"),
        ("history_cut_off", "AShareEODDerivativeIndicator"),
    ],
)
def test_what_a_sparse_export_costs_is_reported(sparse, wind, issue, table):
    assert sparse.findings(issue, "table_name") == [(table,)]
    assert wind.findings(issue) == []
