-- An index's file often lies among the stocks'.
select {{ factormart.index_id('code') }} as index_id, date as trade_date, arg_min(close, (code, form)) as close
from {{ ref('stg_stock_files__days') }}
where {{ factormart.is_index('code') }}
group by all
