{{ config(meta={
    'date_column': 'trade_date',
    'split_by': 'stock',
    'lookback': {
        'int_calendar': 1,
        'int_prices': {
            'to_last': ['volume is distinct from 0', 'not lacks_total', 'not lacks_float'],
            'while_listed': true,
        },
    },
    'compressed_numbers': ['close', 'total_shares', 'implied_split_ratio'],
}) }}

-- One row for every trading day from a stock's first price until it is delisted.
with calendar as (
    select
        *,
        lag(trade_date) over (order by trade_date) as last_date
    from {{ ref('int_calendar') }}
),

span as (
    select
        min(day_index) as first_index,
        max(day_index) as last_index
    from calendar
),

universe as (select * from {{ ref('int_universe_spans') }}),

-- A price also stands for the days without one that follow it.
days as (
    select
        priced.* rename (day_index as priced_index),
        unnest(range(
            greatest(priced.day_index, span.first_index), coalesce(priced.next_day_index, span.last_index + 1)
        )) as day_index
    from {{ ref('int_priced_days') }} as priced
    cross join span
),

flagged as (
    select
        *,
        day_index = priced_index as is_priced,
        is_priced and has_traded as is_trading,
        case when is_priced and follows_a_trade then stock_return end as one_day_return
    from days
)

select
    days.security_id,
    calendar.trade_date,
    calendar.day_index,
    calendar.day_index - days.first_day_index as days_priced_before,
    calendar.day_index - coalesce(days.traded_index, days.first_day_index) as days_suspended,
    days_suspended <= {{ var('max_suspension_days') }} as is_covered,
    days.is_trading,
    days.is_trading and days.market_cap is not null and not days.is_unweighted and today.security_id is not null
        as in_universe,
    days.close,
    days.total_shares,
    days.market_cap,
    {{ factormart.weight_cap('days.market_cap', 'days.float_cap') }} as weight_cap,
    if(days.is_priced, days.stock_return, 0) as stock_return,
    days.one_day_return,
    if(days.is_trading, days.turnover, 0) as turnover,
    case when days.one_day_return is not null and yesterday.security_id is not null then days.last_weight_cap end
        as market_weight,
    case
        when days.is_priced and days.price_adjustment not between 1 / 1.095 + 1e-12 and 1.095 - 1e-12
            then days.price_adjustment
    end as implied_split_ratio
from flagged as days
inner join calendar on days.day_index = calendar.day_index and days.delisted_on > calendar.trade_date
left join universe as today
    on days.security_id = today.security_id and {{ factormart.in_span('calendar.trade_date', 'today') }}
left join universe as yesterday
    on days.security_id = yesterday.security_id and {{ factormart.in_span('calendar.last_date', 'yesterday') }}
