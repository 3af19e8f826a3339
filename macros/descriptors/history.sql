{# How many trading days the price descriptors look back. #}
{% macro history_days() %}
    {{ return([
        var('rstr_window') | int + var('rstr_lag') | int, var('dastd_window') | int, var('beta_window') | int,
        [var('cmra_months') | int, 12] | max * var('days_per_month') | int,
    ] | max) }}
{% endmacro %}


{# What a model that reads `int_descriptors` for some days needs of its inputs. #}
{% macro descriptor_lookbacks() %}
    {% set in_force = {'to_last': ['true']} %}
    {{ return({
        'int_calendar': 0, 'int_price_descriptors': 0, 'int_reported_figures': in_force, 'int_forecasts': in_force,
    }) }}
{% endmacro %}
