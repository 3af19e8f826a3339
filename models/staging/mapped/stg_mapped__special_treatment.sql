-- From the first price row with a warning, until the first without.
with all_days as (
    select * from {{ source('mapped', 'prices') }}
    where is_st is not null
),

warned as (select security_id from all_days where is_st),

days as (
    select
        security_id,
        trade_date,
        arg_min(is_st, precedence) as is_st
    from all_days
    semi join warned on all_days.security_id = warned.security_id
    group by security_id, trade_date
),

turns as (
    select * from days
    qualify is_st is distinct from lag(is_st) over (partition by security_id order by trade_date)
)

select * from {{ source('mapped', 'special_treatment') }}
union all by name
select
    security_id,
    trade_date as valid_from,
    lead(trade_date) over (partition by security_id order by trade_date) as valid_to,
    99 as precedence
from turns
qualify is_st
