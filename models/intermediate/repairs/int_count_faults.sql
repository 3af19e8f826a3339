{{ config(materialized='compared_by_date', meta={'date_column': 'trade_date'}) }}

-- Share counts and caps that jump with no price adjustment to explain it.
with calendar as (select * from {{ ref('int_calendar') }}),

financials as (
    {{ factormart.under_current_codes(ref('stg_financials'), 'announced_on', ['period_end']) }}
),

filed as (
    select
        security_id,
        announced_on,
        arg_max(shares_outstanding, period_end) as shares,
        arg_max(
            coalesce(net_income_ytd / nullif(eps_ytd, 0), net_income_qtr / nullif(eps_qtr, 0)) / shares_outstanding,
            period_end
        ) between 0.8 and 1.25 as eps_agrees
    from financials
    where shares_outstanding > 0 and announced_on > period_end
    group by all
),

-- On the way to a bad close and back, the price adjustment means nothing, and nor does a count that a cap implies.
steps as (
    select
        steps.*,
        faults.issue in ('impossible_move', 'back_to_level') is true and faults.is_relisting is not true as has_bad_close,
        if(has_bad_close, 1, coalesce(faults.true_adjustment, steps.given_adjustment, 1)) as adjustment,
        steps.total_shares is null and steps.market_cap is null as is_from_table,
        steps.last_day_index = securities.first_day_index as is_second,
        filed.shares as filed_shares,
        filed.eps_agrees,
        -- A count of the same week may have been copied from the statement.
        filed.announced_on < steps.trade_date - 7 and steps.shares / filed.shares between 0.8 and 1.25 as was_filed,
        steps.market_cap / steps.close / steps.last_cap_shares as cap_ratio,
        steps.floating / steps.last_floating as float_ratio
    from {{ ref('int_price_steps') }} as steps
    left join {{ ref('int_price_faults') }} as faults
        on steps.security_id = faults.security_id and steps.trade_date = faults.trade_date
    inner join {{ ref('int_securities') }} as securities on steps.security_id = securities.security_id
    asof left join filed on steps.security_id = filed.security_id and steps.trade_date > filed.announced_on
),

-- `is_slip`: the old level is surely the true one. Any other break may be real, as a backdoor listing is.
counts as (
    select
        * exclude (ratio),
        'total_shares' as series,
        shares as new_count,
        share_ratio / adjustment as ratio,
        declared_split > 1.2 and share_ratio between 0.99 and 1.01 and adjustment / declared_split between 0.9 and 1.1
            as lags_a_split,
        lags_a_split or {{ factormart.is_beyond('share_ratio / adjustment', 3) }} as is_break,
        lags_a_split or {{ factormart.is_beyond('share_ratio', 3) }} and (
            {{ factormart.is_beyond('share_ratio / adjustment', 50) }}
            or {{ factormart.is_tenfold('share_ratio / adjustment') }}
            and not coalesce(float_ratio / share_ratio between 0.9 and 1.1, false)
            or total_shares is not null and cap_ratio / adjustment between 0.9 and 1.1
            or floating > 1.05 * shares
        ) as is_slip
    from steps
    where last_shares is not null and not (has_bad_close and total_shares is null and market_cap is not null)
    union all by name
    -- A first count has only the statements and the float to answer to.
    select
        * exclude (ratio),
        'total_shares' as series,
        shares as new_count,
        shares / case when eps_agrees then filed_shares when floating > 1.5 * shares then floating end as ratio,
        {{ factormart.is_beyond('shares / filed_shares', 50) }} and eps_agrees as is_slip,
        is_slip or floating > 1.5 * shares or {{ factormart.is_tenfold('shares / filed_shares') }} and eps_agrees
            as is_break
    from steps
    where last_shares is null
    union all by name
    select
        * exclude (ratio),
        'market_cap' as series,
        market_cap / close as new_count,
        cap_ratio / adjustment as ratio,
        {{ factormart.is_beyond('cap_ratio / adjustment', 3) }} as is_break,
        {{ factormart.is_beyond('cap_ratio', 3) }} and (
            {{ factormart.is_beyond('cap_ratio / adjustment', 50) }} or {{ factormart.is_tenfold('cap_ratio / adjustment') }}
            or share_ratio / adjustment between 0.9 and 1.1
        ) as is_slip
    from steps
    where total_shares is not null and not has_bad_close
    union all by name
    -- The float leaps whenever shares are unlocked, but never past the total.
    select
        * exclude (ratio),
        'float_shares' as series,
        floating as new_count,
        float_ratio / adjustment as ratio,
        {{ factormart.is_beyond('float_ratio', 3) }} and (
            {{ factormart.is_beyond('float_ratio / adjustment', 90) }} or floating > 1.05 * greatest(shares, last_shares)
            or {{ factormart.is_tenfold('float_ratio / adjustment') }} and floating / shares < 0.99
            and not {{ factormart.is_beyond('share_ratio / adjustment', 3) }}
        ) as is_slip,
        is_slip as is_break
    from steps
    where not has_bad_close
),

-- A daily count is confirmed by the next three days. A row of the shares table is repeated by no day, so one that looks
-- like a slip waits for the table's next row or a statement. Fifty times and more waits for a statement in any case.
witnessed as (
    select
        * replace (
            is_break is true and not (series = 'total_shares' and was_filed is true) as is_break,
            is_slip is true and is_second is not true as is_slip
        ),
        {{ factormart.is_beyond('ratio', 50) }} and is_second is not true as is_vast,
        is_vast or is_from_table and (
            is_slip or last_shares is null or ratio between 9.5 and 13.5 or ratio < 0.125
        ) is true as needs_witness
    from counts
    where {{ factormart.is_beyond('ratio', 1.09) }}
),

witnesses as (
    select security_id, announced_on + 1 as known_on, shares, true as is_statement from filed
    union all
    select security_id, valid_from, total_shares, false from {{ ref('int_share_counts') }}
),

confirmed as (
    select
        witnessed.security_id,
        witnessed.day_index,
        witnessed.series,
        min(witnesses.known_on) as confirmed_on
    from witnessed
    inner join witnesses on witnessed.security_id = witnesses.security_id and witnessed.trade_date < witnesses.known_on
    where witnessed.is_break and witnessed.needs_witness and if(
        witnesses.is_statement,
        witnesses.known_on > witnessed.trade_date + 7 and witnessed.new_count / witnesses.shares between 0.8 and 1.25,
        witnessed.is_from_table and not witnessed.is_vast and witnessed.shares / witnesses.shares between 0.3 and 3
    )
    group by all
),

jumps as (
    select
        witnessed.*,
        if(witnessed.needs_witness, coalesce(calendar.day_index, 2147483647), witnessed.day_index + 3) as trusted_from
    from witnessed
    left join confirmed using (security_id, day_index, series)
    asof left join calendar on confirmed.confirmed_on <= calendar.trade_date
),

excursions as (
    {{ factormart.excursions('jumps', 'security_id, series') }}
)

select
    security_id,
    trade_date,
    day_index,
    series,
    ratio,
    is_from_table,
    last_shares is null as is_first,
    least(trusted_from, closed_on) as unweighted_until,
    case
        when not is_slip then day_index
        when is_vast and not is_from_table then least(unweighted_until, day_index + 10)
        else unweighted_until
    end as undone_until
from excursions
where opens
