{# Runs before any table changes: checks the settings, reads the input into `factormart_raw`. #}
{% macro prepare_build() %}
    {% if execute and flags.WHICH not in ['compile', 'generate', 'show'] %}
        {% set request = factormart.sql_text(tojson(factormart.given_settings())) %}
        {% set answer = fromjson(run_query('select factormart_prepare(' ~ request ~ ')')[0][0]) %}
        {% if answer.error %}
            {% do exceptions.raise_compiler_error(answer.error) %}
        {% endif %}
        {% do run_query(answer.statements | join(';\n')) %}
        {% do run_query(factormart.create_change_log()) %}
        {% do run_query(factormart.merge_row_groups_if_sparse()) %}
    {% endif %}
{% endmacro %}


{% macro given_settings() %}
    {% set given = {} %}
    {# Someone else's project has vars of its own, which are not misspelt settings. #}
    {% if project_name == 'factormart' %}
        {% do given.update(invocation_args_dict.vars or {}) %}
    {% endif %}
    {% for name in fromjson(run_query('select factormart_setting_names()')[0][0]) %}
        {% do given.update({name: var(name)}) %}
    {% endfor %}
    {{ return(given) }}
{% endmacro %}
