{{ config(meta={'date_column': 'trade_date', 'batch_by': 'day', 'batch_scale': 6}) }}

with calendar as (select * from {{ ref('int_calendar') }}),

-- A day's factors are those that had a return that day, or to which a stock is exposed at its close.
factor_days as (
    select trade_date, factor, factor_type, max(factor_return) as factor_return
    from (
        select trade_date, factor, factor_type, factor_return from {{ ref('factor_returns') }}
        union all by name
        select trade_date, factor, factor_type from {{ ref('int_market_exposures') }}
    ) as both_kinds
    where trade_date <= {{ factormart.batch_end() }}
    group by trade_date, factor, factor_type
),

factors as (
    select factor, cast(row_number() over (order by factor) - 1 as integer) as number
    from (select distinct factor from factor_days) as names
),

history as (
    select list({
        'day_index': calendar.day_index,
        'is_wanted': calendar.trade_date >= {{ factormart.batch_start() }},
        'factor': factors.number,
        'factor_type': factor_days.factor_type,
        'factor_return': factor_days.factor_return
    }) as factor_days
    from factor_days
    inner join calendar on factor_days.trade_date = calendar.trade_date
    inner join factors on factor_days.factor = factors.factor
    having count(*) > 0
),

-- Newey-West volatilities and correlations, then the eigenfactor adjustment: python_udfs/factor_covariance.py
forecasts as (
    select
        unnest(
            factor_forecasts(
                factor_days,
                {{ factormart.risk_parameter('volatility_half_life') }},
                {{ factormart.newey_west_lags('volatility_lags') }},
                {{ factormart.risk_parameter('correlation_half_life') }},
                {{ factormart.newey_west_lags('correlation_lags') }},
                {{ var('risk_min_history') }}, {{ var('eigenfactor_adjustment') }}::boolean
            ),
            recursive := true
        )
    from history
)

select calendar.trade_date, firsts.factor as factor_1, seconds.factor as factor_2, forecasts.covariance
from forecasts
inner join calendar on forecasts.day_index = calendar.day_index
inner join factors as firsts on forecasts.factor_1 = firsts.number
inner join factors as seconds on forecasts.factor_2 = seconds.number
