{{ config(materialized='portable_view') }}

with days as (
    select returns.*, checks.stability, {{ factormart.periods('returns.trade_date') }} as period
    from {{ ref('factor_returns') }} as returns
    left join {{ ref('int_style_checks') }} as checks
        on returns.trade_date = checks.trade_date and returns.factor = checks.factor
)

select
    factor,
    factor_type,
    period,
    min(trade_date) as first_date,
    max(trade_date) as last_date,
    count(*) as day_count,
    252 * avg(factor_return) as yearly_return,
    sqrt(252) * stddev_samp(factor_return) as yearly_volatility,
    avg(abs(t_stat)) as mean_abs_t_stat,
    avg(cast(abs(t_stat) > 2 as integer)) as significant_share,
    avg(variance_inflation) as variance_inflation,
    avg(stability) as exposure_stability
from days
group by factor, factor_type, period
