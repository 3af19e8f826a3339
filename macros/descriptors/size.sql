{% macro size() -%}
    ln(days.market_cap) as lncap
{%- endmacro %}
