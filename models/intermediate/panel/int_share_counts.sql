{{ config(materialized='compared_by_date', meta={'date_column': 'valid_from'}) }}

-- Counts from before a stock's first price are dated that day, so that a new listing changes no earlier one.
select
    shares.security_id,
    greatest(shares.effective_on, securities.first_priced_on) as valid_from,
    arg_max(shares.total_shares, shares.effective_on) as total_shares,
    arg_max(shares.float_shares, shares.effective_on) as float_shares
from {{ ref('stg_shares') }} as shares
inner join {{ ref('int_securities') }} as securities on shares.security_id = securities.security_id
group by all
