{{ config(materialized='ephemeral') }}

-- Each price row with what it needs from the stock's earlier rows.
with all_prices as (
    select * exclude (day_index) from {{ ref('int_given_prices') }}
    where {{ factormart.in_stock_batch() }}
),

-- An update reads each stock back to the last row that gave each value that carries forward.
resumes as (
    select
        security_id,
        least(
            coalesce(max(case when volume is distinct from 0 then trade_date end), min(trade_date)),
            max(case when coalesce(total_shares, market_cap) is not null then trade_date end),
            max(case when coalesce(float_shares, float_market_cap) is not null then trade_date end)
        ) as read_from
    from all_prices
    where trade_date < {{ factormart.batch_start() }}
    group by security_id
),

prices as (
    select
        all_prices.* replace (
            coalesce(all_prices.total_shares, all_prices.market_cap / all_prices.close) as total_shares,
            coalesce(all_prices.float_shares, all_prices.float_market_cap / all_prices.close) as float_shares
        )
    from all_prices
    left join resumes on all_prices.security_id = resumes.security_id
    where resumes.read_from is null or all_prices.trade_date >= resumes.read_from
),

share_counts as (select * from {{ ref('int_share_counts') }}),

-- An as-of join sorts its input, so only the rows that lack a count take it.
counted as (
    select * from prices
    where total_shares is not null and float_shares is not null
    union all
    select
        lacking.* replace (
            coalesce(lacking.total_shares, share_counts.total_shares) as total_shares,
            coalesce(lacking.float_shares, share_counts.float_shares) as float_shares
        )
    from (select * from prices where total_shares is null or float_shares is null) as lacking
    asof left join share_counts
        on lacking.security_id = share_counts.security_id and lacking.trade_date >= share_counts.valid_from
),

calendar as (select * from {{ ref('int_calendar') }})

select
    counted.*,
    calendar.day_index,
    coalesce(counted.volume != 0, true) as has_traded,
    lead(calendar.day_index) over stock as next_day_index,
    lag(counted.trade_date) over stock as last_date,
    lag(counted.close) over stock as last_close,
    lag(counted.adj_factor) over stock as last_adj_factor,
    lag(counted.market_cap) over stock as last_market_cap,
    last_value(counted.total_shares ignore nulls) over earlier as last_total_shares,
    last_value(counted.float_shares ignore nulls) over earlier as last_float_shares,
    last_value(case when has_traded then calendar.day_index end ignore nulls) over earlier as last_traded_index
from counted
inner join calendar on counted.trade_date = calendar.trade_date
window
    stock as (partition by counted.security_id order by calendar.day_index),
    earlier as (stock rows between unbounded preceding and 1 preceding)
