{{ config(materialized='ephemeral') }}

with returns as not materialized (select * from {{ ref('int_daily_returns') }}),

windows as (
    select
        security_id,
        trade_date,
        day_index,
        is_covered,
        is_trading,
        in_universe,
        market_cap,
        weight_cap,
        stock_return,
        one_day_return,
        {{ factormart.dastd() }} as dastd,
        {{ factormart.rstr() }} as rstr,
        {{ factormart.log_monthly_turnover(months=1) }} as stom,
        {{ factormart.log_monthly_turnover(months=3) }} as stoq,
        {{ factormart.log_monthly_turnover(months=12) }} as stoa
    from returns
),

histories as (
    select
        security_id,
        list({
            'day_index': day_index,
            'is_wanted': trade_date >= {{ factormart.batch_start() }},
            'excess_return': excess_return,
            'market_excess_return': market_excess_return,
            'excess_log_return': excess_log_return
        }) as days
    from returns
    where {{ factormart.in_batch(
        lookback='greatest(' ~ var('beta_window') ~ ', ' ~ var('cmra_months') ~ ' * ' ~ var('days_per_month') ~ ')'
    ) }}
    group by security_id
),

-- BETA, HSIGMA and CMRA: python_udfs/time_series.py
fitted as (
    select
        security_id,
        unnest(
            rolling_descriptors(
                days,
                {{ var('beta_window') }}, {{ var('beta_half_life') }}, {{ var('beta_min_observations') }},
                {{ var('cmra_months') }}, {{ var('days_per_month') }}, {{ var('methodology') }}
            ),
            recursive := true
        )
    from histories
)

select windows.* exclude (is_covered), fitted.beta, fitted.hsigma, fitted.cmra
from windows
inner join fitted on windows.security_id = fitted.security_id and windows.day_index = fitted.day_index
where windows.is_covered
