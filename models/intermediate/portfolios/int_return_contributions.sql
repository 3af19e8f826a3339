{{ config(meta={
    'date_column': 'trade_date', 'split_by': 'day', 'row_cost': 0.25,
    'lookback': {'int_portfolio_returns': 0, 'int_industry_returns': 0, 'portfolio_exposures': 1},
    'running_totals': {'columns': ['log_contribution', 'log_active_contribution'], 'by': ['portfolio_id', 'factor']},
}) }}

with days as (
    select calendar.*, regressions.trade_date is not null as has_regression
    from ({{ factormart.trading_days() }}) as calendar
    left join {{ ref('regression_stats') }} as regressions on calendar.trade_date = regressions.trade_date
),

factor_returns as not materialized (select * from {{ ref('factor_returns') }}),

by_factor as (
    select
        exposures.portfolio_id,
        days.trade_date,
        factor_returns.factor,
        exposures.exposure * factor_returns.factor_return as contribution
    from {{ ref('portfolio_exposures') }} as exposures
    inner join days on exposures.trade_date = days.previous_date
    inner join factor_returns
        on days.trade_date = factor_returns.trade_date and exposures.factor = factor_returns.factor
),

industries as (
    select
        held.*,
        held.is_cash or (held.is_modelled and days.has_regression) as is_explained,
        held.weight * days.risk_free_return as interest
    from {{ ref('int_industry_returns') }} as held
    inner join days on held.trade_date = days.trade_date
),

-- The specific part is the excess return that the factors leave.
parts as (
    select portfolio_id, trade_date, factor, sum(contribution) as contribution
    from (
        select * from by_factor
        union all
        select portfolio_id, trade_date, 'specific', -contribution from by_factor
        union all
        select portfolio_id, trade_date, 'specific', earned - interest from industries where is_explained
        union all
        select portfolio_id, trade_date, 'risk_free', interest from industries where is_explained
        union all
        select portfolio_id, trade_date, 'unmodelled', earned from industries where not is_explained
    ) as terms
    group by portfolio_id, trade_date, factor
),

-- A factor keeps its row after its last return, as its part of the linked return stays.
sources as (
    select factor, factor_type, min(trade_date) as first_date
    from factor_returns
    where trade_date > (select min(lists.trade_date) from {{ ref('int_list_weights') }} as lists)
    group by factor, factor_type
    union all
    select others.factor, others.factor as factor_type, {{ factormart.beginning_of_time() }} as first_date
    from unnest(['specific', 'risk_free', 'unmodelled']) as others (factor)
),

daily as (
    select
        returns.*,
        sources.factor,
        sources.factor_type,
        coalesce(own.contribution, 0) as contribution,
        case
            when returns.benchmark_return is not null
                then coalesce(own.contribution, 0) - coalesce(benchmark.contribution, 0)
        end as active_contribution
    from {{ ref('int_portfolio_returns') }} as returns
    inner join sources on returns.trade_date >= sources.first_date
    left join parts as own
        on
            returns.portfolio_id = own.portfolio_id
            and returns.trade_date = own.trade_date
            and sources.factor = own.factor
    left join parts as benchmark
        on
            returns.benchmark_id = benchmark.portfolio_id
            and returns.trade_date = benchmark.trade_date
            and sources.factor = benchmark.factor
)

select
    portfolio_id,
    trade_date,
    factor,
    factor_type,
    contribution,
    active_contribution,
    sum(coalesce(contribution * day_scale, 0)) over so_far as log_contribution,
    sum(coalesce(active_contribution * active_day_scale, 0)) over so_far as log_active_contribution
from daily
window so_far as (partition by portfolio_id, factor order by trade_date)
order by trade_date
