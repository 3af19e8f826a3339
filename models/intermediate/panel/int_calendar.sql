{{ config(materialized='compared_by_date', meta={'date_column': 'trade_date'}) }}

with days as (
    select trade_date from {{ ref('int_priced_dates') }}
    where not ({{ var('input_repairs') }} and trade_date in (select trade_date from {{ ref('int_date_faults') }}))
),

rates as (
    select * from {{ ref('int_judged_rates') }}
    where not ({{ var('input_repairs') }} and is_impossible)
)

select
    days.trade_date,
    cast(row_number() over (order by days.trade_date) as integer) as day_index,
    pow(1 + coalesce(rates.annual_rate, {{ var('risk_free_rate') }}), 1 / 252) - 1 as risk_free_return
from days
asof left join rates on days.trade_date >= rates.effective_on
