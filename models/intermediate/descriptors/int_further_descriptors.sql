{{ config(enabled=factormart.listed('extra_styles') != [], materialized='ephemeral') }}

-- depends_on: {{ ref('signal_values') }}
{% set signals = factormart.signal_styles() %}
with figures as (
    {{ factormart.spans(ref('int_further_figures')) }}
)

select
    {% for ratios in factormart.further_styles('ratios').values() -%}
        {{ ratios }},
    {% endfor -%}
    {% for style in factormart.styles() if style.table_name -%}
        {{ factormart.while_valid('figures.' ~ adapter.quote(style.name)) }} as "factor {{ style.name }}",
    {% endfor -%}
    {% for name in signals -%}
        signal_{{ loop.index }}.value as "factor {{ name }}",
    {% endfor -%}
    days.*
from {{ ref('int_descriptors') }} as days
left join figures on {{ factormart.holds_on('figures', 'days') }}  -- noqa: ST11
{% for name in signals -%}
    {% set signal = 'signal_' ~ loop.index -%}
    left join {{ ref('signal_values') }} as {{ signal }}
        on days.security_id = {{ signal }}.security_id and days.trade_date = {{ signal }}.trade_date
        and {{ signal }}.factor = {{ factormart.sql_text(name) }}
{% endfor %}
