{{ config(materialized='ephemeral') }}

with days as not materialized (
    select *, is_covered and {{ factormart.in_batch() }} as is_wanted
    from {{ ref('int_daily_returns') }}
),

windows as (
    select
        *,
        {{ factormart.dastd() }} as dastd,  -- noqa: PRS
        {{ factormart.rstr() }} as rstr,  -- noqa: PRS
        {{ factormart.log_monthly_turnover(months=1) }} as stom,  -- noqa: PRS
        {{ factormart.log_monthly_turnover(months=3) }} as stoq,  -- noqa: PRS
        {{ factormart.log_monthly_turnover(months=12) }} as stoa  -- noqa: PRS
    from days
),

histories as (
    select list(struct_pack(stock_day, is_wanted, excess_return, market_excess_return, excess_log_return)) as history
    from days
    where {{ factormart.in_batch(
        lookback='greatest(' ~ var('beta_window') ~ ', ' ~ var('cmra_months') ~ ' * ' ~ var('days_per_month') ~ ')'
    ) }}
    group by stock
),

-- BETA, HSIGMA and CMRA on the wanted days: python_udfs/time_series.py
regressions as (
    select
        unnest(
            rolling_descriptors(
                history,
                {{ var('beta_window') }}, {{ var('beta_half_life') }}, {{ var('beta_min_observations') }},
                {{ var('cmra_months') }}, {{ var('days_per_month') }}, {{ var('methodology') }}
            ),
            recursive := true
        )
    from histories
)

select
    windows.security_id,
    windows.trade_date,
    windows.day_index,
    windows.is_trading,
    windows.in_universe,
    windows.market_cap,
    windows.weight_cap,
    windows.stock_return,
    windows.one_day_return,
    windows.dastd,
    windows.rstr,
    windows.stom,
    windows.stoq,
    windows.stoa,
    regressions.beta,
    regressions.hsigma,
    regressions.cmra
from windows
inner join regressions on windows.stock_day = regressions.stock_day
