{# Stops the build if the setting names an index that the staging table lacks. #}
{% macro require_index(setting, relation) %}
    {% if execute and var(setting) and flags.WHICH in ['build', 'run'] %}
        {% set known = factormart.first_row('select list(distinct index_id order by index_id) from ' ~ relation)[0] or [] %}
        {% if var(setting) | string not in known %}
            {% do exceptions.raise_compiler_error(
                'Setting ' ~ setting ~ ' is ' ~ var(setting) ~ ', which is not in ' ~ relation.identifier[4:]
                ~ '. Known indexes: ' ~ (known | join(', ') or 'none') ~ '.'
            ) %}
        {% endif %}
    {% endif %}
{% endmacro %}
