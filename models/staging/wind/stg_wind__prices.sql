-- Volume is in lots of 100 shares, amount in thousands of yuan, caps in ten thousands.
with prices as (
    select s_info_windcode as security_id, trade_dt as trade_date, s_dq_adjfactor as adj_factor, *
    from {{ source('wind', 'AShareEODPrices') }}
    where {{ factormart.is_a_share('s_info_windcode') }}
),

factors as (
    select s_info_windcode as security_id, trade_dt as trade_date, s_dq_adjfactor as adj_factor
    from {{ source('wind', 'AShareEODPrices') }}
),

resets as (
    {{ factormart.adj_factor_resets('factors') }}
),

days as (
    select *, coalesce(s_dq_tradestatuscode = 0 or s_dq_tradestatus = '停牌' or s_dq_volume = 0, false) as is_suspended
    from prices
)

select
    days.security_id,
    days.trade_date,
    s_dq_close as close,
    {{ factormart.reference_price('s_dq_close', 's_dq_preclose', 'null', 's_dq_pctchange') }} as prev_close,
    case
        when resets.security_id is null
            then coalesce(adj_factor, case when prev_close is null then s_dq_adjclose / nullif(s_dq_close, 0) end)
    end as adj_factor,
    case when is_suspended then 0 else s_dq_volume * 100 end as volume,
    s_val_mv * 10000 as market_cap,
    s_dq_mv * 10000 as float_market_cap,
    s_dq_amount * 1000 as amount
from days
left join resets on days.security_id = resets.security_id and days.trade_date = resets.trade_date
-- A suspended day repeats the old price, which a bonus issue would make wrong. On the export's first day
-- it is the only sign that the stock is listed.
where not is_suspended or days.trade_date = (select min(trade_dt) from {{ source('wind', 'AShareEODPrices') }})
