{{ config(materialized='ephemeral') }}

-- Every descriptor of every stock and day. Each family is a file in macros/descriptors.
with reported as (
    {{ factormart.spans(ref('int_reported_figures')) }}
),

forecasts as (
    {{ factormart.spans(ref('int_forecasts')) }}
)

select
    days.*,
    {{ factormart.size() }},
    {{ factormart.book_to_price() }},
    {{ factormart.earnings_yield() }},
    {{ factormart.growth() }},
    {{ factormart.leverage() }}
from {{ ref('int_price_descriptors') }} as days
left join reported on {{ factormart.holds_on('reported', 'days') }}
left join forecasts on {{ factormart.holds_on('forecasts', 'days') }}
