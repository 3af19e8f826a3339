{{ config(materialized='ephemeral') }}

-- An index does not move by 40% between two closes, nor threefold within five. A level that holds becomes the median.
with closes as (
    select
        *,
        close / lag(close) over history as step,
        close / median(close) over (history rows between 5 preceding and 1 preceding) as distance
    from {{ ref('stg_index_prices') }}
    window history as (partition by index_id order by trade_date)
)

select
    *,
    {{ factormart.is_beyond('distance', 3) }}
    or {{ factormart.is_beyond('distance', 1.4) }} and {{ factormart.is_beyond('step', 1.4) }} as is_impossible
from closes
