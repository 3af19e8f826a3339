-- Both tables are in units of 10,000. On a day that both have, the daily one wins.
with indicators as not materialized (
    select
        s_info_windcode as security_id,
        trade_dt as trade_date,
        s_dq_close_today as close,
        tot_shr_today as total_shares,
        float_a_shr_today as float_shares,
        s_val_mv as market_cap,
        s_dq_mv as float_market_cap
    from {{ source('wind', 'AShareEODDerivativeIndicator') }}
),

daily as (
    {{ factormart.daily_share_counts('indicators') }}
),

-- A count is known when it has changed and has been announced.
announced as (
    select
        s_info_windcode as security_id,
        coalesce(change_dt1, change_dt) as changed_on,
        greatest(changed_on, ann_dt) as effective_on,
        round(tot_shr * 10000) as total_shares,
        -- FLOAT_SHR includes B and H shares.
        round(coalesce(float_a_shr, float_shr) * 10000) as float_shares
    from {{ source('wind', 'AShareCapitalization') }}
    where coalesce(is_valid, 1) = 1 and changed_on is not null and {{ factormart.is_a_share('s_info_windcode') }}
    qualify row_number() over (
        partition by security_id, effective_on
        order by changed_on desc, change_dt desc, ann_dt desc, tot_shr desc, float_shares desc
    ) = 1
),

-- Late news of an old change does not undo a newer one.
changes as (
    select * from announced
    qualify changed_on = max(changed_on) over (partition by security_id order by effective_on)
)

select
    coalesce(daily.security_id, changes.security_id) as security_id,
    coalesce(daily.effective_on, changes.effective_on) as effective_on,
    coalesce(daily.total_shares, changes.total_shares) as total_shares,
    coalesce(daily.float_shares, changes.float_shares) as float_shares
from daily
full join changes on daily.security_id = changes.security_id and daily.effective_on = changes.effective_on
