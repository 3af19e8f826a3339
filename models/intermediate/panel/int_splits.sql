{{ config(materialized='compared_by_date', meta={'events': {'ex_date': ['security_id', 'split_ratio']}}) }}

with dataset as (select * from {{ ref('stg_dataset') }}),

dividends as (
    {{ factormart.under_current_codes(ref('stg_dividends'), 'ex_date') }}
),

repairs as (
    select
        security_id,
        trade_date as ex_date,
        true_ratio as split_ratio
    from {{ ref('int_split_faults') }}
    where {{ var('input_repairs') }}
),

splits as (
    select * from repairs
    union all
    select security_id, ex_date, split_ratio
    from dividends
    anti join repairs using (security_id, ex_date)
    where (select dataset.has_split_ratios from dataset)
    union all
    select security_id, trade_date, implied_split_ratio
    from {{ ref('int_stock_days') }}
    where not (select dataset.has_split_ratios from dataset) and implied_split_ratio is not null
)

select
    *,
    list_product(list(split_ratio) over (partition by security_id order by ex_date)) as split_factor
from splits
where split_ratio > 0 and split_ratio != 1
