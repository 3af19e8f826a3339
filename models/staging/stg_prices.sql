{{ config(meta={'date_column': 'trade_date'}) }}

select
    security_id,
    trade_date,
    close,
    case when prev_close > 0 then prev_close end as prev_close,
    case when adj_factor > 0 then adj_factor end as adj_factor,
    volume,
    case when total_shares > 0 then total_shares end as total_shares,
    case when market_cap > 0 then market_cap end as market_cap,
    case when float_shares > 0 then float_shares end as float_shares,
    case when float_market_cap > 0 then float_market_cap end as float_market_cap
from {{ source('standard', 'prices') }}
where close > 0 and coalesce(volume, 0) >= 0
