{{ config(materialized='ephemeral') }}

with windows as (
    select
        *,
        {{ factormart.dastd() }} as dastd,  -- noqa: PRS
        {{ factormart.rstr() }} as rstr,  -- noqa: PRS
        {{ factormart.log_monthly_turnover(months=1) }} as stom,  -- noqa: PRS
        {{ factormart.log_monthly_turnover(months=3) }} as stoq,  -- noqa: PRS
        {{ factormart.log_monthly_turnover(months=12) }} as stoa  -- noqa: PRS
    from {{ ref('int_daily_returns') }}
),

histories as (
    select
        security_id,
        list(struct_pack(
            trade_date, day_index, is_covered, is_trading, in_universe, market_cap, weight_cap, stock_return,
            one_day_return, dastd, rstr, stom, stoq, stoa, excess_return, market_excess_return, excess_log_return
        )) as days
    from windows
    where {{ factormart.in_batch(
        lookback='greatest(' ~ var('beta_window') ~ ', ' ~ var('cmra_months') ~ ' * ' ~ var('days_per_month') ~ ')'
    ) }}
    group by security_id
),

-- Adds BETA, HSIGMA and CMRA to each day: python_udfs/time_series.py
days as (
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

select * exclude (is_covered)
from days
where is_covered and {{ factormart.in_batch() }}
