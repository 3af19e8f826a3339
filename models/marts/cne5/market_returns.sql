{{ config(meta={'date_column': 'trade_date', 'lookback': {'int_stock_days': 0}}) }}

with market as (
    select
        trade_date,
        sum(market_weight * one_day_return) / sum(market_weight) as market_return,
        count_if(in_universe) as universe_size
    from {{ ref('int_stock_days') }}
    group by trade_date
)

select
    calendar.trade_date,
    market.market_return,
    calendar.risk_free_return,
    cast(coalesce(market.universe_size, 0) as integer) as universe_size
from {{ ref('int_calendar') }} as calendar
left join market on calendar.trade_date = market.trade_date
order by calendar.trade_date
