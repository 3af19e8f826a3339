{{ config(materialized='ephemeral') }}

-- The batch's stocks with their excess returns, from as far back as the longest window reaches.
{% set lookback %}greatest(
    {{ var('rstr_window') }} + {{ var('rstr_lag') }}, {{ var('dastd_window') }}, {{ var('beta_window') }},
    greatest({{ var('cmra_months') }}, 12) * {{ var('days_per_month') }}
){% endset %}

with days as (
    select
        calendar.day_index,
        count(*) over () as day_count,
        calendar.risk_free_return,
        ln(1 + calendar.risk_free_return) as log_risk_free_return,
        {{ 'market.one_day_return' if var('beta_index') else 'market.market_return' }} - calendar.risk_free_return
            as market_excess_return,
        {{ factormart.day_weight(var('dastd_half_life')) }} as dastd_weight,
        {{ factormart.day_weight(var('rstr_half_life')) }} as rstr_weight
    from {{ ref('int_calendar') }} as calendar
    left join {{ ref('int_beta_index_days' if var('beta_index') else 'market_returns') }} as market
        on calendar.trade_date = market.trade_date
),

stocks as (
    {{ factormart.numbered_stocks() }}
),

panel as (
    select * from {{ ref('int_stock_days') }}
    where {{ factormart.in_stock_batch() }} and {{ factormart.in_batch(lookback=lookback) }}
)

select
    panel.*,
    -- Numbers sort and join several times quicker than ids and dates.
    stocks.stock,
    stocks.stock * days.day_count + panel.day_index as stock_day,
    days.market_excess_return,
    days.dastd_weight,
    days.rstr_weight,
    panel.one_day_return - days.risk_free_return as excess_return,
    ln(1 + panel.stock_return) - days.log_risk_free_return as excess_log_return
from panel
inner join stocks on panel.security_id = stocks.security_id
inner join days on panel.day_index = days.day_index
