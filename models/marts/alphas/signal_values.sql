{{ config(meta={
    'date_column': 'trade_date', 'split_by': 'day',
    'row_cost': 'select count(*) / 4 from ' ~ target.schema ~ '_intermediate.int_signal_names',
    'lookback': {'stg_signals': var('signal_stale_days') ~ ' days', 'int_calendar': 0},
    'compressed_numbers': [],
}) }}

-- A value holds from its day's close until the stock's next, for at most `signal_stale_days`.
with given as (
    {{ factormart.under_current_codes(ref('stg_signals'), 'trade_date', key=['signal']) }}
),

spans as (
    select
        *,
        least(
            lead(trade_date) over (partition by signal, security_id order by trade_date) - trade_date,
            {{ var('signal_stale_days') }} + 1
        ) as day_count
    from given
    where isfinite(value)
),

days as (
    select security_id, signal, value, trade_date + cast(unnest(range(day_count)) as integer) as trade_date
    from spans
)

select days.security_id, days.trade_date, names.factor, days.value
from days
inner join {{ ref('int_calendar') }} as calendar on days.trade_date = calendar.trade_date
inner join {{ ref('int_signal_names') }} as names on days.signal = names.signal
inner join {{ ref('int_securities') }} as securities on days.security_id = securities.security_id
where days.trade_date >= securities.first_priced_on and days.trade_date < securities.delisted_on
