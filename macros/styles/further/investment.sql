{#
    Minus the five-year growth of total assets, and of split-adjusted shares.
    Cooper, Gulen and Schill 2008; Pontiff and Woodgate 2008.
#}
{% macro style_investment_figures() -%}
    select
        security_id,
        known_from as valid_from,
        {{ factormart.growth_slope('total_assets') }} as assets,
        max(period_end) filter (total_assets is not null) as assets_period_end,
        {{ factormart.growth_slope('shares') }} as shares,
        max(period_end) filter (shares is not null) as shares_period_end
    from {{ ref('int_fiscal_years') }}
    group by security_id, known_from
{%- endmacro %}


{% macro style_investment_ratios() -%}
    -{{ factormart.while_yearly('investment.assets') }} as agro,
    -{{ factormart.while_yearly('investment.shares') }} as igro
{%- endmacro %}
