{#
    STOM, STOQ, STOA: the log of mean monthly share turnover. A suspended day adds nothing. A day whose
    turnover is unknown counts as minus infinity, so that the window has no value and not a low one.
#}
{% macro log_monthly_turnover(months) -%}
    {%- set days = months ~ ' * ' ~ var('days_per_month') -%}
    {%- set total = "sum(coalesce(turnover, '-infinity')) over " ~ factormart.trailing_days(days) -%}
    case when days_priced_before + 1 >= {{ days }} and {{ total }} > 0 then ln({{ total }} / {{ months }}) end
{%- endmacro %}
