{# Banks report no current liabilities, so DTOA falls back on total liabilities. #}
{% macro leverage() -%}
    {%- set senior_capital = 'coalesce(reported.preferred_equity, 0) + reported.long_term_debt' -%}
    (days.market_cap + {{ senior_capital }}) / days.market_cap as mlev,
    case
        when reported.total_assets > 0
            then coalesce(reported.long_term_debt + reported.current_liabilities, reported.total_liabilities)
            / reported.total_assets
    end as dtoa,
    case
        when reported.common_equity > 0 then (reported.common_equity + {{ senior_capital }}) / reported.common_equity
    end as blev
{%- endmacro %}
