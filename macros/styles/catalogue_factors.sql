{# Factors of the catalogue that `extra_styles` names: alpha factors, analysts' models and signals. #}

{# {style: a query of its values}, for those that a model holds. #}
{% macro modelled_styles() %}
    {% set found, models = {}, factormart.listed('style_models') %}
    {% for name in models %}{% do ref(name) %}{% endfor %}
    {% for name in factormart.asked_styles() if name in factormart.alpha_names() %}{% do ref('alpha_factors') %}{% endfor %}
    {% for style in factormart.styles() if style.table_name %}
        {% if style.table_name not in models + ['alpha_factors'] %}
            {% do exceptions.raise_compiler_error(
                'The style ' ~ style.name ~ ' comes from the model ' ~ style.table_name ~ '. Name that in the '
                ~ 'setting style_models, so that dbt builds it first.'
            ) %}
        {% endif %}
        {% set relation, column = ref(style.table_name), adapter.quote(style.column_name) %}
        {% set columns = adapter.get_columns_in_relation(relation) | map(attribute='name') | map('lower') | list %}
        {% set values = factormart.daily_values if 'trade_date' in columns and 'month_end' not in columns
            else factormart.monthly_values %}
        {% do found.update({style.name: values(relation, column)}) %}
    {% endfor %}
    {{ return(found) }}
{% endmacro %}


{# The styles that are signals. A name that is nothing else has to be one. #}
{% macro signal_styles() %}
    {% if not factormart.asked_styles() %}{{ return([]) }}{% endif %}
    {% set names = factormart.styles() | selectattr('is_signal') | map(attribute='name') | list %}
    {% set known = ref('int_signal_names') %}
    {% for name in names if flags.WHICH in ['build', 'run'] %}
        {% if not factormart.first_row('select count(*) from ' ~ known ~ ' where factor = ' ~ factormart.sql_text(name))[0] %}
            {% set signals = factormart.first_row('select list(factor order by factor) from ' ~ known)[0] %}
            {% do exceptions.raise_compiler_error(
                'Setting extra_styles names ' ~ name ~ ', which is no factor of factor_catalog and no signal. '
                ~ 'The signals in the input: ' ~ ((signals or []) | join(', ') or 'none') ~ '. `extended` is the nine further styles.'
            ) %}
        {% endif %}
    {% endfor %}
    {{ return(names) }}
{% endmacro %}


{# A model that is a style cannot wait for `exposures`, which waits for it. It reads the ten styles alone. #}
{% macro ref() %}
    {% if varargs[-1] == 'exposures' and model.name in factormart.listed('style_models') %}
        {{ return(builtins.ref('factormart', 'int_cne5_exposures')) }}
    {% endif %}
    {{ return(builtins.ref(*varargs, **kwargs)) }}
{% endmacro %}
