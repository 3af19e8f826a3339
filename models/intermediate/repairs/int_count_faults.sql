{{ config(materialized='compared_by_date', meta={'date_column': 'trade_date'}) }}

-- How long a break in a count or cap is not trusted. A daily count is confirmed by the next three days. No day repeats
-- a row of the shares table, so one that looks like a slip waits for the table's next row, or for a later statement.
-- Fifty times and more waits for a statement in any case, and so do bonus shares that the close does not show yet.
with jumps as (
    select
        *,
        is_vast or leads_a_split
        or is_from_table and (is_slip or is_first or ratio between 9.5 and 13.5 or ratio < 0.125) as needs_witness
    from {{ ref('int_count_jumps') }}
),

waiting as (select * from jumps where is_break and needs_witness),

witnesses as (
    select waiting.security_id, waiting.day_index, waiting.series, filed.announced_on + 1 as known_on
    from waiting
    inner join {{ ref('int_filed_shares') }} as filed
        on waiting.security_id = filed.security_id and waiting.trade_date + 7 <= filed.announced_on
    where waiting.new_count / filed.shares between 0.8 and 1.25
    union all
    select waiting.security_id, waiting.day_index, waiting.series, counts.valid_from as known_on
    from waiting
    inner join {{ ref('int_share_counts') }} as counts
        on waiting.security_id = counts.security_id and waiting.trade_date < counts.valid_from
    where not waiting.is_vast and waiting.shares / counts.total_shares between 0.3 and 3
),

confirmed as (
    select
        witnesses.security_id,
        witnesses.day_index,
        witnesses.series,
        min(calendar.day_index) as confirmed_index
    from witnesses
    asof inner join {{ ref('int_calendar') }} as calendar on witnesses.known_on <= calendar.trade_date
    group by all
),

dated as (
    select
        jumps.*,
        if(jumps.needs_witness, coalesce(confirmed.confirmed_index, 2147483647), jumps.day_index + 3) as trusted_from
    from jumps
    left join confirmed using (security_id, day_index, series)
),

excursions as (
    {{ factormart.excursions('dated', 'security_id, series') }}
)

select
    security_id,
    trade_date,
    day_index,
    series,
    ratio,
    is_from_table,
    is_first,
    least(trusted_from, closed_on) as unweighted_until,
    case
        when not is_slip then day_index
        when is_vast and not is_from_table then least(unweighted_until, day_index + 10)
        else unweighted_until
    end as undone_until
from excursions
where opens
