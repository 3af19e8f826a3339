{{ config(meta={
    'date_column': 'trade_date', 'split_by': 'day', 'row_cost': 0.25,
    'lookback': {'int_portfolio_sums': 0, 'portfolio_exposures': 0, 'factor_covariance': 0, 'int_market_exposures': 0},
}) }}

-- Each factor's part, and the specific part, of a portfolio's variance and of its covariances.
with days as (
    select portfolios.*, market.market_cap
    from {{ ref('int_portfolio_days') }} as portfolios
    inner join {{ ref('int_risk_days') }} as market on portfolios.trade_date = market.trade_date
    where portfolios.can_be_forecast
),

exposures as (select * from {{ ref('portfolio_exposures') }}),

-- The covariance matrix times the exposures: each factor's covariance with the portfolio.
products as (
    select
        exposures.portfolio_id,
        pairs.trade_date,
        pairs.factor_1 as factor,
        sum(pairs.covariance * exposures.exposure) as with_portfolio,
        sum(pairs.covariance * exposures.benchmark_exposure) as with_benchmark
    from {{ ref('factor_covariance') }} as pairs
    inner join exposures on pairs.trade_date = exposures.trade_date and pairs.factor_2 = exposures.factor
    group by exposures.portfolio_id, pairs.trade_date, pairs.factor_1
)

select
    exposures.portfolio_id,
    exposures.trade_date,
    exposures.factor,
    exposures.factor_type,
    exposures.exposure * products.with_portfolio as variance,
    case
        when days.benchmark_specific_variance is not null
            then exposures.active_exposure * (products.with_portfolio - products.with_benchmark)
    end as active_variance,
    market.exposure * products.with_portfolio as market_covariance,
    exposures.benchmark_exposure * products.with_portfolio as benchmark_covariance
from exposures
inner join products
    on
        exposures.portfolio_id = products.portfolio_id
        and exposures.trade_date = products.trade_date
        and exposures.factor = products.factor
inner join days on exposures.portfolio_id = days.portfolio_id and exposures.trade_date = days.trade_date
inner join {{ ref('int_market_exposures') }} as market
    on exposures.trade_date = market.trade_date and exposures.factor = market.factor
union all
select
    portfolio_id,
    trade_date,
    'specific' as factor,
    'specific' as factor_type,
    specific_variance as variance,
    specific_variance - 2 * benchmark_specific_covariance + benchmark_specific_variance as active_variance,
    cap_specific_covariance / market_cap as market_covariance,
    benchmark_specific_covariance as benchmark_covariance
from days
