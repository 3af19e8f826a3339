{{ config(
    materialized='compared_by_date',
    meta={'events': {
        'first_priced_on': ['security_id'], 'seasoned_on': ['security_id'], 'delisted_on': ['security_id']
    }}
) }}

with priced as (
    select
        security_id,
        min(trade_date) as first_priced_on,
        first_priced_on = min(min(trade_date)) over () as is_priced_from_the_start
    from {{ ref('stg_prices') }}
    group by security_id
),

securities as (select * from {{ ref('stg_securities') }})

select
    priced.security_id,
    priced.first_priced_on,
    -- A stock priced on the calendar's first day, with no listing date, counts as long listed.
    greatest(
        priced.first_priced_on,
        coalesce(securities.listed_on, case when not priced.is_priced_from_the_start then priced.first_priced_on end)
        + {{ var('min_listing_days') }}
    ) as seasoned_on,
    coalesce(securities.delisted_on, {{ factormart.end_of_time() }}) as delisted_on
from priced
left join securities on priced.security_id = securities.security_id
