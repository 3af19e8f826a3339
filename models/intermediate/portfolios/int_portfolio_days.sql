{{ config(materialized='ephemeral') }}

with days as (
    select
        portfolio_id,
        trade_date,
        benchmark_id,
        sum(cash_weight) as cash_weight,
        sum(unmodelled_weight) as unmodelled_weight,
        sum(unmodelled_count) as unmodelled_count,
        -- A portfolio of which the model knows nothing has no forecast, rather than one of 0.
        sum(unforecast_count) = 0 and (count(industry) > 0 or sum(unmodelled_count) = 0) as can_be_forecast,
        coalesce(sum(specific_variance), 0) as specific_variance,
        coalesce(sum(benchmark_specific_covariance), 0) as benchmark_specific_covariance,
        coalesce(sum(cap_specific_covariance), 0) as cap_specific_covariance
    from {{ ref('int_portfolio_sums') }}
    group by portfolio_id, trade_date, benchmark_id
)

select
    days.*,
    benchmark.portfolio_id is not null as has_benchmark,
    benchmark.unmodelled_weight as benchmark_unmodelled_weight,
    case when benchmark.can_be_forecast then benchmark.specific_variance end as benchmark_specific_variance
from days
left join days as benchmark on days.benchmark_id = benchmark.portfolio_id and days.trade_date = benchmark.trade_date
