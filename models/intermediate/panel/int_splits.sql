{{ config(materialized='compared_by_date', meta={'events': {'ex_date': ['security_id', 'split_ratio']}}) }}

with dataset as (select * from {{ ref('stg_dataset') }}),

splits as (
    select security_id, ex_date, split_ratio
    from {{ ref('stg_dividends') }}
    where (select dataset.has_split_ratios from dataset) and split_ratio > 0 and split_ratio != 1
    union all
    select security_id, trade_date, implied_split_ratio
    from {{ ref('int_stock_days') }}
    where not (select dataset.has_split_ratios from dataset) and implied_split_ratio is not null
)

select
    *,
    list_product(list(split_ratio) over (partition by security_id order by ex_date)) as split_factor
from splits
