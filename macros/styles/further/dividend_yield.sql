{# The indicated yearly dividend over each day's close. #}
{% macro style_dividend_yield_windows() -%}
    close as dividend_close
{%- endmacro %}


{% macro style_dividend_yield_days() %}0{% endmacro %}


{% macro style_dividend_yield_figures() -%}
    select security_id, valid_from, dividend from {{ ref('int_indicated_dividends') }}
{%- endmacro %}


{% macro style_dividend_yield_ratios() -%}
    dividend_yield.dividend / days.dividend_close as dtop
{%- endmacro %}
