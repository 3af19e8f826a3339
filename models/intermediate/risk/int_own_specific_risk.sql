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

histories as (
    select
        returns.security_id,
        list({'day_index': days.day_index, 'specific_return': returns.specific_return}) as returns
    from {{ ref('specific_returns') }} as returns
    inner join days on returns.trade_date = days.trade_date
    group by returns.security_id
)

-- python_udfs/specific_risk.py
select
    histories.security_id,
    unnest(
        own_specific_risk(
            histories.returns, terms.first_day, terms.last_day, terms.half_life, terms.lags, terms.window_days
        ),
        recursive := true
    )
from histories, terms
