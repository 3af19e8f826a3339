{{ config(materialized='ephemeral') }}

with days as not materialized (
    select *, is_covered and {{ factormart.in_batch() }} as is_wanted
    from {{ ref('int_daily_returns') }}
),

windows as (
    select
        stock_day,
        {{ factormart.dastd() }} as dastd,  -- noqa: PRS
        {{ factormart.rstr() }} as rstr,  -- noqa: PRS
        {{ factormart.log_monthly_turnover(months=1) }} as stom,  -- noqa: PRS
        {{ factormart.log_monthly_turnover(months=3) }} as stoq,  -- noqa: PRS
        {{ factormart.log_monthly_turnover(months=12) }} as stoa  -- noqa: PRS
    from days
    qualify is_wanted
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
),

-- In order of days, because every later step reads a range of them. Joining the results to these
-- columns is quicker than taking the columns through the windows and the UDF.
wanted as (
    select
        stock_day, security_id, trade_date, is_trading, in_universe, market_cap, weight_cap, stock_return,
        one_day_return
    from days
    where is_wanted
    order by trade_date
)

select
    wanted.* exclude (stock_day),
    windows.* exclude (stock_day),
    regressions.* exclude (stock_day)
from wanted
inner join windows on wanted.stock_day = windows.stock_day
inner join regressions on wanted.stock_day = regressions.stock_day
