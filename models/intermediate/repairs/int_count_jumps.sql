{{ config(materialized='ephemeral') }}

-- By what `ratio` a count or cap moves beyond what the price adjustment explains. A break is too large to take on
-- trust. A slip is a break whose old level is surely the true one; any other may be real, as a backdoor listing is.
with steps as (
    select
        steps.security_id,
        steps.trade_date,
        steps.day_index,
        steps.last_day_index,
        steps.shares,
        steps.last_shares,
        steps.floating,
        steps.total_shares is not null as has_count,
        steps.market_cap is not null as has_cap,
        steps.last_day_index = securities.first_day_index as is_second,
        -- On the way to a bad close and back, the adjustment means nothing, and nor does a count that a cap implies.
        faults.issue in ('impossible_move', 'back_to_level') is true and faults.is_relisting is not true
            as has_bad_close,
        if(has_bad_close, 1, coalesce(faults.true_adjustment, steps.given_adjustment, 1)) as adjustment,
        steps.declared_split,
        steps.share_ratio,
        steps.close = steps.last_close as repeats_close,
        steps.market_cap / steps.close as cap_shares,
        cap_shares / steps.last_cap_shares as cap_ratio,
        steps.floating / steps.last_floating as float_ratio,
        case when filed.eps_agrees then steps.shares / filed.shares end as filed_ratio,
        -- A count of the same week may have been copied from the statement.
        filed.announced_on < steps.trade_date - 7 and steps.shares / filed.shares between 0.8 and 1.25 as was_filed
    from {{ ref('int_price_steps') }} as steps
    inner join {{ ref('int_securities') }} as securities on steps.security_id = securities.security_id
    left join {{ ref('int_price_faults') }} as faults
        on steps.security_id = faults.security_id and steps.trade_date = faults.trade_date
    asof left join {{ ref('int_filed_shares') }} as filed
        on steps.security_id = filed.security_id and steps.trade_date > filed.announced_on
),

total_shares as (
    select
        *,
        shares as new_count,
        share_ratio / adjustment as ratio,
        declared_split > 1.2 and adjustment / declared_split between 0.9 and 1.1 and share_ratio between 0.99 and 1.01
            as lags_a_split,
        declared_split > 1.2 and share_ratio / declared_split between 0.9 and 1.1
        and repeats_close and adjustment < 1.09 as leads_a_split,
        leads_a_split or was_filed is not true and (lags_a_split or {{ factormart.is_beyond('ratio', 3) }}) as is_break,
        lags_a_split or leads_a_split or {{ factormart.is_beyond('share_ratio', 3) }} and (
            {{ factormart.is_beyond('ratio', 50) }}
            or {{ factormart.is_tenfold('ratio') }} and (float_ratio / share_ratio between 0.9 and 1.1) is not true
            or has_count and cap_ratio / adjustment between 0.9 and 1.1
            or floating > 1.05 * shares
        ) as is_slip
    from steps
    where last_shares is not null and not (has_bad_close and has_cap and not has_count)
),

-- A first count has only the statements and the float to answer to.
first_counts as (
    select
        *,
        shares as new_count,
        coalesce(filed_ratio, case when floating > 1.5 * shares then shares / floating end) as ratio,
        {{ factormart.is_beyond('filed_ratio', 50) }} as is_slip,
        is_slip or {{ factormart.is_tenfold('filed_ratio') }} or floating > 1.5 * shares as is_break
    from steps
    where last_shares is null
),

market_caps as (
    select
        *,
        cap_shares as new_count,
        cap_ratio / adjustment as ratio,
        {{ factormart.is_beyond('ratio', 3) }} as is_break,
        {{ factormart.is_beyond('cap_ratio', 3) }} and (
            {{ factormart.is_beyond('ratio', 50) }}
            or {{ factormart.is_tenfold('ratio') }}
            or share_ratio / adjustment between 0.9 and 1.1
        ) as is_slip
    from steps
    where has_count and not has_bad_close
),

-- The float leaps whenever shares are unlocked, but never past the total.
floats as (
    select
        *,
        floating as new_count,
        float_ratio / adjustment as ratio,
        {{ factormart.is_beyond('float_ratio', 3) }} and (
            {{ factormart.is_beyond('ratio', 90) }}
            or floating > 1.05 * greatest(shares, last_shares)
            or {{ factormart.is_tenfold('ratio') }} and floating < 0.99 * shares
            and not {{ factormart.is_beyond('share_ratio / adjustment', 3) }}
        ) as is_slip,
        is_slip as is_break
    from steps
    where not has_bad_close
),

jumps as (
    select *, 'total_shares' as series from total_shares
    union all by name
    select *, 'total_shares' as series from first_counts
    union all by name
    select *, 'market_cap' as series from market_caps
    union all by name
    select *, 'float_shares' as series from floats
)

-- A stock's first day is no better a witness than its second.
select
    security_id,
    trade_date,
    day_index,
    last_day_index,
    series,
    ratio,
    new_count,
    shares,
    not has_count and not has_cap as is_from_table,
    last_shares is null as is_first,
    leads_a_split is true as leads_a_split,
    is_break is true as is_break,
    is_slip is true and is_second is not true as is_slip,
    {{ factormart.is_beyond('ratio', 50) }} and is_second is not true as is_vast
from jumps
where {{ factormart.is_beyond('ratio', 1.09) }}
