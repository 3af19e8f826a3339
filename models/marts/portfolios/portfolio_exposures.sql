{{ config(meta={'date_column': 'trade_date', 'lookback': {'int_portfolio_sums': 0, 'int_market_exposures': 0}}) }}

with industries as (select * from {{ ref('int_portfolio_sums') }} where industry is not null),

held as (
    {{ factormart.exposures_by_factor('industries', 'portfolio_id, trade_date') }}
),

factors as (select * from {{ ref('int_market_exposures') }})

select
    days.portfolio_id,
    days.trade_date,
    factors.factor,
    factors.factor_type,
    coalesce(own.exposure, 0) as exposure,
    days.benchmark_id,
    case when days.has_benchmark then coalesce(benchmark.exposure, 0) end as benchmark_exposure,
    coalesce(own.exposure, 0) - benchmark_exposure as active_exposure
from {{ ref('int_portfolio_days') }} as days
inner join factors on days.trade_date = factors.trade_date
left join held as own
    on days.portfolio_id = own.portfolio_id and days.trade_date = own.trade_date and factors.factor = own.factor
left join held as benchmark
    on
        days.benchmark_id = benchmark.portfolio_id
        and days.trade_date = benchmark.trade_date
        and factors.factor = benchmark.factor
order by days.trade_date
