-- Volume is in lots of 100 shares, amount in thousands of yuan, shares and caps in ten thousands.
with daily as (
    select
        ts_code as security_id,
        trade_date,
        close,
        {{ factormart.reference_price('close', 'pre_close', 'change', 'pct_chg') }} as prev_close,
        adj_factor,
        vol * 100 as volume,
        total_share * 10000 as total_shares,
        case when total_share is null then total_mv * 10000 end as market_cap,
        float_share * 10000 as float_shares,
        case when float_share is null then circ_mv * 10000 end as float_market_cap,
        amount * 1000 as amount
    from {{ source('tushare', 'daily') }}
    where {{ factormart.is_a_share('ts_code') }} and not {{ factormart.is_index('ts_code') }}
),

all_factors as not materialized (
    select ts_code as security_id, trade_date, adj_factor
    from {{ source('tushare', 'adj_factor') }}
    where adj_factor > 0
),

resets as (
    {{ factormart.adj_factor_resets('all_factors') }}
),

factors as (
    select * from all_factors
    anti join resets on all_factors.security_id = resets.security_id and all_factors.trade_date = resets.trade_date
)

select daily.* replace (coalesce(daily.adj_factor, factors.adj_factor) as adj_factor)
from daily
{% if factormart.is_given('tushare', 'daily', 'pre_close') or factormart.is_given('tushare', 'daily', 'pct_chg') -%}
    -- A day with no factor takes its return from the ex-rights reference.
    left join factors on daily.security_id = factors.security_id and daily.trade_date = factors.trade_date
{%- else -%}
    asof left join factors on daily.security_id = factors.security_id and daily.trade_date >= factors.trade_date
{%- endif %}
