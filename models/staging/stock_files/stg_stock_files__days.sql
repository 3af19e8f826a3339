-- The five forms in single shares and yuan. `form` is their order of precedence.
select
    0 as form, code, date, close, prev_close, volume, amount, market_cap, float_market_cap, name,
    {{ factormart.is_warning_name('name') }} as is_warning
from {{ source('stock_files', 'quantclass') }}
union all by name
select
    1 as form, code, date, close, volume, amount, market_cap, float_market_cap, name,
    {{ factormart.reference_price('close', 'prev_close', 'change', 'change_percent') }} as prev_close,
    turnover_percent / 100 as turnover,
    {{ factormart.is_warning_name('name') }} as is_warning,
    coalesce(close, 0) = 0 and coalesce(volume, 0) = 0 as is_suspended
from {{ source('stock_files', 'netease') }}
union all by name
select
    2 as form, code, date, close, volume, amount,
    {{ factormart.reference_price('close', 'prev_close', 'null', 'change_percent') }} as prev_close,
    turnover_percent / 100 as turnover,
    is_st = 1 as is_warning,
    tradestatus = 0 as is_suspended
from {{ source('stock_files', 'baostock') }}
union all by name
select
    3 as form, code, date, close, lots * 100 as volume, amount,
    {{ factormart.reference_price('close', 'null', 'change', 'change_percent') }} as prev_close,
    turnover_percent / 100 as turnover
from {{ source('stock_files', 'akshare_eastmoney') }}
union all by name
select 4 as form, code, date, close, volume, amount, float_shares, turnover
from {{ source('stock_files', 'akshare_sina') }}
