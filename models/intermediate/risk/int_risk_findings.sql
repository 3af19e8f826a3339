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
)

select {{ factormart.finding(
    'prices', 'too_few_stocks', 'Too few stocks for the factor regression on {:,} trading day(s), to {}.',
    'Those days have no factor or specific returns.', 'count(*)', 'max(trade_date)', day='min(trade_date)'
) }}
from days
where is_missing
group by gap
union all
select * from {{ ref('int_portfolio_findings') }}
