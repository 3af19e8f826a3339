{{ config(meta={
    'date_column': 'trade_date',
    'lookback': {'int_calendar': 0, 'int_stock_days': 0, 'int_stock_growth': 1, 'market_returns': 1},
    'running_totals': {'columns': ['log_growth'], 'by': ['portfolio_id', 'held_from', 'security_id']},
}) }}

-- A future, or an index held by its id, grows with the index's members, through the index's own changes.
with lines as (select * from {{ ref('int_line_days') }} where index_id is not null),

days as (
    select trade_date, risk_free_return, lag(trade_date) over (order by trade_date) as previous_date
    from {{ ref('market_returns') }}
),

members as (
    select portfolio_id, trade_date, security_id, is_cash, weight * exp(log_growth) as worth
    from {{ ref('int_stock_growth') }}
    where portfolio_id in (select lines.index_id from lines)
),

stocks as ({{ factormart.rows_of_stocks_in('members', ref('int_stock_days')) }}),

returns as (
    select
        members.portfolio_id as index_id,
        days.trade_date,
        sum(members.worth * {{ factormart.day_return('members', 'stocks', 'days') }}) / sum(members.worth)
            as day_return
    from members
    inner join days on members.trade_date = days.previous_date
    left join stocks on members.security_id = stocks.security_id and days.trade_date = stocks.trade_date
    group by members.portfolio_id, days.trade_date
)

select
    lines.portfolio_id,
    lines.trade_date,
    lines.held_from,
    lines.security_id,
    lines.index_id,
    lines.benchmark_id,
    lines.weight,
    sum(if(lines.is_drifting and returns.day_return > -1, ln(1 + returns.day_return), 0))
        over (partition by lines.portfolio_id, lines.held_from, lines.security_id order by lines.trade_date)
        as log_growth
from lines
left join returns on lines.index_id = returns.index_id and lines.trade_date = returns.trade_date
