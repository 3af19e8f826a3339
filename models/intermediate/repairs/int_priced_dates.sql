{{ config(meta={'date_column': 'trade_date', 'lookback': {'stg_prices': 0}}) }}

select
    trade_date,
    count(*) as priced,
    count_if(volume is distinct from 0) as traded,
    count(coalesce(total_shares, market_cap)) as with_total,
    count(coalesce(float_shares, float_market_cap)) as with_float,
    min(security_id) as security_id
from {{ ref('stg_prices') }}
group by trade_date
