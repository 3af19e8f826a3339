{{ config(materialized='portable_view') }}

select
    dated as formed_on,
    factor,
    horizon as horizon_days,
    stock_count,
    ic,
    rank_ic,
    neutral_ic,
    neutral_rank_ic,
    last_period_rank_ic as last_day_rank_ic,
    rank_autocorrelation
from {{ ref('int_daily_evaluation') }}
where quantile is null
