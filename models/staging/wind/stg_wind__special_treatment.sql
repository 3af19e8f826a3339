-- REMOVE_DT is the first day out. Type R, listing resumed, is no warning.
with spans as (
    select s_info_windcode as security_id, entry_dt as valid_from, max(remove_dt) as valid_to
    from {{ source('wind', 'AShareST') }}
    where upper(s_type_st) is distinct from 'R' and entry_dt is not null
        and {{ factormart.is_a_share('s_info_windcode') }}
    group by s_info_windcode, entry_dt, s_type_st
)

select security_id, valid_from, case when count(valid_to) = count(*) then max(valid_to) end as valid_to
from spans
group by security_id, valid_from
