{{ config(
    materialized='compared_by_date',
    meta={'events': {'valid_from': ['security_id'], 'valid_to': ['security_id']}}
) }}

{{ factormart.require_index('estimation_index', ref('stg_index_weights')) -}}

-- When a stock that trades is in the estimation universe. Each reason to be out is a bar, raised on
-- one date and lifted on another; a stock is in while no bar stands.
with securities as (select * from {{ ref('int_securities') }}),

special_treatment as (
    select * from ({{ factormart.under_current_codes(ref('stg_special_treatment'), 'valid_from') }})
    where valid_to is null or valid_to > valid_from
),

members as (
    select * from ({{ factormart.under_current_codes(ref('stg_index_weights'), 'trade_date', ['index_id']) }})
    where index_id = {{ factormart.sql_text(var('estimation_index')) }}
),

member_lists as (
    select trade_date, lead(trade_date) over (order by trade_date) as next_list_on
    from (select distinct trade_date from members) as lists
),

bars (security_id, dated, change) as (
    select security_id, {{ factormart.beginning_of_time() }}, {{ 2 if var('estimation_index') else 1 }} from securities
    union all
    select security_id, seasoned_on, -1 from securities
    union all
    select security_id, delisted_on, 1 from securities
    union all
    select security_id, unnest([valid_from, valid_to]), unnest([1, -1]) from special_treatment
    union all
    select members.security_id, unnest([members.trade_date, member_lists.next_list_on]), unnest([-1, 1])
    from members
    inner join member_lists on members.trade_date = member_lists.trade_date
),

standing as (
    select
        security_id,
        dated,
        sum(sum(change)) over (partition by security_id order by dated) = 0 as is_in
    from bars
    where dated is not null and security_id in (select securities.security_id from securities)
    group by security_id, dated
),

turns as (
    select * from standing
    qualify is_in is distinct from lag(is_in) over (partition by security_id order by dated)
)

select
    security_id,
    dated as valid_from,
    lead(dated, 1, {{ factormart.end_of_time() }}) over (partition by security_id order by dated) as valid_to
from turns
qualify is_in
