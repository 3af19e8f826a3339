{{ config(meta={'date_column': 'month_end', 'lookback': {'int_months': 0, 'stg_options': 5, 'int_stock_days': 5}}) }}

-- For each stock and month, the options of the first expiry around the money, on its last quoted day.
with months as (select * from {{ ref('int_months') }}),

quotes as not materialized (
    {{ factormart.under_current_codes(ref('stg_options'), 'trade_date', key=['expiry', 'strike', 'option_type']) }}
),

last_days as (
    select calendar.trade_date, calendar.risk_free_return, months.month_end
    from {{ ref('int_calendar') }} as calendar
    inner join months on {{ factormart.month_index('calendar.trade_date') }} = months.month_index
    where months.day_index - calendar.day_index <= 5
),

options as not materialized (
    select options.*, last_days.month_end, last_days.risk_free_return
    from quotes as options
    inner join last_days on options.trade_date = last_days.trade_date
    where options.expiry > options.trade_date and options.strike > 0
),

chains as (
    select security_id, max(trade_date) as quoted_on, arg_min(expiry, (month_end - trade_date, expiry)) as expiry
    from options
    group by security_id, month_end
),

priced as (
    select chains.*, panel.close
    from chains
    inner join {{ ref('int_stock_days') }} as panel
        on chains.security_id = panel.security_id and chains.quoted_on = panel.trade_date
),

ranked as (
    select options.*, priced.close, dense_rank() over (chain order by options.strike) as strike_rank
    from options
    inner join priced
        on options.security_id = priced.security_id
        and options.trade_date = priced.quoted_on and options.expiry = priced.expiry
    window chain as (partition by options.security_id, options.month_end)
),

-- Of two strikes that are equally near, the lower.
near as (
    select
        *,
        strike_rank - first_value(strike_rank)
            over (partition by security_id, month_end order by round(abs(strike - close), 8), strike)
            as strikes_from_money
    from ranked
    qualify abs(strikes_from_money) <= 3
)

select
    security_id,
    month_end,
    trade_date as quoted_on,
    expiry,
    strike,
    option_type,
    strikes_from_money = 0 as is_at_the_money,
    close,
    price,
    case when open_interest >= 0 then open_interest end as open_interest,
    case
        when not is_at_the_money then null
        when implied_volatility > 0 then implied_volatility
        -- python_udfs/alphas/options.py
        when price is not null then black_scholes_volatility(
            option_type = 'call', price, close, strike, (expiry - trade_date) / 365, 252 * ln(1 + risk_free_return)
        )
    end as volatility
from near
