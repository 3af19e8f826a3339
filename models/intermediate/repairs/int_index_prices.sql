{{ config(materialized='compared_by_date', meta={'date_column': 'trade_date'}) }}

select
    index_id,
    trade_date,
    close
from {{ ref('int_judged_index_closes') }}
where not ({{ var('input_repairs') }} and is_impossible)
