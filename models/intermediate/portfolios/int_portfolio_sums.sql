{{ config(meta={
    'date_column': 'trade_date', 'split_by': 'day', 'row_cost': 0.25,
    'lookback': {'portfolio_holdings': 0, 'exposures': 0, 'specific_risk': 0},
}) }}

-- Everything that needs single stocks, summed by industry. Cash and unmodelled holdings have no industry.
with holdings as (select * from {{ ref('portfolio_holdings') }} where weight is not null),

exposures as ({{ factormart.rows_of_stocks_in('holdings', ref('exposures')) }} and market_cap is not null),

risks as ({{ factormart.rows_of_stocks_in('holdings', ref('specific_risk')) }})

select
    holdings.portfolio_id,
    holdings.trade_date,
    holdings.benchmark_id,
    exposures.industry,
    sum(holdings.weight) as weight,
    coalesce(sum(holdings.weight) filter (where holdings.is_cash), 0) as cash_weight,
    coalesce(sum(holdings.weight) filter (where not holdings.is_modelled), 0) as unmodelled_weight,
    count(*) filter (where not holdings.is_modelled) as unmodelled_count,
    count(*) filter (where exposures.industry is not null and risks.specific_risk is null) as unforecast_count,
    sum(pow(holdings.weight * risks.specific_risk, 2)) as specific_variance,
    sum(holdings.weight * benchmark.weight * pow(risks.specific_risk, 2)) as benchmark_specific_covariance,
    sum(holdings.weight * exposures.weight_cap * pow(risks.specific_risk, 2)) filter (where exposures.in_universe)
        as cap_specific_covariance,
    {{ factormart.weighted_styles('holdings.weight', 'exposures') }}
from holdings
left join holdings as benchmark
    on
        holdings.benchmark_id = benchmark.portfolio_id
        and holdings.trade_date = benchmark.trade_date
        and holdings.security_id = benchmark.security_id
left join exposures on holdings.security_id = exposures.security_id and holdings.trade_date = exposures.trade_date
left join risks on holdings.security_id = risks.security_id and holdings.trade_date = risks.trade_date
group by holdings.portfolio_id, holdings.trade_date, holdings.benchmark_id, exposures.industry
order by holdings.trade_date
