{{ config(meta={'date_column': 'trade_date', 'batch_by': 'day', 'batch_scale': 4}) }}

-- What was held at the last close, times what it earned today.
with days as (
    select calendar.*, regressions.trade_date is not null as has_regression
    from ({{ factormart.trading_days() }}) as calendar
    left join {{ ref('regression_stats') }} as regressions on calendar.trade_date = regressions.trade_date
    where {{ factormart.in_batch('calendar.trade_date') }}
),

held as (
    select * from {{ ref('portfolio_holdings') }}
    where {{ factormart.in_batch(lookback=1) }} and weight is not null
),

stocks as (
    {{ factormart.rows_for(ref('int_descriptors'), 'held') }}
),

holdings as (
    select
        held.portfolio_id,
        days.trade_date,
        held.benchmark_id,
        held.weight,
        held.security_id = 'CASH' or (held.is_modelled and days.has_regression) as is_explained,
        days.risk_free_return,
        if(held.security_id = 'CASH', days.risk_free_return, coalesce(stocks.stock_return, 0)) as day_return
    from held
    inner join days on held.trade_date = days.previous_date
    left join stocks on held.security_id = stocks.security_id and days.trade_date = stocks.trade_date
),

totals as (
    select
        portfolio_id,
        trade_date,
        benchmark_id,
        sum(if(is_explained, weight * risk_free_return, 0)) as risk_free,
        sum(if(is_explained, weight * (day_return - risk_free_return), 0)) as excess,
        sum(if(is_explained, 0, weight * day_return)) as unmodelled
    from holdings
    group by portfolio_id, trade_date, benchmark_id
),

factors as (
    select
        exposures.portfolio_id,
        days.trade_date,
        exposures.benchmark_id,
        returns.factor,
        returns.factor_type,
        exposures.exposure * returns.factor_return as contribution
    from {{ ref('portfolio_exposures') }} as exposures
    inner join days on exposures.trade_date = days.previous_date
    inner join {{ ref('factor_returns') }} as returns
        on days.trade_date = returns.trade_date and exposures.factor = returns.factor
),

explained as (
    select portfolio_id, trade_date, sum(contribution) as by_factors
    from factors
    group by portfolio_id, trade_date
)

select * from factors
union all by name
select
    totals.portfolio_id,
    totals.trade_date,
    totals.benchmark_id,
    unnest(['specific', 'risk_free', 'unmodelled']) as factor,
    unnest(['specific', 'risk_free', 'unmodelled']) as factor_type,
    unnest([totals.excess - coalesce(explained.by_factors, 0), totals.risk_free, totals.unmodelled]) as contribution
from totals
left join explained on totals.portfolio_id = explained.portfolio_id and totals.trade_date = explained.trade_date
