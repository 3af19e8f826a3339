with basics as not materialized (
    select
        ts_code as security_id,
        trade_date,
        close,
        total_share as total_shares,
        float_share as float_shares,
        total_mv as market_cap,
        circ_mv as float_market_cap
    from {{ source('tushare', 'daily_basic') }}
)

{{ factormart.daily_share_counts('basics') }}
