{{ config(meta={'date_column': 'trade_date', 'lookback': {}}) }}

{% set must_be_positive = [
    'total_shares', 'market_cap', 'float_shares', 'float_market_cap', 'prev_close', 'adj_factor'
] -%}
{% set faults = ['close <= 0', 'close is null', 'volume < 0'] -%}
{% for name in must_be_positive %}{% do faults.append(name ~ ' <= 0') %}{% endfor -%}

with faulty as (
    {% if factormart.layouts_giving('prices') == ['standard'] -%}
        -- Parquet's statistics answer a filter on one column without a scan.
        {% for fault in faults -%}
            select * from {{ source('standard', 'prices') }} where {{ fault }}
            {{ 'union' if not loop.last }}
        {% endfor -%}
    {%- else -%}
        select * from ({{ factormart.all_sources('prices') }})
        where is_supplement is not true and ({{ faults | join(' or ') }})
    {%- endif %}
)

select
    security_id,
    trade_date,
    close,
    volume,
    {{ must_be_positive | join(',\n    ') }}
from faulty
