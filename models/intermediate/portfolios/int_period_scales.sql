{{ config(materialized='ephemeral') }}

-- Active figures run over the days that have a benchmark.
with growth as (
    select
        portfolio_id,
        trade_date,
        benchmark_id,
        benchmark_return,
        product(1 + day_return) over so_far as growth,
        product(1 + day_return) filter (where benchmark_return is not null) over so_far as paired_growth,
        product(1 + benchmark_return) over so_far as benchmark_growth
    from {{ ref('int_portfolio_returns') }}
    where day_return is not null
    window so_far as (partition by portfolio_id order by trade_date)
)

select
    portfolio_id,
    trade_date,
    benchmark_id,
    benchmark_return is not null as has_benchmark,
    {{ factormart.carino('growth', '1') }} as scale,
    {{ factormart.carino('paired_growth', 'benchmark_growth') }} as active_scale
from growth
