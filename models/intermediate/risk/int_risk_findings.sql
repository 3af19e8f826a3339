{{ config(materialized='compared_by_date', meta={'findings': true}) }}

with regressions as (select trade_date from {{ ref('regression_stats') }}),

-- Consecutive days with no regression share a count of the regressions before them.
days as (
    select
        calendar.trade_date,
        calendar.day_index > 1 and regressions.trade_date is null as is_missing,
        count(regressions.trade_date) over (order by calendar.trade_date) as gap
    from {{ ref('int_calendar') }} as calendar
    left join regressions on calendar.trade_date = regressions.trade_date
),

inflated as (
    select
        factor,
        min(trade_date) as first_date,
        median(variance_inflation) as inflation,
        arg_max(overlapping, trade_date) filter (where variance_inflation > 10) as overlapping
    from {{ ref('int_style_checks') }}
    where variance_inflation is not null
    group by factor
    having inflation > 10
)

select {{ factormart.finding(
    'prices', 'too_few_stocks', 'Too few stocks for the factor regression on {:,} trading day(s), to {}.',
    'Those days have no factor or specific returns.', 'count(*)', 'max(trade_date)', day='min(trade_date)'
) }}
from days
where is_missing
group by gap
union all
select {{ factormart.finding(
    'prices', 'wild_regression', 'The factor regression is over five times as noisy as usual. A return may be wrong.',
    'The risk forecasts leave the day out.', day='trade_date'
) }}
from {{ ref('int_faulty_days') }}
union all
select {{ factormart.finding(
    'exposures', 'duplicate_style', '{} nearly duplicates {}: its variance inflation is {:,.0f}.',
    'It was kept. Read these factors\' returns and risk contributions together, not one by one.',
    'factor', 'overlapping', 'inflation', day='first_date'
) }}
from inflated
union all
select * from {{ ref('int_portfolio_findings') }}
