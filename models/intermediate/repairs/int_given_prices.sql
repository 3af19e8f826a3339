{{ config(materialized='portable_view', meta={'date_column': 'trade_date'}) }}

-- The prices of trading days, under the panel's ids.
with prices as (
    {{ factormart.under_current_codes(ref('stg_prices'), 'trade_date') }}
)

select
    prices.*,
    calendar.day_index
from prices
inner join {{ ref('int_calendar') }} as calendar on prices.trade_date = calendar.trade_date
