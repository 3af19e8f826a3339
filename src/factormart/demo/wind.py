"""The demo market as Wind delivers it: its units, suspended days, statement types and end dates."""

from factormart.demo.vendor_sql import Queries

# Every trading day of a listed stock, with its last price row.
_DAYS = """
    (
        select prices.* replace (days.trade_date as trade_date), prices.trade_date < days.trade_date as is_suspended
        from (
            select security_id, trade_date from securities, calendar
            where trade_date < coalesce(delisted_on, date '9999-12-31')
        ) as days
        asof join prices on days.security_id = prices.security_id and days.trade_date >= prices.trade_date
    )
"""


def _statement(**figures: str) -> str:
    """A correction takes the period's own type and first date. Rows for the parent alone stand beside."""
    columns = ", ".join(f"({value}) * share as {name}" for name, value in figures.items())
    return f"""
        select
            security_id as S_INFO_WINDCODE, ymd(first_announced_on) as ANN_DT, ymd(announced_on) as ACTUAL_ANN_DT,
            ymd(period_end) as REPORT_PERIOD,
            case when share < 1 then '408006000' when is_corrected then '408005000' else '408001000' end
                as STATEMENT_TYPE,
            {columns}
        from versions(), (values (1.0::double), (0.5)) as shares (share)
        where share = 1 or fiscal_quarter = 4 and not is_correction
        order by all
    """


_INDEX_PRICES = """
    select index_id as S_INFO_WINDCODE, ymd(trade_date) as TRADE_DT, close as S_DQ_CLOSE from index_prices
"""
_INDEX_WEIGHTS = """
    select index_id as S_INFO_WINDCODE, security_id as S_CON_WINDCODE, ymd(trade_date) as TRADE_DT, weight * 100 as {}
    from index_weights
"""

QUERIES: Queries = {
    "prices": {
        "AShareEODPrices": f"""
            select
                security_id as S_INFO_WINDCODE, ymd(trade_date) as TRADE_DT,
                if(is_suspended, close, prev_close) as S_DQ_PRECLOSE, close as S_DQ_CLOSE,
                if(is_suspended, 0, volume / 100) as S_DQ_VOLUME,
                if(is_suspended, 0, round(volume * close / 1000, 3)) as S_DQ_AMOUNT,
                adj_factor as S_DQ_ADJFACTOR, if(is_suspended, '停牌', '交易') as S_DQ_TRADESTATUS
            from {_DAYS} order by 1, 2
        """,
        "AShareEODDerivativeIndicator": f"""
            select
                security_id as S_INFO_WINDCODE, ymd(trade_date) as TRADE_DT,
                round(close * total_shares / 1e4, 4) as S_VAL_MV, round(close * float_shares / 1e4, 4) as S_DQ_MV,
                total_shares / 1e4 as TOT_SHR_TODAY, float_shares / 1e4 as FLOAT_A_SHR_TODAY
            from {_DAYS} order by 1, 2
        """,
    },
    "shares": {
        "AShareCapitalization": """
            select
                security_id as S_INFO_WINDCODE, ymd(effective_on + 1) as CHANGE_DT, ymd(effective_on) as CHANGE_DT1,
                total_shares / 1e4 as TOT_SHR, float_shares / 1e4 as FLOAT_A_SHR, 1 as IS_VALID
            from shares
        """
    },
    "securities": {
        "AShareDescription": """
            select
                security_id as S_INFO_WINDCODE, name as S_INFO_NAME, ymd(listed_on) as S_INFO_LISTDATE,
                ymd(delisted_on) as S_INFO_DELISTDATE
            from securities
        """
    },
    "special_treatment": {
        "AShareST": """
            select
                security_id as S_INFO_WINDCODE, 'Y' as S_TYPE_ST, ymd(valid_from) as ENTRY_DT,
                ymd(valid_to) as REMOVE_DT
            from special_treatment
        """
    },
    "industries": {
        "AShareIndustriesClassCITICS": """
            select
                security_id as S_INFO_WINDCODE, 'b1' || right(industry, 2) || '010100' as CITICS_IND_CODE,
                ymd(valid_from) as ENTRY_DT, ymd(valid_to - 1) as REMOVE_DT, (valid_to is null)::integer as CUR_SIGN
            from industries
        """,
        "AShareIndustriesCode": """
            select distinct
                rpad('b1' || right(industry, 2) || code, 16, '0') as INDUSTRIESCODE,
                industry || suffix as INDUSTRIESNAME, level as LEVELNUM, 1 as USED
            from industries, (values ('', '', 2), ('01', 'Ⅱ', 3), ('0101', 'Ⅲ', 4)) as levels (code, suffix, level)
            order by all
        """,
    },
    "financials": {
        "AShareIncome": _statement(
            OPER_REV="revenue_ytd",
            NET_PROFIT_EXCL_MIN_INT_INC="net_income_ytd",
            NET_PROFIT_INCL_MIN_INT_INC="round(net_income_ytd * 1.05)",
            NET_PROFIT_AFTER_DED_NR_LP="operating_eps_ytd * shares_outstanding",
            S_FA_EPS_BASIC="eps_ytd",
        ),
        "AShareBalanceSheet": _statement(
            TOT_ASSETS="total_assets",
            TOT_CUR_ASSETS="current_assets",
            TOT_LIAB="total_liabilities",
            TOT_CUR_LIAB="current_liabilities",
            TOT_NON_CUR_LIAB="long_term_debt",
            ST_BORROW="total_debt / 4",
            LT_BORROW="total_debt * 3 / 4",
            TOT_SHRHLDR_EQY_EXCL_MIN_INT="common_equity + coalesce(preferred_equity, 0)",
            TOT_SHRHLDR_EQY_INCL_MIN_INT="total_equity",
            OTHER_EQUITY_TOOLS="preferred_equity",
            OTHER_EQUITY_TOOLS_P_SHR="preferred_equity",
            TOT_SHR="shares_outstanding",
        ),
        "AShareCashFlow": _statement(
            NET_CASH_FLOWS_OPER_ACT="operating_cash_flow_ytd",
            CASH_PAY_ACQ_CONST_FIOLTA="capital_expenditure_ytd",
            DEPR_FA_COGA_DPBA="if(fiscal_quarter % 2 = 0, depreciation_ytd * 3 / 4, null)",
            AMORT_INTANG_ASSETS="if(fiscal_quarter % 2 = 0, depreciation_ytd / 4, null)",
            CASH_PAY_DIST_DPCP_INT_EXP="dividends_paid_ytd",
        ),
        "AShareFinancialIndicator": """
            select
                security_id as S_INFO_WINDCODE, ymd(announced_on) as ANN_DT, ymd(period_end) as REPORT_PERIOD,
                eps_ytd as S_FA_EPS_BASIC, operating_cash_flow_ytd / shares_outstanding as S_FA_OCFPS,
                if(fiscal_quarter % 2 = 0, depreciation_ytd, null) as S_STM_IS
            from versions() where not is_correction order by all
        """,
    },
    "estimates": {
        # Wind repeats a consensus daily. Weekly shows the same, in a seventh of the rows.
        "AShareConsensusRollingData": """
            select
                security_id as S_INFO_WINDCODE, ymd(estimated_on + later) as EST_DT,
                if(horizon = 'year', 'FY' || year(period_end) - base_year, 'CAGR') as ROLLING_TYPE,
                base_year || '1231' as BENCHMARK_YR, coalesce(net_income_mean, growth_mean * 100) as NET_PROFIT,
                eps_mean as EST_EPS
            from (
                select *, min(year(period_end)) over (partition by security_id, estimated_on) - 1 as base_year
                from estimates where horizon != 'quarter'
            ) as rounds, (select range::integer as later from range(0, 42, 7))
            where estimated_on + later <= (select max(trade_date) from calendar) and not exists (
                select 1 from shares
                where shares.security_id = rounds.security_id
                    and effective_on between estimated_on + 1 and estimated_on + later
            )
            order by all
        """
    },
    "dividends": {
        "AShareDividend": """
            select
                security_id as S_INFO_WINDCODE, ymd(date_trunc('quarter', ex_date)::date - 1) as REPORT_PERIOD,
                progress as S_DIV_PROGRESS, if(progress = '3', ymd(ex_date), null) as EX_DT,
                cash_per_share as CASH_DVD_PER_SH_PRE_TAX, cash_per_share * 0.9 as CASH_DVD_PER_SH_AFTER_TAX,
                round(split_ratio - 1, 10) as STK_DVD_PER_SH
            from dividends, (values ('1'), ('3')) as stages (progress) order by all
        """
    },
    "risk_free": {
        "CBondBenchmark": """
            select code as B_INFO_BENCHMARK, ymd(effective_on) as TRADE_DT, annual_rate * 100 + more as B_INFO_RATE
            from risk_free, (values ('01010203', 0), ('01010204', 0.6)) as terms (code, more) order by all
        """,
        "AShareCalendar": """
            select ymd(trade_date) as TRADE_DAYS, unnest(['SSE', 'SZSE']) as S_INFO_EXCHMARKET from calendar
        """,
    },
    # The market has one index, so every table that could hold it does.
    "index_prices": dict.fromkeys(
        ("AIndexEODPrices", "AIndexIndustriesEODCITICS", "AIndexWindIndustriesEOD"), _INDEX_PRICES
    ),
    "index_weights": {
        "AIndexHS300FreeWeight": _INDEX_WEIGHTS.format("I_WEIGHT"),
        "AIndexCSIAllINDWeight": _INDEX_WEIGHTS.format("WEIGHT"),
        "AIndexMembers": """
            select
                index_id as S_INFO_WINDCODE, security_id as S_CON_WINDCODE, ymd(min(trade_date)) as S_CON_INDATE,
                ymd(arg_max_null(next_date, trade_date) - 1) as S_CON_OUTDATE
            from (
                select *, list_number - row_number() over (partition by security_id order by trade_date) as stay
                from index_weights join (
                    select trade_date, row_number() over lists as list_number, lead(trade_date) over lists as next_date
                    from (select distinct trade_date from index_weights) window lists as (order by trade_date)
                ) using (trade_date)
            )
            group by index_id, security_id, stay order by all
        """,
    },
    "options": {"options": "from options"},
    "holdings": {"holdings": "from holdings"},
}
