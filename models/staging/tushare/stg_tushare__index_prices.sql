with closes as (
    select ts_code, trade_date, close from {{ source('tushare', 'index_daily') }}
    union all
    select ts_code, trade_date, close from {{ source('tushare', 'daily') }}
    where {{ factormart.is_index('ts_code') }}
)

select {{ factormart.index_id('ts_code') }} as index_id, trade_date, arg_min(close, (ts_code, close)) as close
from closes
group by all
