{# The market cap behind every cross-sectional weight. #}
{% macro weight_cap(total_cap, float_cap) -%}
    {%- if var('weight_by') == 'float' -%}
        case when {{ total_cap }} is not null then coalesce({{ float_cap }}, {{ total_cap }}) end
    {%- else -%}
        {{ total_cap }}
    {%- endif -%}
{%- endmacro %}
