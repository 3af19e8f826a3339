"""A synthetic market in the standard layout, as each server would hold it."""

from types import SimpleNamespace

import duckdb

from factormart.demo import tushare
from factormart.demo.vendor_sql import translate

INDEX = "000300.SH"

_HELPERS = """
create macro bao(id) as lower(right(id, 2)) || '.' || left(id, 6);
create macro stamp(day) as day::timestamp::varchar;
create view open_days as select distinct trade_date from prices;
-- Every tenth company files a bank's forms.
create view reports as
    select
        *, security_id as SECUCODE, stamp(period_end) as REPORT_DATE, stamp(announced_on) as UPDATE_DATE,
        stamp(min(announced_on) over (partition by security_id, period_end)) as NOTICE_DATE,
        if(security_id[6] = '1', 'B', 'G') as form
    from financials;
create view codes as
    select industry, (10 + row_number() over (order by industry)) * 10000 as code from industries group by industry;
"""

# A suspended day keeps a row, with the last close.
_BAOSTOCK = {
    "bars": f"""
        select
            open_days.trade_date as date, bao(security_id) as code, close,
            if(prices.trade_date = open_days.trade_date, prev_close, close) as preclose,
            if(prices.trade_date = open_days.trade_date, volume, 0) as volume, volume * close as amount,
            3 as adjustflag, (prices.trade_date = open_days.trade_date)::int as tradestatus,
            exists (
                from special_treatment as spans
                where spans.security_id = prices.security_id and open_days.trade_date >= valid_from
                    and open_days.trade_date < coalesce(valid_to, 'infinity')
            )::int as isST
        from (
            select prices.*, lead(trade_date, 1, coalesce(delisted_on, 'infinity')) over stock as next_day
            from prices join securities using (security_id)
            window stock as (partition by security_id order by trade_date)
        ) as prices
        join open_days on open_days.trade_date >= prices.trade_date and open_days.trade_date < next_day
        union all by name
        select trade_date as date, bao('{INDEX}') as code, close from index_prices
        order by 1, 2
    """,
    "calendar": """
        select day as calendar_date, (day in (from open_days))::int as is_trading_day
        from (select unnest(generate_series(min(trade_date), max(trade_date), interval 1 day))::date as day from prices)
        order by 1
    """,
    "listings": f"""
        select bao(security_id) as code, name as code_name, listed_on as ipoDate, delisted_on as outDate, 1 as type
        from securities
        union all
        select bao('{INDEX}'), '合成指数', '2005-04-08', null, 2
    """,
    "members": """
        select
            trade_date as updateDate, bao(security_id) as code,
            coalesce((select min(trade_date) from index_weights where trade_date > lists.trade_date), 'infinity')
                as until
        from index_weights as lists
    """,
    "classes": """
        select
            valid_from as updateDate, coalesce(valid_to, 'infinity') as until, bao(security_id) as code,
            'C' || industry as industry
        from industries
    """,
}

_DATES = "SECUCODE, REPORT_DATE, NOTICE_DATE, UPDATE_DATE"
_BALANCE = f"""
    select
        {_DATES}, total_assets as TOTAL_ASSETS, current_assets as TOTAL_CURRENT_ASSETS,
        total_liabilities as TOTAL_LIABILITIES, current_liabilities as TOTAL_CURRENT_LIAB,
        long_term_debt as TOTAL_NONCURRENT_LIAB, total_debt as LONG_LOAN, total_equity as TOTAL_EQUITY,
        common_equity + coalesce(preferred_equity, 0) as TOTAL_PARENT_EQUITY, preferred_equity as OTHER_EQUITY_TOOL,
        preferred_equity as PREFERRED_SHARES, shares_outstanding as SHARE_CAPITAL
    from reports
"""
_CASH_FLOW = f"""
    select
        {_DATES}, operating_cash_flow_ytd as NETCASH_OPERATE, capital_expenditure_ytd as CONSTRUCT_LONG_ASSET,
        depreciation_ytd as FA_IR_DEPR, dividends_paid_ytd as ASSIGN_DIVIDEND_PORFIT
    from reports
"""
_EASTMONEY = {
    "RPT_F10_FINANCE_GINCOME": f"""
        select {_DATES}, revenue_ytd as OPERATE_INCOME, net_income_ytd as PARENT_NETPROFIT, eps_ytd as BASIC_EPS
        from reports
    """,
    **{f"RPT_F10_FINANCE_{form}BALANCE": f"{_BALANCE} where form = '{form}'" for form in "GB"},
    **{f"RPT_F10_FINANCE_{form}CASHFLOW": f"{_CASH_FLOW} where form = '{form}'" for form in "GB"},
    "RPT_F10_EH_EQUITY": """
        select
            security_id as SECUCODE, stamp(effective_on) as END_DATE, total_shares as TOTAL_SHARES,
            float_shares as LISTED_A_SHARES
        from shares
        union
        -- Its counts start before the listing.
        select security_id, stamp(period_end), shares_outstanding, 0
        from financials
        where period_end < (select min(effective_on) from shares where security_id = financials.security_id)
    """,
    "RPT_SHAREBONUS_DET": """
        select
            security_id as SECUCODE, stamp(ex_date) as EX_DIVIDEND_DATE, stamp(ex_date - 100) as REPORT_DATE,
            nullif(10 * cash_per_share, 0) as PRETAX_BONUS_RMB, nullif(10 * split_ratio - 10, 0) as BONUS_IT_RATIO
        from dividends
    """,
    "RPT_IMP_INTRESTRATEN": """
        select
            '001' as MARKET_CODE, 'CNY' as CURRENCY_CODE, term as INDICATOR_ID, stamp(effective_on) as REPORT_DATE,
            100 * annual_rate + spread as IR_RATE
        from risk_free, (values ('203', 0), ('301', 1)) as terms (term, spread)
    """,
}

_SHENWAN = {
    "StockClassifyUse_stock.xls": """
        select
            left(security_id, 6)::int as 股票代码, valid_from::timestamp as 计入日期, (code + 101)::varchar as 行业代码,
            timestamp '2021-07-30 09:30:00' as 更新日期
        from industries join codes using (industry)
    """,
    "SwClassCode_2021.xls": "select code as 行业代码, industry as 一级行业名称, null as 二级行业名称 from codes",
}


def tushare_tables(market):
    days = sorted(set(market["prices"]["trade_date"].to_pylist()))
    [tables] = translate(iter([dict(market)]), SimpleNamespace(dates=days), tushare.QUERIES)
    rows = {name: table.to_pylist() for name, table in tables.items()}
    for table, column in (("index_daily", "ts_code"), ("index_weight", "index_code")):
        rows[table] = [row | {column: INDEX} for row in rows[table]]
    return rows


def free_tables(market):
    """Those of baostock, Eastmoney and Shenwan."""
    with duckdb.connect() as connection:
        for name, table in market.items():
            connection.register(name, table)
        connection.execute(_HELPERS)
        texts = {name: f"select columns(*)::varchar from ({query})" for name, query in _BAOSTOCK.items()}
        return [
            {name: connection.sql(query).to_arrow_table().to_pylist() for name, query in queries.items()}
            for queries in (texts, _EASTMONEY, _SHENWAN)
        ]
