{{ config(meta={
    'date_column': 'trade_date', 'lookback': {'int_portfolio_returns': 0, 'int_industry_returns': 0},
    'running_totals': {
        'columns': ['log_allocation', 'log_selection', 'log_interaction'], 'by': ['portfolio_id', 'industry'],
    },
}) }}

-- Brinson and Fachler (1985). Long and short positions that cancel have no return of their own.
with held as (
    select *, case when abs(weight) > 1e-9 then earned / weight end as day_return
    from {{ ref('int_industry_returns') }}
),

measured as (
    select portfolio_id, min(trade_date) as first_date
    from {{ ref('int_list_weights') }}
    where is_cash and benchmark_id is not null
    group by portfolio_id
),

days as (
    select returns.*
    from {{ ref('int_portfolio_returns') }} as returns
    inner join measured on returns.portfolio_id = measured.portfolio_id and returns.trade_date > measured.first_date
),

-- An industry keeps its row when it is no longer held, as its part of the linked return stays.
industries as (
    select industry, min(trade_date) as first_date
    from {{ ref('int_market_exposures') }}
    where industry is not null
    group by industry
    union all
    select unnest(['(cash)', '(unmodelled)']) as industry, {{ factormart.beginning_of_time() }} as first_date
),

pairs as (
    select
        days.portfolio_id,
        days.trade_date,
        days.active_day_scale,
        days.benchmark_return as benchmark_total,
        industries.industry,
        coalesce(own.weight, 0) as weight,
        coalesce(benchmark.weight, 0) as benchmark_weight,
        own.day_return as portfolio_return,
        benchmark.day_return as benchmark_return,
        coalesce(own.earned, 0) - coalesce(benchmark.earned, 0) as active_earned
    from days
    inner join industries on days.trade_date > industries.first_date
    left join held as own
        on
            days.portfolio_id = own.portfolio_id
            and days.trade_date = own.trade_date
            and industries.industry = own.industry
    left join held as benchmark
        on
            days.benchmark_id = benchmark.portfolio_id
            and days.trade_date = benchmark.trade_date
            and industries.industry = benchmark.industry
),

-- An industry that only one side holds is all allocation.
effects as (
    select
        *,
        weight - benchmark_weight as active_weight,
        active_weight * (coalesce(benchmark_return, portfolio_return, 0) - benchmark_total) as allocation,
        benchmark_weight * coalesce(portfolio_return - benchmark_return, 0) as selection,
        active_earned - active_weight * benchmark_total - allocation - selection as interaction
    from pairs
)

select
    * exclude (active_day_scale, benchmark_total, active_earned, active_weight),
    sum(coalesce(allocation * active_day_scale, 0)) over so_far as log_allocation,
    sum(coalesce(selection * active_day_scale, 0)) over so_far as log_selection,
    sum(coalesce(interaction * active_day_scale, 0)) over so_far as log_interaction
from effects
window so_far as (partition by portfolio_id, industry order by trade_date)
order by trade_date
