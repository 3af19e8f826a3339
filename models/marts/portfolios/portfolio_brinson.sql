{{ config(meta={'date_column': 'trade_date', 'lookback': {'int_brinson_effects': 0}}) }}

select
    effects.portfolio_id,
    effects.trade_date,
    effects.industry,
    periods.benchmark_id,
    effects.weight,
    effects.benchmark_weight,
    effects.portfolio_return,
    effects.benchmark_return,
    effects.allocation,
    effects.selection,
    effects.interaction,
    effects.log_allocation / periods.active_scale as linked_allocation,
    effects.log_selection / periods.active_scale as linked_selection,
    effects.log_interaction / periods.active_scale as linked_interaction
from {{ ref('int_brinson_effects') }} as effects
inner join {{ ref('int_period_scales') }} as periods
    on effects.portfolio_id = periods.portfolio_id and effects.trade_date = periods.trade_date
where periods.has_benchmark
