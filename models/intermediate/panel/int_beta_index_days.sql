{{ config(materialized='compared_by_date', meta={'date_column': 'trade_date'}) }}

{{ factormart.require_index('beta_index', ref('stg_index_prices')) -}}

with closes as (
    select * from {{ ref('int_index_prices') }}
    where index_id = {{ factormart.sql_text(var('beta_index')) }}
)

select
    closes.index_id,
    closes.trade_date,
    closes.close,
    case when lag(calendar.day_index) over history = calendar.day_index - 1
        then closes.close / lag(closes.close) over history - 1
    end as one_day_return
from closes
inner join {{ ref('int_calendar') }} as calendar on closes.trade_date = calendar.trade_date
window history as (partition by closes.index_id order by closes.trade_date)
