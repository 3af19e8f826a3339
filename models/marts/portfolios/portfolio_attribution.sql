{{ config(meta={'date_column': 'trade_date', 'lookback': {'int_return_contributions': 0}}) }}

select
    parts.portfolio_id,
    parts.trade_date,
    parts.factor,
    parts.factor_type,
    parts.contribution,
    parts.log_contribution / periods.scale as linked_contribution,
    periods.benchmark_id,
    parts.active_contribution,
    parts.log_active_contribution / periods.active_scale as linked_active_contribution
from {{ ref('int_return_contributions') }} as parts
inner join {{ ref('int_period_scales') }} as periods
    on parts.portfolio_id = periods.portfolio_id and parts.trade_date = periods.trade_date
