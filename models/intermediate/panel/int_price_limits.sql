{{ config(
    materialized='compared_by_date',
    meta={'events': {'valid_from': ['security_id', 'board_limit', 'price_limit']}}
) }}

-- Each stock's daily price limit, from its first price on. NULL is no limit.
with calendar as (select * from {{ ref('int_calendar') }}),

special_treatment as (
    {{ factormart.under_current_codes(ref('stg_special_treatment'), 'valid_from') }}
),

securities as (
    select
        securities.*,
        calendar.day_index as first_day_index
    from {{ ref('int_securities') }} as securities
    inner join calendar on securities.first_priced_on = calendar.trade_date
),

rules as (
    select
        securities.security_id,
        limits.price_limit,
        limits.special_treatment_limit,
        greatest(limits.valid_from, securities.first_priced_on) as valid_from,
        lead(limits.valid_from, 1, {{ factormart.end_of_time() }}) over stock as valid_to,
        securities.first_day_index + if(securities.is_new_listing, limits.free_days, 0) as first_limited_index
    from securities
    inner join {{ ref('price_limits') }} as limits on regexp_matches(securities.security_id, limits.code_pattern)
    window stock as (partition by securities.security_id order by limits.valid_from)
),

turns as (
    select security_id, first_priced_on as valid_from from securities
    union
    select security_id, valid_from from rules
    union
    select rules.security_id, calendar.trade_date
    from rules
    inner join calendar on rules.first_limited_index = calendar.day_index
    union
    select security_id, unnest([valid_from, valid_to]) from special_treatment
),

limits as (
    select
        turns.security_id,
        turns.valid_from,
        rules.price_limit as board_limit,
        case
            when exists (
                select 1 from special_treatment
                where special_treatment.security_id = turns.security_id
                    and special_treatment.valid_from <= turns.valid_from
                    and coalesce(special_treatment.valid_to > turns.valid_from, true)
            ) then rules.special_treatment_limit
            else rules.price_limit
        end as price_limit
    from turns
    inner join securities
        on turns.security_id = securities.security_id and turns.valid_from >= securities.first_priced_on
    asof inner join calendar on turns.valid_from >= calendar.trade_date
    left join rules
        on turns.security_id = rules.security_id and {{ factormart.in_span('turns.valid_from', 'rules') }}
        and calendar.day_index >= rules.first_limited_index
),

changes as (
    select * from limits
    qualify (board_limit, price_limit)
        is distinct from lag((board_limit, price_limit)) over (partition by security_id order by valid_from)
)

select
    *,
    lead(valid_from, 1, {{ factormart.end_of_time() }}) over (partition by security_id order by valid_from) as valid_to
from changes
