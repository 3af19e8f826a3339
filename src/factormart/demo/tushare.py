"""The demo market as Tushare gives it: its units, repeated rows, report types and single forecasts."""

from factormart.demo.vendor_sql import Queries


def _statement(**figures: str) -> str:
    """Each version comes under both update flags. Rows for the parent alone stand beside."""
    columns = ", ".join(f"({value}) * share as {name}" for name, value in figures.items())
    return f"""
        select
            security_id as ts_code, ymd(first_announced_on) as ann_date, ymd(announced_on) as f_ann_date,
            ymd(period_end) as end_date,
            case when share < 1 then '6' when is_corrected then '5' else '1' end as report_type,
            flag as update_flag, {columns}
        from versions(), (values (1.0::double, '0'), (1, '1'), (0.5, '1')) as kinds (share, flag)
        where share = 1 and (flag = '0' or fiscal_quarter != 1) or fiscal_quarter = 4 and not is_correction
        order by ts_code, end_date desc, f_ann_date desc, report_type, update_flag
    """


QUERIES: Queries = {
    "prices": {
        "daily": """
            select
                security_id as ts_code, ymd(trade_date) as trade_date, close, prev_close as pre_close,
                round(100 * (close / prev_close - 1), 4) as pct_chg, volume / 100 as vol,
                round(volume * close / 1000, 3) as amount
            from prices order by 1, 2 desc
        """,
        "adj_factor": """
            select security_id as ts_code, ymd(trade_date) as trade_date, adj_factor from prices order by 1, 2 desc
        """,
        "daily_basic": """
            select
                security_id as ts_code, ymd(trade_date) as trade_date, close, total_shares / 1e4 as total_share,
                float_shares / 1e4 as float_share, round(close * total_shares / 1e4, 4) as total_mv,
                round(close * float_shares / 1e4, 4) as circ_mv
            from prices order by 1, 2 desc
        """,
    },
    "securities": {
        "stock_basic": """
            select
                security_id as ts_code, left(security_id, 6) as symbol, name, '今日行业' as industry,
                if(delisted_on is null, 'L', 'D') as list_status, ymd(listed_on) as list_date,
                ymd(delisted_on) as delist_date
            from securities
        """,
        # Each name also has a stale row with no end.
        "namechange": """
            select distinct
                security_id as ts_code, name, ymd(start_date) as start_date,
                unnest([ymd(next_start - 1), null]) as end_date
            from (
                select *, lead(start_date) over (partition by security_id order by start_date) as next_start
                from (
                    select security_id, name, listed_on as start_date from securities
                    union all
                    select security_id, unnest(['*ST' || name, name]), unnest([valid_from, valid_to])
                    from special_treatment join securities using (security_id)
                )
                where start_date is not null
            )
            order by all
        """,
    },
    "industries": {
        "index_member_all": """
            select
                '8010' || right(industry, 2) || '.SI' as l1_code, industry as l1_name, security_id as ts_code,
                ymd(valid_from) as in_date, ymd(valid_to - 1) as out_date, if(valid_to is null, 'Y', 'N') as is_new
            from industries
        """
    },
    "financials": {
        "income": _statement(
            revenue="revenue_ytd",
            n_income="round(net_income_ytd * 1.05)",
            n_income_attr_p="net_income_ytd",
            basic_eps="eps_ytd",
        ),
        "balancesheet": _statement(
            total_assets="total_assets",
            total_cur_assets="current_assets",
            total_liab="total_liabilities",
            total_cur_liab="current_liabilities",
            total_ncl="long_term_debt",
            st_borr="total_debt / 4",
            lt_borr="total_debt * 3 / 4",
            total_hldr_eqy_exc_min_int="common_equity + coalesce(preferred_equity, 0)",
            total_hldr_eqy_inc_min_int="total_equity",
            oth_eqt_tools="preferred_equity",
            oth_eqt_tools_p_shr="preferred_equity",
            total_share="shares_outstanding",
        ),
        "cashflow": _statement(
            n_cashflow_act="operating_cash_flow_ytd",
            c_pay_acq_const_fiolta="capital_expenditure_ytd",
            depr_fa_coga_dpba="if(fiscal_quarter % 2 = 0, depreciation_ytd * 3 / 4, null)",
            amort_intang_assets="if(fiscal_quarter % 2 = 0, depreciation_ytd / 4, null)",
            c_pay_dist_dpcp_int_exp="dividends_paid_ytd",
        ),
    },
    "estimates": {
        # Two brokers, one on each side of the consensus.
        "report_rc": """
            select
                security_id as ts_code, ymd(estimated_on) as report_date, broker as org_name,
                year(period_end) || 'Q4' as quarter, round(net_income_mean * scale / 1e4, 4) as np,
                round(eps_mean * scale, 6) as eps
            from estimates, (values ('合成证券甲', 0.95), ('合成证券乙', 1.05)) as brokers (broker, scale)
            where horizon = 'year' order by all
        """,
        # Tushare has no long-term growth, so it comes in the standard layout.
        "estimates": """
            select security_id, estimated_on, horizon, growth_mean from estimates where horizon = 'long_term'
        """,
    },
    "dividends": {
        "dividend": """
            select
                security_id as ts_code, ymd(date_trunc('quarter', ex_date)::date - 1) as end_date, stage as div_proc,
                round(split_ratio - 1, 10) as stk_div, cash_per_share * 0.9 as cash_div,
                cash_per_share as cash_div_tax, if(stage = '实施', ymd(ex_date), null) as ex_date
            from dividends, (values ('预案'), ('股东大会通过'), ('实施'), ('实施')) as stages (stage) order by all
        """
    },
    "risk_free": {
        "shibor": """
            select
                ymd(effective_on) as date, annual_rate * 100 - 0.5 as "on", annual_rate * 100 as "3m",
                annual_rate * 100 + 0.3 as "1y"
            from risk_free order by 1 desc
        """,
        "trade_cal": """
            select 'SSE' as exchange, ymd(day) as cal_date, (day in (from calendar))::integer as is_open
            from (
                select unnest(generate_series(min(trade_date), max(trade_date), interval 1 day))::date as day
                from calendar
            )
            order by all
        """,
    },
    "index_prices": {
        "index_daily": "select index_id as ts_code, ymd(trade_date) as trade_date, close from index_prices"
    },
    "index_weights": {
        "index_weight": """
            select
                index_id as index_code, security_id as con_code, ymd(trade_date) as trade_date, weight * 100 as weight
            from index_weights
        """
    },
    "options": {"options": "from options"},
    "holdings": {"holdings": "from holdings"},
}
