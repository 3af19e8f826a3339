{# Return on assets, asset turnover and return on equity, from trailing twelve months. Haugen and Baker 1996. #}
{% macro style_profitability_figures() -%}
    select
        security_id,
        valid_from,
        case when total_assets > 0 then net_income / total_assets end as roa,
        case when total_assets > 0 then revenue / total_assets end as ato,
        case when common_equity > 0 then net_income / common_equity end as roe
    from {{ ref('int_reported_figures') }}
{%- endmacro %}


{% macro style_profitability_ratios() -%}
    profitability.roa, profitability.ato, profitability.roe
{%- endmacro %}
