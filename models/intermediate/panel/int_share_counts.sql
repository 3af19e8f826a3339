{{ config(
    materialized='compared_by_date',
    meta={'events': {'valid_from': ['security_id', 'total_shares', 'float_shares']}}
) }}

with shares as (
    {{ factormart.under_current_codes(ref('stg_shares'), 'effective_on') }}
),

-- Counts from before a stock's first price are dated that day, so that a new listing changes no earlier one.
counts as (
    select
        shares.security_id,
        greatest(shares.effective_on, securities.first_priced_on) as valid_from,
        arg_max(shares.total_shares, shares.effective_on) as total_shares,
        arg_max(shares.float_shares, shares.effective_on) as float_shares
    from shares
    inner join {{ ref('int_securities') }} as securities on shares.security_id = securities.security_id
    group by all
)

select
    *,
    lead(valid_from, 1, {{ factormart.end_of_time() }}) over (partition by security_id order by valid_from) as valid_to
from counts
