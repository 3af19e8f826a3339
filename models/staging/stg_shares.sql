{{ config(meta={
    'date_column': 'effective_on',
    'lookback': {'tushare.daily_basic': {'per': 'ts_code', 'to_last': [
        'total_mv > 0',
        'coalesce(total_share, total_mv / nullif(close, 0)) > 0',
        'coalesce(float_share, circ_mv / nullif(close, 0)) > 0',
    ]}},
}) }}

with sources as (
    select * replace (
        {{ factormart.positive('total_shares') }} as total_shares,
        {{ factormart.positive('float_shares') }} as float_shares
    )
    from ({{ factormart.all_sources('shares') }})
    where total_shares > 0 or float_shares > 0
),

chosen as (
    {{ factormart.by_precedence('shares', factormart.first_values, 'security_id, effective_on') }}
),

-- Vendors give a count for every day.
changes as (
    select * from chosen
    window stock as (partition by security_id order by effective_on)
    qualify total_shares is distinct from lag(total_shares) over stock
        or float_shares is distinct from lag(float_shares) over stock
)

select
    security_id,
    effective_on,
    last_value(total_shares ignore nulls) over so_far as total_shares,
    last_value(float_shares ignore nulls) over so_far as float_shares
from changes
window so_far as (partition by security_id order by effective_on)
