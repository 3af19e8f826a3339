{{ config(materialized='ephemeral') }}

-- Each line of a list, on each day that the list is in force.
with lines as not materialized (select * from {{ ref('int_list_weights') }}),

days as (
    select lists.portfolio_id, lists.trade_date as held_from, calendar.trade_date, calendar.risk_free_return
    from (
        select
            portfolio_id,
            trade_date,
            lead(trade_date, 1, {{ factormart.end_of_time() }}) over (partition by portfolio_id order by trade_date)
                as replaced_on
        from lines
        where is_cash
    ) as lists
    inner join {{ ref('int_calendar') }} as calendar
        on lists.trade_date <= calendar.trade_date and lists.replaced_on > calendar.trade_date
)

select
    days.*,
    days.trade_date > lines.valued_on as is_drifting,
    lines.security_id,
    lines.index_id,
    lines.benchmark_id,
    lines.is_cash,
    lines.weight
from days
inner join lines on days.portfolio_id = lines.portfolio_id and days.held_from = lines.trade_date
