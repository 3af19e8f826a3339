{{ config(materialized='portable_view') }}

-- depends_on: {{ ref('int_signal_findings') }}
with statistics as (
    {{ factormart.ic_statistics(ref('int_daily_evaluation'), ['ic', 'rank_ic', 'neutral_rank_ic']) }}
),

ics as (
    select
        factor,
        horizon,
        max(mean) filter (measure = 'ic') as mean_ic,
        max(mean) filter (measure = 'rank_ic') as mean_rank_ic,
        max(ir) filter (measure = 'rank_ic') as rank_ic_ir,
        max(t_stat) filter (measure = 'rank_ic') as rank_ic_t_stat,
        max(mean) filter (measure = 'neutral_rank_ic') as mean_neutral_rank_ic
    from statistics
    group by factor, horizon
),

averages as (
    select
        factor,
        horizon,
        count(rank_ic) as day_count,
        avg(last_period_rank_ic) as last_day_rank_ic,
        avg(spread) as top_minus_bottom,
        avg(top_turnover) as top_turnover,
        avg(rank_autocorrelation) as rank_autocorrelation,
        avg(coverage) as coverage
    from ({{ factormart.period_scores(ref('int_daily_evaluation')) }}) as days
    group by factor, horizon
)

select factor, horizon as horizon_days, ics.* exclude (factor, horizon), averages.* exclude (factor, horizon)
from averages
left join ics using (factor, horizon)
