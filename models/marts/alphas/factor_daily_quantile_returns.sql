{{ config(materialized='portable_view') }}

select dated as formed_on, factor, horizon as horizon_days, quantile, stock_count, mean_return, turnover
from {{ ref('int_daily_evaluation') }}
where quantile is not null
