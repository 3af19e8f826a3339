{{ config(materialized='ephemeral') }}

-- Dates in the prices that are no trading day, or not a whole one yet. A market that shrinks for good becomes the norm.
with dates as (
    select
        *,
        case
            -- A few lone rows at the very start have only the days after them to be compared with.
            when max(priced) over history = 1 and row_number() over history < 6
                then nth_value(traded, 6) over (history rows between unbounded preceding and unbounded following)
            else max(traded) over (history rows between 10 preceding and 1 preceding)
        end as most_traded,
        median(priced) over (history rows between 5 preceding and 1 preceding) as usually_priced
    from {{ ref('int_priced_dates') }}
    window history as (order by trade_date)
),

judged as (
    select
        *,
        coalesce(
            most_traded >= 5 and traded <= greatest(1, 0.05 * most_traded)
            or isodow(trade_date) > 5 and traded < most_traded / 2,
            false
        ) as is_stray,
        coalesce(usually_priced >= 10 and priced < usually_priced / 2, false) as is_thin
    from dates
)

select
    *,
    if(is_stray, 'stray_date', 'partial_last_day') as issue
from judged
-- A thin day is real once a whole day has followed it.
qualify is_stray or bool_and(is_thin or is_stray) over (order by trade_date desc)
