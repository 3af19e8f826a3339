-- From the first row with a warning in its name or flag, until the first without.
with all_days as (
    select code, date, form, is_warning from {{ ref('stg_stock_files__days') }}
    where is_warning is not null
),

days as (
    select code, date, arg_min(is_warning, form) as is_warning
    from all_days
    where code in (select warned.code from all_days as warned where warned.is_warning)
    group by code, date
),

turns as (
    select * from days
    where {{ factormart.is_a_share('code') }}
    qualify is_warning is distinct from lag(is_warning) over (partition by code order by date)
)

select code as security_id, date as valid_from, lead(date) over (partition by code order by date) as valid_to
from turns
qualify is_warning
