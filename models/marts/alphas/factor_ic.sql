{{ config(materialized='portable_view') }}

select dated as month_end, factor, horizon as horizon_months, stock_count, ic, rank_ic, neutral_ic, neutral_rank_ic
from {{ ref('int_factor_evaluation') }}
where quantile is null
