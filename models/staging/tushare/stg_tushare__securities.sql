select ts_code as security_id, max(name) as name, min(list_date) as listed_on, max(delist_date) as delisted_on
from {{ source('tushare', 'stock_basic') }}
where {{ factormart.is_a_share('ts_code') }}
group by ts_code
