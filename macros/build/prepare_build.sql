{# Runs before any table changes: checks the settings, reads the input into `factormart_raw`. #}
{% macro prepare_build() %}
    {% if execute and flags.WHICH not in ['compile', 'generate', 'show'] %}
        {# Someone else's project has vars of its own, which are not misspelt settings. #}
        {% set given = dict(invocation_args_dict.vars or {}) if project_name == 'factormart' else {} %}
        {% for name in factormart.ask_engine('setting_names') %}
            {% do given.update({name: var(name)}) %}
        {% endfor %}
        {% do factormart.ask_engine(
            'prepare', given=given, build_id=invocation_id, state_schema=target.schema ~ '_state'
        ) %}
    {% endif %}
{% endmacro %}
