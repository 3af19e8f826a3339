select * exclude (name, is_st, is_suspended)
from {{ source('mapped', 'prices') }}
where not is_suspended and not {{ factormart.is_index('security_id') }}
