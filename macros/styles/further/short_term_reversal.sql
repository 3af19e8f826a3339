{# Minus the excess log return of the last 21 days. Jegadeesh 1990. #}
{% macro style_short_term_reversal_windows() -%}
    case when days_priced_before >= 21 then -sum(excess_log_return) over (history rows 20 preceding) end as strev
{%- endmacro %}


{% macro style_short_term_reversal_days() %}20{% endmacro %}
