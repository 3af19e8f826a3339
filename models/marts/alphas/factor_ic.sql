{{ config(materialized='portable_view') }}

select month_end, factor, horizon_months, stock_count, ic, rank_ic, neutral_ic, neutral_rank_ic
from {{ ref('int_factor_evaluation') }}
where quantile is null
