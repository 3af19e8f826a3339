{{ config(materialized='ephemeral') }}

-- Split ratios that the close and the share count both contradict.
with steps as (
    select
        steps.*,
        coalesce(faults.true_adjustment, steps.given_adjustment, 1) as adjustment,
        share_ratio not between 1 / 1.09 and 1.09 and adjustment / share_ratio between 0.97 and 1.07 as shows_a_split,
        share_ratio between 0.99 and 1.01 and adjustment between 1 / 1.09 and 1.09 and not is_odd as shows_none
    from {{ ref('int_price_steps') }} as steps
    left join {{ ref('int_price_faults') }} as faults
        on steps.security_id = faults.security_id and steps.trade_date = faults.trade_date
    where coalesce(faults.issue, '') not in ('impossible_move', 'back_to_level')
        and (select has_split_ratios from {{ ref('stg_dataset') }})
),

-- In adjusted closes no split shows, so one that does not is wrong only where most so far have.
compared as (
    select
        *,
        coalesce(declared_split, 1) as split_ratio,
        count(*) filter (shows_a_split) over so_far >= count(*) filter (shows_none and split_ratio != 1) over so_far
            as are_closes_raw
    from steps
    window so_far as (order by trade_date)
)

select
    security_id,
    trade_date,
    split_ratio,
    if(shows_a_split, share_ratio, 1) as true_ratio
from compared
where (follows_a_trade or split_ratio = 1) and (
    shows_a_split and (split_ratio = 1 or {{ factormart.is_beyond('split_ratio / share_ratio', 1.2) }})
    or shows_none and are_closes_raw and {{ factormart.is_beyond('split_ratio', 1.19) }}
)
