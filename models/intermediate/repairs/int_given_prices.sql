{{ config(materialized='portable_view', meta={'date_column': 'trade_date'}) }}

-- The prices of trading days, under the panel's ids.
with prices as (
    {{ factormart.under_current_codes(ref('stg_prices'), 'trade_date') }}
),

-- A row lacks a count only in prices that give some.
counts as (
    select
        max(with_total) > 0 as has_totals,
        max(with_float) > 0 as has_floats
    from {{ ref('int_priced_dates') }}
)

select
    prices.*,
    calendar.day_index,
    securities.first_day_index,
    securities.delisted_on,
    counts.has_totals and coalesce(prices.total_shares, prices.market_cap) is null as lacks_total,
    counts.has_floats and coalesce(prices.float_shares, prices.float_market_cap) is null as lacks_float,
    -- A row without volume repeats an old close, unless it shows a move of its own.
    coalesce(prices.volume = 0, false)
    and calendar.day_index > securities.first_day_index
    and not coalesce(abs(prices.close / prices.prev_close - 1) between 1e-9 and 0.21, false) as is_repeated
from prices
cross join counts
inner join {{ ref('int_calendar') }} as calendar on prices.trade_date = calendar.trade_date
inner join {{ ref('int_securities') }} as securities on prices.security_id = securities.security_id
