{{ config(materialized='ephemeral') }}

with days as (
    select
        calendar.trade_date,
        calendar.risk_free_return,
        -- Counted from the middle of the calendar, so that exponential weights stay within a double's range.
        calendar.day_index - max(calendar.day_index) over () // 2 as day_number,
        ln(1 + calendar.risk_free_return) as log_risk_free_return,
        market.{{ 'one_day_return' if var('beta_index') else 'market_return' }} - calendar.risk_free_return
            as market_excess_return
    from {{ ref('int_calendar') }} as calendar
    left join {{ ref('int_beta_index_days' if var('beta_index') else 'market_returns') }} as market
        on calendar.trade_date = market.trade_date
)

select
    stocks.*,
    days.day_number,
    days.market_excess_return,
    stocks.one_day_return - days.risk_free_return as excess_return,
    ln(1 + stocks.stock_return) - days.log_risk_free_return as excess_log_return
from {{ ref('int_stock_days') }} as stocks
inner join days on stocks.trade_date = days.trade_date
