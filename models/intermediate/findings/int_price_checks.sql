{{ config(meta={'date_column': 'trade_date', 'lookback': {'int_stock_days': 0, 'int_given_prices': 1}}) }}

-- What the checks need from the stock-days, so that an update reads only the new ones.
with panel as not materialized (select * from {{ ref('int_stock_days') }}),

prices as not materialized (select * from {{ ref('int_given_prices') }}),

-- On the day after a missing one, the ex-rights reference is not the last close. A few stocks show it.
references_compared as (
    select
        trade_date,
        case when lag(day_index) over stock = day_index - 1
            then abs(prev_close / lag(close) over stock - 1) > 0.0005
        end as differs
    from prices
    where prev_close is not null and security_id in (
        select securities.security_id from {{ ref('int_securities') }} as securities
        order by securities.first_priced_on, securities.security_id
        limit 30
    )
    window stock as (partition by security_id order by trade_date)
),

repeated as (
    {{ factormart.with_share_counts('(select * from prices where is_repeated)') }}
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
select
    'move' as subject,
    trade_date,
    security_id,
    one_day_return,
    implied_split_ratio,
    days_priced_before
from panel
where implied_split_ratio is not null or one_day_return not between -0.45 and 0.9
union all by name
select
    'suspended' as subject,
    panel.trade_date,
    panel.security_id,
    panel.day_index - panel.days_suspended as traded_index,
    coalesce(repeated.market_cap, repeated.close * repeated.shares) / panel.market_cap as cap_ratio
from panel
inner join repeated on panel.security_id = repeated.security_id and panel.trade_date = repeated.trade_date
where panel.days_suspended > 0 and {{ factormart.is_beyond('cap_ratio', 1.09) }}
union all by name
select
    'closes_alone' as subject,
    trade_date,
    count(*) as row_count
from prices
where prev_close is null and adj_factor is null and volume is distinct from 0 and day_index > first_day_index
group by trade_date
union all by name
select
    'delisted' as subject,
    trade_date,
    security_id
from prices
where trade_date >= delisted_on and volume is distinct from 0
union all by name
select
    'reference' as subject,
    trade_date,
    count(*) filter (differs) as row_count
from references_compared
group by trade_date
having row_count >= 3 and row_count > 0.6 * count(differs)
