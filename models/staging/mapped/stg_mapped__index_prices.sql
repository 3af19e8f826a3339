select * from {{ source('mapped', 'index_prices') }}
union all by name
-- An index's file often lies among the stocks'.
select
    {{ factormart.index_id('security_id') }} as index_id,
    trade_date,
    arg_min(close, (security_id, precedence)) as close,
    99 as precedence
from {{ source('mapped', 'prices') }}
where {{ factormart.is_index('security_id') }}
group by all
