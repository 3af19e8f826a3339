{{ config(meta={'date_column': 'trade_date', 'lookback': {'int_industry_returns': 0, 'int_calendar': 0}}) }}

with portfolios as (
    select portfolio_id, min(trade_date) as first_date
    from {{ ref('int_list_weights') }}
    where is_cash
    group by portfolio_id
),

returns as (
    select portfolio_id, trade_date, benchmark_id, sum(earned) as day_return
    from {{ ref('int_industry_returns') }}
    group by portfolio_id, trade_date, benchmark_id
)

select
    portfolios.portfolio_id,
    calendar.trade_date,
    own.benchmark_id,
    own.day_return,
    benchmark.day_return as benchmark_return,
    {{ factormart.carino('1 + own.day_return', '1') }} as day_scale,
    {{ factormart.carino('1 + own.day_return', '1 + benchmark.day_return') }} as active_day_scale
from portfolios
inner join {{ ref('int_calendar') }} as calendar on portfolios.first_date < calendar.trade_date
left join returns as own on portfolios.portfolio_id = own.portfolio_id and calendar.trade_date = own.trade_date
left join returns as benchmark on own.benchmark_id = benchmark.portfolio_id and own.trade_date = benchmark.trade_date
