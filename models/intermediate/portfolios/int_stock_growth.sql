{{ config(meta={
    'date_column': 'trade_date', 'split_by': 'day', 'row_cost': 0.25,
    'lookback': {'int_calendar': 0, 'int_stock_days': 0},
    'running_totals': {'columns': ['log_growth'], 'by': ['portfolio_id', 'held_from', 'security_id']},
}) }}

-- From the close at which a list was valued, each holding grows with its return. One with no price stands still.
with lines as (select * from {{ ref('int_line_days') }} where index_id is null),

stocks as ({{ factormart.rows_of_stocks_in('lines', ref('int_stock_days')) }})

select
    lines.portfolio_id,
    lines.trade_date,
    lines.held_from,
    lines.security_id,
    lines.benchmark_id,
    lines.is_cash,
    lines.is_cash or coalesce(stocks.is_covered and stocks.market_cap is not null, false) as is_modelled,
    lines.weight,
    sum(if(lines.is_drifting, ln(1 + {{ factormart.day_return('lines', 'stocks', 'lines') }}), 0))
        over (partition by lines.portfolio_id, lines.held_from, lines.security_id order by lines.trade_date)
        as log_growth
from lines
left join stocks on lines.security_id = stocks.security_id and lines.trade_date = stocks.trade_date
order by lines.trade_date
