{# `reported` holds the latest statement figures that were known, and not stale, on the day. #}
{% macro book_to_price() -%}
    reported.common_equity / days.market_cap as btop
{%- endmacro %}
