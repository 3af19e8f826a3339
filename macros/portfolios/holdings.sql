{# A panel's rows for the few stocks in `held`. Sifting by stock first keeps later joins small. #}
{% macro rows_of_stocks_in(held, panel) -%}
    select * from {{ panel }} where security_id in (select {{ held }}.security_id from {{ held }})
{%- endmacro %}


{# Cash earns the risk-free return, and a holding with no price nothing. #}
{% macro day_return(held, stocks, days) -%}
    if({{ held }}.is_cash, {{ days }}.risk_free_return, coalesce({{ stocks }}.stock_return, 0))
{%- endmacro %}


{# To 1 or to 100, but for rounding. #}
{% macro adds_up(total) -%}
    (abs({{ total }} - 1) <= 0.005 or abs({{ total }} - 100) <= 0.5)
{%- endmacro %}
