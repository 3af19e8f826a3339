{{ config(meta={'date_column': 'trade_date', 'lookback': {'stg_prices': 0}}) }}

select
    trade_date,
    count(*) as priced,
    count_if(volume is distinct from 0) as traded,
    min(security_id) as security_id
from {{ ref('stg_prices') }}
group by trade_date
