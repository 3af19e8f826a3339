{{ config(materialized='compared_by_date', meta={'findings': true}) }}

-- What a user should know of their signals, in the columns of `data_issues`.
with names as (select * from {{ ref('int_signal_names') }}),

ics as (
    select *, 'a month' as span, 0.2 as most from {{ ref('int_factor_evaluation') }}
    where horizon = 1 and rank_ic is not null and factor in (select names.factor from names)
    union all by name
    select *, horizon || ' trading day(s)' as span, if(horizon = 1, 0.15, 0.2) as most
    from {{ ref('int_daily_evaluation') }}
    where rank_ic is not null and factor in (select names.factor from names)
),

-- Strong honest signals reach a mean rank IC of about 0.1. Overlapping periods count as one.
suspects as (
    select
        factor,
        span,
        avg(rank_ic) as mean_ic,
        count(*) / any_value(horizon) as draws,
        count_if(abs(rank_ic) > 0.9 and stock_count >= 30) as near_perfect,
        min(dated) filter (abs(rank_ic) > 0.9 and stock_count >= 30) as first_near_perfect
    from ics
    group by factor, span
    having near_perfect > 0
        or (draws >= 5 and abs(mean_ic) > greatest(any_value(most), 4 * stddev_samp(rank_ic) / sqrt(draws)))
)

select {{ factormart.finding(
    'signals', 'signal_may_look_ahead',
    '{} may look ahead: its rank IC over {} averages {:.2f}, and is beyond 0.9 on {:,} days.',
    "It was used. Date each value on the day by whose close it was known, and keep labels out of the file.",
    'factor', 'span', 'mean_ic', 'near_perfect', day='first_near_perfect'
) }}
from suspects
qualify row_number() over (partition by factor order by round(abs(mean_ic), 6) desc, span asc) = 1

union all

select {{ factormart.finding(
    'signals', 'signal_renamed', 'The name "{}" is taken, or is not a plain identifier. The signal is called {}.',
    'Use the new name in queries and in extra_styles.', 'signal', 'factor'
) }}
from names
where signal != factor

union all

select {{ factormart.finding(
    'signals', 'signal_unused', '{} has no value for a stock on a day of its prices.',
    'Check its ids and dates.', 'factor'
) }}
from names
anti join {{ ref('signal_values') }} using (factor)
