{{ config(meta={'date_column': 'trade_date', 'lookback': {'int_portfolio_variances': 0, 'int_portfolio_sums': 0}}) }}

with variances as (
    select
        portfolio_id,
        trade_date,
        sum(variance) as total,
        coalesce(sum(variance) filter (where factor != 'specific'), 0) as factors,
        sum(variance) filter (where factor = 'specific') as specific,
        sum(active_variance) as active,
        sum(active_variance) filter (where factor != 'specific') as active_factors,
        sum(active_variance) filter (where factor = 'specific') as active_specific,
        sum(market_covariance) as with_market,
        sum(benchmark_covariance) as with_benchmark
    from {{ ref('int_portfolio_variances') }}
    group by portfolio_id, trade_date
)

select
    days.portfolio_id,
    days.trade_date,
    {{ factormart.volatility('variances.total') }} as total_risk,
    {{ factormart.volatility('variances.factors') }} as factor_risk,
    {{ factormart.volatility('variances.specific') }} as specific_risk,
    variances.with_market / nullif(market.market_variance, 0) as predicted_beta,
    days.benchmark_id,
    {{ factormart.volatility('variances.active') }} as tracking_error,
    {{ factormart.volatility('variances.active_factors') }} as active_factor_risk,
    {{ factormart.volatility('variances.active_specific') }} as active_specific_risk,
    variances.with_benchmark / nullif(benchmark.total, 0) as benchmark_beta,
    days.cash_weight,
    days.unmodelled_weight,
    cast(days.unmodelled_count as integer) as unmodelled_count,
    days.benchmark_unmodelled_weight
from {{ ref('int_portfolio_days') }} as days
inner join {{ ref('int_risk_days') }} as market on days.trade_date = market.trade_date
left join variances on days.portfolio_id = variances.portfolio_id and days.trade_date = variances.trade_date
left join variances as benchmark
    on days.benchmark_id = benchmark.portfolio_id and days.trade_date = benchmark.trade_date
order by days.trade_date
