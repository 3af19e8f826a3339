{# Trailing, cash and forecast earnings over the market cap. `cash_flow` is depreciation under the other setting. #}
{% macro earnings_yield() -%}
    reported.net_income / days.market_cap as etop,
    {% if var('cash_earnings') == 'operating_cash_flow' -%}
        reported.cash_flow / days.market_cap as cetop,
    {%- else -%}
        (reported.net_income + reported.cash_flow) / days.market_cap as cetop,
    {%- endif %}
    {{ factormart.next_twelve_months(
        'forecasts.this_year_income', 'forecasts.next_year_income', 'forecasts.this_year_end', 'days.trade_date'
    ) }} / days.market_cap as epfwd
{%- endmacro %}
