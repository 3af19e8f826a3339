{{ config(materialized='compared_by_date', meta={'date_column': 'trade_date'}) }}

-- What the rules change, by stock and day.
with calendar as (select * from {{ ref('int_calendar') }}),

price_faults as (select * from {{ ref('int_price_faults') }}),

count_faults as (
    select
        *,
        unnest(range(day_index, least(unweighted_until, (select max(calendar.day_index) + 1 from calendar))))
            as held_index
    from {{ ref('int_count_faults') }}
),

changes as (
    select security_id, day_index, true_close as close, true_adjustment as price_adjustment
    from price_faults
    where coalesce(true_close, true_adjustment) is not null
    union all by name
    select
        security_id,
        unnest(range(if(true_close is null, day_index, day_index + 1), set_aside_until)) as day_index,
        not is_relisting as is_set_aside,
        is_relisting as is_unweighted
    from price_faults
    union all by name
    select
        security_id,
        set_aside_until as day_index,
        not may_be_real as is_return_unknown,
        case when may_be_real then adjustment_if_real end as price_adjustment
    from price_faults
    where is_lasting and not (true_close is not null and set_aside_until = price_faults.day_index)
    union all by name
    -- A level that no move could reach may be a run of closes in cents, whose cap would outweigh the market.
    select security_id, unnest(range(set_aside_until, set_aside_until + 10)) as day_index, true as is_unweighted
    from price_faults
    where is_lasting and not may_be_real and given_move > 8
    union all by name
    select security_id, day_index, true as has_bad_volume, true_volume as volume
    from {{ ref('int_volume_faults') }}
    union all by name
    select
        security_id,
        held_index as day_index,
        held_index >= undone_until and series != 'float_shares' as is_unweighted,
        {% for series in ['total_shares', 'market_cap', 'float_shares'] -%}
            case when held_index < undone_until and series = '{{ series }}' then ratio end as {{ series }}_error,
        {% endfor -%}
        series
    from count_faults
)

select
    changes.security_id,
    calendar.trade_date,
    min(changes.close) as close,
    min(changes.price_adjustment) as price_adjustment,
    bool_or(changes.is_set_aside) as is_set_aside,
    bool_or(changes.is_return_unknown) as is_return_unknown,
    bool_or(changes.has_bad_volume) as has_bad_volume,
    min(changes.volume) as volume,
    bool_or(changes.is_unweighted) as is_unweighted,
    product(changes.total_shares_error) as total_shares_error,
    product(changes.market_cap_error) as market_cap_error,
    product(changes.float_shares_error) as float_shares_error
from changes
inner join calendar on changes.day_index = calendar.day_index
where {{ var('input_repairs') }}
group by all
