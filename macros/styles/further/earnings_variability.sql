{# The standard deviation over five fiscal years, over the mean absolute value, of sales, earnings and cash flow. #}
{% macro style_earnings_variability_figures() -%}
    select
        security_id,
        known_from as valid_from,
        {% for figure in ['revenue', 'net_income', 'operating_cash_flow'] -%}
            case
                when count({{ figure }}) >= {{ var('growth_min_years') }}
                    then stddev_samp({{ figure }} order by fiscal_year) / {{ factormart.mean_size(figure) }}
            end as {{ figure }},
            max(period_end) filter ({{ figure }} is not null) as {{ figure }}_period_end{{ ',' if not loop.last }}
        {% endfor %}
    from {{ ref('int_fiscal_years') }}
    group by security_id, known_from
{%- endmacro %}


{% macro style_earnings_variability_ratios() -%}
    {{ factormart.while_yearly('earnings_variability.revenue') }} as vsal,
    {{ factormart.while_yearly('earnings_variability.net_income') }} as vern,
    {{ factormart.while_yearly('earnings_variability.operating_cash_flow') }} as vflo
{%- endmacro %}
