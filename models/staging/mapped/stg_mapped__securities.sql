select * from {{ source('mapped', 'securities') }}
union all by name
select
    security_id,
    arg_max(name, 100 * (trade_date - date '1970-01-01') - precedence) as name,
    99 as precedence
from {{ source('mapped', 'prices') }}
where name is not null and not {{ factormart.is_index('security_id') }}
group by security_id
