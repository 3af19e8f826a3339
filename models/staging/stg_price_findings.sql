{{ config(materialized='ephemeral') }}

-- Price rows that stg_prices sets aside or changes.
with faulty as (select * from {{ ref('stg_faulty_prices') }})

select {{ factormart.finding(
    'prices', 'invalid_price', '{} on {} has close {} and volume {}.', 'The row was set aside.',
    'security_id', 'trade_date', "coalesce(close::varchar, 'blank')", "coalesce(volume::varchar, 'blank')",
    stock='security_id', day='trade_date'
) }}
from faulty
where close is null or close <= 0 or volume < 0
union all
select {{ factormart.finding(
    'prices', 'invalid_value', '{} on {} has {} {}.', 'The value counts as missing.',
    'security_id', 'trade_date', 'name', 'value', stock='security_id', day='trade_date'
) }}
from faulty
unpivot (value for name in (columns(* exclude (security_id, trade_date, close, volume))))
where value <= 0 and close > 0 and coalesce(volume, 0) >= 0
{% if factormart.layouts_giving('prices') != ['standard'] -%}
    union all
    select {{ factormart.finding(
        'prices', 'duplicate_history', '{} have the same closes and volumes, as after a change of code.',
        'Each counts as a stock. Remove the retired code.', "array_to_string(ids, ' and ')",
        stock='ids[1]', day='min(trade_date)'
    ) }}
    from (
        select trade_date, list(security_id order by security_id) as ids
        from {{ ref('stg_prices') }}
        where day(trade_date) = 15 and volume > 0
        group by trade_date, close, volume
        having count(*) > 1
    )
    group by ids
    having count(*) >= 3
{%- endif %}
