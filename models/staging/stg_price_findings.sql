{{ config(materialized='ephemeral') }}

-- Price rows that stg_prices sets aside or changes, and vendors' rows whose amount belies their price.
{% set counts = ['total_shares', 'market_cap', 'float_shares', 'float_market_cap'] -%}
{% set must_be_positive = counts + ['prev_close', 'adj_factor'] -%}
{% set faults = ['close <= 0', 'close is null', 'volume < 0'] -%}
{% for name in must_be_positive %}{% do faults.append(name ~ ' <= 0') %}{% endfor -%}

with prices as (
    {% if factormart.layouts_giving('prices') == ['standard'] -%}
        -- Parquet's statistics answer a filter on one column without a scan.
        {% for fault in faults -%}
            select *, 0 as precedence from {{ source('standard', 'prices') }} where {{ fault }}
            {{ 'union' if not loop.last }}
        {% endfor -%}
    {%- else -%}
        {{ factormart.all_sources('prices') }}
    {%- endif %}
),

stocks as (
    select
        security_id,
        precedence,
        list((prices)) filter ({{ faults | join(' or ') }}) as faulty_rows,
        count(gap) as compared_days,
        count(*) filter (abs(gap) > 0.12) as odd_days,
        count(*) filter (round(gap) != 0 and abs(gap - round(gap)) < 0.03) as scaled_days,
        arg_max(round(pow(10, gap), 4), trade_date) filter (abs(gap) > 0.12) as ratio
    from (
        select *, case when least(close, volume, amount) > 0 then log10(amount / volume / close) end as gap
        from prices
    ) as prices
    group by security_id, precedence
),

faulty as (select unnest(faulty_rows, recursive := true) from stocks),

odd as (
    select *, scaled_days > 0.8 * odd_days as is_scaled from stocks
    where odd_days > 0.05 * compared_days and odd_days >= least(compared_days, 10)
)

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
unpivot (value for name in ({{ must_be_positive | join(', ') }}))
where value <= 0 and close > 0 and coalesce(volume, 0) >= 0
{% for is_scaled, issue, action in [
    (true, 'wrong_units', "The vendor's usual units were assumed. Undo any conversion of volume or amount."),
    (false, 'adjusted_prices', 'They were read as raw prices, so market caps may be wrong. Fetch unadjusted prices.'),
] -%}
    union all
    select {{ factormart.finding(
        'prices', issue, 'Amount is not volume times close for {:,} stocks from {}, such as {}: {} times as much.',
        action, 'count(*)', factormart.source_name('precedence'), 'min(security_id)', 'arg_min(ratio, security_id)',
        stock='min(security_id)'
    ) }}
    from odd
    where is_scaled = {{ is_scaled }}
    group by precedence
{% endfor -%}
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
