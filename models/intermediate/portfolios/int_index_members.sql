{{ config(materialized='ephemeral') }}

-- Index lists with single bad cells mended, as one would move every portfolio that has the index as its benchmark.
-- The witness is the list's total, which is 1 or 100.
with members as (
    {{ factormart.under_current_codes(ref('stg_index_weights'), 'trade_date', ['index_id']) }}
),

lists as (
    select
        index_id,
        trade_date,
        count(*) as member_count,
        lag(count(*)) over (partition by index_id order by trade_date) as last_member_count,
        sum(weight) as total,
        coalesce({{ factormart.adds_up('total') }}, false) as adds_up
    from members
    group by index_id, trade_date
),

suspects as (
    select
        members.*,
        lists.* exclude (index_id, trade_date),
        lists.total - members.weight as others,
        if(others < 1, 1, 100) - others as room,
        case
            when not lists.adds_up and room > 0 and members.weight > 5 * room then log10(members.weight / room)
        end as decades,
        coalesce(abs(decades - round(decades)) < 0.08, false) as fits_with_point_moved
    from members
    inner join lists on members.index_id = lists.index_id and members.trade_date = lists.trade_date
),

judged as (
    select
        *,
        case
            when not {{ var('input_repairs') }} or (adds_up and weight >= 0) then null
            when last_member_count >= greatest(10, 5 * member_count) then 'stray_list'
            when weight < 0 then 'negative'
            when fits_with_point_moved and count_if(fits_with_point_moved) over list = 1 then 'point_moved'
            when member_count >= 10 and weight > others then 'outsized'
        end as fault
    from suspects
    window list as (partition by index_id, trade_date)
)

select
    index_id,
    trade_date,
    security_id,
    weight as given_weight,
    fault,
    case
        when fault is null then weight
        when fault = 'point_moved' then weight / pow(10, round(decades))
        when fault = 'negative' and {{ factormart.adds_up('others - weight') }} then -weight
    end as weight
from judged
