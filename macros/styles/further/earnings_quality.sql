{# Minus the alpha factor `accruals`. Sloan 1996. #}
{% macro style_earnings_quality_figures() -%}
    {{ factormart.monthly_values(ref('alpha_factors'), 'accruals') }}
{%- endmacro %}


{% macro style_earnings_quality_ratios() -%}
    -{{ factormart.while_valid('earnings_quality') }} as accr
{%- endmacro %}
