{# Minus the mean excess log return over ages 273 to 1259, with at least 252 values. De Bondt and Thaler 1985. #}
{% macro style_long_term_reversal_windows() -%}
    case
        when days_priced_before - 273 >= 252
            then -avg(excess_log_return) over (history rows between 1259 preceding and 273 preceding)
    end as ltrev
{%- endmacro %}


{% macro style_long_term_reversal_days() %}1259{% endmacro %}
