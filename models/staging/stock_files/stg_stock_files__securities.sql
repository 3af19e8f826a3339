select code as security_id, arg_max(name, 10 * (date - date '1970-01-01') - form) as name
from {{ ref('stg_stock_files__days') }}
where name is not null and {{ factormart.is_a_share('code') }} and not {{ factormart.is_index('code') }}
group by code
