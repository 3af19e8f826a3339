{# These change only with a report or an estimate: see int_yearly_growth and int_forecasts. #}
{% macro growth() -%}
    reported.sgro,
    reported.egro,
    forecasts.egrlf,
    forecasts.egrsf
{%- endmacro %}
