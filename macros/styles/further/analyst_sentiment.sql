{# The alpha factor `estimate_revision`. #}
{% macro style_analyst_sentiment_figures() -%}
    {{ factormart.monthly_values(ref('alpha_factors'), 'estimate_revision') }}
{%- endmacro %}


{% macro style_analyst_sentiment_ratios() -%}
    {{ factormart.while_valid('analyst_sentiment') }} as revision
{%- endmacro %}
