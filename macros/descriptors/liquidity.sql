{# Share turnover over one month, one quarter and one year. A suspended day adds nothing. #}
{% macro liquidity() -%}
    {{ factormart.log_monthly_turnover(months=1) }} as stom,
    {{ factormart.log_monthly_turnover(months=3) }} as stoq,
    {{ factormart.log_monthly_turnover(months=12) }} as stoa
{%- endmacro %}


{# A day whose turnover is unknown counts as minus infinity, so that the window has no value and not a low one. #}
{% macro log_monthly_turnover(months) -%}
    {%- set days = months * var('days_per_month') | int -%}
    {%- set total -%}
        sum(coalesce(turnover, '-infinity')) over (history rows {{ days - 1 }} preceding)
    {%- endset -%}
    case when days_priced_before + 1 >= {{ days }} and {{ total }} > 0 then ln({{ total }} / {{ months }}) end
{%- endmacro %}
