{{ config(meta={'date_column': 'trade_date'}) }}

-- What the checks need from the stock-days, so that an update reads only the new ones.
with panel as not materialized (select * from {{ ref('int_stock_days') }} where {{ factormart.in_batch() }}),

prices as not materialized (select * from {{ ref('stg_prices') }} where {{ factormart.in_batch() }}),

securities as (select * from {{ ref('int_securities') }}),

calendar as (select * from {{ ref('int_calendar') }}),

-- On the day after a missing one, the ex-rights reference is not the last close. A few stocks show it.
references_compared as (
    select
        prices.trade_date,
        case when lag(calendar.day_index) over stock = calendar.day_index - 1
            then abs(prices.prev_close / lag(prices.close) over stock - 1) > 0.0005
        end as differs
    from {{ ref('stg_prices') }} as prices
    inner join calendar on prices.trade_date = calendar.trade_date
    where {{ factormart.in_batch('prices.trade_date', lookback=1) }} and prices.prev_close is not null
        and prices.security_id in (select security_id from securities order by first_priced_on, security_id limit 30)
    window stock as (partition by prices.security_id order by prices.trade_date)
)

select
    'day' as subject,
    trade_date,
    count(*) as row_count,
    count(turnover) filter (turnover > 0) as turnover_count,
    round(sum(ln({{ factormart.positive('turnover') }})), 3) as log_turnover,
    count(*) filter (turnover > 2) as excess_turnover_count,
    min(security_id) filter (turnover > 2) as security_id
from panel
where is_trading
group by trade_date
union all by name
select 'move' as subject, trade_date, security_id, stock_return, one_day_return, implied_split_ratio, days_priced_before
from panel
where implied_split_ratio is not null or one_day_return not between -0.22 and 1.8
union all by name
select 'closes_alone' as subject, prices.trade_date, count(*) as row_count, min(prices.security_id) as security_id
from prices
inner join securities on prices.security_id = securities.security_id and prices.trade_date > securities.first_priced_on
where prices.prev_close is null and prices.adj_factor is null and prices.volume is distinct from 0
group by prices.trade_date
union all by name
select 'delisted' as subject, prices.trade_date, prices.security_id
from prices
inner join securities on prices.security_id = securities.security_id and prices.trade_date >= securities.delisted_on
where securities.delisted_on < {{ factormart.end_of_time() }} and prices.volume is distinct from 0
union all by name
select 'reference' as subject, trade_date, count(*) filter (differs) as row_count
from references_compared
group by trade_date
having row_count >= 3 and row_count > 0.6 * count(differs)
