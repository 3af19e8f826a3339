{{ config(materialized='ephemeral') }}

-- A volume is wrong if the amount traded puts it a power of ten nearer the last, or if it leaps past all the shares.
-- Where prices are limited, shares bought are not sold the same day. Elsewhere they may change hands many times.
with suspects as (
    select
        suspects.*,
        pow(10, round(log10(suspects.mean_price / suspects.close))) as slip,
        greatest(suspects.shares, suspects.last_shares) * if(suspects.day_limit is null, 20, 1) as most_volume
    from {{ ref('int_price_steps') }} as suspects
    anti join {{ ref('int_price_faults') }} as faults
        on suspects.security_id = faults.security_id and suspects.trade_date = faults.trade_date
    where suspects.volume > 0 and suspects.last_volume > 0
)

select
    security_id,
    trade_date,
    day_index,
    volume,
    case
        when slip != 1 and last_mean_price / last_close between 0.8 and 1.25
            and abs(ln(volume * slip / last_volume)) < abs(ln(volume / last_volume)) then volume * slip
    end as true_volume
from suspects
where true_volume is not null or (volume > most_volume and volume > 10 * last_volume and slip is distinct from 1)
