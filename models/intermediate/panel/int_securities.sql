{{ config(
    materialized='compared_by_date',
    meta={'events': {
        'first_priced_on': ['security_id', 'first_day_index', 'is_new_listing'],
        'seasoned_on': ['security_id'],
        'delisted_on': ['security_id'],
    }}
) }}

with codes as (select * from {{ ref('int_codes') }} where given_id != security_id),

given as (select * from {{ ref('stg_securities') }}),

prices as (
    {{ factormart.under_current_codes(ref('stg_prices'), 'trade_date') }}
),

priced as (
    select
        prices.security_id,
        min(prices.trade_date) as first_priced_on,
        min(calendar.day_index) as first_day_index,
        first_day_index = 1 as is_priced_from_the_start
    from prices
    inner join {{ ref('int_calendar') }} as calendar on prices.trade_date = calendar.trade_date
    group by prices.security_id
),

-- A company that changed its code was listed under the first. One whose code was reused is gone by then.
earlier as (
    select
        codes.security_id,
        bool_or(codes.reason = 'code_change') as has_changed_code,
        min(given.listed_on) filter (given.listed_on < codes.retired_on) as listed_on,
        min(codes.retired_on) filter (codes.reason = 'code_reused') as delisted_on
    from codes
    left join given on codes.given_id = given.security_id
    group by codes.security_id
),

dated as (
    select
        priced.*,
        least(earlier.listed_on, given.listed_on) as first_listed_on,
        case when not (earlier.has_changed_code is true and first_listed_on > priced.first_priced_on)
            then first_listed_on
        end as listed_on,
        case
            -- A delisting before the listing is that of an earlier company, or a slip.
            when {{ var('input_repairs') }} and given.delisted_on <= given.listed_on then null
            else coalesce(given.delisted_on, earlier.delisted_on)
        end as delisted_on
    from priced
    left join given on priced.security_id = given.security_id
    left join earlier on priced.security_id = earlier.security_id
)

-- A stock priced on the calendar's first day, with no listing date, counts as long listed.
select
    security_id,
    first_priced_on,
    first_day_index,
    coalesce(listed_on >= first_priced_on - 7, not is_priced_from_the_start) as is_new_listing,
    greatest(
        first_priced_on,
        coalesce(listed_on, case when not is_priced_from_the_start then first_priced_on end)
        + {{ var('min_listing_days') }}
    ) as seasoned_on,
    coalesce(delisted_on, {{ factormart.end_of_time() }}) as delisted_on
from dated
