{{ config(materialized='ephemeral') }}

-- What each stock's own specific returns say, from the day before the batch, beside its next day's return.
with calendar as (select * from {{ ref('int_calendar') }}),

terms as (
    select
        min(day_index) as first_day,
        max(day_index) as last_day,
        {{ factormart.risk_parameter('specific_half_life') }} as half_life,
        {{ factormart.newey_west_lags('specific_lags') }} as lags,
        cast(greatest(4 * {{ factormart.risk_parameter('specific_half_life') }}, 252) as integer) as window_days
    from calendar
    where {{ factormart.in_batch(lookback=1) }}
),

-- Quartiles look at a year that ended up to 21 days ago.
days as (
    select calendar.trade_date, calendar.day_index
    from calendar, terms
    where calendar.day_index
        between terms.first_day - greatest(terms.window_days + terms.lags, 252 + 21) and terms.last_day
),

stocks as (
    {{ factormart.numbered_stocks() }}
),

history as (
    select
        list({'day_index': days.day_index, 'stock': stocks.stock, 'specific_return': returns.specific_return})
            as returns
    from {{ ref('specific_returns') }} as returns
    inner join days on returns.trade_date = days.trade_date
    inner join stocks on returns.security_id = stocks.security_id
    having count(*) > 0
),

-- python_udfs/specific_risk.py
estimates as (
    select
        unnest(own_specific_risk(
            history.returns, (select count(*) from stocks)::integer,
            terms.first_day, terms.last_day, terms.half_life, terms.lags, terms.window_days
        )) as estimate
    from history, terms
    where terms.first_day is not null
)

select estimate.day_index, estimate.stocks from estimates
