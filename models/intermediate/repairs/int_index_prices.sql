{{ config(materialized='compared_by_date', meta={'date_column': 'trade_date'}) }}

-- An index does not move by 40% between two closes, nor threefold within five. A level that holds becomes the median.
with closes as (
    select
        *,
        abs(ln(close / lag(close) over history)) as step,
        abs(ln(close / median(close) over (history rows between 5 preceding and 1 preceding))) as distance,
        coalesce(least(step, distance) > ln(1.4) or distance > ln(3), false) as is_bad_tick
    from {{ ref('stg_index_prices') }}
    window history as (partition by index_id order by trade_date)
)

select index_id, trade_date, close
from closes
where not (is_bad_tick and {{ var('input_repairs') }})
