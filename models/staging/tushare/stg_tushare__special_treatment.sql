-- end_date is a name's last day. A stale open row may stand beside the closed one, or alone.
with names as (
    select
        ts_code as security_id,
        start_date as valid_from,
        max(end_date) + 1 as stated_end,
        bool_or({{ factormart.is_warning_name('name') }}) as is_warning
    from {{ source('tushare', 'namechange') }}
    where start_date is not null and {{ factormart.is_a_share('ts_code') }}
    group by ts_code, start_date
)

select
    security_id,
    valid_from,
    least(stated_end, lead(valid_from) over (partition by security_id order by valid_from)) as valid_to
from names
qualify is_warning
