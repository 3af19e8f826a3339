{{ config(materialized='ephemeral') }}

with months as (
    select *, count(benchmark_return) over (order by month_index range 59 preceding) = 60 as has_benchmark_history
    from {{ ref('int_months') }}
),

returns as (
    select
        *,
        base_close / {{ factormart.months_ago('base_close', 1) }} - 1 as price_return,
        {{ factormart.months_ago('base_close', 1) }} / {{ factormart.months_ago('base_close', 13) }} - 1 as return_12m,
        {{ factormart.months_ago('base_close', 60) }} is not null as has_history
    from {{ ref('int_stock_months') }}
    window history as (partition by security_id order by month_index)
),

fitted as (
    select
        returns.*,
        months.is_running_month,
        returns.return_12m - months.benchmark_return_12m as active_return_12m,
        case when has_history and has_benchmark_history
            then regr_intercept(price_return, benchmark_return) over five_years
        end as intercept,
        regr_slope(price_return, benchmark_return) over five_years as slope,
        case when has_history then sqrt(var_pop(price_return) over five_years * 60 / 58) end as return_volatility_60m
    from returns
    inner join months using (month_end, month_index)
    window five_years as {{ factormart.trailing_months(60, 'has_history') }}  -- noqa: PRS
)

select
    security_id,
    month_end,
    is_running_month,
    industry,
    in_universe,
    active_return_12m,
    -- A benchmark that never moves has no slope.
    case when isfinite(slope) then intercept end as alpha_60m,
    alpha_60m + 1 - slope as alpha_60m_gross,
    return_volatility_60m,
    3 * ln(market_cap) as log_market_cap_cubed
from fitted
where is_covered
