{% if factormart.is_given('tushare') -%}

{{ factormart.adj_factor_findings(
    'adj_factor', 'select ts_code as security_id, trade_date, adj_factor from ' ~ source('tushare', 'adj_factor')
) }}
union all
{{ factormart.repeated_dividend_findings(
    'dividend',
    'select ts_code as security_id, ex_date, end_date as period_end, coalesce(cash_div_tax, cash_div) as cash_per_share,
    stk_div as new_shares from ' ~ source('tushare', 'dividend') ~ " where coalesce(div_proc, '实施') like '实施%'"
) }}
union all
{{ factormart.snapshot_findings(
    'index_weight', 'select index_code as code, trade_date, weight as percent from ' ~ source('tushare', 'index_weight')
) }}
union all
{{ factormart.calendar_findings(
    'trade_cal',
    'select cal_date from ' ~ source('tushare', 'trade_cal')
    ~ " where coalesce(exchange, 'SSE') = 'SSE' and coalesce(is_open, 1) = 1"
) }}
{% for table, consequence in [
    ('daily_basic', 'Earlier days have no market cap, and later days keep the last share count.'),
    ('adj_factor', 'Returns on the other days come from pre_close, if it is given.'),
] -%}
    union all
    {{ factormart.shorter_history_findings(
        table, 'select ts_code, trade_date from ' ~ source('tushare', table), consequence
    ) }}
{% endfor -%}
{% for table, figure in [
    ('income', 'coalesce(n_income_attr_p, n_income, revenue, total_revenue)'),
    ('balancesheet', 'coalesce(total_hldr_eqy_exc_min_int, total_assets)'),
    ('cashflow', 'n_cashflow_act'),
] -%}
    union all
    {{ factormart.conflicting_version_findings('tushare', table, figure) }}
{% endfor -%}
union all
{{ factormart.minority_income_finding('tushare', 'income', 'n_income_attr_p', 'n_income') }}
union all
select {{ factormart.finding(
    'daily', 'history_cut_off', '{} has exactly {:,} rows, the most that one request returns. They start on {}.',
    'They were used. Fetch the earlier years in a second request.', 'ts_code', 'count(*)', 'min(trade_date)',
    stock='ts_code', day='min(trade_date)'
) }}
from {{ source('tushare', 'daily') }}
group by ts_code
having count(*) in (4000, 5000, 6000)
    and min(trade_date) > (select min(trade_date) from {{ source('tushare', 'daily') }})
union all
select {{ factormart.finding(
    'suspend_d', 'traded_while_suspended', '{} is suspended on {}, but has volume in daily.',
    'It counts as trading.', 'daily.ts_code', 'daily.trade_date', stock='daily.ts_code', day='daily.trade_date'
) }}
from {{ source('tushare', 'daily') }} as daily
semi join {{ source('tushare', 'suspend_d') }} as suspended
    on daily.ts_code = suspended.ts_code and daily.trade_date = suspended.trade_date
    and suspended.suspend_type = 'S' and suspended.suspend_timing is null
where daily.vol > 0
union all
select {{ factormart.finding(
    'stock_basic', 'stocks_not_listed', 'It lacks {:,} stocks that have prices, such as {}.',
    'Their first price stands for their listing, and they are never delisted. Request list_status D and P too.',
    'count(*)', 'min(security_id)', stock='min(security_id)'
) }}
from (select distinct security_id from {{ ref('stg_prices') }}) as priced
anti join {{ source('tushare', 'stock_basic') }} as basics on priced.security_id = basics.ts_code
where {{ factormart.is_given('tushare', 'stock_basic') }}
having count(*) > 0
union all
select {{ factormart.finding(
    'stock_basic', 'industry_not_history', 'Its industries, of {:,} stocks, are those of the day it was fetched.',
    'They were used for every date, which looks ahead. Give index_member_all for their history.', 'count(industry)'
) }}
from {{ source('tushare', 'stock_basic') }}
where {{ factormart.uses_todays_industries() }}
having count(industry) > 0
union all
select {{ factormart.finding(
    'index_member_all', 'industry_not_history', 'Its {:,} rows are current members only, with no out_date.',
    'A stock is Unclassified before its in_date. Request is_new = N too.', 'count(*)'
) }}
from {{ source('tushare', 'index_member_all') }}
having count(*) > 200 and count(out_date) = 0

{%- endif %}
