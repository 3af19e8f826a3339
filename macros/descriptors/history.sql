{# How many trading days the price descriptors look back. #}
{% macro history_days() %}
    {% set cne5 = [
        var('rstr_window') | int + var('rstr_lag') | int, var('dastd_window') | int, var('beta_window') | int,
        [var('cmra_months') | int, 12] | max * var('days_per_month') | int,
    ] %}
    {{ return((cne5 + factormart.further_styles('days').values() | map('int') | list) | max) }}
{% endmacro %}


{# What a model that reads `int_descriptors` for some days needs of its inputs. #}
{% macro descriptor_lookbacks() %}
    {% set in_force = {'to_last': ['true']} %}
    {{ return({
        'int_calendar': 0, 'int_price_descriptors': 0, 'int_reported_figures': in_force, 'int_forecasts': in_force,
        'int_further_figures': in_force, 'signal_values': 0,
    }) }}
{% endmacro %}
