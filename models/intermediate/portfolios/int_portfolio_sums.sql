{{ config(meta={
    'date_column': 'trade_date', 'split_by': 'day', 'row_cost': 0.25,
    'lookback': {'portfolio_holdings': 0, 'exposures': 0, 'specific_risk': 0},
}) }}

-- Everything that needs single stocks, summed by industry. Cash and unmodelled holdings have no industry.
with holdings as (select * from {{ ref('portfolio_holdings') }} where weight is not null),

exposures as ({{ factormart.rows_of_stocks_in('holdings', ref('exposures')) }} and market_cap is not null),

risks as ({{ factormart.rows_of_stocks_in('holdings', ref('specific_risk')) }}),

stocks as (
    select
        holdings.*,
        exposures.* exclude (security_id, trade_date),
        risks.specific_risk * risks.specific_risk as specific_variance,
        coalesce(benchmark.weight, 0) as benchmark_weight
    from holdings
    left join holdings as benchmark
        on
            holdings.benchmark_id = benchmark.portfolio_id
            and holdings.trade_date = benchmark.trade_date
            and holdings.security_id = benchmark.security_id
    left join exposures on holdings.security_id = exposures.security_id and holdings.trade_date = exposures.trade_date
    left join risks on holdings.security_id = risks.security_id and holdings.trade_date = risks.trade_date
)

select
    portfolio_id,
    trade_date,
    benchmark_id,
    industry,
    sum(weight) as weight,
    coalesce(sum(weight) filter (where is_cash), 0) as cash_weight,
    coalesce(sum(weight) filter (where not is_modelled), 0) as unmodelled_weight,
    count(*) filter (where not is_modelled) as unmodelled_count,
    count(*) filter (where industry is not null and specific_variance is null) as unforecast_count,
    sum(weight * weight * specific_variance) as specific_variance,
    sum(weight * benchmark_weight * specific_variance) as benchmark_specific_covariance,
    sum(weight * weight_cap * specific_variance) filter (where in_universe) as cap_specific_covariance,
    {{ factormart.weighted_styles('weight', 'stocks') }}
from stocks
group by portfolio_id, trade_date, benchmark_id, industry
order by trade_date
