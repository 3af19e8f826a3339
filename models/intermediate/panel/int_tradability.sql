{{ config(materialized='portable_view', meta={'date_column': 'trade_date'}) }}

-- A limit price is rounded to the cent, so a close within half a cent of it is at the limit.
select
    days.security_id,
    days.trade_date,
    days.close,
    days.stock_return,
    days.is_trading,
    limits.price_limit,
    case
        when not days.is_trading then 0
        when days.close * (1 - (1 + limits.price_limit) / (1 + days.stock_return)) > -0.00501 then 1
        when days.close * (1 - (1 - limits.price_limit) / (1 + days.stock_return)) < 0.00501 then -1
        else 0
    end as limit_state
from {{ ref('int_stock_days') }} as days
left join {{ ref('int_price_limits') }} as limits
    on days.security_id = limits.security_id and {{ factormart.in_span('days.trade_date', 'limits') }}
