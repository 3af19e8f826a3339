{{ config(materialized='portable_view') }}

select month_end, factor, quantile, stock_count, mean_return, turnover
from {{ ref('int_factor_evaluation') }}
where quantile is not null
